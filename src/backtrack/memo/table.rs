//! A table of states: by key, then by page of positions.
//!
//! An instruction mostly asks with a key that it had before, about a position next to the last.
//! So the last answers are kept, and few accesses hash anything.

use std::collections::HashMap;

use foldhash::fast::RandomState;

use super::{Context, Entry, Fate, Reads};
use crate::backtrack::inst::Pc;
use crate::id::define_id;
use crate::ir::MarkId;

/// Positions in a page.
const PAGE: usize = 64;
/// How many contexts have their last answers kept.
const RECENT: usize = 32;

define_id! {
    /// A [`Page`].
    PageId
}
define_id! {
    /// An [`Entry`] that a page has no room for.
    DetailId
}

pub(super) type Map<K, V> = HashMap<K, V, RandomState>;

/// The states of one context at neighbouring positions.
#[derive(Debug)]
struct Page {
    /// The plain failures, which need no more than a bit.
    failed: u64,
    /// The states that have an entry of their own.
    detailed: u64,
    /// What any of the plain failures read.
    reads: Reads,
    /// The last mark that each of them passed, if they passed one.
    mark: MarkId,
}

/// The last answers for one context. An inner `None` is the answer that there is nothing.
#[derive(Debug, Default)]
struct Recent {
    pc: Option<Pc>,
    key: Vec<u64>,
    context: Option<Context>,
    page: Option<(usize, Option<PageId>)>,
    detail: Option<(usize, DetailId)>,
}

#[derive(Debug, Default)]
pub(super) struct StateTable {
    /// A key is named word by word: each name and word give the next name.
    contexts: Map<(Context, u64), Context>,
    page_ids: Map<(Context, usize), PageId>,
    detail_ids: Map<(Context, usize), DetailId>,
    pages: Vec<Page>,
    details: Vec<Entry>,
    recent: [Recent; RECENT],
    /// Which of those is being asked about.
    current: usize,
    /// The names that were made. None is used again, even after the table is emptied.
    names: usize,
    /// The accesses to hash maps that have not been paid for.
    pub(super) probes: usize,
}

impl StateTable {
    /// What is known of the state at `pc` and `at` with `key`.
    #[inline]
    pub(super) fn get(&mut self, pc: Pc, key: &[u64], at: usize) -> Option<Entry> {
        let context = self.select(pc, key)?;
        let page = self.page_id(context, at)?;
        let (page, bit) = (&self.pages[page.index()], 1 << (at % PAGE));
        if page.failed & bit != 0 {
            return Some(Entry { fate: Fate::Fails, reads: page.reads, mark: page.mark });
        }
        if page.detailed & bit == 0 {
            return None;
        }
        let detail = self.detail_id(context, at);
        self.details.get(detail.index()).copied()
    }

    #[inline]
    pub(super) fn insert(&mut self, pc: Pc, key: &[u64], at: usize, entry: Entry) {
        let context = self.name(pc, key);
        let page = self.page_id(context, at).unwrap_or_else(|| self.add_page(context, at));
        let (page, bit) = (&mut self.pages[page.index()], 1 << (at % PAGE));
        let is_alike = page.reads.passed_mark == entry.reads.passed_mark
            && (page.mark == entry.mark || !entry.reads.passed_mark);
        if entry.fate == Fate::Fails && (is_alike || page.failed == 0) {
            page.failed |= bit;
            page.mark = entry.mark;
            page.reads.include(entry.reads);
            return;
        }
        page.detailed |= bit;
        let detail = self.detail_id(context, at);
        match self.details.get_mut(detail.index()) {
            Some(old) => *old = entry,
            None => self.details.push(entry),
        }
    }

    /// The name of `pc` with `key`, which is made if need be.
    #[inline]
    pub(super) fn name(&mut self, pc: Pc, key: &[u64]) -> Context {
        self.select(pc, key).unwrap_or_else(|| {
            self.probes += key.len();
            let context = key.iter().fold(Context::bare(pc), |context, &word| {
                *self.contexts.entry((context, word)).or_insert_with(|| {
                    self.names += 1;
                    Context::numbered(self.names)
                })
            });
            *self.recent[self.current].context.insert(context)
        })
    }

    /// Makes `pc` with `key` the current context, and returns its name if it has one.
    #[inline(always)]
    fn select(&mut self, pc: Pc, key: &[u64]) -> Option<Context> {
        let mix = |hash: u64, word: &u64| {
            (hash ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(24)
        };
        self.current = (key.iter().fold(0, mix) as usize).wrapping_add(pc.index()) % RECENT;
        let recent = &mut self.recent[self.current];
        if recent.pc != Some(pc) || !recent.key.iter().eq(key) {
            (recent.pc, recent.page, recent.detail) = (Some(pc), None, None);
            key.clone_into(&mut recent.key);
            recent.context = key.iter().try_fold(Context::bare(pc), |context, &word| {
                self.probes += 1;
                self.contexts.get(&(context, word)).copied()
            });
        }
        recent.context
    }

    #[inline]
    fn page_id(&mut self, context: Context, at: usize) -> Option<PageId> {
        match &mut self.recent[self.current].page {
            Some((number, id)) if *number == at / PAGE => *id,
            recent => {
                self.probes += 1;
                recent.insert((at / PAGE, self.page_ids.get(&(context, at / PAGE)).copied())).1
            }
        }
    }

    fn add_page(&mut self, context: Context, at: usize) -> PageId {
        let id = PageId::new(self.pages.len());
        self.probes += 1;
        self.pages.push(Page { failed: 0, detailed: 0, reads: Reads::NOTHING, mark: MarkId(0) });
        self.page_ids.insert((context, at / PAGE), id);
        self.recent[self.current].page = Some((at / PAGE, Some(id)));
        id
    }

    /// The id of a state's entry. If it has none, it is given the next.
    #[inline]
    fn detail_id(&mut self, context: Context, at: usize) -> DetailId {
        match &mut self.recent[self.current].detail {
            Some((position, id)) if *position == at => *id,
            recent => {
                self.probes += 1;
                let next = DetailId::new(self.details.len());
                recent.insert((at, *self.detail_ids.entry((context, at)).or_insert(next))).1
            }
        }
    }

    pub(super) fn clear(&mut self) {
        *self = StateTable { names: self.names, ..StateTable::default() };
    }

    pub(super) fn memory_usage(&self) -> usize {
        map_bytes(&self.contexts)
            + map_bytes(&self.page_ids)
            + map_bytes(&self.detail_ids)
            + self.pages.capacity() * size_of::<Page>()
            + self.details.capacity() * size_of::<Entry>()
    }
}

/// A hash map fills seven eighths of its slots, and has a control byte for each.
pub(super) fn map_bytes<K, V>(map: &Map<K, V>) -> usize {
    map.capacity() * (size_of::<(K, V)>() + 1) * 8 / 7
}
