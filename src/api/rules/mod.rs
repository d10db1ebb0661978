//! Files of rules, as people write them: one pattern a line, perhaps with flags and a name.
//!
//! ```
//! use pawl::bytes::{RegexBuilder, RegexSet};
//! use pawl::rules::Format;
//!
//! let file = b"# Spam\n/free\\s+money/i MONEY\n\n7:/v[i1]agra/\n";
//! let rules = Format::Slashed.read(file).collect::<Result<Vec<_>, _>>()?;
//! let compile = |rule: &pawl::rules::Rule| {
//!     rule.configure(&mut RegexBuilder::from_bytes(&rule.pattern)).build()
//! };
//! let set = rules.iter().map(compile).collect::<Result<RegexSet, _>>()?;
//!
//! let first = set.matches(b"FREE  Money")?.iter().next().unwrap();
//! assert_eq!((rules[first].name.as_deref(), rules[first].line), (Some("MONEY"), 2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[cfg(feature = "jsonl-rules")]
mod jsonl;
mod rule;
mod slashed;

pub use rule::{BadLine, Rule};

/// How a file of rules is written.
#[derive(Clone, Copy, Debug, Default, Eq, Hash, PartialEq)]
#[non_exhaustive]
pub enum Format {
    /// Every line is a pattern, as for `grep -f`. There are no comments, and an empty line matches
    /// everything.
    #[default]
    Plain,
    /// `/pattern/flags`, with blank lines and `#` comments. A name may come before, as in
    /// Hyperscan's `12:/pattern/flags`, or after, as in rspamd's `/pattern/flags NAME`.
    Slashed,
    /// A JSON object on each line, with `pattern` and perhaps `name`, `flags`, `dialect` and
    /// `template`.
    #[cfg(feature = "jsonl-rules")]
    Jsonl,
}

impl Format {
    /// Every format.
    pub const ALL: &[Format] = &[
        Format::Plain,
        Format::Slashed,
        #[cfg(feature = "jsonl-rules")]
        Format::Jsonl,
    ];

    /// Its name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Format::Plain => "plain",
            Format::Slashed => "slashed",
            #[cfg(feature = "jsonl-rules")]
            Format::Jsonl => "jsonl",
        }
    }

    /// The format that has this [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Format> {
        Format::ALL.iter().copied().find(|format| format.name() == name)
    }

    /// The rules of `file`, in order. Reading goes on after a bad line.
    ///
    /// Lines end in LF or CRLF, or in CR where there is no LF at all. A byte-order mark of UTF-8 is
    /// skipped. Patterns and flags are checked only when a rule is compiled.
    pub fn read(self, file: &[u8]) -> impl Iterator<Item = Result<Rule, BadLine>> {
        lines(file).filter_map(move |(text, line)| {
            let rule = match self {
                Format::Plain => Ok(Some(Rule { column: Some(1), ..Rule::new(text) })),
                Format::Slashed => slashed::read(text),
                #[cfg(feature = "jsonl-rules")]
                Format::Jsonl => jsonl::read(text),
            };
            let rule = rule.transpose()?;
            Some(rule.map(|rule| Rule { line, ..rule }).map_err(|bad| BadLine { line, ..bad }))
        })
    }

    /// The other format that a file seems to be in, and the line that shows it best.
    ///
    /// Read as [`Plain`](Format::Plain), such a file is valid and matches almost nothing, so a
    /// program that was not told the format should warn.
    ///
    /// ```
    /// use pawl::rules::Format;
    ///
    /// assert_eq!(Format::suspected(b"# Spam\n/viagra/i\n"), Some((Format::Slashed, 2)));
    /// assert_eq!(Format::suspected(b"/etc/passwd\n/var/log/\n"), None);
    /// ```
    pub fn suspected(file: &[u8]) -> Option<(Format, usize)> {
        let (mut comment, mut slashed, mut all_are_slashed) = (None, None, true);
        for (text, line) in lines(file).map(|(text, line)| (text.trim_ascii(), line)) {
            #[cfg(feature = "jsonl-rules")]
            if jsonl::resembles(text) {
                return Some((Format::Jsonl, line));
            }
            match (text, slashed::resemblance(text)) {
                ([b'#'] | [b'#', b' ' | b'\t' | b'#', ..], _) => comment = comment.or(Some(line)),
                ([] | [b'#', ..], _) => {}
                (_, slashed::Resemblance::Strong) => return Some((Format::Slashed, line)),
                (_, slashed::Resemblance::Weak) => slashed = slashed.or(Some(line)),
                (_, slashed::Resemblance::None) => all_are_slashed = false,
            }
        }
        let line = slashed.filter(|_| all_are_slashed || comment.is_some()).or(comment)?;
        Some((Format::Slashed, line))
    }
}

/// Each line with its number.
fn lines(file: &[u8]) -> impl Iterator<Item = (&[u8], usize)> {
    let file = file.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(file);
    let end = if file.contains(&b'\n') { b'\n' } else { b'\r' };
    let lines = file.split_inclusive(move |&byte| byte == end).map(|line| {
        let line = line.strip_suffix(b"\n").unwrap_or(line);
        line.strip_suffix(b"\r").unwrap_or(line)
    });
    lines.zip(1..)
}
