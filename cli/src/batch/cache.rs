//! The compiled patterns of earlier requests, bounded by the memory that they hold.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use pawl::bytes::{Regex, RegexBuilder};

use super::request::Source;
use super::response::{Failure, Kind};

pub struct Cache {
    entries: HashMap<Source, Cached>,
    bytes: usize,
    most_bytes: usize,
    uses: u64,
}

struct Cached {
    regex: Regex,
    bytes: usize,
    last_use: u64,
}

impl Cache {
    pub fn new(most_bytes: usize) -> Cache {
        Cache { entries: HashMap::new(), bytes: 0, most_bytes, uses: 0 }
    }

    /// Lends the compiled pattern to `search`. It is weighed afterwards, since searching grows it.
    pub fn with_regex<R>(
        &mut self,
        source: Source,
        search: impl FnOnce(&Regex) -> R,
    ) -> Result<R, Failure> {
        let key_bytes = size_of::<(Source, Cached)>() + source.memory_usage();
        let cached = match self.entries.entry(source) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let regex = entry.key().compile()?;
                entry.insert(Cached { regex, bytes: 0, last_use: 0 })
            }
        };
        let result = search(&cached.regex);
        let bytes = key_bytes + cached.regex.memory_usage();
        self.bytes = self.bytes - cached.bytes + bytes;
        self.uses += 1;
        (cached.bytes, cached.last_use) = (bytes, self.uses);
        while self.bytes > self.most_bytes {
            self.drop_older_half();
        }
        Ok(result)
    }

    /// Dropping many at once keeps the cost of eviction constant for each request.
    fn drop_older_half(&mut self) {
        let mut uses: Vec<u64> = self.entries.values().map(|cached| cached.last_use).collect();
        let (_, &mut median, _) = uses.select_nth_unstable((self.entries.len() - 1) / 2);
        self.entries.retain(|_, cached| cached.last_use > median);
        self.bytes = self.entries.values().map(|cached| cached.bytes).sum();
    }
}

impl Source {
    fn compile(&self) -> Result<Regex, Failure> {
        let mut builder = RegexBuilder::from_bytes(&self.pattern);
        builder
            .limits(self.trust.limits())
            .engine(self.engine)
            .dialect(self.dialect)
            .flags(&self.flags);
        for name in &self.options {
            let unknown = || Failure::new(Kind::Request, format!("unknown option `{name}`"));
            builder.option(name).ok_or_else(unknown)?;
        }
        Ok(builder.build()?)
    }

    fn memory_usage(&self) -> usize {
        let options = self.options.iter().map(|name| size_of::<String>() + name.len());
        self.pattern.len() + self.flags.len() + options.sum::<usize>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::batch::request::Trust;

    fn source(pattern: &str) -> Source {
        let (engine, dialect, flags) = Default::default();
        Source {
            pattern: pattern.into(),
            options: vec![],
            trust: Trust::Default,
            engine,
            dialect,
            flags,
        }
    }

    #[test]
    fn stays_within_its_size_and_keeps_what_is_in_use() {
        let mut cache = Cache::new(200_000);
        for n in 0..2_000 {
            for pattern in ["often", &format!("once{n}")] {
                assert!(n == 0 || cache.entries.contains_key(&source("often")));
                assert!(cache.with_regex(source(pattern), |_| ()).is_ok());
                assert!(cache.bytes <= 200_000);
            }
        }
        assert!(!cache.entries.contains_key(&source("once0")));
    }
}
