//! A `pcre2_code`: compiling, copying and freeing one.
//!
//! It is one block from the caller's allocator: a [`Code`], its recipe and its exhibits. Every
//! pointer that a caller is given points into that block.

use std::ffi::c_int;
use std::ops::Deref;
use std::ptr::{self, NonNull};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU8, AtomicU64};

use super::context::CompileContext;
use super::memory::{self, Allocator, export_lifecycle};
use super::prefix::Prefix;
use crate::boundary::{Out, shield, text};
use crate::cache::{CACHE, Key, Lease};
use crate::exhibits::NameTable;
use crate::pattern::{Bitmap, Pattern};
use crate::recipe::{Recipe, Refusal, Settings};
use crate::status::{self, Status};

const MAGIC: u32 = u32::from_be_bytes(*b"Paw2");

/// The head of the block.
#[repr(C)]
pub struct Code {
    magic: u32,
    /// Those of `pcre2_compile`.
    pub options: u32,
    /// Without group 0.
    pub group_count: u32,
    /// Whether `pcre2_jit_compile` was called.
    pub is_jitted: bool,
    /// Worked out by that call, which says that the pattern will be used often.
    pub prefix: Prefix,
    recipe: NonNull<[u8]>,
    exhibits: NonNull<[u8]>,
    form: Form,
    name_table_size: usize,
    name_entry_size: usize,
    /// Filled when the caller asks, by any thread.
    first_bytes: [AtomicU8; size_of::<Bitmap>()],
}

/// Where the compiled pattern is.
enum Form {
    /// The block is from `malloc`, so the caller has to free it, and that drops the pattern.
    Owned(Pattern),
    /// The caller's allocator may take the block back unannounced, so it owns nothing.
    Cached { hash: u64, serial: AtomicU64 },
}

/// A compiled pattern, for the length of a call.
pub enum Held<'a> {
    Owned(&'a Pattern),
    Leased(Lease),
}

impl Deref for Held<'_> {
    type Target = Pattern;

    #[inline]
    fn deref(&self) -> &Pattern {
        match self {
            Held::Owned(pattern) => pattern,
            Held::Leased(lease) => lease,
        }
    }
}

impl Form {
    /// The form for a block from `allocator`, and the lease that keeps a cached pattern in reach.
    fn new(
        recipe: &[u8],
        allocator: Allocator,
        compile: impl FnOnce() -> Result<Pattern, Refusal>,
    ) -> Result<(Form, Option<Lease>), Refusal> {
        if allocator.is_malloc() {
            return Ok((Form::Owned(compile()?), None));
        }
        let key = Key::new(recipe);
        let lease = CACHE.acquire(key, compile)?;
        Ok((Form::Cached { hash: key.hash, serial: lease.serial().into() }, Some(lease)))
    }

    fn release(&self, recipe: &[u8]) {
        if let Form::Cached { hash, serial } = self {
            CACHE.release(Key { recipe, hash: *hash, overrides: 0 }, serial.load(Relaxed));
        }
    }
}

impl Code {
    /// Compiles `recipe` into a block from `allocator`.
    pub fn compile(recipe: &Recipe<'_>, allocator: Allocator) -> Result<NonNull<Code>, Refusal> {
        Code::boxed(&recipe.encode(), allocator, || Pattern::new(recipe))
    }

    fn boxed(
        recipe: &[u8],
        allocator: Allocator,
        compile: impl FnOnce() -> Result<Pattern, Refusal>,
    ) -> Result<NonNull<Code>, Refusal> {
        let (form, lease) = Form::new(recipe, allocator, compile)?;
        let pattern = match &form {
            Form::Owned(pattern) => pattern,
            Form::Cached { .. } => lease.as_deref().ok_or(status::COMPILE_INTERNAL)?,
        };
        let (exhibits, names) = (pattern.exhibits.bytes(), pattern.exhibits.name_table());
        let Some(block) = allocator.block(size_of::<Code>() + recipe.len() + exhibits.len()) else {
            form.release(recipe);
            return Err(status::COMPILE_NO_MEMORY.into());
        };
        // SAFETY: the block has room for the three parts, and is aligned for the first.
        unsafe {
            let copy = |offset: usize, bytes: &[u8]| {
                let start = block.add(size_of::<Code>() + offset);
                start.as_ptr().copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
                NonNull::slice_from_raw_parts(start, bytes.len())
            };
            block.cast().write(Code {
                magic: MAGIC,
                options: pattern.settings.options,
                group_count: pattern.group_count(),
                is_jitted: false,
                prefix: Prefix::default(),
                recipe: copy(0, recipe),
                exhibits: copy(recipe.len(), exhibits),
                name_table_size: names.bytes.len(),
                name_entry_size: names.entry_size,
                first_bytes: Default::default(),
                form,
            });
        }
        Ok(block.cast())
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
        // SAFETY: the caller's promise; only `boxed` writes the magic number.
        unsafe {
            let is_ours = code.cast::<u32>().read_unaligned() == MAGIC;
            if is_ours { Ok(&*code) } else { Err(status::BAD_MAGIC) }
        }
    }

