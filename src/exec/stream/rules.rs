//! What a text is searched for: one pattern, or the rules of a set.

use super::meter::Shares;
use crate::error::Error;
use crate::exec::cache::Cache;
use crate::exec::horizon::Horizon;
use crate::exec::pool::Lease;
use crate::exec::program::Program;
use crate::exec::validate::is_valid_utf8;
use crate::input::MatchOptions;
use crate::limits::{Budget, Limit, Limits, Watch};

pub(crate) trait Rules {
    fn count(&self) -> usize;

    fn program(&self, rule: usize) -> &Program;

    /// The most that the limits of any rule allow.
    fn limits(&self) -> &Limits;

    /// Whether thresholds are tiny, for tests.
    fn is_eager(&self) -> bool;

    /// It is built when it is first needed.
    fn horizon(&self, watch: Watch<'_>) -> Result<&Horizon, Limit>;

    /// The steps that the rules have between them on a text of `len` bytes.
    fn shares(&self, limits: &Limits, len: usize) -> Shares;

    /// An error of `rule`, as the caller is to see it.
    fn blame(&self, rule: usize, error: Error) -> Error;

    fn session(&self) -> Box<dyn Session + '_>;
}

/// The scratch space of one round.
pub(crate) trait Session {
    /// Reports, in order, each rule that may match in `text` and where it can start at the earliest.
    /// Notes in `options` if the text is UTF-8.
    fn select(
        &mut self,
        text: &[u8],
        options: &mut MatchOptions<'_>,
        budget: &mut Budget<'_>,
        report: &mut dyn FnMut(usize, usize),
    ) -> Result<(), Limit>;

    fn lend(&mut self, rule: usize) -> &mut Cache;

    /// Takes back what was lent last. Unless the rule `is_done`, its next search may build on it.
    fn reclaim(&mut self, rule: usize, is_done: bool);
}

impl Rules for Program {
    fn count(&self) -> usize {
        1
    }

    fn program(&self, _: usize) -> &Program {
        self
    }

    fn limits(&self) -> &Limits {
        Program::limits(self)
    }

    fn is_eager(&self) -> bool {
        self.plan().tuning.eager
    }

    fn horizon(&self, watch: Watch<'_>) -> Result<&Horizon, Limit> {
        Program::horizon(self, watch)
    }

    fn shares(&self, _: &Limits, _: usize) -> Shares {
        Shares { each: u64::MAX, common: 0, meters_all: false }
    }

    fn blame(&self, _: usize, error: Error) -> Error {
        error
    }

    fn session(&self) -> Box<dyn Session + '_> {
        Box::new(Alone { is_utf: self.ir().settings.utf, cache: self.pool().get() })
    }
}

struct Alone<'p> {
    is_utf: bool,
    cache: Lease<'p, Cache>,
}

impl Session for Alone<'_> {
    fn select(
        &mut self,
        text: &[u8],
        options: &mut MatchOptions<'_>,
        budget: &mut Budget<'_>,
        report: &mut dyn FnMut(usize, usize),
    ) -> Result<(), Limit> {
        options.valid_utf8 = options.valid_utf8 || self.is_utf && is_valid_utf8(text, budget)?;
        report(0, options.start);
        Ok(())
    }

    fn lend(&mut self, _: usize) -> &mut Cache {
        &mut self.cache
    }

    fn reclaim(&mut self, _: usize, _: bool) {}
}
