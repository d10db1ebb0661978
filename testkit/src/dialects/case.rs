//! A pattern in a dialect, with a few searches.

use pawl::Dialect;
use pawl::bytes::RegexBuilder;
use serde_json::{Value, json};

use crate::case::{Pattern, Search};
use crate::protocol::write_request;
use crate::variant::Variant;

/// A pattern in a dialect, with a few searches.
#[derive(Clone, Debug)]
pub struct Case {
    /// Whose pattern it is.
    pub dialect: Dialect,
    /// The pattern.
    pub pattern: String,
    /// Its flag letters.
    pub flags: String,
    /// Whether it is one of Python's for `bytes`.
    pub is_bytes: bool,
    /// They run in order on one compiled pattern.
    pub searches: Vec<Search>,
}

impl Case {
    /// A builder for the pattern.
    pub fn builder(&self, variant: Variant) -> RegexBuilder {
        let mut builder = variant.builder(&Pattern::new(&*self.pattern));
        builder.dialect(self.dialect).flags(&self.flags).never_utf(self.is_bytes);
        builder
    }

    /// The batch request for `search`.
    pub fn request(&self, search: &Search) -> Value {
        let mut request = write_request(&Pattern::new(&*self.pattern), search);
        (request["dialect"], request["flags"]) = (json!(self.dialect.name()), json!(self.flags));
        if self.is_bytes {
            request["options"] = json!(["never_utf"]);
        }
        request
    }

    /// The cases that have one search, and a little less of the pattern or of the subject.
    pub fn smaller(&self) -> Vec<Case> {
        let with = |pattern, search| Case { pattern, searches: vec![search], ..self.clone() };
        let [search] = &self.searches[..] else {
            return self.searches.iter().map(|it| with(self.pattern.clone(), it.clone())).collect();
        };
        let patterns = shortened(&self.pattern).map(|pattern| with(pattern, search.clone()));
        let subjects = shortened(&String::from_utf8_lossy(&search.subject)).map(|text| {
            with(self.pattern.clone(), Search { subject: text.into(), ..search.clone() })
        });
        patterns.chain(subjects).collect()
    }
}

/// `text` without each of its stretches, the longest first.
fn shortened(text: &str) -> impl Iterator<Item = String> + use<> {
    let chars: Vec<char> = text.chars().collect();
    let count = chars.len();
    let gaps =
        (1..=count.min(16)).rev().flat_map(move |n| (0..=count - n).map(move |at| at..at + n));
    gaps.map(move |gap| chars[..gap.start].iter().chain(&chars[gap.end..]).collect())
}
