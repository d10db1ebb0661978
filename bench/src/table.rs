//! Tables that read well in a terminal and are Markdown too.

/// Lays out `rows`, of which the first is the heading. All columns but the first are flush right.
pub fn render(rows: &[Vec<String>]) -> String {
    let Some((heading, body)) = rows.split_first() else { return String::new() };
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).fold(3, usize::max);
    let widths: Vec<usize> = (0..heading.len()).map(width).collect();
    let rule = widths
        .iter()
        .enumerate()
        .map(|(column, width)| "-".repeat(width - 1) + if column == 0 { "-" } else { ":" });
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).enumerate().map(|(column, (cell, &width))| {
            if column == 0 { format!("| {cell:<width$} ") } else { format!("| {cell:>width$} ") }
        });
        cells.collect::<String>() + "|\n"
    };
    [heading, &rule.collect()].into_iter().chain(body).map(line).collect()
}

/// A row of fixed texts.
pub fn row<'a>(cells: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    cells.into_iter().map(String::from).collect()
}

/// `value` to about three figures.
pub fn figure(value: f64) -> String {
    let decimals = usize::from(value < 100.0) + usize::from(value < 10.0);
    format!("{value:.decimals$}")
}

/// `bytes` in a fitting unit.
pub fn size(bytes: usize) -> String {
    let (size, unit) = if bytes < 1_000_000 { (1e3, "KB") } else { (1e6, "MB") };
    format!("{} {unit}", figure(bytes as f64 / size))
}

/// The start of `pattern`, on one line.
pub fn excerpt(pattern: &str) -> String {
    const LONGEST: usize = 160;
    let start: String = pattern.chars().take(LONGEST).collect();
    let ellipsis = if start.len() < pattern.len() { "…" } else { "" };
    start.replace('\n', r"\n") + ellipsis
}

/// `seconds` in a fitting unit.
pub fn duration(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (size, unit) = units.into_iter().find(|&(size, _)| seconds >= size).unwrap_or((1e-9, "ns"));
    format!("{} {unit}", figure(seconds / size))
}
