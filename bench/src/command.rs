//! The command line of the benchmark.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Parser, Subcommand};

use crate::engines::{self, PAWL};
use crate::measure::{Outcome, Outcomes, race};
use crate::report::{self, Row};
use crate::workload::{self, Workload};
use crate::{Result, built_in, census, chart, child, cliffs, deadlines, memory, scaling};

/// Times Pawl beside its peers, checks every count, and prints Markdown tables.
#[derive(Parser)]
#[command(name = "pawl-bench", args_conflicts_with_subcommands = true)]
pub struct Args {
    #[command(subcommand)]
    command: Option<Command>,
    /// A JSON file of workloads [default: built-in workloads on generated text]
    workloads: Option<PathBuf>,
    /// Run only the workloads whose names contain one of these
    #[arg(short, long, value_delimiter = ',', value_name = "TEXT,...")]
    filter: Vec<String>,
    /// Run only these engines
    #[arg(short, long, value_delimiter = ',', value_name = "NAME,...", value_parser = engine_name)]
    engine: Vec<&'static str>,
    /// The time for each workload, shared among the engines
    #[arg(short, long, default_value_t = 400, value_name = "MILLISECONDS")]
    time: u64,
    /// Write the results to a JSON file
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Take the times of the engines that are not run from a file that --save wrote
    #[arg(long, value_name = "FILE")]
    load: Option<PathBuf>,
    /// Draw the geometric means
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Print each outcome as it comes, with the reason where an engine cannot run
    #[arg(short, long)]
    verbose: bool,
    /// Instead, time Pawl on ten times each haystack
    #[arg(long, group = "mode")]
    growth: bool,
    /// Instead, compare two threads on one regex with one thread
    #[arg(long, group = "mode")]
    threads: bool,
    /// Instead, measure Pawl's memory over a file of `pawl batch` requests
    #[arg(long, group = "mode", value_name = "FILE")]
    memory: Option<PathBuf>,
}

#[derive(Subcommand)]
enum Command {
    /// Time every pattern of a corpus beside PCRE2: on lines, on a text, and over a short life
    Census(census::Args),
    /// Look for searches that PCRE2's interpreter answers much sooner than Pawl
    Cliffs(cliffs::Args),
    /// Measure how late Pawl meets its deadlines
    Deadlines(deadlines::Args),
    #[command(name = cliffs::CHILD, hide = true)]
    CliffsChild,
    #[command(name = deadlines::CHILD, hide = true)]
    DeadlinesChild,
}

impl Command {
    fn run(&self) -> Result<()> {
        match self {
            Command::Census(args) => args.run(),
            Command::Cliffs(args) => args.run(),
            Command::Deadlines(args) => args.run(),
            Command::CliffsChild => child::serve(cliffs::attempt),
            Command::DeadlinesChild => child::serve(deadlines::attempt),
        }
    }
}

fn engine_names() -> impl Iterator<Item = &'static str> {
    engines::ALL.iter().map(|entrant| entrant.name)
}

fn engine_name(name: &str) -> Result<&'static str, String> {
    let known = || engine_names().collect::<Vec<_>>().join(", ");
    engine_names().find(|&known| known == name).ok_or_else(|| format!("choose from {}", known()))
}

impl Args {
    /// Runs the benchmark that the command line asks for.
    pub fn run(&self) -> Result<()> {
        if let Some(command) = &self.command {
            return command.run();
        }
        let report = if let Some(corpus) = &self.memory {
            memory::report(corpus)?
        } else if self.growth {
            scaling::growth(&self.chosen_workloads()?, self.allowance())?
        } else if self.threads {
            scaling::threads(&self.chosen_workloads()?, self.allowance())?
        } else {
            return self.compare();
        };
        print!("{report}");
        Ok(())
    }

    fn allowance(&self) -> Duration {
        Duration::from_millis(self.time)
    }

    fn chosen_workloads(&self) -> Result<Vec<Workload>> {
        let wanted =
            |name: &str| self.filter.is_empty() || self.filter.iter().any(|it| name.contains(it));
        let workloads = match &self.workloads {
            Some(path) => workload::load(path, wanted)?,
            None => built_in::workloads().into_iter().filter(|it| wanted(&it.name)).collect(),
        };
        if workloads.is_empty() { Err("no workload has such a name".into()) } else { Ok(workloads) }
    }

    fn compare(&self) -> Result<()> {
        let saved: Vec<Row> = self.load.as_deref().map_or(Ok(Vec::new()), workload::read_json)?;
        let mut rows = Vec::new();
        let mut faults = Vec::new();
        for workload in self.chosen_workloads()? {
            let earlier = saved.iter().find(|row| row.name == workload.name);
            let mut outcomes = earlier.map(|row| row.outcomes.clone()).unwrap_or_default();
            outcomes.extend(self.measure(&workload));
            faults.extend(outcomes.get(PAWL.name).and_then(|outcome| fault(outcome, &workload)));
            rows.push(Row { name: workload.name, outcomes });
        }
        self.publish(&rows)?;
        if faults.is_empty() { Ok(()) } else { Err(faults.join("\n").into()) }
    }

    fn measure(&self, workload: &Workload) -> Outcomes {
        let heats: Vec<_> = engines::ALL
            .iter()
            .filter(|entrant| engines::takes_part(entrant, workload))
            .filter(|entrant| self.engine.is_empty() || self.engine.contains(&entrant.name))
            .map(|&entrant| (entrant, workload))
            .collect();
        let names = heats.iter().map(|(entrant, _)| entrant.name.to_owned());
        let outcomes: Outcomes = names.zip(race(&heats, self.allowance())).collect();
        if self.verbose {
            for (engine, outcome) in &outcomes {
                eprintln!("{} {engine}: {outcome:?}", workload.name);
            }
        }
        outcomes
    }

    fn publish(&self, rows: &[Row]) -> Result<()> {
        let took_part = |name: &&str| rows.iter().any(|row| row.outcomes.contains_key(*name));
        let engines: Vec<&str> = engine_names().filter(took_part).collect();
        print!("{}", report::render(rows, &engines));
        if let Some(path) = &self.save {
            workload::write(path, &serde_json::to_string_pretty(rows)?)?;
        }
        if let Some(path) = &self.svg {
            workload::write(path, &chart::render(rows, &engines))?;
        }
        Ok(())
    }
}

/// What is wrong with Pawl's outcome, if anything.
fn fault(outcome: &Outcome, workload: &Workload) -> Option<String> {
    let Workload { name, count: right, .. } = workload;
    match outcome {
        Outcome::Seconds(_) => None,
        Outcome::Wrong(count) => Some(format!("{name}: Pawl counted {count}, not {right}")),
        Outcome::Failed(reason) => Some(format!("{name}: Pawl failed: {reason}")),
    }
}
