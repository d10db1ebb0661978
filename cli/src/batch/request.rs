//! Reads one line into a request, or says what is wrong with it.
//!
//! The line is first split into raw fields, so that an error can name its field and still echo
//! `id`.

use std::borrow::Cow;
use std::collections::BTreeMap;

use pawl::{Dialect, Engine, Limits, Partial};
use serde::Deserialize;
use serde_json::value::RawValue;

use super::response::{Failure, Kind};

const FIELDS: [&str; 15] = [
    "pattern",
    "pattern_hex",
    "options",
    "subject",
    "subject_hex",
    "start",
    "match_options",
    "all",
    "count",
    "replace",
    "replace_hex",
    "limits",
    "engine",
    "dialect",
    "flags",
];

pub struct Request<'a> {
    pub source: Source,
    /// With no subject, the pattern is only compiled.
    pub search: Option<Search<'a>>,
}

/// Everything that decides what a pattern compiles to.
#[derive(Eq, Hash, PartialEq)]
pub struct Source {
    pub pattern: Vec<u8>,
    pub options: Vec<String>,
    pub trust: Trust,
    pub engine: Engine,
    pub dialect: Dialect,
    pub flags: String,
}

/// Which set of limits applies.
#[derive(Clone, Copy, Default, Deserialize, Eq, Hash, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum Trust {
    #[default]
    Default,
    Untrusted,
}

impl Trust {
    pub fn limits(self) -> Limits {
        match self {
            Trust::Default => Limits::default(),
            Trust::Untrusted => Limits::untrusted(),
        }
    }
}

pub struct Search<'a> {
    pub subject: Cow<'a, [u8]>,
    pub start: usize,
    options: Vec<MatchOption>,
    pub all: bool,
    pub job: Job<'a>,
    pub trust: Trust,
}

pub enum Job<'a> {
    Matches,
    Count,
    Replace(Cow<'a, [u8]>),
}

#[derive(Clone, Copy, Deserialize, Eq, PartialEq)]
#[serde(rename_all = "snake_case")]
pub enum MatchOption {
    Anchored,
    Endanchored,
    Notbol,
    Noteol,
    Notempty,
    NotemptyAtstart,
    PartialSoft,
    PartialHard,
    SubstituteExtended,
    SubstituteLiteral,
    SubstituteUnsetEmpty,
    SubstituteUnknownUnset,
    SubstituteReplacementOnly,
}

impl Search<'_> {
    pub fn has(&self, option: MatchOption) -> bool {
        self.options.contains(&option)
    }

    /// As in PCRE2, hard wins if both are given.
    pub fn partial(&self) -> Option<Partial> {
        let soft = self.has(MatchOption::PartialSoft).then_some(Partial::Soft);
        self.has(MatchOption::PartialHard).then_some(Partial::Hard).or(soft)
    }
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "lowercase")]
enum EngineName {
    #[default]
    Auto,
    Dfa,
    Pike,
    Backtrack,
}

/// A string that is borrowed from the line unless it has escapes.
#[derive(Deserialize, Eq, Ord, PartialEq, PartialOrd)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

impl std::borrow::Borrow<str> for Text<'_> {
    fn borrow(&self) -> &str {
        &self.0
    }
}

/// The fields of a line, not yet interpreted.
pub struct Fields<'a>(BTreeMap<Text<'a>, &'a RawValue>);

fn bad(message: impl ToString) -> Failure {
    Failure::new(Kind::Request, message)
}

impl<'a> Fields<'a> {
    pub fn parse(line: &'a [u8]) -> Result<Fields<'a>, Failure> {
        let line = line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(line).trim_ascii_end();
        serde_json::from_slice(line).map(Fields).map_err(|error| {
            let cause =
                likely_cause(line, &error).map_or_else(|| without_position(&error), Into::into);
            bad(format!("the line is not a JSON object: {cause}"))
                .at(error.column().saturating_sub(1))
        })
    }

    pub fn id(&self) -> Option<&'a RawValue> {
        self.0.get("id").copied()
    }

