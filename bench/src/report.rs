//! Results as ratios to the fastest peer: for each workload, and summed up by group.

use serde::{Deserialize, Serialize};

use crate::engines::PAWL;
use crate::measure::{Outcome, Outcomes};
use crate::table::{self, duration, figure};

/// How every engine did on one workload.
#[derive(Debug, Deserialize, Serialize)]
pub struct Row {
    pub name: String,
    pub outcomes: Outcomes,
}

impl Row {
    fn group(&self) -> &str {
        self.name.split_once('/').map_or(&self.name, |(group, _)| group)
    }

    fn seconds(&self, engine: &str) -> Option<f64> {
        self.outcomes.get(engine)?.seconds()
    }

    /// The time of `engine` over that of the fastest peer with the right count.
    fn ratio(&self, engine: &str) -> Option<f64> {
        let peers = self.outcomes.keys().filter(|&name| name != PAWL.name);
        Some(self.seconds(engine)? / peers.filter_map(|peer| self.seconds(peer)).reduce(f64::min)?)
    }

    fn cell(&self, engine: &str) -> String {
        match (self.outcomes.get(engine), self.ratio(engine)) {
            (_, Some(ratio)) => figure(ratio),
            (Some(Outcome::Wrong(_)), _) => "wrong".into(),
            (Some(Outcome::Failed(_)), _) => "cannot".into(),
            _ => String::new(),
        }
    }
}

/// One engine's ratios over a group.
#[derive(Debug, PartialEq)]
pub struct Summary {
    pub geometric_mean: f64,
    worst: f64,
    /// The workloads that it ran correctly.
    pub ran: usize,
}

/// The rows whose names begin alike.
pub struct Group<'r> {
    pub name: &'r str,
    pub rows: Vec<&'r Row>,
}

impl Group<'_> {
    pub fn summary(&self, engine: &str) -> Option<Summary> {
        let ratios: Vec<f64> = self.rows.iter().filter_map(|row| row.ratio(engine)).collect();
        let worst = ratios.iter().copied().reduce(f64::max)?;
        let mean_log = ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64;
        Some(Summary { geometric_mean: mean_log.exp(), worst, ran: ratios.len() })
    }
}

/// The groups, in the order of their first rows.
pub fn groups(rows: &[Row]) -> Vec<Group<'_>> {
    let mut groups: Vec<Group<'_>> = Vec::new();
    for row in rows {
        match groups.iter_mut().find(|group| group.name == row.group()) {
            Some(group) => group.rows.push(row),
            None => groups.push(Group { name: row.group(), rows: vec![row] }),
        }
    }
    groups
}

/// The table of workloads, and then the table of groups.
pub fn render(rows: &[Row], engines: &[&str]) -> String {
    let heading = |first: &[&str]| table::row(first.iter().chain(engines).copied());
    let mut workloads = vec![heading(&["workload", "pawl's time"])];
    for row in rows {
        let mut cells =
            vec![row.name.clone(), row.seconds(PAWL.name).map(duration).unwrap_or_default()];
        cells.extend(engines.iter().map(|engine| row.cell(engine)));
        workloads.push(cells);
    }
    let mut summaries = vec![heading(&["group"])];
    for group in groups(rows) {
        let mut cells = vec![format!("{} ({})", group.name, group.rows.len())];
        cells.extend(engines.iter().map(|engine| match group.summary(engine) {
            Some(it) => {
                format!("{} / {} ({})", figure(it.geometric_mean), figure(it.worst), it.ran)
            }
            None => String::new(),
        }));
        summaries.push(cells);
    }
    format!(
        "Time over the fastest peer's time:\n\n{}\n\
         Geometric mean / worst (workloads run correctly):\n\n{}",
        table::render(&workloads),
        table::render(&summaries)
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use Outcome::{Seconds, Wrong};

    fn row(name: &str, outcomes: [Outcome; 3]) -> Row {
        let engines = [PAWL.name, "one", "two"].map(String::from);
        Row { name: name.into(), outcomes: engines.into_iter().zip(outcomes).collect() }
    }

    #[test]
    fn ratios_are_to_the_fastest_peer_that_is_right() {
        let rows = [
            row("g/a", [Seconds(1.0), Seconds(2.0), Seconds(8.0)]),
            row("h/a", [Seconds(1.0), Seconds(1.0), Seconds(1.0)]),
            row("g/b", [Seconds(8.0), Wrong(3), Seconds(1.0)]),
        ];
        let report = render(&rows, &[PAWL.name, "one", "two"]);
        assert!(report.contains("| g/a      |      1.00 s | 0.50 |  1.00 | 4.00 |"), "{report}");
        assert!(report.contains("| g/b      |      8.00 s | 8.00 | wrong | 1.00 |"), "{report}");
        assert!(report.contains("| g (2) | 2.00 / 8.00 (2) | 1.00 / 1.00 (1) | 2.00 / 4.00 (2) |"));
    }
}
