//! Enters Pawl in the race: `&str` for Unicode workloads, and bytes for the rest.

use std::process::ExitCode;

use pawl::CaptureLocations;
use pawl::generic::{Regex, RegexBuilder, RegexSet, RegexSetBuilder, Text};
use pawl_race::{
    Champion, Engine, Flags, Footprint, Job, Result, RuleSet, Spans, Workload, prepare,
};

fn main() -> ExitCode {
    pawl_race::main::<Pawl>()
}

fn compile<T: Text + ?Sized>(pattern: &str, flags: Flags) -> Result<Regex<T>> {
    Ok(RegexBuilder::new(pattern)
        .unicode(flags.unicode)
        .case_insensitive(flags.caseless)
        .build()?)
}

struct Pawl;

impl Champion for Pawl {
    fn prepare(workload: &Workload) -> Result<Job<'_>> {
        if workload.flags.unicode {
            prepare::<Compiled<str>>(workload)
        } else {
            prepare::<Compiled<[u8]>>(workload)
        }
    }

    fn share(pattern: &str, flags: Flags) -> Result<impl Fn(&str) -> Result<Spans> + Sync> {
        let regex = compile::<[u8]>(pattern, flags)?;
        Ok(move |text: &str| spans(&regex, text.as_bytes()))
    }

    fn footprint(pattern: &str, flags: Flags, subjects: &[String]) -> Result<Footprint> {
        let mut engine = Compiled::<[u8]>::compile(pattern, flags)?;
        let compiled = engine.regex.memory_usage();
        for subject in subjects {
            engine.groups(subject.as_bytes())?;
        }
        let regex = engine.regex;
        Ok(Footprint {
            compiled,
            searched: regex.memory_usage(),
            cache: regex.cache_memory_usage(),
        })
    }
}

struct Compiled<T: Text + ?Sized> {
    regex: Regex<T>,
    locations: Option<CaptureLocations>,
}

impl<T: Text + pawl_race::Text + ?Sized> Engine for Compiled<T> {
    type Text = T;
    type Set = Rules<T>;

    fn compile(pattern: &str, flags: Flags) -> Result<Self> {
        Ok(Compiled { regex: compile(pattern, flags)?, locations: None })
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

struct Rules<T: Text + ?Sized>(RegexSet<T>);

impl<T: Text + pawl_race::Text + ?Sized> RuleSet for Rules<T> {
    type Text = T;

    fn compile(rules: &[&str], flags: Flags) -> Result<Self> {
        let mut builder = RegexSetBuilder::new(rules);
        Ok(Rules(builder.unicode(flags.unicode).case_insensitive(flags.caseless).build()?))
    }

    fn matching(&mut self, text: &T) -> Result<u64> {
        Ok(self.0.matches(text)?.iter().count() as u64)
    }
}

fn spans<T: Text + ?Sized>(regex: &Regex<T>, text: &T) -> Result<Spans> {
    let mut spans = Spans::default();
    for found in regex.find_iter(text) {
        spans.add(found?.len());
    }
    Ok(spans)
}
