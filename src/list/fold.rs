//! Reads text eight bytes at a time, with each character replaced by one that stands for its cases.

use foldhash::HashMap;
use smallvec::SmallVec;

use super::words::Words;
use crate::limits::{Budget, Limit};
use crate::unicode::{CaseRule, CharSet};
use crate::utf8;

pub(super) const CHUNK: usize = 8;
const ONES: u64 = u64::MAX / 0xFF;
const HIGH_BITS: u64 = ONES * 0x80;

/// Up to eight folded bytes, the first in the lowest bits, with zeros after them.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Chunk {
    pub(super) bytes: u64,
    pub(super) len: usize,
}

/// The bits of the first `len` bytes of a chunk. `len` is from 1 to 8.
#[inline(always)]
pub(super) fn mask(len: usize) -> u64 {
    u64::MAX >> (64 - 8 * len)
}

/// The bytes of `text` from `at` on, as they are.
#[inline(always)]
pub(super) fn load(text: &[u8], at: usize) -> Chunk {
    let rest = text.get(at..).unwrap_or_default();
    if let Some(&bytes) = rest.first_chunk() {
        return Chunk { bytes: u64::from_le_bytes(bytes), len: CHUNK };
    }
    let bytes = match text.last_chunk() {
        Some(&last) if !rest.is_empty() => u64::from_le_bytes(last) >> (8 * (CHUNK - rest.len())),
        _ => rest.iter().rfold(0, |bytes, &byte| bytes << 8 | u64::from(byte)),
    };
    Chunk { bytes, len: rest.len() }
}

/// Which characters count as the same. By default none do.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fold {
    /// An ASCII capital counts as its small letter.
    ascii: bool,
    /// What each character counts as, up to the last that has another case. It is empty unless one
    /// outside ASCII does. Then a chunk holds whole characters, since cases can differ in length.
    images: Box<[u32]>,
}

impl Fold {
    /// Ignores the case of `words`, which are UTF-8 if `unicode`, and otherwise have ASCII's cases.
    pub(crate) fn caseless(
        words: &Words,
        unicode: bool,
        budget: &mut Budget<'_>,
    ) -> Result<Fold, Limit> {
        let mut cases = Cases { ascii: true, ..Cases::default() };
        let mut seen = vec![false; 0x80];
        for word in words.iter().filter(|_| unicode) {
            budget.charge(word.len())?;
            for c in word.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).map(u32::from) {
                seen.resize(seen.len().max(c as usize + 1), false);
                if !std::mem::replace(&mut seen[c as usize], true) {
                    let mut ranges = vec![(c, c)];
                    CaseRule::Unicode.other_cases(c, c, |first, last| ranges.push((first, last)));
                    budget.charge(32)?;
                    cases.add(&CharSet::from_ranges(ranges), true);
                }
            }
        }
        cases.finish(budget)
    }

    #[inline(always)]
    pub(super) fn is_bytewise(&self) -> bool {
        self.images.is_empty()
    }

    /// Bits that, once set, make a chunk the same whether or not its ASCII was folded.
    pub(super) fn blur(&self) -> u64 {
        if self.ascii { ONES * 0x20 } else { 0 }
    }

    /// The chunk at `at`. It is short at the end of `text`, and before what is not a character.
    #[inline(always)]
    pub(super) fn read(&self, text: &[u8], at: usize) -> Chunk {
        let chunk = load(text, at);
        if !self.is_bytewise() && chunk.bytes & HIGH_BITS != 0 {
            return self.read_characters(text, at, CHUNK).0;
        }
        if !self.ascii {
            return chunk;
        }
        // The high bit of a byte of each sum says whether that byte has reached the letter.
        let low = chunk.bytes & !HIGH_BITS;
        let [from_a, past_z] = [b'A', b'Z' + 1].map(|letter| low + ONES * u64::from(0x80 - letter));
        let capitals = from_a & !past_z & !chunk.bytes & HIGH_BITS;
        Chunk { bytes: chunk.bytes | capitals >> 2, ..chunk }
    }

    /// Where the first `len` bytes of the chunk at `at` end in `text`.
    #[inline(always)]
    pub(super) fn skip(&self, text: &[u8], at: usize, len: usize) -> usize {
        if self.is_bytewise() || load(text, at).bytes & HIGH_BITS == 0 {
            return at + len;
        }
        self.read_characters(text, at, len).1
    }

    /// As many characters as fit in `room` bytes once folded, and where they end.
    fn read_characters(&self, text: &[u8], mut at: usize, room: usize) -> (Chunk, usize) {
        let mut chunk = Chunk::default();
        while chunk.len < room
            && let Some(c) = utf8::decode(&text[at..])
        {
            let image = self.images.get(c as usize).copied().and_then(char::from_u32).unwrap_or(c);
            let mut bytes = [0; CHUNK];
            let len = image.encode_utf8(&mut bytes).len();
            if chunk.len + len > room {
                break;
            }
            chunk.bytes |= u64::from_le_bytes(bytes) << (8 * chunk.len);
            (chunk.len, at) = (chunk.len + len, at + c.len_utf8());
        }
        (chunk, at)
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&*self.images)
    }
}

