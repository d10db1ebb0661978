//! One budget for all the rounds of a text.
//!
//! A round searches again what the last one left open. It is charged only for the part of its text
//! that it settles, so that small chunks cost no more of the budget than the whole text would.

/// Steps for several rules, besides the limits of each.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shares {
    /// What each rule is sure of.
    pub(crate) each: u64,
    /// What they can draw on beyond that, first come first served.
    pub(crate) common: u64,
    /// Whether this binds even the rules that have no step limit of their own.
    pub(crate) meters_all: bool,
}

/// What earlier rounds have been charged.
#[derive(Clone, Debug, Default)]
pub(super) struct Meter {
    /// By ascending rule. Only those that have been charged anything are listed.
    spent: Vec<(usize, u64)>,
    /// What has been drawn of the common steps.
    pub(super) drawn: u64,
}

impl Meter {
    pub(super) fn spent(&self, rule: usize) -> u64 {
        self.find(rule).map_or(0, |index| self.spent[index].1)
    }

    /// Charges `rule` with `steps`, of which those beyond its own share are drawn on the common ones.
    pub(super) fn charge(&mut self, rule: usize, steps: u64, shares: Shares) {
        self.drawn += steps.saturating_sub(shares.each.saturating_sub(self.spent(rule)));
        match self.find(rule) {
            Ok(index) => self.spent[index].1 += steps,
            Err(index) if steps > 0 => self.spent.insert(index, (rule, steps)),
            Err(_) => {}
        }
    }

    fn find(&self, rule: usize) -> Result<usize, usize> {
        self.spent.binary_search_by_key(&rule, |&(rule, _)| rule)
    }
}

/// How much of the text that it searched a round has settled.
#[derive(Clone, Copy, Debug)]
pub(super) struct Portion {
    pub(super) settled: usize,
    pub(super) searched: usize,
}

impl Portion {
    pub(super) const ALL: Portion = Portion { settled: 1, searched: 1 };

    pub(super) fn of(self, steps: u64) -> u64 {
        if self.settled >= self.searched {
            return steps;
        }
        (u128::from(steps) * self.settled as u128 / self.searched as u128) as u64
    }
}
