//! Compiles ever larger sets of generated rules, and prints what each costs.
//!
//! ```text
//! cargo run --release --example many_rules
//! ```

use std::time::Instant;

use pawl::bytes::RegexSet;

/// A different word of seven letters for each number.
fn word(number: u64) -> String {
    let bytes = (number + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15).to_be_bytes();
    bytes[..7].iter().map(|byte| char::from(b'a' + byte % 26)).collect()
}

/// A rule as a mail filter might have it. One in twenty has no literal.
fn rule(number: u64) -> String {
    let [a, b, c] = [0, 1, 2].map(|part| word(3 * number + part));
    match number % 20 {
        0 => a.chars().map(|letter| format!(r"{letter}[\W_]{{0,3}}")).collect(),
        1..=6 => format!(r"(?i)\b{a}\b"),
        7..=12 => format!(r"(?i){a}.{{0,40}}(?:{b}|{c})"),
        13..=17 => format!(r"{a}/(\d+)\.(\d+)"),
        _ => format!(r#"(?<!\w){a}=(["'])\w+\1"#),
    }
}

fn main() -> Result<(), pawl::Error> {
    let line = |n: u64| format!("Dear customer, your order of {} has left our warehouse.", word(n));
    let lines: Vec<String> = (0..2_000).map(line).collect();
    println!("| rules | compile | memory | a line |\n|---:|---:|---:|---:|");
    for count in [1_000, 10_000, 40_000] {
        let rules: Vec<String> = (0..count).map(rule).collect();
        let began = Instant::now();
        let set = RegexSet::new(&rules)?;
        let (compile, megabytes) = (began.elapsed(), set.memory_usage() as f64 / 1e6);
        let pass = || {
            let began = Instant::now();
            lines.iter().try_for_each(|line| set.matches(line.as_bytes()).map(drop))?;
            Ok::<_, pawl::Error>(began.elapsed() / lines.len() as u32)
        };
        // The first pass builds the engines of the rules that it runs.
        let per_line = pass()?.min(pass()?).min(pass()?);
        println!("| {count} | {compile:.1?} | {megabytes:.1} MB | {per_line:.1?} |");
    }
    Ok(())
}
