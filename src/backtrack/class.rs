//! Sets of characters as the machine tests them: a table of bytes, and a rule for the rest of
//! UTF-8.

use once_cell::race::OnceBox;

use crate::analysis::{Symbols, has_all_wide};
use crate::byte_set::ByteSet;
use crate::ir::{Ir, SetId};
use crate::prefilter::ByteFinder;
use crate::tuning::Tuning;
use crate::unicode::CharSet;

/// A shorter rest of the subject is not worth building a vector scan for.
const VECTOR_BYTES: usize = 128;
/// The first character of three bytes.
const TWO_BYTES: usize = 0x800;

/// A set of characters.
#[derive(Debug)]
pub(super) struct Class {
    verdicts: [Verdict; 256],
    wide: Wide,
    /// Every character is a member.
    pub(super) is_full: bool,
    /// Finds the end of a span.
    others: OnceBox<ByteFinder>,
    /// Membership of the characters of two bytes, which most alphabets are.
    two_bytes: OnceBox<[u64; TWO_BYTES / 64]>,
}

/// What a character's first byte says about its membership.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(super) enum Verdict {
    Out,
    /// It is a member, and one byte long.
    In,
    /// It is longer, and has to be decoded.
    Wide,
}

/// Which characters of several bytes are members.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
enum Wide {
    None,
    All,
    Char(u32),
    Set(SetId),
}

impl Class {
    pub(super) fn of_char(c: u32, utf: bool) -> Class {
        if utf && c >= 0x80 {
            Class::new(&[], Wide::Char(c))
        } else {
            Class::new(&[(c, c)], Wide::None)
        }
    }

    pub(super) fn of_set(ir: &Ir, id: SetId) -> Class {
        let set = &ir[id];
        let wide = match set.ranges() {
            _ if !ir.settings.utf => Wide::None,
            [] | [.., (_, ..0x80)] => Wide::None,
            _ if has_all_wide(set) => Wide::All,
            _ => Wide::Set(id),
        };
        Class::new(set.ranges(), wide)
    }

    /// The characters that start with one of `bytes`; above ASCII, in UTF mode, only if all do.
    pub(super) fn of_bytes(bytes: Symbols, utf: bool) -> Class {
        let all_wide = utf && bytes & Symbols::LEAD == Symbols::LEAD;
        let members = (bytes.bytes() & if utf { ByteSet::ASCII } else { ByteSet::ALL }).iter();
        let ranges: Vec<_> = members.map(|byte| (u32::from(byte), u32::from(byte))).collect();
        Class::new(&ranges, if all_wide { Wide::All } else { Wide::None })
    }

    fn new(ranges: &[(u32, u32)], wide: Wide) -> Class {
        let mut verdicts = [Verdict::Out; 256];
        let narrow = if wide == Wide::None { 256 } else { 128 };
        for &(first, last) in ranges.iter().take_while(|&&(first, _)| first < narrow) {
            verdicts[first as usize..=last.min(narrow - 1) as usize].fill(Verdict::In);
        }
        verdicts[narrow as usize..].fill(Verdict::Wide);
        let has_all_narrow = matches!(ranges, [(0, last), ..] if *last >= narrow - 1);
        let is_full = has_all_narrow && matches!(wide, Wide::None | Wide::All);
        Class { verdicts, wide, is_full, others: OnceBox::new(), two_bytes: OnceBox::new() }
    }

    /// Whether every member is one byte long.
    #[inline]
    pub(super) fn is_narrow(&self) -> bool {
        matches!(self.wide, Wide::None)
    }

    #[inline(always)]
    pub(super) fn verdict(&self, byte: u8) -> Verdict {
        self.verdicts[usize::from(byte)]
    }

    /// Whether `c`, a character of several bytes, is a member.
    #[inline]
    pub(super) fn has_wide(&self, c: u32, ir: &Ir) -> bool {
        match self.wide {
            Wide::None => false,
            Wide::All => true,
            Wide::Char(member) => c == member,
            Wide::Set(set) if (c as usize) < TWO_BYTES => {
                let bits = self.two_bytes.get_or_init(|| two_byte_members(&ir[set]));
                bits[c as usize / 64] >> (c % 64) & 1 == 1
            }
            Wide::Set(set) => ir[set].contains(c),
        }
    }

    /// How many bytes at the start of `bytes` are known, without decoding, to belong to members.
    #[inline]
    pub(super) fn span(&self, bytes: &[u8], tuning: Tuning) -> usize {
        let is_other = |byte: u8| match self.verdict(byte) {
            Verdict::Wide => self.wide != Wide::All,
            verdict => verdict == Verdict::Out,
        };
        let build = || Box::new(ByteFinder::new(ByteSet::matching(is_other), tuning));
        let found = match (bytes.first(), self.others.get()) {
            (Some(&first), _) if is_other(first) => Some(0),
            (_, Some(others)) => others.find(bytes),
            _ if bytes.len() >= tuning.threshold(VECTOR_BYTES) => {
                self.others.get_or_init(build).find(bytes)
            }
            _ => bytes.iter().position(|&byte| is_other(byte)),
        };
        found.unwrap_or(bytes.len())
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.others.get().map_or(0, |_| size_of::<ByteFinder>())
            + self.two_bytes.get().map_or(0, |_| TWO_BYTES / 8)
    }
}

fn two_byte_members(set: &CharSet) -> Box<[u64; TWO_BYTES / 64]> {
    let mut bits = Box::new([0; TWO_BYTES / 64]);
    let members = set.ranges().iter().flat_map(|&(first, last)| first as usize..=last as usize);
    members.take_while(|&c| c < TWO_BYTES).for_each(|c| bits[c / 64] |= 1 << (c % 64));
    bits
}
