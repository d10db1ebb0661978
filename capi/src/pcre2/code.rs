//! A `pcre2_code`: compiling, copying and freeing one.

use std::ffi::c_int;
use std::ptr;
use std::sync::Arc;

use super::context::CompileContext;
use super::memory::{Allocator, export_lifecycle};
use crate::boundary::{Out, text};
use crate::pattern::Pattern;
use crate::recipe::{Recipe, Refusal, Settings};
use crate::status::{self, Status};

const MAGIC: u32 = u32::from_be_bytes(*b"Paw2");

/// A handle to a compiled pattern. It comes from the caller's allocator; the pattern does not.
#[derive(Debug)]
#[repr(C)]
pub struct Code {
    magic: u32,
    /// Whether `pcre2_jit_compile` was called. It only changes what `pcre2_pattern_info` says.
    pub is_jitted: bool,
    pub pattern: Arc<Pattern>,
    /// What `pattern` was before it was compiled again. The caller may still point into it.
    pub earlier: Option<Arc<Pattern>>,
}

impl Code {
    fn new(pattern: Arc<Pattern>) -> Code {
        Code { magic: MAGIC, is_jitted: false, pattern, earlier: None }
    }

    /// A handle from `allocator`, or null.
    pub fn boxed(pattern: Arc<Pattern>, allocator: Allocator) -> *mut Code {
        allocator.boxed(Code::new(pattern))
    }

    /// The handle at `code`, unless something else is there.
    ///
    /// # Safety
    ///
    /// `code` is null, or points to at least four readable bytes that live for `'a`.
    #[inline]
    pub unsafe fn checked<'a>(code: *const Code) -> Result<&'a Code, Status> {
        if code.is_null() {
            return Err(status::NULL);
        }
        // SAFETY: the caller's promise; only `new` writes the magic number.
        unsafe {
            let is_ours = code.cast::<u32>().read_unaligned() == MAGIC;
            if is_ours { Ok(&*code) } else { Err(status::BAD_MAGIC) }
        }
    }
}

impl Clone for Code {
    /// As in PCRE2, a copy has to be given to the JIT again.
    fn clone(&self) -> Code {
        Code::new(Arc::clone(&self.pattern))
    }
}

// A pattern keeps what it needs of its tables, so the two kinds of copy are the same.
export_lifecycle!(
    Code,
    copy: pcre2_code_copy_8,
    copy: pcre2_code_copy_with_tables_8,
    free: pcre2_code_free_8
);

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre2_compile_8(
    pattern: *const u8,
    length: usize,
    options: u32,
    error: Out<'_, c_int>,
    error_offset: Out<'_, usize>,
    context: *const CompileContext,
) -> *mut Code {
    let (Some(error), Some(error_offset)) = (error, error_offset) else { return ptr::null_mut() };
    // SAFETY: the context is ours, its tables are still there, and the pattern is that long.
    let (allocator, context, text, tables) = unsafe {
        let copy = context.as_ref().cloned().unwrap_or_default();
        let tables = copy.tables.as_ref();
        (Allocator::of(context), copy, text(pattern, length), tables)
    };
    let settings = Settings { options, ..context.settings };
    let compiled = text
        .ok_or(status::NULL_PATTERN.into())
        .and_then(|text| compile(&Recipe { text, tables, settings }, &context, allocator));
    let Refusal { status, offset } = compiled.err().unwrap_or(status::COMPILED.into());
    error.write(status);
    error_offset.write(offset);
    compiled.unwrap_or_default()
}

fn compile(
    recipe: &Recipe<'_>,
    context: &CompileContext,
    allocator: Allocator,
) -> Result<*mut Code, Refusal> {
    if recipe.text.len() > context.longest_pattern {
        return Err(status::PATTERN_TOO_LONG.into());
    }
    let pattern = Pattern::new(recipe)?;
    if context.largest_compiled != usize::MAX && pattern.size() > context.largest_compiled {
        return Err(status::COMPILED_TOO_LARGE.into());
    }
    let code = Code::boxed(Arc::new(pattern), allocator);
    if code.is_null() { Err(status::COMPILE_NO_MEMORY.into()) } else { Ok(code) }
}
