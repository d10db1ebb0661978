//! One rule in one round: its next match, or its first open attempt. Offsets are in the stretch.

use smallvec::SmallVec;

use super::meter::Portion;
use super::round::{Lead, Round, Stretch};
use crate::analysis::Traits;
use crate::error::Error;
use crate::exec::call::{Call, Observers};
use crate::exec::program::Program;
use crate::exec::walk::Hit;
use crate::goal::{Attempt, Goal, Outcome};
use crate::input::MatchOptions;
use crate::ir::MarkId;
use crate::limits::{Budget, Limit};
use crate::plan::cheap_search;
use crate::subject::{Partial, UNSET};
use crate::utf8;

/// The starts that a rule with verbs tries at first, when another may well match sooner.
const FIRST_STARTS: usize = 64;

/// Where a search begins: at the start of the text, or at the end of the last match.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub(super) struct Origin {
    pub(super) at: usize,
    pub(super) follows_empty: bool,
}

/// What is known of the attempt at [`Lane::from`].
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(super) enum Head {
    Unknown,
    Match,
    Open,
    /// The stretch has no more starts.
    Done,
}

/// How a search goes about its starts.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
enum Gait {
    /// On the plan's ladder, up to this start if there is one.
    Whole(Option<usize>),
    /// There too, but only at the first start.
    Anchored,
    Partial(Option<usize>),
}

pub(super) struct Lane<'a, 'h> {
    pub(super) lead: Lead,
    pub(super) program: &'a Program,
    /// `None` if it lies before the stretch.
    pub(super) origin: Option<Origin>,
    /// Every attempt before this has failed for good.
    pub(super) from: usize,
    pub(super) head: Head,
    pub(super) slots: SmallVec<[usize; 8]>,
    pub(super) mark: Option<MarkId>,
    /// The stretch has a match that more text could change.
    pub(super) has_tentative_match: bool,
    /// That is to be found out even if all its starts may be open.
    pub(super) wants_tentative_match: bool,
    /// Another rule's match can make its searches useless.
    pub(super) has_rivals: bool,
    search: Option<Box<Search<'a, 'h>>>,
    /// Starts before this are tried one at a time.
    creeps_until: usize,
    /// Where a search of a rule with verbs has to begin again, while `from` is only how far it got.
    restart: Option<usize>,
    /// The steps that the head has cost, and the metered steps of the round.
    cost: u64,
    taken: u64,
}

/// A call, which is kept from match to match so that their cost is linear together.
struct Search<'a, 'h> {
    call: Call<'a, 'h>,
    budget: Budget<'h>,
    /// The rule's own limit on steps.
    cap: u64,
    gait: Gait,
    /// The end of its last match.
    passed: usize,
}

impl<'a, 'h> Lane<'a, 'h> {
    /// A lane that finds the first `slots` slots of each match.
    pub(super) fn new(
        round: &Round<'a, 'h>,
        lead: Lead,
        origin: Option<Origin>,
        from: usize,
        slots: usize,
    ) -> Self {
        let mut lane = Lane {
            lead,
            program: round.rules.program(lead.rule),
            origin,
            from: 0,
            head: Head::Unknown,
            slots: SmallVec::from_elem(UNSET, slots),
            mark: None,
            has_tentative_match: false,
            wants_tentative_match: false,
            has_rivals: false,
            search: None,
            creeps_until: 0,
            restart: None,
            cost: 0,
            taken: 0,
        };
        lane.go_to(round, from.max(lead.earliest).max(origin.map_or(0, |origin| origin.at)));
        lane
    }

    /// Whether an earlier attempt of a search can decide that a later one is not made.
    pub(super) fn has_memory(&self) -> bool {
        let ir = self.program.ir();
        ir.settings.first_line || self.program.analysis().has(ir.root, Traits::VERB)
    }

    /// Whether the result of an attempt can depend on where its search began.
    pub(super) fn heeds_origin(&self, round: &Round<'_, '_>) -> bool {
        // A search finds an empty match amid invalid text only where it begins.
        let is_empty_in_invalid = self.program.plan().min_len == 0 && !self.is_valid(round);
        self.has_memory()
            || is_empty_in_invalid
            || self.is_anchored(round)
            || self.program.analysis().has(self.program.ir().root, Traits::SEARCH_START)
    }

    fn is_anchored(&self, round: &Round<'_, '_>) -> bool {
        self.program.ir().settings.anchored || round.stretch.options.anchored
    }

