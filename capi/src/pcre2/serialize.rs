//! Saving patterns. What is saved is their recipes, and loading compiles them again.
//!
//! The format is fixed: a magic number, a count, and then a length and a recipe for each pattern,
//! with numbers as little-endian words. The bytecode that PCRE2 saves has another magic number,
//! and is refused.

use std::ffi::c_int;
use std::ptr::NonNull;
use std::slice;

use super::code::Code;
use super::memory::{self, Allocator, export_lifecycle};
use crate::boundary::{Out, buffer, respond};
use crate::recipe::Recipe;
use crate::status::{self, Status};

const MAGIC: u32 = u32::from_le_bytes(*b"Paw1");

/// No pattern this long compiles, so such a length is damage.
const TOO_LONG: usize = 32 << 20;

/// A position in saved patterns. The API gives no length, so a plausible one inside is trusted.
struct Reader(*const u8);

impl Reader {
    /// Reads the header, and gives the number of patterns.
    ///
    /// # Safety
    ///
    /// `bytes` is null, or is all that some version of `pcre2_serialize_encode` wrote.
    unsafe fn open(bytes: *const u8) -> Result<(Reader, c_int), Status> {
        if bytes.is_null() {
            return Err(status::NULL);
        }
        let mut reader = Reader(bytes);
        if reader.word() != MAGIC {
            return Err(status::BAD_MAGIC);
        }
        match reader.word() as c_int {
            count @ 1.. => Ok((reader, count)),
            _ => Err(status::BAD_SERIALIZED_DATA),
        }
    }

    fn take(&mut self, length: usize) -> &[u8] {
        let start = self.0;
        self.0 = start.wrapping_add(length);
        // SAFETY: the promise that `open` was given; no more is read than the format has.
        unsafe { slice::from_raw_parts(start, length) }
    }

    fn word(&mut self) -> u32 {
        u32::from_le_bytes(self.take(4).as_chunks().0[0])
    }

