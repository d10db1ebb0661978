//! The pattern language: what is accepted, what it means, and what it costs to compile.

mod agreement;
mod characters;

use pawl::internals::ir::Ir;
use pawl::{PatternError, bytes::RegexBuilder};
use pawl_testkit::case::Pattern;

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

fn parse(pattern: &Pattern) -> Result<Ir, PatternError> {
    pawl::internals::parse_built(&builder(pattern))
}
