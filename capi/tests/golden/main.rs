//! What users stored opens whole.
//!
//! The two `.paw1` files were written by the library of commit f531954, on x86-64. They are never
//! made again: a later format gets files of its own.

#![expect(unsafe_code, reason = "the test is a caller of the C interface")]

use std::ffi::{CStr, c_char, c_int, c_ulong, c_void};
use std::ptr::{null, null_mut};

use pawl_pcre as _;

type Object = *mut c_void;

unsafe extern "C" {
    fn pcre2_serialize_decode_8(to: *mut Object, room: c_int, from: *const u8, _: Object) -> c_int;
    fn pcre2_pattern_info_8(code: Object, what: u32, to: *mut u32) -> c_int;
    fn pcre2_substring_number_from_name_8(code: Object, name: *const c_char) -> c_int;
    fn pcre2_match_data_create_8(pairs: u32, _: Object) -> Object;
    fn pcre2_match_8(
        code: Object,
        subject: *const u8,
        length: usize,
        start: usize,
        options: u32,
        data: Object,
        context: Object,
    ) -> c_int;
    fn pcre2_get_ovector_pointer_8(data: Object) -> *const [usize; 2];
    fn pcre2_get_mark_8(data: Object) -> *const c_char;
    fn pcre2_match_data_free_8(data: Object);
    fn pcre2_code_free_8(code: Object);
    fn pcre_get_stringnumber(code: *const u8, name: *const c_char) -> c_int;
    fn pcre_exec(
        code: *const u8,
        extra: *const Extra,
        subject: *const u8,
        length: c_int,
        start: c_int,
        options: c_int,
        ovector: *mut c_int,
        count: c_int,
    ) -> c_int;
}

/// A `pcre_extra` that asks only for the mark.
#[repr(C)]
struct Extra(c_ulong, [usize; 5], *mut *const c_char);

#[test]
fn serialized_patterns_open() {
    let saved = include_bytes!("serialized.paw1");
    let mut codes = [null_mut(); 3];
    // SAFETY: each function gets what its header asks for.
    unsafe {
        assert_eq!(pcre2_serialize_decode_8(codes.as_mut_ptr(), 3, saved.as_ptr(), null_mut()), 3);
        let data = pcre2_match_data_create_8(2, null_mut());
        let find = |code, subject: &[u8]| {
            assert!(
                pcre2_match_8(code, subject.as_ptr(), subject.len(), 0, 0, data, null_mut()) > 0
            );
            *pcre2_get_ovector_pointer_8(data)
        };
        let info = |what| {
            let mut answer = 0;
            assert_eq!(pcre2_pattern_info_8(codes[0], what, &mut answer), 0);
            answer
        };

        // `(?<n>é+)`: caseless, UTF and UCP, as a whole word, with CRLF and `\R` kept to CR and LF.
        assert_eq!(find(codes[0], "éa éÉ".as_bytes()), [4, 8]);
        let [options, extra_options, newline, bsr] = [1, 26, 20, 3].map(info);
        assert_eq!((options, extra_options, newline, bsr), (0xA_0008, 4, 3, 2));
        assert_eq!(pcre2_substring_number_from_name_8(codes[0], c"n".as_ptr()), 1);
        // The bytes C9 and 0: caseless, with tables in which C9 and E9 are one letter.
        assert_eq!(find(codes[1], b"\xE9\xE9\0"), [1, 3]);
        // `(\w+) \1(*:twice)`
        assert_eq!(find(codes[2], b"to be be"), [3, 8]);
        assert_eq!(CStr::from_ptr(pcre2_get_mark_8(data)), c"twice");

        pcre2_match_data_free_8(data);
        codes.into_iter().for_each(|code| pcre2_code_free_8(code));
    }
}

/// `(?<word>a+)(*:z)(?<n>b)?(*:z)(*:end)$`, with `PCRE_CASELESS | PCRE_EXTRA | PCRE_NEWLINE_CR`.
#[test]
#[cfg(all(target_endian = "little", target_pointer_width = "64"))]
fn a_classic_block_opens() {
    let (block, subject) = (include_bytes!("classic.paw1").as_ptr(), b"xAaB\r");
    let (mut ovector, mut mark) = ([0; 9], null());
    let extra = Extra(0x20, [0; 5], &raw mut mark);
    // SAFETY: each function gets what its header asks for.
    unsafe {
        assert_eq!(pcre_exec(block, &extra, subject.as_ptr(), 5, 0, 0, ovector.as_mut_ptr(), 9), 3);
        assert_eq!(ovector[..6], [1, 4, 1, 3, 3, 4]);
        assert_eq!(CStr::from_ptr(mark), c"end");
        assert_eq!(pcre_get_stringnumber(block, c"n".as_ptr()), 2);
    }
}