    fn code(&mut self, allocator: Allocator) -> Result<NonNull<Code>, Status> {
        let length = self.word() as usize;
        if length >= TOO_LONG {
            return Err(status::BAD_SERIALIZED_DATA);
        }
        let recipe = Recipe::decode(self.take(length)).filter(|recipe| !recipe.settings.classic);
        let compiled = Code::compile(&recipe.ok_or(status::BAD_SERIALIZED_DATA)?, allocator);
        compiled.map_err(|refusal| match refusal.status {
            status::COMPILE_NO_MEMORY => status::NO_MEMORY,
            _ => status::BAD_SERIALIZED_DATA,
        })
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre2_serialize_encode_8(
    codes: *const *const Code,
    count: c_int,
    bytes: Out<'_, *mut u8>,
    size: Out<'_, usize>,
    memory: Option<&Allocator>,
) -> c_int {
    respond(|| {
        let (false, Some(bytes), Some(size)) = (codes.is_null(), bytes, size) else {
            return Err(status::NULL);
        };
        if count <= 0 {
            return Err(status::BAD_DATA);
        }
        let mut saved = [MAGIC, count as u32].map(u32::to_le_bytes).concat();
        for index in 0..count as usize {
            // SAFETY: the caller's array has `count` patterns.
            let recipe = unsafe { Code::checked(*codes.add(index)) }?.recipe();
            saved.extend((recipe.len() as u32).to_le_bytes());
            saved.extend_from_slice(recipe);
        }
        bytes.write(
            Allocator::or_default(memory).c_string(&saved).ok_or(status::NO_MEMORY)?.as_ptr(),
        );
        size.write(saved.len());
        Ok(count)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre2_serialize_decode_8(
    codes: *mut *mut Code,
    room: c_int,
    bytes: *const u8,
    memory: Option<&Allocator>,
) -> c_int {
    respond(|| {
        if room <= 0 {
            return Err(status::BAD_DATA);
        }
        // SAFETY: the caller's array has that much room, and `bytes` are saved patterns.
        let (codes, (mut reader, count)) =
            unsafe { (buffer(codes, room as usize).ok_or(status::NULL)?, Reader::open(bytes)?) };
        let mut loaded = Vec::new();
        for _ in 0..count.min(room) {
            let code = reader.code(Allocator::or_default(memory));
            if code.is_err() {
                // SAFETY: each was just made.
                loaded.drain(..).for_each(|code| unsafe { memory::free(code) });
            }
            loaded.push(code?.as_ptr());
        }
        codes[..loaded.len()].write_copy_of_slice(&loaded);
        Ok(loaded.len() as c_int)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre2_serialize_get_number_of_codes_8(bytes: *const u8) -> c_int {
    // SAFETY: `bytes` are saved patterns.
    respond(|| Ok(unsafe { Reader::open(bytes) }?.1))
}

export_lifecycle!(u8, free: pcre2_serialize_free_8);

#[cfg(test)]
mod tests {
    use std::mem::MaybeUninit;
    use std::ptr;

    use super::*;
    use crate::tables;

    /// What release 0.1 wrote for two patterns. `tests/golden` opens a real file of it.
    fn saved() -> Vec<u8> {
        // The bytes C9 and E9 are one letter, as in Latin-1.
        let mut latin = *tables::ASCII;
        (latin[0xC9], latin[256 + 0xC9], latin[256 + 0xE9]) = (0xE9, 0xE9, 0xC9);
        let parts: [&[u8]; 10] = [
            b"Paw1\x02\0\0\0",
            b"\x25\0\0\0",
            b"\x08\0\x0A\0\x04\0\0\0\0\x40\0\0\x03\0\0\0\x14\0\0\0\x1E\0\0\0",
            b"\x01\0\0\0",
            "(?<n>é+)".as_bytes(),
            b"\x5E\x04\0\0",
            b"\x08\0\0\0\0\0\0\0\0\0\0\0\x02\0\0\0\xFA\0\0\0\xFF\0\0\0",
            b"\0\0\0\x01",
            &latin,
            b"\xC9\0",
        ];
        parts.concat()
    }

    fn decode(bytes: &[u8]) -> Result<[*mut Code; 2], Status> {
        let mut codes = [ptr::null_mut(); 2];
        // SAFETY: no test makes a length that is trusted reach past `bytes`.
        match unsafe { pcre2_serialize_decode_8(codes.as_mut_ptr(), 2, bytes.as_ptr(), None) } {
            2 => Ok(codes),
            status => Err(status),
        }
    }

    #[test]
    fn patterns_are_written_as_in_the_first_release() {
        let codes = decode(&saved()).unwrap();
        let (mut bytes, mut size) = (MaybeUninit::uninit(), MaybeUninit::uninit());
        // SAFETY: the handles are live until they are freed here, and a success fills both results.
        unsafe {
            let codes_start = codes.as_ptr().cast();
            let count =
                pcre2_serialize_encode_8(codes_start, 2, Some(&mut bytes), Some(&mut size), None);
            assert_eq!(count, 2);
            assert_eq!(slice::from_raw_parts(bytes.assume_init(), size.assume_init()), saved());
            memory::free(bytes.assume_init());
            codes.into_iter().for_each(|code| memory::free(code));
        }
    }

    #[test]
    fn damage_to_the_frame_or_the_settings_is_refused() {
        let with = |at: usize, byte: u8| {
            let mut damaged = saved();
            damaged[at] = byte;
            decode(&damaged).err()
        };
        assert_eq!(with(3, b'0'), Some(status::BAD_MAGIC));
        for (part, at, byte) in [
            ("no patterns", 4, 0),
            ("a negative count", 7, 0x80),
            ("a short length", 8, 27),
            ("a huge length", 11, 0xFF),
            ("options", 15, 0x10),
            ("extra options", 19, 0x10),
            ("optimisations", 20, 0x08),
            ("newline", 24, 7),
            ("a switch", 36, 2),
            ("the classic dialect", 37, 1),
            ("tables that are not there", 39, 1),
            ("a pattern that does not compile", 40, b')'),
        ] {
            assert_eq!(with(at, byte), Some(status::BAD_SERIALIZED_DATA), "{part}");
        }
    }

    /// A file that was cut short, and read into a buffer of zeros.
    #[test]
    fn a_cut_before_the_last_pattern_is_refused() {
        let end_of_first = 49;
        for length in 0..=end_of_first {
            let mut cut = saved();
            cut[length..].fill(0);
            assert!(matches!(decode(&cut), Err(..0)), "{length}");
        }
    }
}
