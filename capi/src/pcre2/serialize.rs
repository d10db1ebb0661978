//! Saving patterns. What is saved is their recipes, and loading compiles them again.
//!
//! The format is a magic number, a count, and then a length and a recipe for each pattern. The
//! bytecode that PCRE2 saves has another magic number, and is refused.

use std::ffi::c_int;
use std::slice;
use std::sync::Arc;

use super::code::Code;
use super::memory::{self, Allocator, export_lifecycle};
use crate::boundary::{Out, buffer, respond};
use crate::pattern::Pattern;
use crate::recipe::Recipe;
use crate::status::{self, Status};

const MAGIC: u32 = u32::from_le_bytes(*b"Paw1");

/// A position in saved patterns. The API gives no length, so the lengths inside are trusted.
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

    fn pattern(&mut self) -> Result<Pattern, Status> {
        let length = self.word() as usize;
        let compiled = Recipe::decode(self.take(length)).and_then(|it| Pattern::new(&it).ok());
        compiled.ok_or(status::BAD_SERIALIZED_DATA)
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
            let recipe = &unsafe { Code::checked(*codes.add(index)) }?.pattern.recipe;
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
        let patterns: Vec<_> =
            (0..count.min(room)).map(|_| reader.pattern()).collect::<Result<_, _>>()?;
        let allocator = Allocator::or_default(memory);
        let loaded: Vec<_> =
            patterns.into_iter().map(|it| Code::boxed(Arc::new(it), allocator)).collect();
        if loaded.iter().any(|code| code.is_null()) {
            // SAFETY: each is null or was just made.
            loaded.into_iter().for_each(|code| unsafe { memory::free(code) });
            return Err(status::NO_MEMORY);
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
