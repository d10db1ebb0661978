//! How Pawl scales: with the length of the haystack, and with threads on one shared regex.

use std::thread;
use std::time::{Duration, Instant};

use crate::Result;
use crate::engines::{PAWL, pawl};
use crate::job::Spans;
use crate::measure::race;
use crate::table::{self, duration, figure};
use crate::workload::{Model, Workload};

const GROWTH: usize = 10;
const THREAD_ROUNDS: u32 = 5;

/// The time of each workload on its haystack, and on ten copies of it.
pub fn growth(workloads: &[Workload], allowance: Duration) -> Result<String> {
    let mut rows = vec![table::row(["workload", "once", "ten times the haystack", "ratio"])];
    for short in workloads.iter().filter(|workload| workload.model != Model::OneShot) {
        let mut long = Workload { haystack: short.haystack.repeat(GROWTH), ..short.clone() };
        // Matches can span the seams, so the count need not be ten times as large.
        let count = (PAWL.prepare)(&long)?()?;
        long.count = count;
        let outcomes = race(&[(PAWL, short), (PAWL, &long)], allowance);
        let (Some(once), Some(tenfold)) = (outcomes[0].seconds(), outcomes[1].seconds()) else {
            return Err(format!("{}: {outcomes:?}", short.name).into());
        };
        rows.push(vec![
            short.name.clone(),
            duration(once),
            duration(tenfold),
            figure(tenfold / once),
        ]);
    }
    Ok(table::render(&rows))
}

/// The throughput of two threads that search each line with one shared regex, over that of one.
pub fn threads(workloads: &[Workload], allowance: Duration) -> Result<String> {
    let mut rows = vec![table::row(["workload", "one thread, MB/s", "two threads, MB/s", "ratio"])];
    for workload in workloads.iter().filter(|it| !matches!(it.model, Model::OneShot | Model::Rules))
    {
        let regex = pawl::compile::<[u8]>(&workload.pattern, workload.flags)?;
        let search = |line: &str| pawl::spans(&regex, line.as_bytes());
        let mut best = [0.0_f64; 2];
        for _ in 0..THREAD_ROUNDS {
            for (extra, best) in best.iter_mut().enumerate() {
                let period = allowance / (2 * THREAD_ROUNDS);
                *best = best.max(throughput(&search, &workload.haystack, 1 + extra, period)?);
            }
        }
        let [one, two] = best.map(|bytes| bytes / 1e6);
        rows.push(vec![workload.name.clone(), figure(one), figure(two), figure(two / one)]);
    }
    Ok(table::render(&rows))
}

/// Bytes a second by the wall clock, which unlike CPU time sees threads wait for each other.
fn throughput(
    search: &(impl Fn(&str) -> Result<Spans> + Sync),
    haystack: &str,
    threads: usize,
    period: Duration,
) -> Result<f64> {
    let lines: Vec<&str> = haystack.lines().collect();
    let start = Instant::now();
    let work = || -> Result<usize> {
        let mut bytes = 0;
        while bytes == 0 || start.elapsed() < period {
            for line in &lines {
                std::hint::black_box(search(line)?);
            }
            bytes += haystack.len().max(1);
        }
        Ok(bytes)
    };
    let bytes: Result<usize> = thread::scope(|scope| {
        let workers: Vec<_> = (0..threads).map(|_| scope.spawn(work)).collect();
        workers.into_iter().map(|worker| worker.join().map_err(|_| "a thread panicked")?).sum()
    });
    Ok(bytes? as f64 / start.elapsed().as_secs_f64())
}
