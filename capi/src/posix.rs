//! PCRE2's POSIX wrapper.
//!
//! Only the names with `pcre2_` are exported: a preloaded program keeps libc's `regcomp`.

use std::ffi::c_int;
use std::ptr;

use crate::boundary::{buffer, c_string, shield, text, write_c_string};
use crate::flags::{self, has, translate};
use crate::pattern::Pattern;
use crate::recipe::{Recipe, Refusal, Settings};
use crate::search::{Request, Scratch, Verdict};
use crate::status::{self, Status};

const NO_SUB: u32 = 0x20;
const START_END: u32 = 0x80;
const PATTERN_END: u32 = 0x800;

const COMPILE_FLAGS: &[(u32, u32)] = &[
    (0x1, flags::CASELESS),
    (0x2, flags::MULTILINE),
    (0x10, flags::DOTALL),
    (0x40, flags::UTF),
    (0x200, flags::UNGREEDY),
    (0x400, flags::UCP),
    (0x1000, flags::LITERAL),
];
const MATCH_FLAGS: &[(u32, u32)] =
    &[(0x4, flags::NOT_BOL), (0x8, flags::NOT_EOL), (0x100, flags::NOT_EMPTY)];

const ASSERT: c_int = 1;
const BAD_COUNT: c_int = 2;
const BAD_PATTERN: c_int = 3;
const BAD_REPEAT: c_int = 4;
const BRACKET: c_int = 6;
const CLASS: c_int = 8;
const ESCAPE: c_int = 9;
const PARENTHESIS: c_int = 11;
const RANGE: c_int = 12;
const SIZE: c_int = 13;
const SPACE: c_int = 14;
const REFERENCE: c_int = 15;
const ARGUMENT: c_int = 16;
const NO_MATCH: c_int = 17;

/// For each code from 1.
const MESSAGES: [&str; 17] = [
    "a fault in the library stopped the call",
    "a repeat count is not valid",
    "the pattern is not valid",
    "there is nothing to repeat",
    "a brace is never closed",
    "a bracket is never closed",
    "collating elements cannot be used",
    "a character class is not valid",
    "an escape is not valid",
    "the pattern is empty",
    "the parentheses do not pair up",
    "a range is not valid",
    "the pattern is too large",
    "the call ran out of memory or steps",
    "the pattern has no such group",
    "an argument is not valid",
    "the pattern does not match",
];

/// A `regex_t`. Only fields that were just written are read, since `regcomp` is given junk.
#[repr(C)]
struct Handle {
    pattern: *mut Pattern,
    unused: *const u8,
    pattern_end: *const u8,
    group_count: usize,
    error_offset: usize,
    flags: u32,
}

/// A `regmatch_t`.
type Span = [c_int; 2];

