//! The sets of one pattern, each stored once.

use std::collections::HashMap;
use std::hash::BuildHasher;

use foldhash::fast::RandomState;

use super::allowance::Allowance;
use crate::ir::SetId;
use crate::limits::Limit;
use crate::unicode::CharSet;

/// This many sets are found by comparing, which for a few is quicker than hashing.
const SCANNED: usize = 48;

/// The distinct sets so far.
pub(super) struct Sets<'a> {
    /// The largest character of the pattern's mode.
    pub max: u32,
    sets: Vec<CharSet>,
    /// The sets after the first [`SCANNED`], by a hash that a pattern's author cannot predict.
    by_hash: HashMap<u64, SetId, RandomState>,
    allowance: &'a Allowance,
}

impl<'a> Sets<'a> {
    pub fn new(allowance: &'a Allowance) -> Sets<'a> {
        Sets { max: 0xFF, sets: Vec::new(), by_hash: HashMap::default(), allowance }
    }

    /// The id of `set`, which is new only if no equal set has one.
    pub fn intern(&mut self, set: CharSet) -> Result<SetId, Limit> {
        let size = set.ranges().len();
        for (index, known) in self.sets.iter().take(SCANNED).enumerate() {
            if known.low_bits() == set.low_bits() && known.ranges().len() == size {
                if std::ptr::eq(known.ranges(), set.ranges()) || *known == set {
                    return Ok(SetId::new(index));
                }
                self.allowance.work(size / 4)?;
            }
        }
        let id = SetId::new(self.sets.len());
        if self.sets.len() >= SCANNED {
            self.allowance.work(size)?;
            let hash = self.by_hash.hasher().hash_one(set.ranges());
            let known = *self.by_hash.entry(hash).or_insert(id);
            if self.sets.get(known.index()) == Some(&set) {
                return Ok(known);
            }
        }
        self.allowance.keep(size_of::<CharSet>() + set.heap_size())?;
        self.sets.push(set.shrunk());
        Ok(id)
    }

    pub fn get(&self, id: SetId) -> &CharSet {
        &self.sets[id.index()]
    }

    pub fn into_vec(self) -> Vec<CharSet> {
        self.sets
    }
}
