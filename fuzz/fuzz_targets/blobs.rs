//! A saved pattern that was damaged is refused, or else is safe to search with.
//!
//! The input is a pattern, a subject and some damage, with a zero byte between them. The pattern is
//! saved in both `Paw1` formats. Neither API is told the size of what it loads, so the lengths that
//! say where a blob ends are the caller's promise, and are left whole.
#![no_main]

mod c;

use std::ops::Range;
use std::ptr::{null, null_mut};
use std::slice;

use c::*;
use libfuzzer_sys::fuzz_target;

/// Where a serialized pattern has its length, and where a classic block has its size.
const SERIALIZED_LENGTH: Range<usize> = 8..12;
const CLASSIC_SIZE: Range<usize> = 4..8;
/// The flag of a `pcre_extra` for its third field.
const EXTRA_MATCH_LIMIT: usize = 2;

fuzz_target!(|data: &[u8]| {
    let [pattern, subject, damage] = parts(data);
    serialized(&pattern, &subject, &damage);
    classic(&pattern, &subject, &damage);
});

/// A copy of `blob`. Each two bytes of `damage` are a place outside `spared`, and bits to flip there.
fn damaged(blob: &[u8], damage: &[u8], spared: Range<usize>) -> Box<[u8]> {
    let mut copy = Box::<[u8]>::from(blob);
    for &[place, bits] in damage.as_chunks().0 {
        let at = usize::from(place) % blob.len();
        copy[at] ^= if spared.contains(&at) { 0 } else { bits };
    }
    copy
}

fn serialized(pattern: &[u8], subject: &[u8], damage: &[u8]) {
    // SAFETY: each object is freed once, and the blob has the one pattern that there is room for.
    Books::audit(|_, memory| unsafe {
        let (code, mut bytes, mut size) = (compile(pattern, 0, null_mut()), null_mut(), 0);
        if code.is_null() {
            return;
        }
        assert_eq!(pcre2_serialize_encode_8(&code, 1, &mut bytes, &mut size, memory), 1);
        let (whole, mut loaded) = (slice::from_raw_parts(bytes, size), null_mut());
        let blob = damaged(whole, damage, SERIALIZED_LENGTH);
        if pcre2_serialize_decode_8(&mut loaded, 1, blob.as_ptr(), memory) == 1 {
            let (data, context) =
                (pcre2_match_data_create_8(4, memory), pcre2_match_context_create_8(memory));
            pcre2_set_match_limit_8(context, MATCH_LIMIT);
            let status =
                pcre2_match_8(loaded, subject.as_ptr(), subject.len(), 0, 0, data, context);
            check_offsets(status, data, subject.len());
            pcre2_match_context_free_8(context);
            pcre2_match_data_free_8(data);
            pcre2_code_free_8(loaded);
        } else {
            assert_ne!(*blob, *whole, "a whole blob is refused");
        }
        pcre2_serialize_free_8(bytes);
        pcre2_code_free_8(code);
    });
}

fn classic(pattern: &[u8], subject: &[u8], damage: &[u8]) {
    let (pattern, mut error, mut at) = ([pattern, b"\0"].concat(), null(), 0);
    let extra = [EXTRA_MATCH_LIMIT, 0, MATCH_LIMIT as usize, 0, 0, 0, 0, 0];
    // SAFETY: the pattern ends with a zero, and a block is as long as its header says.
    unsafe {
        let block = pcre_compile(pattern.as_ptr(), 0, &mut error, &mut at, null());
        if block.is_null() {
            return;
        }
        let size = block.add(CLASSIC_SIZE.start).cast::<u32>().read_unaligned();
        let blob = damaged(slice::from_raw_parts(block, size as usize), damage, CLASSIC_SIZE);
        pcre_free(block.cast());
        let (mut ovector, length) = ([-1; 12], subject.len() as i32);
        pcre_exec(blob.as_ptr(), &extra, subject.as_ptr(), length, 0, 0, ovector.as_mut_ptr(), 12);
        assert!(ovector[..8].iter().all(|at| (-1..=length).contains(at)), "{ovector:?}");
        pcre_get_stringnumber(blob.as_ptr(), c"n".as_ptr().cast());
    }
}
