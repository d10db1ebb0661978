//! A classic pattern as its caller holds it: a header, a recipe and exhibits, with no pointers.

use std::ffi::c_int;
use std::hash::{DefaultHasher, Hasher};
use std::ptr::NonNull;
use std::slice;

use super::{error, hooks};
use crate::exhibits::NameTable;
use crate::pattern::Pattern;

const MAGIC: u32 = u32::from_be_bytes(*b"Paw1");

/// The first three fields lie where PCRE has them, since its POSIX wrapper reads them directly.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed)]
pub struct Header {
    magic: u32,
    /// Of the whole block.
    pub size: u32,
    /// As given to `pcre_compile`.
    pub options: u32,
    /// For the caller's use, through `pcre_refcount`.
    pub references: u16,
    entry_size: u16,
    /// Of the recipe, to find it in the cache.
    pub hash: u64,
    recipe_size: u32,
    name_table_size: u32,
}

/// The parts of a block.
#[derive(Clone, Copy, Debug)]
pub struct Block<'a> {
    pub header: Header,
    pub recipe: &'a [u8],
    pub exhibits: &'a [u8],
}

/// The number under which the cache keeps this encoded recipe.
pub fn hash(recipe: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    hasher.write(recipe);
    hasher.finish()
}

impl<'a> Block<'a> {
    /// The block for `pattern`, unless it would be too large.
    pub fn describing(pattern: &'a Pattern, options: u32) -> Option<Block<'a>> {
        let (recipe, exhibits) = (&*pattern.recipe, pattern.exhibits.bytes());
        let names = pattern.exhibits.name_table();
        let header = Header {
            magic: MAGIC,
            size: (size_of::<Header>() + recipe.len() + exhibits.len()).try_into().ok()?,
            options,
            references: 0,
            entry_size: names.entry_size.try_into().ok()?,
            hash: hash(recipe),
            recipe_size: recipe.len() as u32,
            name_table_size: names.bytes.len() as u32,
        };
        Some(Block { header, recipe, exhibits })
    }

    /// Writes the block to memory from `pcre_malloc`.
    pub fn write(&self) -> Option<NonNull<Header>> {
        let start = hooks::allocate(self.header.size as usize)?.cast::<Header>();
        // SAFETY: `describing` made the size the sum of the three parts.
        unsafe {
            start.write(self.header);
            let body = start.add(1).cast::<u8>().as_ptr();
            body.copy_from(self.recipe.as_ptr(), self.recipe.len());
            body.add(self.recipe.len()).copy_from(self.exhibits.as_ptr(), self.exhibits.len());
        }
        Some(start)
    }

    /// The block at `start`, unless something else is there.
    ///
    /// # Safety
    ///
    /// `start` is null, or points to a whole block that lives for `'a`, or to four other bytes.
    #[inline]
    pub unsafe fn read(start: *const Header) -> Result<Block<'a>, c_int> {
        if start.is_null() {
            return Err(error::NULL);
        }
        // SAFETY: the caller's promise; only a block begins with the magic number.
        let (header, body) = unsafe {
            if start.cast::<u32>().read_unaligned() != MAGIC {
                return Err(error::BAD_MAGIC);
            }
            let body_size = ((*start).size as usize).saturating_sub(size_of::<Header>());
            (*start, slice::from_raw_parts(start.add(1).cast(), body_size))
        };
        let parts = body.split_at_checked(header.recipe_size as usize);
        parts.map(|(recipe, exhibits)| Block { header, recipe, exhibits }).ok_or(error::BAD_MAGIC)
    }

    pub fn name_table(&self) -> NameTable<'a> {
        let bytes = &self.exhibits[..self.header.name_table_size as usize];
        NameTable { bytes, entry_size: self.header.entry_size.into() }
    }
}
