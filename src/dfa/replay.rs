//! Reads a match's captures from the log of a tagged run, latest first.
//!
//! The captures inside a look-ahead take a tagged run of their own, one level deeper. Where that
//! cannot serve, or has used up its allowance, the Pike VM finds them.

use std::hint::select_unpredictable as select;

use super::advance::{Cursor, Flavour, Tagged};
use super::captures::{FIRST_UNSET, NO_EFFECT};
use super::forward::lengthen_log;
use super::state::Flags;
use super::{Cache, Dfa, Level, Levels};
use crate::ir::GroupId;
use crate::limits::Limit;
use crate::nfa::{Alphabet, Context, Effect, RegionId, Thread, pike};
use crate::subject::UNSET;

/// What it takes to replay the log of one level.
pub(super) struct Replayer<'a> {
    pub(super) log: &'a [[usize; 2]],
    actions: &'a [u32],
    deeper: Levels<'a>,
    vm: &'a mut pike::Cache,
}

impl Cache {
    #[inline(always)]
    pub(super) fn replayer<'a>(
        &'a mut self,
        alphabet: &'a Alphabet,
        vm: &'a mut pike::Cache,
    ) -> Replayer<'a> {
        Replayer::new(alphabet, &mut self.levels, vm)
    }
}

impl<'a> Replayer<'a> {
    #[inline(always)]
    fn new(
        alphabet: &'a Alphabet,
        levels: &'a mut [Level],
        vm: &'a mut pike::Cache,
    ) -> Replayer<'a> {
        let (Level { table, log, .. }, free) =
            levels.split_first_mut().expect("each region has a level");
        Replayer { log, actions: table.lists.words(), deeper: Levels { alphabet, free }, vm }
    }

    /// Replays the match that `cursor` ended on.
    #[inline]
    pub(super) fn last_match(
        &mut self,
        cx: &mut Context<'_, '_>,
        cursor: &Cursor,
        slots: &mut [usize],
    ) -> Result<Option<usize>, Limit> {
        let before = cursor.logged_before_match(self.log);
        cx.budget.charge(cursor.logged)?;
        self.replay(cx, before, cursor.matched_at, cursor.match_flags, slots)
    }

    /// Sets the `slots` of a match, after `logged` entries. See [`effects_of_match`].
    #[inline(always)]
    pub(super) fn replay(
        &mut self,
        cx: &mut Context<'_, '_>,
        logged: usize,
        at: usize,
        flags: Flags,
        slots: &mut [usize],
    ) -> Result<Option<usize>, Limit> {
        effects_of_match(self.actions, &self.log[..logged], at, flags, |effect, at, is_extra| {
            if is_extra {
                cx.budget.charge(1)?;
            }
            let is_plain = save(effect, at, slots) || effect <= NO_EFFECT;
            if is_plain { Ok(()) } else { self.apply_rarely(cx, effect, at, slots) }
        })
    }

    /// Applies the rarer effects: it unsets a group, or fills in what a look-around captures.
    #[cold]
    fn apply_rarely(
        &mut self,
        cx: &mut Context<'_, '_>,
        effect: u32,
        at: usize,
        slots: &mut [usize],
    ) -> Result<(), Limit> {
        if let Some(group) = effect.checked_sub(FIRST_UNSET) {
            return self.vm.vm(cx.nfa).apply(cx, Effect::Unset(GroupId(group)), at, slots, 0);
        }
        let region = RegionId(effect - NO_EFFECT);
        let Levels { alphabet, free } = &mut self.deeper;
        if cx.may_rerun_ahead(region, slots)
            && let Some(cursor) = Dfa::new(alphabet, free).run_tagged(cx, region, at)?
        {
            cx.count_rerun(region, cursor.at - at);
            return Replayer::new(alphabet, free, self.vm).last_match(cx, &cursor, slots).map(drop);
        }
        self.vm.vm(cx.nfa).apply(cx, Effect::CaptureLook(region), at, slots, 0)
    }
}

/// Gives `apply` each encoded effect of the match that the transition with `flags` found at `at`, after
/// the transitions in `log`, with its position and whether it is beyond the first there. Returns where its thread was seeded, unless that was
/// there from the start.
#[inline(always)]
pub(super) fn effects_of_match<E>(
    actions: &[u32],
    log: &[[usize; 2]],
    mut at: usize,
    flags: Flags,
    mut apply: impl FnMut(u32, usize, bool) -> Result<(), E>,
) -> Result<Option<usize>, E> {
    let (mut log, mut action) = (log.iter().rev(), flags.payload() as usize);
    let mut triple = action;
    loop {
        let thread = &actions[triple..triple + 3];
        let (parent, latest, mut link) = (thread[0], thread[1], thread[2]);
        apply(latest, at, false)?;
        while link != 0 {
            let pair = &actions[action + link as usize..][..2];
            apply(pair[0], at, true)?;
            link = pair[1];
        }
        if parent == Thread::SEED {
            return Ok(Some(at));
        }
        let Some(&[position, flags]) = log.next() else { return Ok(None) };
        (at, action) = (position, Flags::from_bits_retain(flags as u32).payload() as usize);
        triple = action + 3 * (parent as usize + 1);
    }
}

/// Applies `effect` if it saves one of `slots`. The latest come first, so a slot that is set stays.
#[inline(always)]
pub(super) fn save(effect: u32, at: usize, slots: &mut [usize]) -> bool {
    slots.get_mut(effect as usize).map(|slot| *slot = select(*slot == UNSET, at, *slot)).is_some()
}

impl Dfa<'_> {
    /// Runs a look-ahead that holds at `at` to its preferred match, unless memory is short.
    fn run_tagged(
        &mut self,
        cx: &mut Context<'_, '_>,
        region: RegionId,
        at: usize,
    ) -> Result<Option<Cursor>, Limit> {
        self.drop_old_lists();
        let mut cursor =
            Cursor::new(at, self.start(cx, Tagged::MODE, cx.nfa[region].guards[0], at));
        while lengthen_log::<Tagged>(self.log, &cursor, cx)? {
            let limit = cx.subject.end().min(cursor.at + Tagged::STRIDE);
            if self
                .advance::<Tagged>(cx, &mut cursor, limit, Flags::empty())?
                .intersects(Flags::DEAD)
            {
                return Ok((!std::mem::take(&mut self.table.gave_up)).then_some(cursor));
            }
        }
        Ok(None)
    }
}
