//! Rule files, and the options that say what their patterns mean. The subcommands share both.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::rc::Rc;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use encoding_rs::Encoding;
use pawl::bytes::RegexBuilder;
use pawl::rules::{BadLine, Format};
use pawl::{Dialect, Limits};

use crate::complaint::describe;
use crate::{standard, text};

pub const EMPTY_RULE: &str = "an empty rule matches every line";
pub const NO_RULES: &str = "the file has no rules, so it matches nothing";

/// A pattern, and where it was written.
#[derive(Clone)]
pub struct Rule {
    pub written: pawl::rules::Rule,
    /// Its format shows where it ends.
    pub is_delimited: bool,
    /// Unless it came from the command line.
    file: Option<Rc<str>>,
}

impl Rule {
    /// A pattern that is from no file.
    pub fn bare(pattern: Vec<u8>) -> Rule {
        Rule { written: pawl::rules::Rule::new(pattern), is_delimited: false, file: None }
    }

    /// Turns a plain string into a pattern.
    pub fn quote(&mut self) {
        let escaped =
            |&byte: &u8| byte.is_ascii_punctuation().then_some(b'\\').into_iter().chain([byte]);
        self.written.pattern = self.written.pattern.iter().flat_map(escaped).collect();
    }

    pub fn into_origin(self) -> Option<Origin> {
        Some(Origin { file: self.file?, line: self.written.line, name: self.written.name })
    }
}

/// The place of a rule, and its name.
pub struct Origin {
    file: Rc<str>,
    line: usize,
    name: Option<Box<str>>,
}

impl Origin {
    /// `NAME@LINE`, where the file's name stands in for a rule that has none.
    pub fn label(&self) -> String {
        format!("{}@{}", self.name.as_deref().unwrap_or(&self.file), self.line)
    }

    /// For the middle of a sentence.
    pub fn describe(&self) -> String {
        let name = self.name.as_ref().map(|name| format!("{name} ")).unwrap_or_default();
        format!("the rule {name}at {}:{}", self.file, self.line)
    }
}

/// For the start of a message.
impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)?;
        self.name.as_ref().map_or(Ok(()), |name| write!(f, ": {name}"))
    }
}

/// What a file holds besides its rules.
pub struct RuleFile {
    pub bad_lines: Vec<BadLine>,
    /// A line that suggests a format which the user has not named, and what to do about it.
    pub doubt: Option<(usize, String)>,
}

#[derive(clap::Args)]
pub struct FormatArg {
    /// How rule files are written: a pattern on each line (the default); /pattern/flags with
    /// comments and names; or JSON Lines with name, pattern, flags and dialect
    #[arg(long, value_name = "FORMAT", value_parser = one_of(Format::ALL, Format::name))]
    rules_format: Option<Format>,
}

impl FormatArg {
    pub fn is_given(&self) -> bool {
        self.rules_format.is_some()
    }

    /// Whether a rule is more than its pattern, and its number is not its line.
    pub fn has_names(&self) -> bool {
        self.rules_format.is_some_and(|format| format != Format::Plain)
    }
}

fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let find = move |given: String| all.iter().copied().find(|&it| name(it) == given).ok_or(given);
    PossibleValuesParser::new(all.iter().copied().map(name)).try_map(find)
}

#[derive(clap::Args)]
pub struct Options {
    /// Ignore case
    #[arg(short, long, short_alias = 'y', overrides_with = "no_ignore_case")]
    pub ignore_case: bool,
    /// Do not ignore case (the default)
    #[arg(long)]
    no_ignore_case: bool,
    /// Treat each byte as a character, with ASCII classes, as LC_ALL=C does
    #[arg(long)]
    no_unicode: bool,
    /// The pattern language
    #[arg(long, value_name = "NAME", default_value = "pcre2")]
    #[arg(value_parser = one_of(Dialect::ALL, Dialect::name))]
    pub dialect: Dialect,
    /// Use the tight limits that are meant for a stranger's patterns
    #[arg(long)]
    pub untrusted: bool,
    /// The encoding of files that have no byte-order mark, such as latin1
    #[arg(long, value_name = "NAME", value_parser = text::encoding)]
    pub encoding: Option<&'static Encoding>,
}

