//! A classic pattern as its caller holds it: a header, a recipe and exhibits, with no pointers.
//!
//! Programs save blocks to files, so this layout is fixed, down to the hash function and the order
//! of the exhibits. The header is in the machine's byte order.

use std::ffi::c_int;
use std::ptr::NonNull;
use std::slice;

use super::{error, hooks, options};
use crate::cache::{self, CACHE, Key, Lease};
use crate::exhibits::NameTable;
use crate::pattern::Pattern;
use crate::recipe::Recipe;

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
    /// Of the recipe: it finds the pattern in the cache, and shows damage.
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

impl<'a> Block<'a> {
    /// The block for `pattern`, unless it would be too large.
    pub fn describing(pattern: &'a Pattern, key: Key<'a>, options: u32) -> Option<Block<'a>> {
        let (recipe, exhibits) = (key.recipe, pattern.exhibits.bytes());
        let names = pattern.exhibits.name_table();
        let header = Header {
            magic: MAGIC,
            size: (size_of::<Header>() + recipe.len() + exhibits.len()).try_into().ok()?,
            options,
            references: 0,
            entry_size: names.entry_size.try_into().ok()?,
            hash: key.hash,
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
        match body.split_at_checked(header.recipe_size as usize) {
            Some((recipe, exhibits)) if header.name_table_size as usize <= exhibits.len() => {
                Ok(Block { header, recipe, exhibits })
            }
            _ => Err(error::BAD_MAGIC),
        }
    }

    /// The block's pattern, as compiled with these [`options::OVERRIDES`].
    #[inline]
    pub fn pattern(&self, overrides: u32) -> Result<Lease, c_int> {
        let key = Key { recipe: self.recipe, hash: self.header.hash, overrides };
        let pattern = CACHE.get(key, 0, || self.compile(overrides))?;
        // The caller gets pointers into the block, at places that the pattern gives. The two differ
        // if the block is damaged, or if another newline ends a comment of `(?x)` elsewhere.
        match overrides {
            _ if self.shows(&pattern) => Ok(pattern),
            0 => Err(error::BAD_MAGIC),
            _ => Err(error::BAD_NEWLINE),
        }
    }

    #[cold]
    fn compile(&self, overrides: u32) -> Result<Pattern, c_int> {
        let is_intact = cache::hash(self.recipe) == self.header.hash;
        let recipe = Recipe::decode(self.recipe).filter(|_| is_intact).ok_or(error::BAD_MAGIC)?;
        let settings = options::overridden(recipe.settings, overrides).ok_or(error::BAD_NEWLINE)?;
        let refusal = if overrides == 0 { error::INTERNAL } else { error::BAD_NEWLINE };
        Pattern::new(&Recipe { settings, ..recipe }).or(Err(refusal))
    }

    /// Whether a place in the exhibits of `pattern` is the same place in this block's.
    #[inline]
    fn shows(&self, pattern: &Pattern) -> bool {
        let (own, names) = (self.name_table(), pattern.exhibits.name_table());
        self.exhibits == pattern.exhibits.bytes()
            && (own.bytes.len(), own.entry_size) == (names.bytes.len(), names.entry_size)
    }

    #[inline]
    pub fn name_table(&self) -> NameTable<'a> {
        let bytes = &self.exhibits[..self.header.name_table_size as usize];
        NameTable { bytes, entry_size: self.header.entry_size.into() }
    }
}

#[cfg(all(test, target_endian = "little"))]
mod tests {
    use super::*;

    const TEXT: &[u8] = b"(?<word>a+)(*:z)(?<n>b)?(*:z)(*:end)";
    /// `PCRE_CASELESS | PCRE_EXTRA | PCRE_NEWLINE_CR`.
    const OPTIONS: u32 = 0x10_0041;

    /// What release 0.1 wrote for them. `tests/golden` opens a real file of it.
    const SAVED: [&[u8]; 8] = [
        b"1waP\x76\0\0\0\x41\0\x10\0",       // magic, size, options
        b"\0\0\x07\0",                       // references, size of a name's entry
        b"\x2F\x7F\x19\x84\xBE\xBB\xD9\xB4", // hash
        b"\x40\0\0\0\x0E\0\0\0",             // sizes of the recipe and the name table
        b"\x08\0\0\0\0\0\0\0\0\0\0\0\x01\0\0\0\xFA\0\0\0\xFF\0\0\0\0\x01\x01\0",
        TEXT,
        b"\0\x02n\0\0\0\0\0\x01word\0",
        b"\x03end\0\x01z\0",
    ];

    fn open(bytes: &[u8]) -> Result<Lease, c_int> {
        // SAFETY: no test raises the block's size above the length of `bytes`.
        unsafe { Block::read(bytes.as_ptr().cast()) }?.pattern(0)
    }

    #[test]
    fn a_block_is_written_as_in_the_first_release() {
        let settings = options::settings(OPTIONS).unwrap();
        let recipe = Recipe { text: TEXT, tables: None, settings };
        let (pattern, encoded) = (Pattern::new(&recipe).unwrap(), recipe.encode());
        let block = Block::describing(&pattern, Key::new(&encoded), OPTIONS).unwrap();
        let start = block.write().unwrap().as_ptr();
        // SAFETY: `write` took that many bytes from `malloc`, and filled them.
        unsafe {
            let written = slice::from_raw_parts(start.cast::<u8>(), block.header.size as usize);
            assert_eq!(written, SAVED.concat());
            libc::free(start.cast());
        }
    }

    #[test]
    fn a_damaged_block_is_refused_even_if_its_pattern_is_cached() {
        let saved = SAVED.concat();
        open(&saved).unwrap();
        // No search reads the copy of the options or the caller's count of references.
        let unread =
            std::mem::offset_of!(Header, options)..std::mem::offset_of!(Header, entry_size);
        for at in (0..saved.len()).filter(|at| !unread.contains(at)) {
            let (mut changed, mut cut) = (saved.clone(), saved.clone());
            changed[at] = changed[at].saturating_sub(1);
            cut[at..].fill(0);
            for damaged in [changed, cut].iter().filter(|&damaged| *damaged != saved) {
                assert_eq!(open(damaged).err(), Some(error::BAD_MAGIC), "at {at}");
            }
        }
    }
}
