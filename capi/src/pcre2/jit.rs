//! The JIT's set-up calls. They succeed, and searches run on Pawl all the same.

use std::ffi::{c_int, c_void};
use std::ptr;

use super::code::Code;
use super::memory::{Allocator, export_lifecycle};
use super::prefix::Prefix;
use crate::boundary::respond;
use crate::flags::{self, has};
use crate::status;

/// Complete, soft partial and hard partial matching.
const MODES: u32 = 0x7;
const INVALID_UTF: u32 = 0x100;
const TEST_ALLOC: u32 = 0x200;

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre2_jit_compile_8(code: *mut Code, options: u32) -> c_int {
    if has(options, TEST_ALLOC) {
        return if options == TEST_ALLOC { 0 } else { status::JIT_BAD_OPTION };
    }
    respond(|| {
        // SAFETY: no other thread may use a pattern during this call.
        let (code, allocator) =
            unsafe { Code::checked(code).map(|_| (&mut *code, Allocator::of(code))) }?;
        if has(options, !(MODES | INVALID_UTF)) {
            return Err(status::JIT_BAD_OPTION);
        }
        // The older way to ask for `PCRE2_MATCH_INVALID_UTF`.
        if has(options, INVALID_UTF) && code.pattern()?.is_utf {
            code.add_options(flags::MATCH_INVALID_UTF, allocator)?;
        }
        let prefix = Prefix::of(&*code.pattern()?);
        code.prefix = prefix;
        code.is_jitted |= has(options, MODES);
        Ok(0)
    })
}

/// The backtracker's stack is on the heap, so a JIT stack is only a token.
#[unsafe(no_mangle)]
extern "C" fn pcre2_jit_stack_create_8(
    initial: usize,
    most: usize,
    memory: Option<&Allocator>,
) -> *mut u8 {
    if initial == 0 || most == 0 { ptr::null_mut() } else { Allocator::or_default(memory).boxed(0) }
}

export_lifecycle!(u8, free: pcre2_jit_stack_free_8);

#[unsafe(no_mangle)]
extern "C" fn pcre2_jit_stack_assign_8(_: *mut c_void, _choose: *const c_void, _data: *mut c_void) {
}

#[unsafe(no_mangle)]
extern "C" fn pcre2_jit_free_unused_memory_8(_memory: Option<&Allocator>) {}
