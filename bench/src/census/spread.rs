//! The ratios of one model over all patterns, in order.

use super::model::Model;
use crate::corpus::Entry;

/// The seconds of one pattern.
pub struct Timing<'c> {
    pub entry: &'c Entry,
    pub pawl: f64,
    pub peer: f64,
}

impl Timing<'_> {
    pub fn ratio(&self) -> f64 {
        self.pawl / self.peer
    }
}

pub struct Spread<'c> {
    pub model: Model,
    /// From the best ratio to the worst. Never empty.
    timings: Vec<Timing<'c>>,
}

impl<'c> Spread<'c> {
    pub fn new(model: Model, mut timings: Vec<Timing<'c>>) -> Option<Self> {
        timings.sort_by(|a, b| a.ratio().total_cmp(&b.ratio()));
        (!timings.is_empty()).then_some(Spread { model, timings })
    }

    pub fn timings(&self) -> &[Timing<'c>] {
        &self.timings
    }

    pub fn geometric_mean(&self) -> f64 {
        let logs = self.timings.iter().map(|timing| timing.ratio().ln());
        (logs.sum::<f64>() / self.timings.len() as f64).exp()
    }

    pub fn percentile(&self, rank: usize) -> f64 {
        self.timings[(self.timings.len() - 1) * rank / 100].ratio()
    }

    /// The share of patterns on which Pawl is the slower.
    pub fn share_lost(&self) -> f64 {
        let lost = self.timings.iter().filter(|timing| timing.ratio() > 1.0).count();
        lost as f64 / self.timings.len() as f64
    }

    pub fn worst(&self, count: usize) -> &[Timing<'c>] {
        &self.timings[self.timings.len().saturating_sub(count)..]
    }

    pub fn middle(&self, count: usize) -> &[Timing<'c>] {
        let count = count.min(self.timings.len());
        &self.timings[(self.timings.len() - count) / 2..][..count]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_figures_are_those_of_the_sorted_ratios() {
        let entry = &crate::corpus::parse(r#"{"pattern": "a"}"#).unwrap()[0];
        let timings = [32.0, 1.0, 2.0].map(|pawl| Timing { entry, pawl, peer: 2.0 });
        let spread = Spread::new(Model::Lines, timings.into()).unwrap();
        assert!((spread.geometric_mean() - 2.0).abs() < 1e-9);
        assert_eq!([0, 50, 100].map(|rank| spread.percentile(rank)), [0.5, 1.0, 16.0]);
        assert_eq!((spread.worst(1)[0].pawl, spread.middle(1)[0].pawl), (32.0, 2.0));
        assert_eq!(spread.share_lost(), 1.0 / 3.0);
    }
}
