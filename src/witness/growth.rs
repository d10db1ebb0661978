//! How steps grow with the repeats of a pump, judged from three counts that double.

use std::fmt;

/// How a backtracker's work grows with the length of a [`Witness`](crate::Witness). Worse is greater.
#[derive(Clone, Copy, Debug, Eq, Hash, Ord, PartialEq, PartialOrd)]
#[non_exhaustive]
pub enum Growth {
    /// As this power of the length, which is at least 2.
    Polynomial(u32),
    /// By a factor with each repeat.
    Exponential,
    /// The steps ran out before there were enough repeats to tell.
    TooSteep,
}

impl fmt::Display for Growth {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Growth::Polynomial(2) => f.write_str("quadratic"),
            Growth::Polynomial(3) => f.write_str("cubic"),
            Growth::Polynomial(degree) => write!(f, "polynomial of degree {degree}"),
            Growth::Exponential => f.write_str("exponential"),
            Growth::TooSteep => f.write_str("too steep to measure"),
        }
    }
}

/// The steps at a quarter of some count of repeats, at half of it, and at that count.
#[derive(Clone, Copy)]
pub(super) struct Curve {
    count: f64,
    steps: [f64; 3],
}

impl Curve {
    pub(super) fn new(count: usize, steps: [u64; 3]) -> Curve {
        Curve { count: count as f64, steps: steps.map(|steps| steps as f64) }
    }

    /// The steps beyond those of a straight line through the first two points.
    pub(super) fn excess(self) -> f64 {
        let [quarter, half, full] = self.steps;
        full - 3.0 * half + 2.0 * quarter
    }

    /// The growth, if it is more than linear.
    pub(super) fn growth(self) -> Option<Growth> {
        let [quarter, half, full] = self.steps;
        // A doubling adds the degree to a polynomial's logarithm, and doubles an exponential's.
        let (earlier, later) = ((half / quarter).log2(), (full / half).log2());
        let degree = ((full - half) / (half - quarter)).log2().round();
        if !(quarter < half && half < full) {
            None
        } else if later > 3.0 && later > 1.6 * earlier {
            Some(Growth::Exponential)
        } else {
            (degree >= 2.0).then_some(Growth::Polynomial(degree as u32))
        }
    }

    /// The count at which an exponential curve reaches `steps`.
    pub(super) fn exponential_count(self, steps: f64) -> f64 {
        let [_, half, full] = self.steps;
        self.count * (1.0 + 0.5 * (steps / full).ln() / (full / half).ln())
    }

    /// The count at which the leading term of a polynomial reaches `steps`. With `one_start`, it
    /// has to get there without the factor that trying every start contributes.
    pub(super) fn polynomial_count(self, degree: u32, one_start: bool, steps: f64) -> f64 {
        let degree = f64::from(degree);
        let leading = self.excess() / (1.0 - 3.0 / degree.exp2() + 2.0 / (2.0 * degree).exp2());
        match one_start && degree > 2.0 {
            true => self.count * (steps * self.count / leading).powf(1.0 / (degree - 1.0)),
            false => self.count * (steps / leading).powf(1.0 / degree),
        }
    }
}
