//! The compiled patterns, and their matches in one line.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::time::Instant;

use pawl::bytes::{Input, RegexSet, Search, Skipper};
use pawl::{Error, Guarantee, Limit};

use super::args::Args;
use super::compile;
use super::judge::{Hit, Judge, Undecided, Verdict};
use crate::complaint::describe_regex_error;
use crate::rules::{Origin, Rule};

/// The steps that one subject may spend on searches that are begun again because another
/// pattern's match overlapped theirs. Without a cap, `a` beside `a.*` would take quadratic time.
const RESTART_STEPS: u64 = 100_000_000;
/// The steps that beginning a search stands for.
const RESTART_COST: u64 = 10;

pub struct Patterns<'a> {
    args: &'a Args,
    set: RegexSet,
    skipper: Option<Skipper>,
    origins: Vec<Option<Origin>>,
    /// The CR of a CRLF is part of the terminator.
    crlf: bool,
    mentions_cr: bool,
    ascii: bool,
}

impl<'a> Patterns<'a> {
    /// `operand` is the pattern, if neither `-e` nor `-f` gave one.
    pub fn new(args: &'a Args, operand: Option<&OsString>) -> Result<Patterns<'a>, String> {
        let mut rules = compile::gather(args, operand)?;
        if args.patterns.fixed_strings {
            compile::quote(&mut rules);
            // A stranger's strings stay apart too, since the limits on size are for one pattern.
            if !args.output.show_rules && !args.patterns.options.untrusted {
                rules = compile::join(rules);
            }
        }
        let regexes = rules.iter().map(|rule| compile::compile(rule, &args.patterns));
        let set: RegexSet = regexes.collect::<Result<_, _>>()?;
        Ok(Patterns {
            args,
            skipper: Skipper::new(set.rules()),
            set,
            crlf: !args.patterns.keep_cr && !args.patterns.null_data,
            mentions_cr: rules.iter().any(|rule| compile::mentions_cr(&rule.written.pattern)),
            ascii: rules.iter().all(|rule| rule.written.pattern.is_ascii()),
            origins: rules.into_iter().map(Rule::into_origin).collect(),
        })
    }

    pub fn len(&self) -> usize {
        self.set.len()
    }

    /// Where each pattern is from, unless that is the command line.
    pub fn origins(&self) -> &[Option<Origin>] {
        &self.origins
    }

    /// Whether a line can be left without an answer. One linear pattern of the user's own never is.
    pub fn can_run_out(&self) -> bool {
        let is_safe = matches!(self.set.rules(), [only] if only.guarantee() == Guarantee::Linear);
        !is_safe || self.args.patterns.options.untrusted || self.args.patterns.timeout.is_some()
    }

    /// Whether the patterns are written in ASCII alone.
    pub fn is_ascii(&self) -> bool {
        self.ascii
    }

    /// Whether the patterns are to be shown the CR of a CRLF.
    pub fn sees_cr(&self) -> bool {
        !self.crlf || self.mentions_cr
    }

    /// Why there is no answer, and for which pattern.
    pub fn describe(&self, Undecided { rule, error }: &Undecided) -> String {
        let cause = match error {
            Error::Limit(Limit::Deadline) => "the search took longer than --timeout".into(),
            Error::Limit(_) if self.args.patterns.options.untrusted => {
                format!(
                    "{}; the limits are higher without --untrusted",
                    describe_regex_error(error)
                )
            }
            _ => describe_regex_error(error),
        };
        match rule.map(|rule| (rule + 1, &self.origins[rule])) {
            Some((_, Some(origin))) => format!("no answer for {}: {cause}", origin.describe()),
            Some((number, None)) if self.len() > 1 => {
                format!("no answer for pattern {number}: {cause}")
            }
            _ => format!("no answer: {cause}"),
        }
    }

    #[inline]
    fn input<'h>(&self, subject: &'h [u8]) -> Input<'h> {
        let deadline = self.args.patterns.timeout.and_then(|time| Instant::now().checked_add(time));
        let input = Input::new(subject).assume_valid_utf8(is_ascii(subject));
        deadline.map_or(input, |deadline| input.deadline(deadline))
    }

    /// `line` without the CR of a CRLF; and then with it, for patterns that look for one.
    fn subjects<'l>(&self, line: &'l [u8]) -> (&'l [u8], Option<&'l [u8]>) {
        match line {
            [content @ .., b'\r'] if self.crlf => (content, self.mentions_cr.then_some(line)),
            _ => (line, None),
        }
    }

    fn judge_subject(&self, subject: &[u8], verdict: &mut Verdict) {
        let [regex] = self.set.rules() else { return self.judge_by_set(subject, verdict) };
        match regex.is_match_with(self.input(subject)) {
            Ok(true) => verdict.matched.push(0),
            Ok(false) => {}
            Err(error) => verdict.undecided.push(Undecided { rule: Some(0), error }),
        }
    }

    fn judge_by_set(&self, subject: &[u8], verdict: &mut Verdict) {
        match self.set.verdicts(self.input(subject)) {
            Ok(answers) => {
                verdict.matched.extend(answers.iter().flatten());
                verdict.undecided.extend(answers.undecided().iter().map(|rule| Undecided {
                    rule: Some(rule.index()),
                    error: rule.error().clone(),
                }));
            }
            Err(error) => verdict.undecided.push(Undecided { rule: None, error }),
        }
    }

    /// Appends the matches of `rules` in `subject`, as if the rules were one alternation.
    pub fn find_all(
        &self,
        subject: &[u8],
        rules: &[usize],
        hits: &mut Vec<Hit>,
    ) -> Result<(), Undecided> {
        let input = self.input(subject);
        let template = self.args.output.replace.as_ref().map(|it| it.as_encoded_bytes());
        let cursor = |rule: usize, at: usize| Cursor {
            rule,
            search: self.set.rules()[rule].search(input.start(at)),
            template,
        };
        let &[rule] = rules else {
            let tie = if self.args.patterns.fixed_strings { Tie::Longest } else { Tie::FirstRule };
            return merge(rules, cursor, tie, hits);
        };
        let mut cursor = cursor(rule, 0);
        while let Some(hit) = cursor.next_hit()? {
            // `\K` in a look-behind can move a match into the one before, where it cannot be shown.
            if hit.span.start >= reached(hits) {
                show(hit, hits);
            }
        }
        Ok(())
    }
}

