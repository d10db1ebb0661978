//! The clock: short samples of each engine in turn, of which the fastest counts.
//!
//! Other work on the machine can only add time, so the minimum is the steadiest estimate, and
//! taking turns exposes every engine to the same disturbances. Time is the thread's own CPU time.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use cpu_time::ThreadTime;
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::job::Job;
use crate::workload::Workload;

/// A sample repeats its job for about this many seconds, so that reading the clock is negligible.
const SAMPLE: f64 = 0.001;
/// Every engine gets this many samples, unless one run alone overdraws the workload's allowance.
const FEWEST_SAMPLES: u32 = 3;

/// An engine in the race.
#[derive(Clone, Copy)]
pub struct Entrant {
    pub name: &'static str,
    pub prepare: fn(&Workload) -> Result<Job<'_>>,
}

/// How one engine did on one workload.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Outcome {
    /// The time of one run.
    Seconds(f64),
    /// It gave this count, which is not the right one.
    Wrong(u64),
    /// It refused the pattern or the model, or stopped with an error.
    Failed(String),
}

impl Outcome {
    pub fn seconds(&self) -> Option<f64> {
        match *self {
            Outcome::Seconds(seconds) => Some(seconds),
            _ => None,
        }
    }
}

/// The outcomes of one workload, by engine.
pub type Outcomes = BTreeMap<String, Outcome>;

/// A job that has given the right count so far.
struct Runner<'w> {
    job: Job<'w>,
    count: u64,
    best: f64,
    spent: f64,
    samples: u32,
}

impl<'w> Runner<'w> {
    fn new(entrant: &Entrant, workload: &'w Workload) -> Result<Self, Outcome> {
        let job = guarded(|| (entrant.prepare)(workload))?;
        Ok(Runner { job, count: workload.count, best: f64::INFINITY, spent: 0.0, samples: 0 })
    }

    fn wants_sample(&self, share: f64, allowance: f64) -> bool {
        let too_few = self.samples < FEWEST_SAMPLES && self.best < allowance;
        // The first run fills the engine's caches, so it is never the only one.
        self.samples < 2 || too_few || self.spent < share
    }

    fn sample(&mut self) -> Result<(), Outcome> {
        let runs = (SAMPLE / self.best).clamp(1.0, 1e6) as u32;
        let start = ThreadTime::now();
        for _ in 0..runs {
            let count = guarded(&mut self.job)?;
            if count != self.count {
                return Err(Outcome::Wrong(count));
            }
        }
        let elapsed = start.elapsed().as_secs_f64();
        self.best = self.best.min(elapsed / f64::from(runs));
        self.spent += elapsed;
        self.samples += 1;
        Ok(())
    }
}

/// An engine's error or panic is its outcome, and does not end the race.
fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T, Outcome> {
    let result = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err("panicked".into()));
    result.map_err(|error| Outcome::Failed(error.to_string()))
}

/// Times each entrant on its workload, in turns, for about `allowance` in all.
pub fn race(heats: &[(Entrant, &Workload)], allowance: Duration) -> Vec<Outcome> {
    let mut runners: Vec<_> =
        heats.iter().map(|(entrant, workload)| Runner::new(entrant, workload)).collect();
    let allowance = allowance.as_secs_f64();
    let mut running = true;
    while running {
        running = false;
        let share = allowance / runners.iter().flatten().count().max(1) as f64;
        for slot in &mut runners {
            if let Ok(runner) = slot
                && runner.wants_sample(share, allowance)
            {
                running = true;
                if let Err(outcome) = runner.sample() {
                    *slot = Err(outcome);
                }
            }
        }
    }
    let outcome = |slot: Result<Runner<'_>, _>| {
        slot.map_or_else(|outcome| outcome, |runner| Outcome::Seconds(runner.best))
    };
    runners.into_iter().map(outcome).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_right_count_is_timed() {
        let workload = &crate::built_in::workloads()[0];
        let entrants = [
            Entrant { name: "right", prepare: |w| Ok(Box::new(|| Ok(w.count))) },
            Entrant { name: "wrong", prepare: |w| Ok(Box::new(|| Ok(w.count + 1))) },
            Entrant { name: "refuses", prepare: |_| Err("no".into()) },
        ];
        let outcomes = race(&entrants.map(|entrant| (entrant, workload)), Duration::ZERO);
        assert!(outcomes[0].seconds().is_some());
        assert_eq!(
            outcomes[1..],
            [Outcome::Wrong(workload.count + 1), Outcome::Failed("no".into())]
        );
    }
}
