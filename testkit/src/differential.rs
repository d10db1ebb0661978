//! The comparisons: Pawl's engines with each other and the reference.

use std::fmt;
use std::ops::Range;

use pawl::bytes::Regex;
use pawl::internals::ir::{Ir, Node, Verb};
use pawl::internals::parse_built;
use pawl::{Engine, Guarantee, Stage, Trace};

use crate::case::{Answer, Match, Pattern, Refusal, Reply, Search, Task, is_decided};
use crate::peer::Peer;
use crate::protocol::{write_answer, write_request};
use crate::reach::keep_can_stall;
use crate::reference;
use crate::variant::{Variant, groups, input, run};

/// The reference gives up on a catastrophic case after this much work.
const REFERENCE_FUEL: u32 = 30_000;

/// Something that is wrong, with the request that shows it.
pub struct Finding(String);

impl Finding {
    /// Says that `problem` arises in `search` on `pattern`.
    pub fn new(pattern: &Pattern, search: &Search, problem: impl fmt::Display) -> Finding {
        Finding(format!("{}\n  {problem}", write_request(pattern, search)))
    }
}

impl fmt::Debug for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// The result of a comparison.
pub type Check = Result<(), Finding>;

/// The Ir of `pattern`, if it is valid.
pub fn parse(pattern: &Pattern) -> Option<Ir> {
    parse_built(&Variant::default().builder(pattern)).ok()
}

/// The first decided answer to one search, against which the others are held.
struct Consensus<'a> {
    pattern: &'a Pattern,
    search: &'a Search,
    first: Option<(String, Answer)>,
}

impl Consensus<'_> {
    fn hear(&mut self, who: impl fmt::Display, answer: Answer) -> Check {
        match &self.first {
            _ if !is_decided(&answer) => {}
            None => self.first = Some((who.to_string(), answer)),
            Some((_, expected)) if *expected == answer => {}
            Some(_) => return Err(self.dissent(who, write_answer(&answer))),
        }
        Ok(())
    }

    fn dissent(&self, who: impl fmt::Display, what: impl fmt::Display) -> Finding {
        let first =
            self.first.as_ref().map(|(who, answer)| format!("\n  {who}: {}", write_answer(answer)));
        Finding::new(
            self.pattern,
            self.search,
            format!("{who}: {what}{}", first.unwrap_or_default()),
        )
    }

    /// Hears `regex` by each of its ways to search. The first search of all may be on another
    /// engine than the rest, so the one that says most comes both first and last.
    fn hear_pawl(&mut self, variant: Variant, regex: &Regex) -> Check {
        let answer = run(regex, self.search);
        let is_plain =
            matches!(self.search.task, Task::All | Task::First) && !self.search.is_partial();
        let is_promised =
            regex.guarantee() == Guarantee::Linear && variant.engine != Engine::Backtrack;
        if is_plain && is_promised && !is_decided(&answer) {
            return Err(self.dissent(variant, "no answer for a linear pattern"));
        }
        self.hear(variant, answer.clone())?;
        if is_plain && let Ok(Reply::Matches(matches)) = &answer {
            check_without_captures(regex, self.search, matches)
                .and_then(|()| check_mixed_calls(regex, self.search, matches))
                .map_err(|problem| self.dissent(variant, problem))?;
        }
        if is_plain {
            check_unchecked_utf8(regex, self.search, &answer)
                .map_err(|problem| self.dissent(variant, problem))?;
        }
        self.hear(format_args!("{variant}, warm"), run(regex, self.search))
    }
}

/// Checks `is_match` and `find_iter`, which take other paths than a search for captures.
fn check_without_captures(regex: &Regex, search: &Search, matches: &[Match]) -> Result<(), String> {
    let mut locations = regex.capture_locations();
    // The first of two builds the transitions that the second only reads.
    for _ in 0..2 {
        let is_match = regex.is_match_with(input(search));
        if is_match == Ok(matches.is_empty()) {
            return Err(format!("is_match gives {is_match:?}"));
        }
        let first = regex.captures_read_with(&mut locations, input(search));
        let groups = Vec::from_iter(locations.iter().map(|it| it.map(|(start, end)| start..end)));
        let unset = vec![None; groups.len()];
        if first.is_ok() && groups != *matches.first().map_or(&unset, |first| &first.groups) {
            return Err(format!("a single search gives {groups:?}"));
        }
        let found = regex.find_at(&search.subject, search.start);
        let expected =
            regex.search(pawl::bytes::Input::new(&search.subject[..]).start(search.start)).find();
        if found != expected && found.is_ok() && expected.is_ok() {
            return Err(format!("find_at gives {found:?}"));
        }
    }
    let most = if search.task == Task::First { 1 } else { usize::MAX };
    let found = regex.search(input(search)).find_iter().take(most);
    let spans: Result<Vec<Range<usize>>, Refusal> = found.map(|found| Ok(found?.range())).collect();
    // `\K` in a look-ahead can put the start after the end, which a `Match` shows as empty.
    let expected = matches.iter().map(Match::span).map(|span| span.start.min(span.end)..span.end);
    match spans {
        Err(Refusal::Limit) => Ok(()),
        Ok(spans) if spans.iter().cloned().eq(expected) => Ok(()),
        spans => Err(format!("find_iter gives {spans:?}")),
    }
}