/// On a line, this takes a quarter of the instructions of `<[u8]>::is_ascii`: it has no tail loop.
fn is_ascii(line: &[u8]) -> bool {
    let Some(last) = line.last_chunk::<16>() else { return line.is_ascii() };
    let chunks = line.as_chunks().0.iter().chain([last]);
    chunks.fold(0, |bits, &chunk| bits | u128::from_ne_bytes(chunk))
        & u128::from_ne_bytes([0x80; 16])
        == 0
}

/// As in ripgrep and sed, an empty match at the end of the one before does not count.
fn show(hit: Hit, hits: &mut Vec<Hit>) {
    if hits.last().is_none_or(|last| hit.span.end > last.span.end) {
        hits.push(hit);
    }
}

fn reached(hits: &[Hit]) -> usize {
    hits.last().map_or(0, |last| last.span.end)
}

/// Which of several matches at one place is shown.
#[derive(Clone, Copy, PartialEq)]
enum Tie {
    FirstRule,
    Longest,
}

/// Takes the leftmost of the rules' next matches, again and again. `cursor` starts a rule at an
/// offset.
fn merge<'r, 'h>(
    rules: &[usize],
    cursor: impl Fn(usize, usize) -> Cursor<'r, 'h>,
    tie: Tie,
    hits: &mut Vec<Hit>,
) -> Result<(), Undecided> {
    let mut cursors: Vec<_> = rules.iter().map(|&rule| cursor(rule, 0)).collect();
    let ranked = |index: usize, hit: Hit| {
        let end = (tie == Tie::Longest).then_some(Reverse(hit.span.end));
        ((hit.span.start, end, index), hit)
    };
    let mut pending = BTreeMap::new();
    for (index, cursor) in cursors.iter_mut().enumerate() {
        pending.extend(cursor.next_hit()?.map(|hit| ranked(index, hit)));
    }
    let mut wasted = 0;
    while let Some(((start, _, index), hit)) = pending.pop_first() {
        if start >= reached(hits) {
            show(hit, hits);
        } else {
            wasted += RESTART_COST + cursors[index].search.steps();
            if wasted > RESTART_STEPS {
                return Err(Undecided { rule: Some(hit.rule), error: Limit::Steps.into() });
            }
            cursors[index] = cursor(hit.rule, reached(hits));
        }
        pending.extend(cursors[index].next_hit()?.map(|hit| ranked(index, hit)));
    }
    Ok(())
}

/// One pattern's way through a subject.
struct Cursor<'r, 'h> {
    rule: usize,
    search: Search<'r, 'h>,
    template: Option<&'r [u8]>,
}

impl Cursor<'_, '_> {
    fn next_hit(&mut self) -> Result<Option<Hit>, Undecided> {
        let rule = self.rule;
        let undecided = |error| Undecided { rule: Some(rule), error };
        let Some(template) = self.template else {
            let found = self.search.find_and_step().map_err(undecided)?;
            return Ok(found.map(|found| Hit { span: found.range(), rule, replacement: None }));
        };
        Ok(self.search.captures_and_step().map_err(undecided)?.map(|captures| {
            let mut replacement = Vec::new();
            captures.expand(template, &mut replacement);
            Hit { span: captures.get_match().range(), rule, replacement: Some(replacement) }
        }))
    }
}

impl Judge for Patterns<'_> {
    fn skip(&self, lines: &[u8]) -> usize {
        self.skipper.as_ref().map_or(0, |skipper| skipper.skip(lines))
    }

    #[inline]
    fn judge(&self, line: &[u8], verdict: &mut Verdict) {
        let (content, with_cr) = self.subjects(line);
        self.judge_subject(content, verdict);
        if let Some(line) = with_cr
            && verdict.selects(true)
        {
            self.judge_subject(line, verdict);
        }
    }

    fn hits(&self, line: &[u8], rules: &[usize], hits: &mut Vec<Hit>) -> Result<(), Undecided> {
        let (content, with_cr) = self.subjects(line);
        self.find_all(content, rules, hits)?;
        match with_cr {
            Some(line) if hits.is_empty() => self.find_all(line, rules, hits),
            _ => Ok(()),
        }
    }
}
