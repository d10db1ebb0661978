//! Pawl under its default limits: `&str` for Unicode workloads, and bytes for the rest.

use pawl::generic::{Regex, RegexBuilder, RegexSet, RegexSetBuilder, Text};
use pawl::{CaptureLocations, Limits};

use crate::Result;
use crate::job::{self, Engine, FirstMatch, Job, RuleSet, Spans};
use crate::workload::{Flags, Workload};

pub(super) fn prepare(workload: &Workload) -> Result<Job<'_>> {
    if workload.flags.unicode {
        job::prepare::<Pawl<str>>(workload)
    } else {
        job::prepare::<Pawl<[u8]>>(workload)
    }
}

pub fn compile<T: Text + ?Sized>(pattern: &str, flags: Flags) -> Result<Regex<T>> {
    Ok(builder(pattern, flags).build()?)
}

fn builder<T: Text + ?Sized>(pattern: &str, flags: Flags) -> RegexBuilder<T> {
    let mut builder = RegexBuilder::new(pattern);
    builder.unicode(flags.unicode).case_insensitive(flags.caseless);
    builder
}

pub struct Pawl<T: Text + ?Sized> {
    regex: Regex<T>,
    locations: Option<CaptureLocations>,
}

impl<T: Text + ?Sized> Pawl<T> {
    pub fn untrusted(pattern: &str, flags: Flags) -> Result<Self> {
        let regex = builder(pattern, flags).limits(Limits::untrusted()).build()?;
        Ok(Pawl { regex, locations: None })
    }
}

impl<T: Text + job::Text + ?Sized> FirstMatch for Pawl<T> {
    #[inline]
    fn first_captures(&mut self, text: &T) -> Result<Option<usize>> {
        let locations = self.locations.get_or_insert_with(|| self.regex.capture_locations());
        Ok(self.regex.captures_read(locations, text)?.map(|found| found.end()))
    }
}

impl<T: Text + job::Text + ?Sized> Engine for Pawl<T> {
    type Text = T;
    type Set = Rules<T>;

    fn compile(pattern: &str, flags: Flags) -> Result<Self> {
        Ok(Pawl { regex: compile(pattern, flags)?, locations: None })
    }

    fn is_match(&mut self, text: &T) -> Result<bool> {
        Ok(self.regex.is_match(text)?)
    }

    fn spans(&mut self, text: &T) -> Result<Spans> {
        spans(&self.regex, text)
    }

    fn groups(&mut self, text: &T) -> Result<u64> {
        let locations = self.locations.get_or_insert_with(|| self.regex.capture_locations());
        let mut search = self.regex.search(text);
        let mut groups = 0;
        while search.captures_read(locations)?.is_some() {
            groups += locations.iter().flatten().count();
        }
        Ok(groups as u64)
    }
}

pub struct Rules<T: Text + ?Sized>(RegexSet<T>);

impl<T: Text + job::Text + ?Sized> RuleSet for Rules<T> {
    type Text = T;

    fn compile(rules: &[&str], flags: Flags) -> Result<Self> {
        let mut builder = RegexSetBuilder::new(rules);
        Ok(Rules(builder.unicode(flags.unicode).case_insensitive(flags.caseless).build()?))
    }

    fn matching(&mut self, text: &T) -> Result<u64> {
        Ok(self.0.matches(text)?.iter().count() as u64)
    }
}

/// All matches.
pub fn spans<T: Text + ?Sized>(regex: &Regex<T>, text: &T) -> Result<Spans> {
    let mut spans = Spans::default();
    for found in regex.find_iter(text) {
        spans.add(found?.len());
    }
    Ok(spans)
}
