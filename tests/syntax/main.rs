//! The pattern language: what is accepted, what it means, and what it costs to compile.

mod agreement;
mod characters;
mod dialects;
mod errors;
mod examples;
mod limits;
mod meaning;

use pawl::internals::ir::Ir;
use pawl::{PatternError, bytes::RegexBuilder};
use pawl_testkit::case::{Match, Pattern, Reply, Search, Task};
use pawl_testkit::oracle::Oracle;

/// `text` with the options that `options` names, with a space between them.
fn pattern(text: impl Into<Vec<u8>>, options: &str) -> Pattern {
    let flags = options.split_whitespace().map(|name| name.parse().unwrap()).collect();
    Pattern { text: text.into(), flags }
}

fn builder(pattern: &Pattern) -> RegexBuilder {
    let mut builder = RegexBuilder::from_bytes(&pattern.text);
    for flag in &pattern.flags {
        builder.option(flag.name()).unwrap();
    }
    builder
}

/// Every match that PCRE2 finds.
fn matches(oracle: &Oracle, subject: &[u8]) -> Vec<Match> {
    match oracle.run(&Search { task: Task::All, ..Search::new(subject) }) {
        Ok(Reply::Matches(matches)) => matches,
        other => panic!("{other:?}"),
    }
}

fn parse(pattern: &Pattern) -> Result<Ir, PatternError> {
    pawl::internals::parse_built(&builder(pattern))
}
