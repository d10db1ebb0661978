//! The compiled patterns, and their matches in one line.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::time::Instant;

use pawl::bytes::{Input, RegexSet, Search, Skipper};
use pawl::{Error, Guarantee, Limit};

use super::args::{Args, PatternArgs};
use super::compile::{self, Condition};
use super::judge::{Hit, Judge, Undecided, Verdict};
use super::list::{List, Sieve, Sifted};
use crate::complaint::describe_regex_error;
use crate::rules::{Origin, Rule};

/// The steps that one subject may spend on searches that are begun again because another
/// pattern's match overlapped theirs. Without a cap, `a` beside `a.*` would take quadratic time.
const RESTART_STEPS: u64 = 100_000_000;
/// The steps that beginning a search stands for.
const RESTART_COST: u64 = 10;
/// For more rules than this, a scan ahead of the set's own costs more to build than it saves.
const MOST_SKIPPED_RULES: usize = 500;

pub struct Patterns<'a> {
    args: &'a Args,
    len: usize,
    list: Option<List>,
    /// The rules that are not in the list, and the index of each among all rules.
    set: RegexSet,
    in_set: Vec<usize>,
    skipper: Option<Skipper>,
    conditions: Vec<Condition>,
    origins: BTreeMap<usize, Origin>,
    /// The CR of a CRLF is part of the terminator.
    crlf: bool,
    mentions_cr: bool,
    ascii: bool,
}