    /// Where the search after the head begins, by the rules of [`Walk::pass`].
    ///
    /// [`Walk::pass`]: crate::exec::walk::Walk::pass
    pub(super) fn sequel(&self, round: &Round<'_, '_>) -> Origin {
        let Hit { began, start, end } = self.hit();
        let is_stuck = start != end && end <= began;
        let at = if is_stuck { self.after_character(round, began) } else { end };
        Origin { at, follows_empty: start == end }
    }

    fn hit(&self) -> Hit {
        Hit { began: self.from, start: self.slots[0], end: self.slots[1] }
    }

    fn after_character(&self, round: &Round<'_, '_>, at: usize) -> usize {
        let rest = round.stretch.bytes.get(at..).filter(|_| self.program.ir().settings.utf);
        at + rest.and_then(utf8::decode).map_or(1, char::len_utf8)
    }

    /// Begins the next search at `origin`.
    pub(super) fn begin(&mut self, round: &Round<'_, '_>, origin: Origin) {
        (self.origin, self.restart, self.cost) = (Some(origin), None, 0);
        self.go_to(round, origin.at.max(self.lead.earliest));
    }

    /// The same after another rule's match, which has made the head useless.
    pub(super) fn yield_to(
        &mut self,
        round: &mut Round<'_, '_>,
        origin: Origin,
    ) -> Result<(), Limit> {
        if self.cost > cheap_search(round.rules.is_eager()) && !self.has_memory() {
            self.creeps_until = if self.head == Head::Match { self.slots[1] } else { self.from };
        }
        self.waste(round)?;
        self.begin(round, origin);
        Ok(())
    }

    /// Meters the cost of the head even for a linear rule. Searches in vain can be quadratic together.
    fn waste(&mut self, round: &mut Round<'_, '_>) -> Result<(), Limit> {
        let cost = std::mem::take(&mut self.cost);
        if cost == 0 || round.meters(round.budget(self.program).most_steps()) {
            return Ok(());
        }
        let cap = round.limits(self.program).steps_for(round.stretch.paid_length);
        let is_over = cost > round.steps_left(self.lead.rule, self.taken, cap);
        self.take(round, cost);
        if is_over { Err(Limit::Steps) } else { Ok(()) }
    }

    fn take(&mut self, round: &mut Round<'_, '_>, steps: u64) {
        round.draw(self.lead.rule, self.taken, steps);
        self.taken += steps;
    }

    /// Where `\G` holds. Some dialects step over a character after an empty match.
    fn own_origin(&self, round: &Round<'_, '_>) -> Option<Origin> {
        let (origin, settings) = (self.origin?, &self.program.ir().settings);
        let at = match self.outside_character(round, origin.at) {
            at if at > origin.at => at,
            at if origin.follows_empty && settings.steps_over_empty_match => {
                self.after_character(round, at)
            }
            _ => return Some(origin),
        };
        Some(Origin { at, follows_empty: false })
    }

    /// The end of the character that a rule for bytes has left `at` in, or else `at`.
    fn outside_character(&self, round: &Round<'_, '_>, at: usize) -> usize {
        let (Stretch { bytes: text, offset, options, .. }, settings) =
            (&round.stretch, &self.program.ir().settings);
        if utf8::is_boundary(text, at)
            || !settings.utf
            || settings.has_code_unit
            || offset + at == options.start
        {
            return at;
        }
        let start = character_before(text, at);
        at.max(start + utf8::decode(&text[start..]).map_or(0, char::len_utf8))
    }

    /// Moves to the first start from `at` on that a search from the origin would try.
    fn go_to(&mut self, round: &Round<'_, '_>, at: usize) {
        let (text, settings) = (round.stretch.bytes, &self.program.ir().settings);
        let origin = self.own_origin(round).map(|origin| origin.at);
        let mut at = self.outside_character(round, at).max(origin.unwrap_or(0));
        if Some(at) != origin {
            if self.is_anchored(round) {
                at = round.end();
            } else if settings.match_invalid_utf
                && !follows_character(text, at)
                && !self.skips_strays(round, at)
            {
                let begins_character = |&at: &usize| utf8::decode(&text[at..]).is_some();
                at = (at..text.len()).find(begins_character).unwrap_or(round.end());
            } else if settings.skips_crlf_gap && is_in_crlf(text, at) {
                at += 1;
            }
        }
        self.from = at.min(round.end());
        self.head = if at >= round.end() { Head::Done } else { Head::Unknown };
    }