    #[inline(always)]
    pub fn pattern(&self) -> Result<Held<'_>, Status> {
        match &self.form {
            Form::Owned(pattern) => Ok(Held::Owned(pattern)),
            Form::Cached { hash, serial } => match CACHE.get_again(*hash, serial.load(Relaxed)) {
                Some(lease) => Ok(Held::Leased(lease)),
                None => self.lease(*hash, serial).map(Held::Leased),
            },
        }
    }

    #[inline(never)]
    fn lease(&self, hash: u64, serial: &AtomicU64) -> Result<Lease, Status> {
        let (recipe, known) = (self.recipe(), serial.load(Relaxed));
        let compile = || Recipe::decode(recipe).and_then(|it| Pattern::new(&it).ok()).ok_or(());
        let lease = CACHE.get(Key { recipe, hash, overrides: 0 }, known, compile);
        let lease = lease.or(Err(status::INTERNAL))?;
        if lease.serial() != known {
            serial.store(lease.serial(), Relaxed);
        }
        Ok(lease)
    }

    /// Compiles the pattern again with options that leave its exhibits as they are.
    pub fn add_options(&mut self, options: u32, allocator: Allocator) -> Result<(), Status> {
        let mut recipe = Recipe::decode(self.recipe()).ok_or(status::INTERNAL)?;
        recipe.settings.options |= options;
        let encoded = recipe.encode();
        let (form, _) =
            Form::new(&encoded, allocator, || Pattern::new(&recipe)).or(Err(status::INTERNAL))?;
        std::mem::replace(&mut self.form, form).release(self.recipe());
        // SAFETY: the bytes belong to this block.
        unsafe { self.recipe.as_mut() }.copy_from_slice(&encoded);
        Ok(())
    }

    /// Encoded.
    #[inline]
    pub fn recipe(&self) -> &[u8] {
        // SAFETY: `boxed` filled that part of the block.
        unsafe { self.recipe.as_ref() }
    }

    /// The block's copy of the pattern's exhibits.
    #[inline]
    pub fn exhibits(&self) -> &[u8] {
        // SAFETY: as above.
        unsafe { self.exhibits.as_ref() }
    }

    pub fn name_table(&self) -> NameTable<'_> {
        let bytes = &self.exhibits()[..self.name_table_size];
        NameTable { bytes, entry_size: self.name_entry_size }
    }

    /// The address of a copy of `bitmap` that lives as long as the block.
    pub fn exhibit_first_bytes(&self, bitmap: Bitmap) -> *const u8 {
        for (place, byte) in self.first_bytes.iter().zip(bitmap) {
            // Another thread may be reading what an earlier call stored.
            if place.load(Relaxed) != byte {
                place.store(byte, Relaxed);
            }
        }
        self.first_bytes.as_ptr().cast()
    }

    /// The bytes of the block.
    pub fn size(&self) -> usize {
        size_of::<Code>() + self.recipe.len() + self.exhibits.len()
    }
}

impl Drop for Code {
    fn drop(&mut self) {
        self.form.release(self.recipe());
    }
}

/// As in PCRE2, a copy has to be given to the JIT again.
#[unsafe(no_mangle)]
unsafe extern "C" fn pcre2_code_copy_8(original: *const Code) -> Option<NonNull<Code>> {
    let copy = shield(status::INTERNAL.into(), || {
        // SAFETY: the caller's pattern, which is a block of ours once it has been checked.
        let (code, allocator) = unsafe { (Code::checked(original)?, Allocator::of(original)) };
        let pattern = code.pattern()?;
        Code::boxed(code.recipe(), allocator, || Ok(pattern.clone()))
    });
    copy.ok()
}

/// A recipe includes its tables, so every copy has them.
#[unsafe(no_mangle)]
unsafe extern "C" fn pcre2_code_copy_with_tables_8(original: *const Code) -> Option<NonNull<Code>> {
    // SAFETY: the two functions have the same contract.
    unsafe { pcre2_code_copy_8(original) }
}

export_lifecycle!(Code, free: pcre2_code_free_8);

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
    let compiled = shield(status::COMPILE_INTERNAL.into(), || {
        let text = text.ok_or(status::NULL_PATTERN)?;
        compile(&Recipe { text, tables, settings }, &context, allocator)
    });
    let Refusal { status, offset } = compiled.err().unwrap_or(status::COMPILED.into());
    error.write(status);
    error_offset.write(offset);
    compiled.map_or(ptr::null_mut(), NonNull::as_ptr)
}

fn compile(
    recipe: &Recipe<'_>,
    context: &CompileContext,
    allocator: Allocator,
) -> Result<NonNull<Code>, Refusal> {
    if recipe.text.len() > context.longest_pattern {
        recipe.settings.check()?;
        return Err(status::PATTERN_TOO_LONG.into());
    }
    let code = Code::compile(recipe, allocator)?;
    // SAFETY: the block was just made, and nobody else has it.
    unsafe {
        if code.as_ref().size() > context.largest_compiled {
            memory::free(code.as_ptr());
            return Err(Refusal { status: status::COMPILED_TOO_LARGE, offset: recipe.text.len() });
        }
    }
    Ok(code)
}