impl Options {
    /// Text is UTF-8 unless the user says otherwise, by the flag or by choosing the C locale.
    pub fn unicode(&self) -> bool {
        let variables = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().filter_map(std::env::var_os);
        let locale = variables.into_iter().find(|value| !value.is_empty());
        !self.no_unicode && !locale.is_some_and(|name| name == "C" || name == "POSIX")
    }

    pub fn limits(&self) -> Limits {
        if self.untrusted { Limits::untrusted() } else { Limits::default() }
    }

    /// As in GNU grep since 3.10, classes follow Unicode, except that `\d` is ASCII.
    pub fn builder(&self, pattern: &[u8]) -> RegexBuilder {
        self.builder_in(self.dialect, pattern)
    }

    /// The same for a pattern that belongs to `rule`, with that rule's dialect and flags.
    pub fn builder_for(&self, rule: &pawl::rules::Rule, pattern: &[u8]) -> RegexBuilder {
        let mut builder = self.builder_in(rule.dialect.unwrap_or(self.dialect), pattern);
        rule.configure(&mut builder);
        builder
    }

    fn builder_in(&self, dialect: Dialect, pattern: &[u8]) -> RegexBuilder {
        let unicode = self.unicode();
        let is_always_utf = matches!(dialect, Dialect::Ecmascript | Dialect::Oniguruma);
        let mut builder = RegexBuilder::from_bytes(pattern);
        builder
            .unicode(unicode)
            .match_invalid_utf(unicode || is_always_utf)
            .never_utf(!unicode && dialect == Dialect::Python)
            .ascii_bsd(unicode)
            .case_insensitive(self.ignore_case)
            .limits(self.limits())
            .dialect(dialect);
        builder
    }

    /// Reads a file, or standard input if `path` is `-`. It can have millions of rules, so
    /// they are handed to `take` one by one.
    pub fn read(
        &self,
        path: &Path,
        format: &FormatArg,
        mut take: impl FnMut(Rule),
    ) -> Result<RuleFile, String> {
        let name = path.display();
        let content = self.decode(path).map_err(|error| format!("{name}: {}", describe(&error)))?;
        if let Some(advice) = text::unmarked_utf16(&content) {
            return Err(format!("{name}: {advice}"));
        }
        let (file, is_delimited) = (Some(name.to_string().into()), format.has_names());
        let (unicode, mut bad_lines) = (self.unicode(), Vec::new());
        for rule in format.rules_format.unwrap_or_default().read(&content) {
            match rule {
                Ok(rule) if unicode && !is_utf8(&rule) => {
                    return Err(format!("{name}:{}: {}", rule.line, text::NOT_UTF8));
                }
                Ok(written) => take(Rule { written, is_delimited, file: file.clone() }),
                Err(bad) => bad_lines.push(bad),
            }
        }
        let suspected = (!format.is_given()).then(|| Format::suspected(&content));
        let doubt = suspected.flatten().map(|(other, line)| (line, advice(other)));
        Ok(RuleFile { bad_lines, doubt })
    }

    fn decode(&self, path: &Path) -> io::Result<Vec<u8>> {
        let mut raw = Vec::new();
        if path == "-" {
            standard::input()?.read_to_end(&mut raw)?;
        } else {
            File::open(path)?.read_to_end(&mut raw)?;
        }
        // `--encoding` may be meant for the searched files alone, so plain UTF-8 is left as it is.
        let is_plain = str::from_utf8(&raw).is_ok_and(|text| !text.contains('\0'));
        let mut content = Vec::new();
        text::decode(&raw[..], self.encoding.filter(|_| !is_plain))?.0.read_to_end(&mut content)?;
        Ok(content)
    }
}

/// A raw rule is bytes, whatever the others are.
fn is_utf8(rule: &pawl::rules::Rule) -> bool {
    rule.flags.contains('r') || str::from_utf8(&rule.pattern).is_ok()
}

fn advice(suspected: Format) -> String {
    let (looks, name) = match suspected {
        Format::Slashed => ("/pattern/flags or a comment", suspected.name()),
        _ => ("JSON", suspected.name()),
    };
    format!(
        "this looks like {looks}, but every line is read whole as a pattern; \
         give --rules-format {name}, or --rules-format plain if that is meant"
    )
}
