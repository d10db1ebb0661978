//! Tests of the backtracker alone, on each kind of code that it compiles.

mod answers;
mod growth;
mod observers;

use super::{Allowance, Cache, CalloutHandler, Progress, Purpose, Recipe, Search, Stop, compile};
use crate::analysis::Analysis;
use crate::goal::{Attempt, Goal, Outcome};
use crate::ir::Ir;
use crate::limits::{Budget, Limits, Watch};
use crate::options::Options;
use crate::subject::{Query, Subject, UNSET};
use crate::syntax::parse;
use crate::tuning::{Optimisation, Tuning};

fn fast() -> Recipe<'static> {
    Recipe::inline(Purpose::Fast, false, Tuning::default())
}

fn remembering() -> Recipe<'static> {
    Recipe { remembers: true, ..fast() }
}

/// Cold, fast and remembering code, the last two also with the paths for long subjects.
fn tiers() -> [Recipe<'static>; 5] {
    let mut tuning = Tuning::default();
    tuning.eager = true;
    let cold = Recipe { purpose: Purpose::Cold, ..fast() };
    [cold, fast(), remembering(), Recipe { tuning, ..fast() }, Recipe { tuning, ..remembering() }]
}

/// A pattern and one call on a subject.
struct Fixture<'h> {
    ir: Ir,
    recipe: Recipe<'static>,
    /// It is compiled by the first search, which knows who observes it.
    code: Option<super::Code>,
    cache: Cache,
    budget: Budget<'h>,
    subject: Subject<'h>,
    query: Query,
    slots: Vec<usize>,
}

impl<'h> Fixture<'h> {
    fn new(pattern: &str, text: &'h str, recipe: Recipe<'static>) -> Fixture<'h> {
        let limits = Limits::default();
        let ir = parse(pattern.as_bytes(), &Options::default(), &limits).expect(pattern);
        Fixture {
            recipe,
            code: None,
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
        let mut slots = std::mem::take(&mut self.slots);
        let outcome = self.search_for(&mut Goal::First(&mut slots), callout);
        self.slots = slots;
        outcome
    }

    fn search_for(
        &mut self,
        goal: &mut Goal<'_>,
        callout: Option<&mut CalloutHandler<'_>>,
    ) -> Result<Outcome, Stop> {
        let (ir, subject, query) = (&self.ir, &self.subject, &self.query);
        let purpose = match goal {
            _ if query.partial.is_some() => Purpose::Partial,
            Goal::AllEnds(_) => Purpose::Observed,
            _ if callout.is_some() => Purpose::Observed,
            _ => self.recipe.purpose,
        };
        let code = self.code.get_or_insert_with(|| {
            let budget = &mut Budget::for_building(Watch::default());
            let analysis = Analysis::new(ir, budget).unwrap();
            compile(ir, &analysis, Recipe { purpose, ..self.recipe }, budget).unwrap()
        });
        let allowance = Allowance::ENDLESS;
        let search =
            Search { ir, subject, query, prefilter: None, callout, delegate: None, allowance };
        let progress = &mut Progress::new(query.start, query.start);
        match self.cache.search(code, search, progress, &mut self.budget, goal)? {
            Attempt::Done(outcome) => Ok(outcome),
            Attempt::GaveUp => panic!("an endless search gave up"),
        }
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
