//! Workloads on a generated log, so that the benchmark runs without any files.

use crate::workload::{Flags, Model, Workload};

const LINES: usize = 4_000;
const WORDS: &str = "the request was served from cache after a retry timeout Connection closed by \
                     peer session opened for Administrator authentication failure запрос (queued)";

/// The name, the model, the pattern and the count, which PCRE2 confirms in a test.
const WORKLOADS: &[(&str, Model, &str, u64)] = &[
    ("regular/literal", Model::Count, "authentication failure", 62),
    ("regular/alternation", Model::Grep, "(?i)timeout peer|retry closed|opened cache", 154),
    ("regular/words-unicode", Model::CountSpans, r"\b\w{6,}\b", 136_254),
    ("regular/fields", Model::GrepCaptures, r"^(\S+) (\w+)\[(\d+)\]: (.*) rhost=(\S+)$", 24_000),
    ("regular/addresses", Model::CountCaptures, r"(\d+)\.(\d+)\.(\d+)\.(\d+)", 20_000),
    ("pcre/look-behind", Model::CountSpans, r"(?<=rhost=)\S+", 50_873),
    ("pcre/look-ahead", Model::Grep, r"^(?=.*cache)(?!.*failure).*peer", 271),
    ("pcre/back-reference", Model::Count, r"\b(\w+) \1\b", 1_041),
    ("pcre/recursion", Model::CountSpans, r"\((?:[^()]++|(?R))*\)", 11_048),
    (
        "rules/alerts",
        Model::Rules,
        "failure.*=10\\.1\\d\\.\n(?i)admin\\w+ session\n^00:\ncron",
        1_620,
    ),
    ("compile/address", Model::OneShot, r"\b(?:(?:25[0-5]|2[0-4]\d|1?\d?\d)\.){3}\d+\b", 1),
];

pub fn workloads() -> Vec<Workload> {
    let log = log();
    let workload = |&(name, model, pattern, count): &(&str, Model, &str, u64)| {
        let first_line = log.lines().next().filter(|_| model == Model::OneShot);
        Workload {
            name: name.into(),
            model,
            pattern: pattern.into(),
            flags: Flags { unicode: name.ends_with("-unicode"), caseless: false },
            haystack: first_line.unwrap_or(&log).into(),
            count,
            skip: Vec::new(),
        }
    };
    WORKLOADS.iter().map(workload).collect()
}

/// About 400 KB of lines like a server's.
pub fn log() -> String {
    // The counts above depend on this exact sequence, so it cannot come from a library.
    let mut state = 1_u64;
    let mut below = |bound: usize| {
        state = state * 48_271 % 0x7FFF_FFFF;
        state as usize % bound
    };
    let words: Vec<&str> = WORDS.split(' ').collect();
    let line = |_| {
        let time = format!("{:02}:{:02}:{:02}", below(24), below(60), below(60));
        let program = format!("{}[{}]", ["sshd", "cron", "nginx"][below(3)], below(30_000));
        let message: Vec<&str> = (0..4 + below(8)).map(|_| words[below(words.len())]).collect();
        let host = format!("10.{}.{}.{}", below(256), below(256), below(256));
        format!("{time} {program}: {} rhost={host}\n", message.join(" "))
    };
    (0..LINES).map(line).collect()
}

#[cfg(test)]
mod tests {
    use crate::engines::{self, PAWL};

    #[test]
    fn no_engine_disagrees_with_the_counts_and_pawl_and_pcre2_run_them_all() {
        for workload in super::workloads() {
            for entrant in engines::ALL.iter().filter(|it| engines::takes_part(it, &workload)) {
                let name = entrant.name;
                match (entrant.prepare)(&workload).and_then(|mut job| job()) {
                    Ok(count) => assert_eq!(count, workload.count, "{name} {}", workload.name),
                    Err(error) => {
                        assert!(name != PAWL.name && !name.starts_with("pcre2"), "{error}")
                    }
                }
            }
        }
    }
}
