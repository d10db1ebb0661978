//! `pcre2_pattern_convert`: globs and POSIX patterns, rewritten in PCRE2's syntax.
//!
//! The text that comes out is the same as PCRE2's, since programs show it and store it.

mod glob;
mod posix;
mod rewriter;

use std::ffi::c_int;

use glob::Glob;
use rewriter::Rewriter;

use super::context::export_setters;
use super::memory::{Allocator, export_lifecycle};
use crate::boundary::{buffer, respond, text, write_c_string};
use crate::flags::has;
use crate::recipe::Refusal;
use crate::status::{self, Status};
use crate::utf8;

const UTF: u32 = 0x01;
const NO_UTF_CHECK: u32 = 0x02;
const POSIX_BASIC: u32 = 0x04;
const POSIX_EXTENDED: u32 = 0x08;
const GLOB: u32 = 0x10;
const NO_WILD_SEPARATOR: u32 = 0x20;
const NO_STAR_STAR: u32 = 0x40;
const MODIFIERS: u32 = UTF | NO_UTF_CHECK | NO_WILD_SEPARATOR | NO_STAR_STAR;

/// A `pcre2_convert_context`.
#[derive(Clone, Copy, Debug)]
struct ConvertContext {
    separator: u8,
    escape: Option<u8>,
}

impl ConvertContext {
    const DEFAULT: ConvertContext = ConvertContext { separator: b'/', escape: Some(b'\\') };

    fn convert(self, pattern: &[u8], options: u32) -> Result<Vec<u8>, Refusal> {
        let kind = options & !MODIFIERS;
        if ![POSIX_BASIC, POSIX_EXTENDED, GLOB].contains(&kind) {
            return Err(status::BAD_OPTION.into());
        }
        if options & (UTF | NO_UTF_CHECK) == UTF
            && let Some(offset) = utf8::first_invalid(pattern)
        {
            return Err(Refusal { status: utf8::status(&pattern[offset..]), offset });
        }
        let mut text = Rewriter::new(pattern, has(options, UTF));
        if kind != GLOB {
            let converted = posix::convert(&mut text, kind == POSIX_EXTENDED);
            converted.map_err(|status| Refusal { status, offset: pattern.len() })?;
            return Ok(text.output);
        }
        let glob = Glob {
            separator: self.separator,
            escape: self.escape,
            wild_separator: has(options, NO_WILD_SEPARATOR),
            star_star: !has(options, NO_STAR_STAR),
        };
        let converted = glob.convert(&mut text);
        converted.map_err(|status| Refusal { status, offset: pattern.len() - text.rest.len() })?;
        Ok(text.output)
    }
}

#[unsafe(no_mangle)]
extern "C" fn pcre2_convert_context_create_8(memory: Option<&Allocator>) -> *mut ConvertContext {
    Allocator::or_default(memory).boxed(ConvertContext::DEFAULT)
}

export_lifecycle!(
    ConvertContext,
    copy: pcre2_convert_context_copy_8,
    free: pcre2_convert_context_free_8
);
export_lifecycle!(u8, free: pcre2_converted_pattern_free_8);

export_setters! { context: ConvertContext;
    pcre2_set_glob_escape_8(escape: u32) => context.escape =
        (escape != 0).then(|| byte(escape, |c| c.is_ascii_punctuation())).transpose()?;
    pcre2_set_glob_separator_8(separator: u32) =>
        context.separator = byte(separator, |c| b"/\\.".contains(c))?;
}

fn byte(character: u32, is_allowed: fn(&u8) -> bool) -> Result<u8, Status> {
    u8::try_from(character).ok().filter(is_allowed).ok_or(status::BAD_DATA)
}

/// Without `output` it only measures. If that holds null it gets a new block, and otherwise it
/// holds the caller's buffer of `length` bytes. After an error `length` is the offset of the fault.
#[unsafe(no_mangle)]
unsafe extern "C" fn pcre2_pattern_convert_8(
    pattern: *const u8,
    pattern_length: usize,
    options: u32,
    output: Option<&mut *mut u8>,
    length: Option<&mut usize>,
    context: *const ConvertContext,
) -> c_int {
    respond(|| {
        // SAFETY: the context is ours, and the pattern is that long.
        let (settings, allocator, pattern) =
            unsafe { (context.as_ref(), Allocator::of(context), text(pattern, pattern_length)) };
        let (pattern, length) = pattern.zip(length).ok_or(status::NULL)?;
        let converted = settings.unwrap_or(&ConvertContext::DEFAULT).convert(pattern, options);
        let converted = converted.map_err(|Refusal { status, offset }| {
            *length = offset;
            status
        })?;
        match output {
            None => {}
            Some(output) if output.is_null() => {
                *output = allocator.c_string(&converted).ok_or(status::NO_MEMORY)?.as_ptr();
            }
            Some(output) => {
                // SAFETY: the caller's buffer is that long.
                let room = unsafe { buffer(*output, *length) }.unwrap_or_default();
                if !write_c_string(room, &converted) {
                    *length = pattern.len();
                    return Err(status::NO_MEMORY);
                }
            }
        }
        *length = converted.len();
        Ok(0)
    })
}
