//! The census: every pattern of a corpus, timed beside PCRE2 in the ways that programs use them.

mod footprint;
mod model;
mod plot;
mod spread;

use std::collections::BTreeMap;
use std::path::PathBuf;

use clap::ValueEnum;
use serde_json::json;

use self::model::{Interface, Model, Subjects};
use self::spread::{Spread, Timing};
use crate::corpus::{self, Entry};
use crate::engines::library::{Bundled, DropIn};
use crate::table::{self, duration, excerpt, figure};
use crate::{Result, workload};

#[derive(clap::Args)]
pub struct Args {
    /// A file of `pawl batch` requests, gzipped or not
    corpus: PathBuf,
    /// Run only these models, and leave out the memory [default: all of them]
    #[arg(short, long, value_delimiter = ',', value_name = "MODEL,...")]
    model: Vec<Model>,
    /// Take only every Nth pattern
    #[arg(long, default_value = "1", value_name = "N")]
    every: std::num::NonZeroUsize,
    /// Take only the patterns with one of these names, sources or families
    #[arg(short, long, value_delimiter = ',', value_name = "NAME,...")]
    filter: Vec<String>,
    /// List the N worst patterns of each model, and N near its middle
    #[arg(short, long, default_value_t = 0, value_name = "N")]
    list: usize,
    /// The passes of each engine, of which the fastest counts
    #[arg(long, default_value_t = 5, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// Call Pawl through its C library
    #[arg(long)]
    c_api: bool,
    /// Run Pawl alone, for a profiler
    #[arg(long, conflicts_with_all = ["list", "svg", "save"])]
    alone: bool,
    /// Draw the spread of each model
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Write every timing to a file, as JSON Lines
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        if self.c_api {
            DropIn::load()?;
        }
        let entries = corpus::read(&self.corpus)?;
        let subjects: BTreeMap<&str, Subjects<'_>> = corpus::lines(&entries, model::LINES)?
            .into_iter()
            .map(|(source, lines)| (source, Subjects::new(lines)))
            .collect();
        let chosen = entries.iter().filter(|entry| self.wants(entry)).step_by(self.every.get());
        let cases: Vec<_> = chosen.map(|entry| (entry, &subjects[&*entry.source])).collect();
        if cases.is_empty() {
            return Err("no pattern has such a name".into());
        }
        if self.alone { self.profile(&cases) } else { self.compare(&cases) }
    }

    fn wants(&self, Entry { name, .. }: &Entry) -> bool {
        let is_under = |prefix: &String| {
            name.strip_prefix(prefix).is_some_and(|it| it.is_empty() || it.starts_with([':', '/']))
        };
        self.filter.is_empty() || self.filter.iter().any(is_under)
    }

    fn models(&self) -> &[Model] {
        if self.model.is_empty() { Model::value_variants() } else { &self.model }
    }

    fn interface(&self) -> Interface {
        if self.c_api { Interface::C } else { Interface::Rust }
    }

    fn profile(&self, cases: &[(&Entry, &Subjects<'_>)]) -> Result<()> {
        for model in self.models() {
            let mut seconds = 0.0;
            for (entry, subjects) in cases {
                seconds += model.time_alone(self.interface(), entry, subjects, self.rounds)?;
            }
            println!("{}: {} for {} patterns", model.name(), duration(seconds), cases.len());
        }
        Ok(())
    }

    fn compare(&self, cases: &[(&Entry, &Subjects<'_>)]) -> Result<()> {
        // A few real patterns would keep PCRE2 busy for minutes.
        Bundled::limit_matches();
        let mut spreads = Vec::new();
        let mut faults = Vec::new();
        for &model in self.models() {
            let mut timings = Vec::new();
            for &(entry, subjects) in cases {
                match model.time(self.interface(), entry, subjects, self.rounds) {
                    Ok(Some((pawl, peer))) => timings.push(Timing { entry, pawl, peer }),
                    Ok(None) => eprintln!("{} {}: PCRE2 rejects it", model.name(), entry.name),
                    Err(error) => faults.push(format!("{} {}: {error}", model.name(), entry.name)),
                }
            }
            spreads.extend(Spread::new(model, timings));
        }
        self.publish(&spreads)?;
        if !faults.is_empty() {
            return Err(faults.join("\n").into());
        }
        if self.model.is_empty() && !self.c_api {
            print!("\n{}", footprint::report(cases)?);
        }
        Ok(())
    }

    fn publish(&self, spreads: &[Spread<'_>]) -> Result<()> {
        for spread in spreads.iter().filter(|_| self.list > 0) {
            list(spread, "the worst", spread.worst(self.list));
            list(spread, "near the middle", spread.middle(self.list));
        }
        print!("Pawl's time over the peer's:\n\n{}", summary(spreads));
        if let Some(path) = &self.svg {
            workload::write(path, &plot::render(spreads))?;
        }
        if let Some(path) = &self.save {
            workload::write(path, &spreads.iter().flat_map(records).collect::<String>())?;
        }
        Ok(())
    }
}

fn list(spread: &Spread<'_>, title: &str, timings: &[Timing<'_>]) {
    println!("{}, {title}:", spread.model.name());
    for timing in timings.iter().rev() {
        let Entry { name, pattern, .. } = timing.entry;
        let (ratio, time) = (figure(timing.ratio()), duration(timing.pawl));
        println!("{ratio:>7} {time:>8}  {name}  {}", excerpt(pattern));
    }
    println!();
}

fn summary(spreads: &[Spread<'_>]) -> String {
    let heading =
        ["model", "against", "patterns", "mean", "median", "99th percentile", "worst", "slower on"];
    let row = |spread: &Spread<'_>| {
        let mut row = table::row([spread.model.name(), spread.model.peer()]);
        row.push(spread.timings().len().to_string());
        row.push(figure(spread.geometric_mean()));
        row.extend([50, 99, 100].map(|rank| figure(spread.percentile(rank))));
        row.push(format!("{:.0}%", 100.0 * spread.share_lost()));
        row
    };
    let rows: Vec<_> = [table::row(heading)].into_iter().chain(spreads.iter().map(row)).collect();
    table::render(&rows)
}

fn records(spread: &Spread<'_>) -> Vec<String> {
    let record = |&Timing { entry: Entry { name, pattern, .. }, pawl, peer }: &Timing<'_>| {
        let model = spread.model.name();
        let record =
            json!({"model": model, "name": name, "pattern": pattern, "pawl": pawl, "peer": peer});
        format!("{record}\n")
    };
    spread.timings().iter().map(record).collect()
}
