//! Sets of characters as the machine tests them: a table of bytes, and a rule for the rest of UTF-8.

use std::sync::OnceLock;

use super::analysis::Symbols;
use crate::ir::{CharSet, Ir, SetId};
use crate::prefilter::ByteScan;
use crate::tuning::Tuning;

/// A run is read byte by byte this far. Most are over before a vector scan would pay.
const SCALAR_BYTES: usize = 16;
/// A shorter rest of the subject is not worth building a vector scan for.
const VECTOR_BYTES: usize = 128;

/// A set of characters.
#[derive(Debug)]
pub(super) struct Class {
    /// The bytes that are members. In UTF mode, none above ASCII unless `wide` is `All`.
    pub(super) members: [bool; 256],
    pub(super) wide: Wide,
    others: OnceLock<Box<ByteScan>>,
}

/// Which characters of several bytes are members.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(super) enum Wide {
    None,
    All,
    Char(u32),
    Set(SetId),
}

impl Class {
    pub(super) fn of_char(c: u32, utf: bool) -> Class {
        let mut members = [false; 256];
        let wide = if utf && c >= 0x80 {
            Wide::Char(c)
        } else {
            members[c as usize] = true;
            Wide::None
        };
        Class { members, wide, others: OnceLock::new() }
    }

    pub(super) fn of_set(ir: &Ir, id: SetId) -> Class {
        let set = &ir[id];
        let mut members = [false; 256];
        for &(first, last) in set.ranges().iter().take_while(|&&(first, _)| first < 256) {
            members[first as usize..=last.min(255) as usize].fill(true);
        }
        let mut wide = Wide::None;
        if ir.settings.utf && set.ranges().last().is_some_and(|&(_, last)| last >= 0x80) {
            wide = if has_all_wide(set) { Wide::All } else { Wide::Set(id) };
            members[0x80..].fill(wide == Wide::All);
        }
        Class { members, wide, others: OnceLock::new() }
    }

    /// The characters that start with one of `bytes`; above ASCII, in UTF mode, only if all do.
    pub(super) fn of_bytes(bytes: Symbols, utf: bool) -> Class {
        let mut members = bytes.table();
        let all_wide = utf && bytes & Symbols::LEAD == Symbols::LEAD;
        if utf {
            members[0x80..].fill(all_wide);
        }
        Class {
            members,
            wide: if all_wide { Wide::All } else { Wide::None },
            others: OnceLock::new(),
        }
    }

    /// Whether every member is one byte long.
    #[inline]
    pub(super) fn is_narrow(&self) -> bool {
        matches!(self.wide, Wide::None)
    }

    #[inline]
    pub(super) fn has_byte(&self, byte: u8) -> bool {
        self.members[usize::from(byte)]
    }

    /// Whether `c`, a character of several bytes, is a member.
    #[inline]
    pub(super) fn has_wide(&self, c: u32, ir: &Ir) -> bool {
        match self.wide {
            Wide::None => false,
            Wide::All => true,
            Wide::Char(member) => c == member,
            Wide::Set(set) => ir[set].contains(c),
        }
    }

    /// How many bytes at the start of `bytes` are in `members`.
    #[inline(always)]
    pub(super) fn span(&self, bytes: &[u8], tuning: Tuning) -> usize {
        let near = bytes.len().min(SCALAR_BYTES);
        match bytes[..near].iter().position(|&byte| !self.has_byte(byte)) {
            Some(length) => length,
            None if near == bytes.len() => near,
            None => near + self.long_span(&bytes[near..], tuning),
        }
    }

    fn long_span(&self, bytes: &[u8], tuning: Tuning) -> usize {
        let build = || Box::new(ByteScan::new(&self.members.map(|member| !member), tuning));
        let found = match self.others.get() {
            Some(others) => others.find(bytes),
            None if bytes.len() >= VECTOR_BYTES => self.others.get_or_init(build).find(bytes),
            None => bytes.iter().position(|&byte| !self.has_byte(byte)),
        };
        found.unwrap_or(bytes.len())
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of::<Class>() + self.others.get().map_or(0, |_| size_of::<ByteScan>())
    }
}

/// Whether `set` has every character above ASCII. Surrogates are not characters.
pub(super) fn has_all_wide(set: &CharSet) -> bool {
    matches!(
        set.ranges(),
        [.., (..=0x80, 0x10FFFF..)] | [.., (..=0x80, 0xD7FF..), (..=0xE000, 0x10FFFF..)]
    )
}
