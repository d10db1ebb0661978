//! One pattern's run through a stream, in constant memory.

use super::window::Window;
use crate::dfa::Bookmark;
use crate::exec::cache::EngineCaches;
use crate::exec::engines::{Builder, Engines};
use crate::exec::program::Program;
use crate::goal::Attempt;
use crate::limits::{Budget, Limit};
use crate::plan::stream_context;
use crate::subject::{Query, Subject};

/// Where a pattern has got to.
#[derive(Clone, Debug)]
pub(super) struct Scan {
    /// The offset in the whole text of the next character to read.
    at: usize,
    bookmark: Bookmark,
    /// How many bytes around a position its tests can depend on.
    margin: usize,
}

impl Scan {
    /// The start of a scan, if `program` can be run that way.
    pub(super) fn new(program: &Program) -> Option<Scan> {
        let context = stream_context(program.ir(), program.analysis(), program.plan())?;
        // `$` looks past a CRLF, to see whether the text ends there. A character has four bytes.
        Some(Scan { at: 0, bookmark: Bookmark::default(), margin: (context as usize + 3) * 4 })
    }

    /// The first offset that the scan may still look at.
    pub(super) fn needed_from(&self) -> usize {
        self.at.saturating_sub(self.margin)
    }

    /// Reads what it can of `window`, and says whether the pattern matches if that is settled. It
    /// gives up, having read nothing, if there is no room to build the DFA.
    pub(super) fn advance<'h>(
        &mut self,
        program: &Program,
        cache: &mut EngineCaches,
        window: &'h Window,
        budget: &mut Budget<'h>,
    ) -> Result<Attempt<Option<bool>>, Limit> {
        let settings = &program.ir().settings;
        let end = window.valid.filter(|_| settings.utf).unwrap_or(window.bytes.len());
        let mut subject = Subject::new(&window.bytes[..end], settings);
        // `\G` holds only at the start of the whole text.
        subject.origin = if window.offset == 0 { 0 } else { usize::MAX };
        let limit =
            if window.is_final { end } else { subject.char_start(end.saturating_sub(self.margin)) };
        let mut start = self.at - window.offset;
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
        if let Some(candidate) = self.skip(program, engines, &subject, start, budget)? {
            (start, self.bookmark) = (candidate, Bookmark::default());
        }
        let query = query(program, start);
        cache.automaton.begin(0, 0);
        let answer = automaton
            .run(&mut cache.automaton, (&subject, start), &query, budget)
            .resume(&mut self.bookmark, limit);
        cache.weigh(budget);
        self.at = window.offset + limit;
        answer.map(Attempt::Done)
    }

    /// A later position to start afresh from, if the prefilter rules out the text before it.
    ///
    /// It can speak only for matches that would lie wholly inside the window.
    fn skip(
        &self,
        program: &Program,
        engines: &Engines,
        subject: &Subject<'_>,
        start: usize,
        budget: &mut Budget<'_>,
    ) -> Result<Option<usize>, Limit> {
        let max_len = program.analysis()[program.ir().root].max_len;
        let horizon = (max_len as usize).saturating_mul(4).saturating_add(self.margin);
        let last = subject.char_start(subject.end().saturating_sub(horizon));
        let pays = last > start.saturating_add(horizon) && !self.bookmark.is_busy();
        let Some(prefilter) = engines.strategy.prefilter().filter(|_| pays) else {
            return Ok(None);
        };
        let candidate = prefilter.find(subject.bytes, start, budget)?;
        Ok(Some(candidate.map_or(last, |found| found.start.min(last))).filter(|&at| at > start))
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