fn posix_code(status: Status) -> c_int {
    match status {
        status::NO_MATCH => NO_MATCH,
        status::MATCH_LIMIT | status::DEPTH_LIMIT | status::HEAP_LIMIT => SPACE,
        status::NO_MEMORY | status::COMPILE_NO_MEMORY => SPACE,
        status::NULL_PATTERN | status::BAD_COMPILE_OPTIONS | status::BAD_LITERAL_OPTIONS => {
            ARGUMENT
        }
        _ if status::BAD_UTF8.contains(&status) => ARGUMENT,
        ..0 | status::COMPILE_INTERNAL => ASSERT,
        101..=103 | 137 => ESCAPE,
        104 | 105 => BAD_COUNT,
        106 => BRACKET,
        107 | 112 | 113 | 130 => CLASS,
        108 => RANGE,
        109 => BAD_REPEAT,
        114 | 118 | 122 => PARENTHESIS,
        115 => REFERENCE,
        119 | 120 => SIZE,
        _ => BAD_PATTERN,
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre2_regcomp(handle: *mut Handle, pattern: *const u8, flags: u32) -> c_int {
    if handle.is_null() {
        return ARGUMENT;
    }
    // SAFETY: with `REG_PEND` the caller has set the end; otherwise the pattern ends with a zero.
    let (pattern_end, text) = unsafe {
        let end = if has(flags, PATTERN_END) { (*handle).pattern_end } else { ptr::null() };
        let length =
            if end.is_null() { Some(usize::MAX) } else { end.addr().checked_sub(pattern.addr()) };
        (end, length.and_then(|length| text(pattern, length)))
    };
    let settings = Settings { options: translate(flags, COMPILE_FLAGS), ..Settings::default() };
    let compiled = text
        .ok_or(status::NULL_PATTERN.into())
        .and_then(|text| Pattern::new(&Recipe { text, tables: None, settings }));
    let mut filled = Handle {
        pattern: ptr::null_mut(),
        unused: ptr::null(),
        pattern_end,
        group_count: 0,
        error_offset: usize::MAX,
        flags,
    };
    let code = match compiled {
        Ok(pattern) => {
            filled.group_count = pattern.group_count() as usize;
            filled.pattern = Box::into_raw(Box::new(pattern));
            0
        }
        Err(Refusal { status, offset }) => {
            filled.error_offset = offset;
            if status < 0 { BAD_PATTERN } else { posix_code(status) }
        }
    };
    // SAFETY: the caller's `regex_t`.
    unsafe { handle.write(filled) };
    code
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre2_regexec(
    handle: Option<&Handle>,
    string: *const u8,
    count: usize,
    spans: *mut Span,
    flags: u32,
) -> c_int {
    // SAFETY: `regcomp` left a live pattern or null.
    let pattern = handle.and_then(|handle| unsafe { handle.pattern.as_ref() });
    // SAFETY: `string` and `spans` are as `regexec` requires.
    let (Some(handle), Some(pattern), Some((base, subject))) =
        (handle, pattern, unsafe { subject(string, spans, flags) })
    else {
        return ARGUMENT;
    };
    let count = if has(handle.flags, NO_SUB) { 0 } else { count };
    // SAFETY: the caller's array has `count` spans.
    let spans = unsafe { buffer(spans, count) }.unwrap_or_default();
    let request = Request::new(subject, 0, translate(flags, MATCH_FLAGS));
    let search = |Scratch { groups, .. }: &mut Scratch| {
        let (verdict, _) = request.find(pattern, groups, None);
        let Verdict::Match(_) = verdict else { return Err(verdict.status(subject)) };
        for (index, span) in spans.iter_mut().enumerate() {
            let offsets = groups.get(index).map(<[usize; 2]>::from);
            span.write(offsets.map_or([-1; 2], |pair| pair.map(|at| (base + at) as c_int)));
        }
        Ok(0)
    };
    shield(status::INTERNAL, || Scratch::with(search)).unwrap_or_else(posix_code)
}

/// The part of `string` to search, and its offset. Every offset in it fits an `int`.
///
/// # Safety
///
/// The arguments are as `regexec` requires.
unsafe fn subject<'a>(
    string: *const u8,
    spans: *const Span,
    flags: u32,
) -> Option<(usize, &'a [u8])> {
    if !has(flags, START_END) {
        // SAFETY: without `REG_STARTEND` the string ends with a zero.
        let whole = unsafe { c_string(string) }?;
        return c_int::try_from(whole.len()).is_ok().then_some((0, whole));
    }
    // SAFETY: with `REG_STARTEND` the first span is set, and the string is that long.
    unsafe {
        let [start, end] = spans.as_ref()?.map(|offset| usize::try_from(offset).ok());
        Some((start?, text(string, end?)?.get(start?..)?))
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre2_regerror(
    code: c_int,
    handle: Option<&Handle>,
    into: *mut u8,
    size: usize,
) -> usize {
    let known = MESSAGES.get((code as usize).wrapping_sub(1));
    let mut message = known.unwrap_or(&"this is not an error code").to_string();
    if let Some(handle) = handle.filter(|handle| handle.error_offset != usize::MAX) {
        message += &format!(" at offset {}", handle.error_offset);
    }
    // SAFETY: the caller's buffer has `size` bytes.
    write_c_string(unsafe { buffer(into, size) }.unwrap_or_default(), message.as_bytes());
    message.len() + 1
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre2_regfree(handle: Option<&mut Handle>) {
    if let Some(handle) = handle.filter(|handle| !handle.pattern.is_null()) {
        // SAFETY: `regcomp` made this box, and the pointer to it is cleared here.
        drop(unsafe { Box::from_raw(std::mem::take(&mut handle.pattern)) });
    }
}