/// Checks `assume_valid_utf8`. It changes nothing on valid text. On other text the matches are
/// unspecified, but they come to an end, and lie in the subject.
fn check_unchecked_utf8(regex: &Regex, search: &Search, answer: &Answer) -> Result<(), String> {
    let (length, mut call) =
        (search.subject.len(), regex.search(input(search).assume_valid_utf8(true)));
    let (mut locations, mut found) = (regex.capture_locations(), Vec::new());
    while let Ok(Some(_)) = call.captures_read(&mut locations) {
        found.push(groups(&locations));
        if found.len() > 2 * (length + 1)
            || locations.iter().flatten().any(|(start, end)| start.max(end) > length)
        {
            return Err(format!("assume_valid_utf8 runs wild: {found:?}"));
        } else if search.task == Task::First {
            break;
        }
    }
    let is_valid =
        str::from_utf8(&search.subject).is_ok_and(|text| text.is_char_boundary(search.start));
    let Ok(Reply::Matches(matches)) = answer else { return Ok(()) };
    // The budget of a bounded pattern may run out a match earlier or later.
    let is_whole = found.len() == matches.len() || regex.guarantee() != Guarantee::Linear;
    let is_same =
        is_whole && matches.iter().zip(&found).all(|(expected, found)| expected.groups == *found);
    if is_valid && !is_same { Err(format!("assume_valid_utf8 gives {found:?}")) } else { Ok(()) }
}

/// Checks one search that is asked for spans and for captures by turns, in runs of growing length.
/// Matches that it has found ahead for the one kind of call must be right for the other.
fn check_mixed_calls(regex: &Regex, search: &Search, matches: &[Match]) -> Result<(), String> {
    let mut call = regex.search(input(search));
    let mut locations = regex.capture_locations();
    for (index, expected) in matches.iter().enumerate() {
        let is_right = if index.isqrt().is_multiple_of(2) {
            call.find().map(|found| found.is_some_and(|found| found.end() == expected.span().end))
        } else {
            let found = call.captures_read(&mut locations);
            found.map(|found| found.is_some() && groups(&locations) == expected.groups)
        };
        match is_right.map_err(Refusal::from) {
            Ok(true) => {}
            Err(Refusal::Limit) => break,
            _ => return Err(format!("find and captures by turns go wrong at match {index}")),
        }
    }
    Ok(())
}

/// Whether verbs can tell that hopeless starts are skipped. The reference tries every one.
fn sees_skipped_starts(ir: &Ir) -> bool {
    let moves_start = |node: &Node| matches!(node, Node::Verb(Verb::Commit(_) | Verb::Skip(_)));
    !ir.settings.no_start_optimize && ir.nodes.iter().any(moves_start)
}

/// Checks that the reference, regex-automata and each of `variants` give the same answers.
pub fn engines_agree(pattern: &Pattern, searches: &[Search], variants: &[Variant]) -> Check {
    let Some(ir) = parse(pattern) else { return Ok(()) };
    let mut polls: Vec<_> =
        searches.iter().map(|search| Consensus { pattern, search, first: None }).collect();
    let peer = Peer::new(&ir);
    for poll in &mut polls {
        if !sees_skipped_starts(&ir) && !keep_can_stall(&ir, poll.search) {
            poll.hear("the reference", reference::run(&ir, poll.search, REFERENCE_FUEL))?;
        }
        peer.iter().try_for_each(|peer| poll.hear("regex-automata", peer.run(poll.search)))?;
    }
    hear_variants(pattern, &mut polls, variants)
}

/// Checks that `variants` give the same answer, to a search that may be too long for the reference.
pub fn variants_agree(pattern: &Pattern, search: &Search, variants: &[Variant]) -> Check {
    hear_variants(pattern, &mut [Consensus { pattern, search, first: None }], variants)
}

fn hear_variants(pattern: &Pattern, polls: &mut [Consensus<'_>], variants: &[Variant]) -> Check {
    let guarantee = Variant::default().builder(pattern).build().map(|regex| regex.guarantee());
    for &variant in variants {
        match variant.builder(pattern).build() {
            Ok(regex) => polls.iter_mut().try_for_each(|poll| poll.hear_pawl(variant, &regex))?,
            Err(pawl::Error::Engine) if guarantee != Ok(Guarantee::Linear) => {}
            Err(error) if guarantee.as_ref() == Err(&error) => {}
            Err(error) => {
                return Err(Finding::new(
                    pattern,
                    &Search::default(),
                    format!("{variant}: {error}"),
                ));
            }
        }
    }
    Ok(())
}

/// Checks that each search for whole matches goes only through the stages that the plan lists.
/// Returns the stages that were taken.
pub fn follows_its_plan(
    pattern: &Pattern,
    searches: &[Search],
    variant: Variant,
) -> Result<Vec<Stage>, Finding> {
    let Ok(regex) = variant.builder(pattern).build() else { return Ok(Vec::new()) };
    let trace = Trace::new();
    for search in searches {
        let input = input(search).trace(&trace);
        regex.search(input).captures_iter().for_each(drop);
        regex.search(input).find_iter().for_each(drop);
        _ = regex.is_match_with(input);
    }
    let (plan, taken) = (regex.explain(), Vec::from_iter(trace.stages().map(|(stage, _)| stage)));
    let is_listed = |stage: &Stage| {
        matches!(stage, Stage::Driver | Stage::Build)
            || plan.stages().any(|(listed, _)| listed == *stage)
    };
    match taken.iter().find(|stage| !is_listed(stage)) {
        Some(stage) => Err(Finding::new(
            pattern,
            &searches[0],
            format!("{variant}: {stage} is not in the plan"),
        )),
        None => Ok(taken),
    }
}
