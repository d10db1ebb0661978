//! Tests of the backtracker alone, on each kind of code that it compiles.

mod answers;
mod growth;
mod observers;

use super::{Cache, CalloutHandler, Goal, Outcome, Program, Search, Stop};
use crate::ir::Ir;
use crate::limits::{Budget, Limits};
use crate::options::Options;
use crate::subject::{Query, Subject, UNSET};
use crate::syntax::parse;
use crate::tuning::{Optimisation, Tuning};

/// Tunings under which a short search runs on cold, on fast and on remembering code.
fn tiers() -> [Tuning; 3] {
    let mut eager = Tuning::default();
    eager.eager = true;
    [Tuning::default(), eager.without(Optimisation::Memo), eager]
}

/// A pattern and one call on a subject.
struct Fixture<'h> {
    ir: Ir,
    program: Program,
    cache: Cache,
    budget: Budget<'h>,
    subject: Subject<'h>,
    query: Query,
    slots: Vec<usize>,
}

impl<'h> Fixture<'h> {
    fn new(pattern: &str, text: &'h str, tuning: Tuning) -> Fixture<'h> {
        let limits = Limits::default();
        let ir = parse(pattern.as_bytes(), &Options::default(), &limits).expect(pattern);
        Fixture {
            program: Program::compile(&ir, tuning),
            cache: Cache::default(),
            budget: Budget::new(&limits, text.len()),
            subject: Subject::new(text.as_bytes(), &ir.settings),
            query: Query {
                last_start: text.len(),
                not_empty: ir.settings.not_empty,
                ..Query::default()
            },
            slots: vec![UNSET; 2 * ir.groups.count()],
            ir,
        }
    }

    fn limited(mut self, limits: Limits) -> Fixture<'h> {
        self.budget = Budget::new(&limits, self.subject.end());
        self
    }

    fn search(&mut self) -> Result<Outcome, Stop> {
        self.search_with(None)
    }

    fn search_with(&mut self, callout: Option<&mut CalloutHandler<'_>>) -> Result<Outcome, Stop> {
        let (ir, subject, query) = (&self.ir, &self.subject, &self.query);
        let search = Search { ir, subject, query, prefilter: None, callout, regular: None };
        self.program.search(
            search,
            &mut self.cache,
            &mut self.budget,
            &mut Goal::First(&mut self.slots),
        )
    }

    fn search_for(&mut self, goal: &mut Goal<'_>) -> Result<Outcome, Stop> {
        let (ir, subject, query) = (&self.ir, &self.subject, &self.query);
        let search = Search { ir, subject, query, prefilter: None, callout: None, regular: None };
        self.program.search(search, &mut self.cache, &mut self.budget, goal)
    }

    /// The number of matches.
    fn count(&mut self) -> Result<usize, Stop> {
        let mut count = 0;
        while let Outcome::Match { .. } = self.search()? {
            (self.query.start, self.subject.origin) = (self.slots[1], self.slots[1]);
            self.query.not_empty_at_start = self.slots[0] == self.slots[1];
            count += 1;
        }
        Ok(count)
    }
}