/// Collects sets of characters, for as long as one [`Fold`] can stand for them all.
#[derive(Default)]
pub(super) struct Cases {
    ascii: bool,
    /// For each member outside ASCII, the character that stands for its set.
    images: HashMap<u32, u32>,
    /// The size of the set that each such character stands for.
    sizes: HashMap<u32, usize>,
}

impl Cases {
    /// No character has more cases than this.
    const MOST_MEMBERS: usize = 4;

    /// The character that stands for `set`, if that could be the cases of one letter.
    pub(super) fn image(set: &CharSet, utf: bool) -> Option<u32> {
        let members = Self::members(set);
        match members.split_at(members.partition_point(|&c| c < 0x80)) {
            _ if members.len() > Self::MOST_MEMBERS => None,
            (_, [_, ..]) if !utf => None,
            (&[capital @ 0x41..=0x5A, small], _) if small == capital + 0x20 => Some(small),
            ([], &[first, _, ..]) => Some(first),
            _ => None,
        }
    }

    /// The members of `set`, up to one too many.
    fn members(set: &CharSet) -> SmallVec<[u32; Self::MOST_MEMBERS + 1]> {
        let members = set.ranges().iter().flat_map(|&(first, last)| first..=last);
        members.take(Self::MOST_MEMBERS + 1).collect()
    }

    /// Takes in `set` and returns its image, unless it has none or overlaps an earlier set.
    pub(super) fn add(&mut self, set: &CharSet, utf: bool) -> Option<u32> {
        let (image, members) = (Self::image(set, utf)?, Self::members(set));
        let (ascii, others) = members.split_at(members.partition_point(|&c| c < 0x80));
        let is_known = |member| self.images.get(member) == Some(&image);
        let is_new =
            |&member| !self.images.contains_key(&member) && char::from_u32(member).is_some();
        let agrees = match self.sizes.get(&image) {
            Some(&size) => size == members.len() && others.iter().all(is_known),
            None => others.iter().all(is_new),
        };
        agrees.then(|| {
            self.ascii |= !ascii.is_empty();
            self.sizes.insert(image, members.len());
            self.images.extend(others.iter().map(|&member| (member, image)));
            image
        })
    }

    /// Whether the fold would take `c` for another character too.
    pub(super) fn has_other_case(&self, c: u32) -> bool {
        let is_letter = u8::try_from(c).is_ok_and(|byte| byte.is_ascii_alphabetic());
        self.ascii && is_letter || self.images.contains_key(&c)
    }

    pub(super) fn finish(self, budget: &mut Budget<'_>) -> Result<Fold, Limit> {
        let len = self.images.keys().max().map_or(0, |&last| last + 1);
        budget.reserve(len as usize * size_of::<u32>())?;
        budget.charge(len as usize / 4)?;
        let lower = |c| if self.ascii && (0x41..=0x5A).contains(&c) { c + 0x20 } else { c };
        let mut images: Box<[u32]> = (0..len).map(lower).collect();
        self.images.iter().for_each(|(&member, &image)| images[member as usize] = image);
        Ok(Fold { ascii: self.ascii, images })
    }
}
