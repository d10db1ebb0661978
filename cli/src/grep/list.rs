//! The rules that are plain strings, where there are many. They are searched as one list, and no
//! pattern is compiled for any of them.

use std::ops::Range;

use pawl::bytes::{Boundary, Input, LiteralSet, LiteralSetBuilder, Regex};
use pawl::{Dialect, Error};

use super::args::PatternArgs;
use super::judge::Hit;
use crate::rules::Rule;

/// Fewer strings than this are quicker as patterns, which have a vector scan.
const FEWEST_STRINGS: usize = 256;
/// A list's worst case grows with its longest string, so one longer than this stays a pattern.
const LONGEST_STRING: usize = 4096;

/// Parts the rules, as they are read, into the strings of a list and the rest.
pub struct Sieve<'a> {
    args: &'a PatternArgs,
    unicode: bool,
    builder: LiteralSetBuilder,
    /// For each string, the index of its rule.
    string_rules: Vec<usize>,
    /// The rules with their indexes, and whether they are in the builder. Those that are have to
    /// be kept only until there are enough.
    kept: Vec<(usize, Rule, bool)>,
    spelling: Spelling,
}

pub struct Sifted {
    /// If there are enough strings.
    pub list: Option<List>,
    /// The other rules, and the index of each among all.
    pub rules: Vec<Rule>,
    pub indexes: Vec<usize>,
}

impl<'a> Sieve<'a> {
    pub fn new(args: &'a PatternArgs) -> Sieve<'a> {
        Sieve {
            args,
            unicode: args.options.unicode(),
            builder: builder(args),
            string_rules: Vec::new(),
            kept: Vec::new(),
            spelling: Spelling::default(),
        }
    }

    pub fn add(&mut self, index: usize, rule: Rule) {
        let is_listed = self.is_ordinary(&rule)
            && self.spelling.read(&rule.written.pattern, self.args.fixed_strings).is_some();
        for span in self.spelling.spans.iter().filter(|_| is_listed) {
            self.builder.push(&self.spelling.bytes[span.clone()]);
            self.string_rules.push(index);
        }
        if !(is_listed && self.has_enough()) {
            self.kept.push((index, rule, is_listed));
        }
    }

    /// Whether `rule` has the options of the list.
    fn is_ordinary(&self, Rule { written, .. }: &Rule) -> bool {
        let options = &self.args.options;
        written.flags.is_empty()
            && written.dialect.unwrap_or(options.dialect) == Dialect::Pcre2
            && (!self.unicode || str::from_utf8(&written.pattern).is_ok())
            // The limits on the size of a stranger's pattern hold for an alternation too.
            && (!options.untrusted || written.pattern.len() <= LONGEST_STRING)
    }

    fn has_enough(&self) -> bool {
        self.string_rules.len() >= FEWEST_STRINGS
    }

    pub fn finish(self) -> Result<Sifted, Error> {
        let has_list = self.has_enough();
        let others = self.kept.into_iter().filter(|&(_, _, is_listed)| !(is_listed && has_list));
        let (indexes, rules) = others.map(|(index, rule, _)| (index, rule)).unzip();
        if !has_list {
            return Ok(Sifted { list: None, rules, indexes });
        }
        let (set, whole) = (self.builder.build()?, Regex::new("(?s).+")?);
        Ok(Sifted { list: Some(List { set, rules: self.string_rules, whole }), rules, indexes })
    }
}

fn builder(args: &PatternArgs) -> LiteralSetBuilder {
    let boundary = match (args.line_regexp, args.word_regexp) {
        (true, _) if args.multiline => Boundary::Line,
        (true, _) => Boundary::Subject,
        (false, true) => Boundary::Word,
        (false, false) => Boundary::None,
    };
    // A list takes time and memory in proportion to its file, however many rules that has.
    let limits = args.options.limits().compiled_size(usize::MAX).compile_work(u64::MAX);
    let mut builder = LiteralSetBuilder::default();
    builder.unicode(args.options.unicode()).case_insensitive(args.options.ignore_case);
    // Of the strings that match at one place, grep prints the longest.
    builder.longest(args.fixed_strings).boundary(boundary).limits(limits);
    builder
}

/// The strings that one rule stands for.
#[derive(Default)]
struct Spelling {
    bytes: Vec<u8>,
    spans: Vec<Range<usize>>,
}

impl Spelling {
    /// Reads a plain string, or else a pattern such as `a\.com|b\.org`, if it is no more than that.
    fn read(&mut self, rule: &[u8], is_plain: bool) -> Option<()> {
        self.bytes.clear();
        self.spans.clear();
        let mut rest = rule.iter().copied();
        while let Some(byte) = rest.next() {
            match byte {
                _ if is_plain => self.bytes.push(byte),
                b'\\' => self
                    .bytes
                    .push(rest.next().filter(|it| it.is_ascii() && !it.is_ascii_alphanumeric())?),
                b'|' => self.end_string()?,
                b'.' | b'^' | b'$' | b'*' | b'+' | b'?' | b'(' | b')' | b'[' | b'{' => return None,
                _ => self.bytes.push(byte),
            }
        }
        self.end_string()
    }

    fn end_string(&mut self) -> Option<()> {
        let span = self.spans.last().map_or(0, |last| last.end)..self.bytes.len();
        (1..=LONGEST_STRING).contains(&span.len()).then(|| self.spans.push(span))
    }
}

pub struct List {
    set: LiteralSet,
    rules: Vec<usize>,
    /// Gives `--replace` the groups of a string, which are the match alone.
    whole: Regex,
}

impl List {
    /// Appends the rules that match: `all` of them, or else one.
    #[inline]
    pub fn judge(
        &self,
        input: Input<'_>,
        all: bool,
        matched: &mut Vec<usize>,
    ) -> Result<(), Error> {
        if all {
            matched.extend(self.set.matches(input)?.into_iter().map(|string| self.rules[string]));
        } else if let Some((string, _)) = self.set.find(input)? {
            matched.push(self.rules[string]);
        }
        Ok(())
    }

    /// The first match, with what `template` makes of it.
    pub fn find(&self, input: Input<'_>, template: Option<&[u8]>) -> Result<Option<Hit>, Error> {
        let Some((string, span)) = self.set.find(input)? else { return Ok(None) };
        let mut replacement = template.map(|_| Vec::new());
        if let Some((template, replacement)) = template.zip(replacement.as_mut())
            && let Some(groups) = self.whole.captures(&input.haystack()[span.clone()])?
        {
            groups.expand(template, replacement);
        }
        Ok(Some(Hit { span, rule: self.rules[string], replacement }))
    }
}
