//! What belongs to the library as a whole: its configuration, messages and character tables.

use std::ffi::{c_int, c_void};
use std::ptr;

use super::context::BSR_UNICODE;
use super::memory::Allocator;
use crate::boundary::{Answer, buffer, respond, write_c_string};
use crate::messages::message;
use crate::recipe::{Settings, newline_number};
use crate::search::Caps;
use crate::status;
use crate::tables::{self, Tables};

/// Callers allow 24 bytes for this. The last word tells programs that keep saved patterns, and
/// compare versions before they load them, that ours are different.
const VERSION: &str = "10.46 2025-08-27 Pawl";

fn text_setting(what: u32) -> Option<&'static str> {
    match what {
        2 => Some("Pawl"),    // JITTARGET
        10 => Some("16.0.0"), // UNICODE_VERSION
        11 => Some(VERSION),
        _ => None,
    }
}

fn number_setting(what: u32) -> Option<u32> {
    Some(match what {
        0 => BSR_UNICODE,
        1 | 9 | 14 => 1, // JIT, UNICODE, COMPILED_WIDTHS
        3 => 4,          // LINKSIZE: the one that puts no small limit on patterns
        4 => Caps::DEFAULT.steps,
        5 => newline_number(Settings::default().newline),
        6 => Settings::default().most_nesting,
        7 => Caps::DEFAULT.depth,
        8 | 13 => 0, // STACKRECURSE, NEVER_BACKSLASH_C
        12 => Caps::DEFAULT.heap_kib,
        15 => tables::LENGTH as u32,
        _ => return None,
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre2_config_8(what: u32, answer: *mut c_void) -> c_int {
    if let Some(text) = text_setting(what) {
        // SAFETY: the caller has room for the text; with null it asks how much that is.
        if let Some(room) = unsafe { buffer(answer.cast(), text.len() + 1) } {
            write_c_string(room, text.as_bytes());
        }
        return text.len() as c_int + 1;
    }
    let Some(number) = number_setting(what) else { return status::BAD_OPTION };
    if answer.is_null() {
        return size_of_val(&number) as c_int;
    }
    // SAFETY: every other answer is a `uint32_t`.
    unsafe { Answer::Word(number).write(answer) };
    0
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre2_get_error_message_8(code: c_int, into: *mut u8, size: usize) -> c_int {
    respond(|| {
        // SAFETY: the caller's buffer has `size` bytes.
        let into = unsafe { buffer(into, size) }.ok_or(status::NULL)?;
        if into.is_empty() {
            return Err(status::NO_MEMORY);
        }
        let text = message(code).ok_or(status::BAD_DATA)?.to_bytes();
        write_c_string(into, text).then_some(text.len() as c_int).ok_or(status::NO_MEMORY)
    })
}

/// The block has no header, because older callers pass it to their own `free`.
#[unsafe(no_mangle)]
extern "C" fn pcre2_maketables_8(memory: Option<&Allocator>) -> *const Tables {
    let Some(block) = Allocator::or_default(memory).bare(tables::LENGTH) else {
        return ptr::null();
    };
    // SAFETY: the block is new, and has that size.
    unsafe { block.cast().write(tables::of_current_locale()) };
    block.as_ptr().cast()
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre2_maketables_free_8(memory: Option<&Allocator>, tables: *mut Tables) {
    // SAFETY: the caller made the tables with the same context.
    unsafe { Allocator::or_default(memory).release_bare(tables.cast()) }
}