    /// Whether the origin is on stray continuation bytes that reach to `at`. A search begins after
    /// those, even where no character does.
    fn skips_strays(&self, round: &Round<'_, '_>, at: usize) -> bool {
        let between =
            self.own_origin(round).and_then(|origin| round.stretch.bytes.get(origin.at..at));
        between.is_some_and(|bytes| bytes.iter().all(|&byte| utf8::is_continuation(byte)))
    }

    /// Whether an empty match may come after stray bytes that have not ended yet.
    fn awaits_end_of_strays(&self, round: &Round<'_, '_>) -> bool {
        self.program.ir().settings.match_invalid_utf
            && self.program.plan().min_len == 0
            && !round.stretch.is_final
            && self.skips_strays(round, round.stretch.bytes.len())
    }

    /// Searches until the head is known.
    pub(super) fn settle(&mut self, round: &mut Round<'a, 'h>) -> Result<(), Error> {
        self.has_rivals = false;
        while self.head == Head::Unknown {
            self.step(round)?;
        }
        Ok(())
    }

    /// Makes one search, after which the head is known or lies later.
    pub(super) fn step(&mut self, round: &mut Round<'a, 'h>) -> Result<(), Error> {
        if self.awaits_end_of_strays(round) {
            self.head = Head::Open;
            return Ok(());
        }
        let (closed, reached) = (self.lead.closed, self.from);
        let from = self.restart.take().unwrap_or(reached);
        let is_paced = self.has_rivals && self.has_memory();
        let last =
            Some(2 * reached - from + FIRST_STARTS).filter(|&it| is_paced && it < round.end());
        let gait = if !std::mem::take(&mut self.wants_tentative_match) & (from >= closed) {
            Gait::Partial(last)
        } else if from < self.creeps_until && self.is_valid(round) {
            Gait::Anchored
        } else {
            // The backtracker can take long to fail on text that is cut short.
            let is_wary = !self.program.plan().is_linear && closed < round.stretch.bytes.len();
            Gait::Whole(last.into_iter().chain(is_wary.then(|| closed.saturating_sub(1))).min())
        };
        match (self.search(round, from, gait)?, gait) {
            (Outcome::Match { began, .. }, Gait::Whole(_)) if began >= closed => {
                self.has_tentative_match = true;
                self.go_to(round, closed.max(from));
            }
            (Outcome::Match { began, mark }, _) if began < round.end() => {
                (self.head, self.from, self.mark) = (Head::Match, began, mark);
            }
            (Outcome::Partial { span, .. }, _) => (self.head, self.from) = (Head::Open, span.start),
            (_, Gait::Anchored) => {
                self.waste(round)?;
                self.go_to(round, self.after_character(round, from));
            }
            (_, Gait::Whole(Some(last)) | Gait::Partial(Some(last))) if last + 1 != closed => {
                (self.restart, self.from) = (Some(from), last + 1);
            }
            (_, Gait::Whole(_)) => self.go_to(round, closed.max(from)),
            (_, Gait::Partial(_)) => self.go_to(round, round.end()),
        }
        Ok(())
    }

    /// Whether the rule sees no invalid text. Otherwise each call begins by checking it.
    fn is_valid(&self, round: &Round<'_, '_>) -> bool {
        round.stretch.options.valid_utf8 || !self.program.ir().settings.utf
    }

    /// A partial search that fails for want of steps or memory leaves its first attempt open.
    fn search(
        &mut self,
        round: &mut Round<'a, 'h>,
        from: usize,
        gait: Gait,
    ) -> Result<Outcome, Error> {
        let open = Outcome::Partial { span: from..round.stretch.bytes.len(), mark: None };
        let is_partial = matches!(gait, Gait::Partial(_));
        if is_partial && round.horizon()?.plan(self.lead.rule).waits_for_end {
            return Ok(open);
        }
        let mut search = self.search_from(round, from, gait);
        let (rule, spent, is_metered) =
            (self.lead.rule, search.budget.spent(), round.meters(search.cap));
        let left =
            if is_metered { round.steps_left(rule, self.taken, search.cap) } else { u64::MAX };
        search.budget.set_most_steps(spent.saturating_add(left));
        let outcome = match self.run(round, &mut search, from) {
            stopped @ Err(Error::Limit(Limit::Deadline | Limit::Cancelled)) => stopped,
            Err(_) if is_partial => Ok(open),
            outcome => outcome,
        };
        round.session.reclaim(rule, false);
        let steps = search.budget.spent() - spent;
        (round.work, self.cost) = (round.work + steps, self.cost + steps);
        if is_metered && !matches!(outcome, Ok(Outcome::Partial { .. })) {
            self.take(round, steps);
        }
        search.passed = if let Ok(Outcome::Match { .. }) = outcome { self.slots[1] } else { UNSET };
        self.search = Some(search);
        outcome
    }

