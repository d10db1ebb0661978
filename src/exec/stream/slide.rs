//! One rule's search for any match on the DFA, which needs no text but a margin around its position.
//!
//! It stays that margin short of the end, so that every test sees what it would in the whole text.

use super::round::Stretch;
use crate::dfa::Bookmark;
use crate::exec::cache::EngineCaches;
use crate::exec::engines::Builder;
use crate::exec::program::Program;
use crate::goal::Attempt;
use crate::limits::{Budget, Limit};
use crate::subject::{Query, Subject};

/// Where a pattern has got to.
#[derive(Clone, Debug)]
pub(super) struct Slide {
    /// The offset in the whole text of the next character to read.
    pub(super) at: usize,
    bookmark: Bookmark,
    /// How many bytes around a position its tests can depend on.
    margin: usize,
}

impl Slide {
    pub(super) fn new(at: usize, margin: usize) -> Slide {
        Slide { at, bookmark: Bookmark::default(), margin }
    }

    /// Whether some attempt is under way.
    pub(super) fn is_busy(&self) -> bool {
        self.bookmark.is_busy()
    }

    /// Reads what it can of `window`, and says whether the pattern matches if that is settled. It
    /// gives up, having read nothing, if there is no room to build the DFA.
    pub(super) fn advance<'h>(
        &mut self,
        program: &Program,
        cache: &mut EngineCaches,
        window: &Stretch<'h>,
        budget: &mut Budget<'h>,
    ) -> Result<Attempt<Option<bool>>, Limit> {
        let settings = &program.ir().settings;
        let end = window.bytes.len();
        let mut subject = Subject::new(window.bytes, settings);
        // `\G` holds only at the start of the whole text.
        subject.origin = if window.offset == 0 { 0 } else { usize::MAX };
        let limit =
            if window.is_final { end } else { subject.char_start(end.saturating_sub(self.margin)) };
        let start = self.at - window.offset;
        if start >= limit && !window.is_final {
            return Ok(Attempt::Done(None));
        }
        let builder = &mut Builder {
            source: &program.source,
            account: &mut cache.building,
            watch: budget.watch(),
        };
        let Some(engines) = builder.engines(&program.engines)? else { return Ok(Attempt::GaveUp) };
        let Some(automaton) = engines.automaton(builder)? else { return Ok(Attempt::GaveUp) };
        let query = query(program, start);
        cache.automaton.begin(0, 0);
        let answer = automaton
            .run(&mut cache.automaton, (&subject, start), &query, budget)
            .resume(&mut self.bookmark, limit);
        cache.weigh(budget);
        self.at = window.offset + limit;
        answer.map(Attempt::Done)
    }
}

/// The search for any match of `program`, taken up at `start`.
fn query(program: &Program, start: usize) -> Query {
    let settings = &program.ir().settings;
    let is_anchored = settings.anchored || program.plan().start.is_anchored();
    Query {
        start,
        last_start: if is_anchored { start } else { usize::MAX },
        end_anchored: settings.end_anchored,
        not_empty: settings.not_empty,
        not_empty_at_start: settings.not_empty_at_start,
        ..Query::default()
    }
}