impl<'a> Patterns<'a> {
    /// `operand` is the pattern, if neither `-e` nor `-f` gave one.
    pub fn new(args: &'a Args, operand: Option<&OsString>) -> Result<Patterns<'a>, String> {
        let PatternArgs { fixed_strings, options, format, .. } = &args.patterns;
        let (mut sieve, mut origins) = (Sieve::new(&args.patterns), BTreeMap::new());
        let (mut len, mut mentions_cr, mut ascii) = (0, false, true);
        compile::gather(args, operand, |rule| {
            let pattern = &rule.written.pattern;
            mentions_cr |=
                pattern.contains(&b'\r') || !fixed_strings && compile::mentions_cr(pattern);
            ascii &= pattern.is_ascii();
            if args.output.show_rules && format.has_names() {
                origins.extend(rule.clone().into_origin().map(|origin| (len, origin)));
            }
            sieve.add(len, rule);
            len += 1;
        })?;
        let Sifted { list, mut rules, indexes: in_set } =
            sieve.finish().map_err(|it| describe_regex_error(&it))?;
        if *fixed_strings {
            rules.iter_mut().for_each(Rule::quote);
            // A stranger's strings stay apart too, since the limits on size are for one pattern.
            if list.is_none() && !args.output.show_rules && !options.untrusted {
                rules = compile::join(rules);
                len = rules.len();
            }
        }
        let regexes = rules.iter().map(|rule| compile::compile(rule, &args.patterns));
        let set: RegexSet = regexes.collect::<Result<_, _>>()?;
        let placed = in_set.iter().zip(rules);
        origins.extend(placed.filter_map(|(&index, rule)| Some((index, rule.into_origin()?))));
        let conditions = compile::conditions(&args.patterns)?;
        let may_skip = list.is_none() && set.len() <= MOST_SKIPPED_RULES;
        Ok(Patterns {
            args,
            len,
            skipper: may_skip.then(|| Skipper::new(set.rules())).flatten(),
            conditions,
            list,
            set,
            in_set,
            crlf: !args.patterns.keep_cr && !args.patterns.null_data,
            mentions_cr,
            ascii,
            origins,
        })
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// Where the rules are from, as far as a message or a label can need it.
    pub fn origins(&self) -> &BTreeMap<usize, Origin> {
        &self.origins
    }

    /// Whether a line can be left without an answer. One linear pattern of the user's own never is.
    pub fn can_run_out(&self) -> bool {
        let is_safe = match self.set.rules() {
            [only] => only.guarantee() == Guarantee::Linear,
            rules => rules.is_empty(),
        };
        let is_safe =
            is_safe && self.conditions.iter().all(|it| it.regex.guarantee() == Guarantee::Linear);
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
        match rule.map(|rule| (rule + 1, self.origins.get(&rule))) {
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
        match self.set.rules() {
            [] => {}
            [regex] => match regex.is_match_with(self.input(subject)) {
                Ok(true) => verdict.matched.push(self.in_set[0]),
                Ok(false) => {}
                Err(error) => {
                    verdict.undecided.push(Undecided { rule: Some(self.in_set[0]), error })
                }
            },
            _ => self.judge_by_set(subject, verdict),
        }
        if let Some(list) = &self.list {
            self.judge_by_list(list, subject, verdict);
        }
    }

    /// One condition that fails settles the line, whatever else is undecided.
    fn judge_conditions(&self, line: &[u8], verdict: &mut Verdict) {
        let content = self.subjects(line).0;
        for Condition { regex, is_wanted, mentions_cr } in &self.conditions {
            let matches = |subject| regex.is_match_with(self.input(subject));
            let has_cr = *mentions_cr && content.len() < line.len();
            match matches(content).and_then(|found| Ok(found || has_cr && matches(line)?)) {
                Ok(found) if found == *is_wanted => {}
                Ok(_) => return verdict.clear(),
                Err(error) => {
                    verdict.matched.clear();
                    verdict.undecided.push(Undecided { rule: None, error });
                }
            }
        }
    }

    fn judge_by_list(&self, list: &List, subject: &[u8], verdict: &mut Verdict) {
        let Verdict { matched, undecided, .. } = verdict;
        if let Err(error) = list.judge(self.input(subject), self.args.output.show_rules, matched) {
            undecided.push(Undecided { rule: None, error });
        }
        matched.sort_unstable();
        matched.dedup();
    }

    fn judge_by_set(&self, subject: &[u8], verdict: &mut Verdict) {
        match self.set.verdicts(self.input(subject)) {
            Ok(answers) => {
                verdict.matched.extend(answers.iter().flatten().map(|index| self.in_set[index]));
                verdict.undecided.extend(answers.undecided().iter().map(|rule| Undecided {
                    rule: Some(self.in_set[rule.index()]),
                    error: rule.error().clone(),
                }));
            }
            Err(error) => verdict.undecided.push(Undecided { rule: None, error }),
        }
    }

    /// `rules`, of which one stands for all that are in the list.
    fn with_list_once<'r>(&self, rules: &'r [usize]) -> Cow<'r, [usize]> {
        if self.list.is_none() || rules.len() < 2 {
            return rules.into();
        }
        let is_listed = |rule: &&usize| self.in_set.binary_search(rule).is_err();
        rules
            .iter()
            .filter(|rule| !is_listed(rule))
            .chain(rules.iter().find(is_listed))
            .copied()
            .collect()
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
        let cursor = |rule: usize, at: usize| {
            let source = match (self.in_set.binary_search(&rule), &self.list) {
                (Err(_), Some(list)) => Source::List(list, input.start(at)),
                (Ok(index) | Err(index), _) => {
                    Source::Pattern(self.set.rules()[index].search(input.start(at)))
                }
            };
            Cursor { rule, source, template }
        };
        let rules = self.with_list_once(rules);
        let &[rule] = &*rules else {
            let tie = if self.args.patterns.fixed_strings { Tie::Longest } else { Tie::FirstRule };
            return merge(&rules, cursor, tie, hits);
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
        ((hit.span.start, end, hit.rule, index), hit)
    };
    let mut pending = BTreeMap::new();
    for (index, cursor) in cursors.iter_mut().enumerate() {
        pending.extend(cursor.next_hit()?.map(|hit| ranked(index, hit)));
    }
    let mut wasted = 0;
    while let Some(((start, _, _, index), hit)) = pending.pop_first() {
        if start >= reached(hits) {
            show(hit, hits);
        } else {
            wasted += RESTART_COST + cursors[index].steps();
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
    source: Source<'r, 'h>,
    template: Option<&'r [u8]>,
}

#[expect(clippy::large_enum_variant, reason = "a box would be allocated for each line")]
enum Source<'r, 'h> {
    Pattern(Search<'r, 'h>),
    /// All the rules of the list, and what is left of the subject.
    List(&'r List, Input<'h>),
}

impl Cursor<'_, '_> {
    /// The steps that are lost if it begins again. A list reads no further than its match.
    fn steps(&self) -> u64 {
        if let Source::Pattern(search) = &self.source { search.steps() } else { 0 }
    }

    fn next_hit(&mut self) -> Result<Option<Hit>, Undecided> {
        let search = match &mut self.source {
            Source::Pattern(search) => search,
            Source::List(list, input) => {
                let hit = list.find(*input, self.template);
                let hit = hit.map_err(|error| Undecided { rule: None, error })?;
                return Ok(hit.inspect(|hit| *input = input.start(hit.span.end)));
            }
        };
        let rule = self.rule;
        let undecided = |error| Undecided { rule: Some(rule), error };
        let Some(template) = self.template else {
            let found = search.find_and_step().map_err(undecided)?;
            return Ok(found.map(|found| Hit { span: found.range(), rule, replacement: None }));
        };
        Ok(search.captures_and_step().map_err(undecided)?.map(|captures| {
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
        if !self.conditions.is_empty() && !verdict.selects(true) {
            self.judge_conditions(line, verdict);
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