    /// The last call if it can go on at `from`, or else a new one.
    fn search_from(
        &mut self,
        round: &Round<'a, 'h>,
        from: usize,
        gait: Gait,
    ) -> Box<Search<'a, 'h>> {
        let (text, options) = (round.stretch.bytes, round.stretch.options);
        let is_origin = self.own_origin(round).is_some_and(|origin| origin.at == from);
        let last = self.search.take();
        let goes_on = |last: &Search<'_, '_>| {
            let is_next =
                if self.is_valid(round) { last.passed <= from } else { last.passed == from };
            last.gait == gait && is_next && (is_origin || self.is_valid(round))
        };
        let last = match last {
            Some(last) if goes_on(&last) => return last,
            last => last,
        };
        // A search that began earlier would be in the fragment that ends here, if one does.
        let steps_back = !is_origin && !self.is_valid(round) && follows_character(text, from);
        let start = if steps_back { character_before(text, from) } else { from };
        let last_start = match gait {
            Gait::Whole(last) | Gait::Partial(last) => last,
            Gait::Anchored => None,
        };
        let options = MatchOptions {
            start,
            anchored: options.anchored || gait == Gait::Anchored,
            offset_limit: options.offset_limit.into_iter().chain(last_start).min(),
            ..options
        };
        let (mut call, budget) =
            (Call::new(self.program, text, &options), round.budget(self.program));
        call.walk.subject.goes_on = matches!(gait, Gait::Partial(_));
        let search = Search { call, cap: budget.most_steps(), budget, gait, passed: UNSET };
        match last {
            Some(mut last) => {
                *last = search;
                last
            }
            None => Box::new(search),
        }
    }

    fn run(
        &mut self,
        round: &mut Round<'a, 'h>,
        Search { call, budget, gait, .. }: &mut Search<'a, 'h>,
        from: usize,
    ) -> Result<Outcome, Error> {
        let origin = self.own_origin(round).unwrap_or(Origin { at: UNSET, follows_empty: false });
        let cache = &mut round.session.lend(self.lead.rule).engines;
        budget.charge(1)?;
        call.seek(budget, origin.at, from, origin.follows_empty && origin.at == from)?;
        if let Gait::Partial(_) = gait {
            let observers = Observers { partial: Some(Partial::Hard), callout: None };
            return call.observe(cache, budget, Goal::First(&mut self.slots), observers);
        } else if !call.may_match(budget)? {
            return Ok(Outcome::NO_MATCH);
        }
        let began = if let [start, end] = &mut self.slots[..]
            && let Attempt::Done(found) = call.enter_by_literals(budget)?
        {
            found.inspect(|span| (*start, *end) = (span.start, span.end)).map(|span| span.start)
        } else {
            call.captures(cache, budget, &mut self.slots)?
        };
        Ok(began.map_or(Outcome::NO_MATCH, |began| Outcome::Match { began, mark: call.mark }))
    }

    /// Frees the scratch space of the round, and charges the rule for a `portion` of it.
    pub(super) fn close(&mut self, round: &mut Round<'_, '_>, portion: Portion) {
        if self.search.take().is_some() {
            round.session.lend(self.lead.rule);
            round.session.reclaim(self.lead.rule, true);
        }
        if self.taken > 0 {
            round.charge(self.lead.rule, portion.of(self.taken));
        }
    }
}

pub(super) fn is_in_crlf(text: &[u8], at: usize) -> bool {
    at > 0 && text.get(at - 1..at + 1) == Some(b"\r\n")
}

/// Where the character that ends at `at` begins, if it is valid.
fn character_before(text: &[u8], at: usize) -> usize {
    (at.saturating_sub(4)..at).rfind(|&at| utf8::is_boundary(text, at)).unwrap_or(at)
}

fn follows_character(text: &[u8], at: usize) -> bool {
    let start = character_before(text, at);
    text.get(start..at).and_then(utf8::decode).is_some_and(|c| start + c.len_utf8() == at)
}
