//! Conversion from globs and POSIX patterns, which is not supported.
//!
//! The functions exist so that a preloaded program never hands our objects to the real library.

use std::ffi::{c_int, c_void};

use super::context::export_setters;
use super::memory::{Allocator, export_lifecycle};
use crate::boundary::{Out, put};
use crate::status::{self, Status};

/// A `pcre2_convert_context`. Its settings are checked, and nothing would read them.
#[derive(Clone, Debug)]
#[repr(C)]
struct ConvertContext(u8);

#[unsafe(no_mangle)]
extern "C" fn pcre2_convert_context_create_8(memory: Option<&Allocator>) -> *mut ConvertContext {
    Allocator::or_default(memory).boxed(ConvertContext(0))
}

export_lifecycle!(
    ConvertContext,
    copy: pcre2_convert_context_copy_8,
    free: pcre2_convert_context_free_8
);
export_lifecycle!(u8, free: pcre2_converted_pattern_free_8);

export_setters! { _context: ConvertContext;
    pcre2_set_glob_escape_8(escape: u32) => check(escape, |c| c == 0 || c.is_ascii_punctuation())?;
    pcre2_set_glob_separator_8(separator: u32) => check(separator, |c| b"/\\.".contains(&c))?;
}

fn check(character: u32, is_allowed: fn(u8) -> bool) -> Result<(), Status> {
    u8::try_from(character).is_ok_and(is_allowed).then_some(()).ok_or(status::BAD_DATA)
}

#[unsafe(no_mangle)]
extern "C" fn pcre2_pattern_convert_8(
    _pattern: *const u8,
    _length: usize,
    _options: u32,
    _output: *mut *mut u8,
    error_offset: Out<'_, usize>,
    _context: *const c_void,
) -> c_int {
    put(error_offset, 0);
    status::BAD_OPTION
}
