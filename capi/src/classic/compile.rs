//! Compiling a classic pattern, and the tables that it may be compiled with.

use std::ffi::{CStr, c_char, c_int};
use std::ptr::NonNull;

use super::block::{Block, Header};
use super::{hooks, options};
use crate::boundary::{Out, c_string, put};
use crate::cache::{CACHE, Key};
use crate::messages::message;
use crate::pattern::Pattern;
use crate::recipe::{Recipe, Refusal};
use crate::status::{self, Status};
use crate::tables::{self, Tables};

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre_compile(
    pattern: *const u8,
    options: u32,
    reason: Out<'_, *const c_char>,
    error_offset: Out<'_, c_int>,
    tables: Option<&Tables>,
) -> Option<NonNull<Header>> {
    // SAFETY: the two functions have the same contract.
    unsafe { pcre_compile2(pattern, options, None, reason, error_offset, tables) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre_compile2(
    pattern: *const u8,
    options: u32,
    error: Out<'_, c_int>,
    reason: Out<'_, *const c_char>,
    error_offset: Out<'_, c_int>,
    tables: Option<&Tables>,
) -> Option<NonNull<Header>> {
    /// The code for a caller that has left no way to give a reason.
    const NO_REASON: c_int = 99;
    let Some(reason) = reason else {
        put(error, NO_REASON);
        return None;
    };
    // SAFETY: the pattern ends with a zero.
    let compiled = match unsafe { c_string(pattern) } {
        Some(text) if error_offset.is_some() => compile(text, options, tables),
        _ => Err(status::NULL_PATTERN.into()),
    };
    let refusal = compiled.err();
    let text = refusal.and_then(|refusal| match refusal.status {
        status::NULL_PATTERN => message(status::NULL),
        status => message(status),
    });
    reason.write(text.map(CStr::as_ptr).unwrap_or_default());
    put(error, refusal.map_or(0, |refusal| classic_number(refusal.status)));
    put(error_offset, refusal.map_or(0, |refusal| refusal.offset as c_int));
    compiled.ok()
}

fn compile(text: &[u8], options: u32, tables: Option<&Tables>) -> Result<NonNull<Header>, Refusal> {
    let tables = tables.map(tables::from_classic);
    let recipe = Recipe { text, tables: tables.as_ref(), settings: options::settings(options)? };
    let encoded = recipe.encode();
    let key = Key::new(&encoded);
    let pattern = CACHE.acquire(key, || Pattern::new(&recipe))?;
    let block = Block::describing(&pattern, key, options).ok_or(status::COMPILED_TOO_LARGE)?;
    Ok(block.write().ok_or(status::COMPILE_NO_MEMORY)?)
}

/// PCRE's number for a refusal. PCRE2 kept most of them, and added 100.
fn classic_number(status: Status) -> c_int {
    match status {
        ..0 => 44,
        111 | 194 => 12,
        112 => 13,
        113 => 31,
        119 | 184 => 82,
        124 => 26,
        126 => 58,
        129 => 63,
        135 | 187 | 200 => 25,
        144 => 84,
        150 => 83,
        155 => 81,
        158 => 29,
        164 => 80,
        167 => 79,
        174 => 78,
        176 => 75,
        177 => 76,
        178 => 86,
        181 | 182 => 39,
        186 | 188 | 197 | 201 => 20,
        195 => 60,
        100..174 => status - 100,
        _ => 23,
    }
}

#[unsafe(no_mangle)]
extern "C" fn pcre_maketables() -> Option<NonNull<Tables>> {
    hooks::boxed(tables::to_classic(&tables::of_current_locale()))
}
