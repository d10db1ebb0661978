//! The peers written in Rust: regex, fancy-regex and resharp.

use std::marker::PhantomData;

use fancy_regex::BytesMode;
use regex::bytes::{CaptureLocations, RegexBuilder, RegexSet, RegexSetBuilder};
use resharp::{RegexOptions, UnicodeMode};

use crate::Result;
use crate::job::{Engine, Job, RuleSet, Spans, prepare};
use crate::workload::{Flags, Workload};

/// Large enough that no workload is refused, and no lazy DFA starved.
const SIZE_LIMIT: usize = 256 << 20;

pub(super) struct Regex {
    regex: regex::bytes::Regex,
    locations: Option<CaptureLocations>,
}

/// The regex crate's two builders have the same methods, and no trait in common.
macro_rules! build {
    ($builder:expr, $flags:expr) => {
        $builder
            .unicode($flags.unicode)
            .case_insensitive($flags.caseless)
            .size_limit(SIZE_LIMIT)
            .dfa_size_limit(SIZE_LIMIT)
            .build()
    };
}

impl Engine for Regex {
    type Text = [u8];
    type Set = RegexSet;

    fn compile(pattern: &str, flags: Flags) -> Result<Self> {
        Ok(Regex { regex: build!(RegexBuilder::new(pattern), flags)?, locations: None })
    }

    fn is_match(&mut self, text: &[u8]) -> Result<bool> {
        Ok(self.regex.is_match(text))
    }

    fn spans(&mut self, text: &[u8]) -> Result<Spans> {
        let mut spans = Spans::default();
        self.regex.find_iter(text).for_each(|found| spans.add(found.len()));
        Ok(spans)
    }

    fn groups(&mut self, text: &[u8]) -> Result<u64> {
        let locations = self.locations.get_or_insert_with(|| self.regex.capture_locations());
        let (mut groups, mut at) = (0, 0);
        while at <= text.len()
            && let Some(found) = self.regex.captures_read_at(locations, text, at)
        {
            groups += (0..locations.len()).filter_map(|group| locations.get(group)).count();
            at = found.end() + usize::from(found.is_empty());
        }
        Ok(groups as u64)
    }
}

impl RuleSet for RegexSet {
    type Text = [u8];

    fn compile(rules: &[&str], flags: Flags) -> Result<Self> {
        Ok(build!(RegexSetBuilder::new(rules), flags)?)
    }

    fn matching(&mut self, text: &[u8]) -> Result<u64> {
        Ok(self.matches(text).iter().count() as u64)
    }
}

struct Fancy<T: ?Sized>(fancy_regex::Regex, PhantomData<T>);

pub(super) fn prepare_fancy(workload: &Workload) -> Result<Job<'_>> {
    if workload.flags.unicode {
        prepare::<Fancy<str>>(workload)
    } else {
        prepare::<Fancy<[u8]>>(workload)
    }
}

macro_rules! fancy_engine {
    ($text:ty, $mode:expr) => {
        impl Engine for Fancy<$text> {
            type Text = $text;
            // Its `RegexSet` is several times slower than a loop on a large set of rules.
            type Set = Vec<Self>;

            fn compile(pattern: &str, flags: Flags) -> Result<Self> {
                let regex = fancy_regex::RegexBuilder::new(pattern)
                    .bytes_mode($mode)
                    .case_insensitive(flags.caseless)
                    .seek(true)
                    .backtrack_limit(usize::MAX)
                    .delegate_size_limit(SIZE_LIMIT)
                    .delegate_dfa_size_limit(SIZE_LIMIT)
                    .build()?;
                Ok(Fancy(regex, PhantomData))
            }

            fn is_match(&mut self, text: &$text) -> Result<bool> {
                Ok(self.0.is_match(text)?)
            }

            fn spans(&mut self, text: &$text) -> Result<Spans> {
                let mut spans = Spans::default();
                for found in self.0.find_iter(text) {
                    spans.add(found?.range().len());
                }
                Ok(spans)
            }

            fn groups(&mut self, text: &$text) -> Result<u64> {
                self.0.captures_iter(text).map(|it| Ok(it?.iter().flatten().count() as u64)).sum()
            }
        }
    };
}

fancy_engine!(str, BytesMode::Unicode);
fancy_engine!([u8], BytesMode::Ascii);

pub(super) struct Resharp(resharp::Regex);

impl Engine for Resharp {
    type Text = [u8];
    type Set = Vec<Self>;

    fn compile(pattern: &str, flags: Flags) -> Result<Self> {
        let options = RegexOptions::default()
            .unicode(if flags.unicode { UnicodeMode::Full } else { UnicodeMode::Ascii })
            .case_insensitive(flags.caseless)
            .multiline(false);
        Ok(Resharp(resharp::Regex::with_options(pattern, options)?))
    }

    fn is_match(&mut self, text: &[u8]) -> Result<bool> {
        Ok(self.0.is_match(text)?)
    }

    fn spans(&mut self, text: &[u8]) -> Result<Spans> {
        let mut spans = Spans::default();
        self.0.find_all(text)?.iter().for_each(|found| spans.add(found.end - found.start));
        Ok(spans)
    }

    fn groups(&mut self, _text: &[u8]) -> Result<u64> {
        Err("resharp has no stable captures".into())
    }
}