    pub fn into_request(self) -> Result<Request<'a>, Failure> {
        self.check_spelling()?;
        let source = self.source()?;
        Ok(Request { search: self.search(source.trust)?, source })
    }

    /// Callers may add fields of their own, but a slip such as `limit` must not pass in silence.
    fn check_spelling(&self) -> Result<(), Failure> {
        for Text(name) in self.0.keys().filter(|name| !FIELDS.contains(&&*name.0)) {
            let is_near = |known: &&str| {
                name.len().abs_diff(known.len()) <= 1
                    && strsim::osa_distance(&name.to_lowercase(), known) <= 1
            };
            if let Some(known) = FIELDS.into_iter().find(is_near) {
                return Err(bad(format!("unknown field `{name}`; did you mean `{known}`?")));
            }
        }
        Ok(())
    }

    fn source(&self) -> Result<Source, Failure> {
        let pattern = self.bytes("pattern", "pattern_hex")?;
        Ok(Source {
            pattern: pattern.ok_or_else(|| bad("`pattern` or `pattern_hex` is needed"))?.into(),
            options: self.get("options")?,
            trust: self.get("limits")?,
            engine: match self.get("engine")? {
                EngineName::Auto => Engine::Auto,
                EngineName::Dfa => Engine::Dfa,
                EngineName::Pike => Engine::Pike,
                EngineName::Backtrack => Engine::Backtrack,
            },
            dialect: self.dialect()?,
            flags: self.get("flags")?,
        })
    }

    fn dialect(&self) -> Result<Dialect, Failure> {
        let Some(Text(name)) = self.get("dialect")? else { return Ok(Dialect::default()) };
        Dialect::from_name(&name).ok_or_else(|| {
            let known: Vec<_> = Dialect::ALL.iter().map(|known| format!("`{known}`")).collect();
            bad(format!(
                "`dialect`: unknown variant `{name}`, expected one of {}",
                known.join(", ")
            ))
        })
    }

    fn search(&self, trust: Trust) -> Result<Option<Search<'a>>, Failure> {
        let job = match (self.get("count")?, self.bytes("replace", "replace_hex")?) {
            (false, None) => Job::Matches,
            (true, None) => Job::Count,
            (false, Some(template)) => Job::Replace(template),
            (true, Some(_)) => return Err(bad("`count` and `replace` exclude each other")),
        };
        let (start, options, all): (i128, _, _) =
            (self.get("start")?, self.get("match_options")?, self.get("all")?);
        let Some(subject) = self.bytes("subject", "subject_hex")? else { return Ok(None) };
        let distance = usize::try_from(start.unsigned_abs()).unwrap_or(usize::MAX);
        let start = if start < 0 { subject.len().saturating_sub(distance) } else { distance };
        let search = Search { subject, start, options, all, job, trust };
        if search.partial().is_some() && matches!(search.job, Job::Replace(_)) {
            return Err(bad("a partial match cannot be replaced"));
        }
        Ok(Some(search))
    }

    /// The value of a field, or the default if it is absent or null.
    fn get<T: Deserialize<'a> + Default>(&self, name: &str) -> Result<T, Failure> {
        let Some(raw) = self.0.get(name) else { return Ok(T::default()) };
        let value = serde_json::from_str::<Option<T>>(raw.get());
        Ok(value
            .map_err(|e| bad(format!("`{name}`: {}", without_position(&e))))?
            .unwrap_or_default())
    }

    /// Text that is given in one of two ways.
    fn bytes(&self, name: &str, hex_name: &str) -> Result<Option<Cow<'a, [u8]>>, Failure> {
        Ok(Some(match (self.get(name)?, self.get(hex_name)?) {
            (None, None) => return Ok(None),
            (Some(Text(Cow::Borrowed(text))), None) => text.as_bytes().into(),
            (Some(Text(Cow::Owned(text))), None) => text.into_bytes().into(),
            (None, Some(Text(digits))) => {
                hex::decode(&*digits).map_err(|error| bad(format!("`{hex_name}`: {error}")))?.into()
            }
            _ => return Err(bad(format!("`{name}` and `{hex_name}` exclude each other"))),
        }))
    }
}

/// What went wrong in saving or sending `line`, where serde would name only a symptom.
fn likely_cause(line: &[u8], error: &serde_json::Error) -> Option<&'static str> {
    Some(match line.trim_ascii_start() {
        [] => "it is blank",
        _ if line.contains(&0) => "it may be UTF-16, and must be UTF-8",
        _ if str::from_utf8(line).is_err() => "it is not UTF-8; give other bytes in a `_hex` field",
        _ if memchr::memmem::find(line, b"}\r{").is_some() => "lines must end in LF, not CR alone",
        [b'[', ..] => "it is a list; put each request on a line of its own",
        _ if error.is_eof() => "it stops short; a request must be on one line",
        _ => return None,
    })
}

/// serde's message, without the line and column, which count from the start of one field.
fn without_position(error: &serde_json::Error) -> String {
    let message = error.to_string();
    message.rsplit_once(" at line ").map_or(&*message, |(what, _)| what).to_owned()
}
