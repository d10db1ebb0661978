//! The comparisons: Pawl's engines with each other and the reference, and Pawl with PCRE2.

use std::fmt;
use std::ops::Range;

use pawl::bytes::Regex;
use pawl::internals::ir::{Ir, Node, Verb};
use pawl::internals::parse_built;
use pawl::{Engine, Guarantee};

use crate::case::{Answer, Pattern, Refusal, Reply, Search, Task, is_decided};
use crate::known::{
    differ_by_an_empty_partial, keep_is_ambiguous, pcre2_is_unreliable, pcre2_refuses_wrongly,
};
use crate::oracle::{Mode, Oracle};
use crate::peer::Peer;
use crate::protocol::{write_answer, write_request};
use crate::reference;
use crate::variant::{Variant, input, run};

const REFERENCE_FUEL: u32 = 30_000;
const PCRE2_MATCH_LIMIT: u32 = 200_000;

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
        if let (true, Ok(Reply::Matches(matches))) = (is_plain, &answer) {
            let is_match = regex.is_match_with(input(self.search));
            if is_match == Ok(matches.is_empty()) {
                return Err(self.dissent(variant, format!("is_match gives {is_match:?}")));
            }
            let most = if self.search.task == Task::First { 1 } else { usize::MAX };
            let found = regex.search(input(self.search)).find_iter().take(most);
            let spans: Result<Vec<Range<usize>>, _> =
                found.map(|found| Ok(found?.range())).collect();
            let ends = |span: Range<usize>| (span.start.min(span.end), span.end);
            let expected = matches.iter().map(|found| ends(found.span()));
            match spans.map_err(|error: pawl::Error| Refusal::from(error)) {
                Err(Refusal::Limit) => {}
                Ok(spans) if spans.iter().cloned().map(ends).eq(expected) => {}
                spans => return Err(self.dissent(variant, format!("find_iter gives {spans:?}"))),
            }
        }
        self.hear(format_args!("{variant}, warm"), run(regex, self.search))
    }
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
        if !sees_skipped_starts(&ir) && !keep_is_ambiguous(&ir, poll.search) {
            poll.hear("the reference", reference::run(&ir, poll.search, REFERENCE_FUEL))?;
        }
        peer.iter().try_for_each(|peer| poll.hear("regex-automata", peer.run(poll.search)))?;
    }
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

/// Checks that Pawl accepts `pattern` only if PCRE2 does, and answers each search as PCRE2 does.
///
/// Where PCRE2's modes disagree, the answer of any one of them passes.
pub fn agrees_with_pcre2(pattern: &Pattern, searches: &[Search]) -> Check {
    // PCRE2 starts afresh, its count too, for each `(*SKIP:name)` that finds no mark.
    let restarts = pattern.text.windows(6).any(|text| text == b"*SKIP:");
    let limit = if restarts { PCRE2_MATCH_LIMIT.isqrt() } else { PCRE2_MATCH_LIMIT };
    let compile = |mode| Oracle::new(pattern, mode).map(|oracle| oracle.with_match_limit(limit));
    let refused = |problem: String| Err(Finding::new(pattern, &Search::default(), problem));
    let (regex, interpreter) =
        match (Variant::default().builder(pattern).build(), compile(Mode::Interpreter)) {
            (Ok(regex), Ok(interpreter)) => (regex, interpreter),
            (Err(_), Err(_)) => return Ok(()),
            (Ok(_), Err(error)) if pcre2_refuses_wrongly(pattern, error) => return Ok(()),
            (Ok(_), Err(error)) => return refused(format!("only PCRE2 refuses it: {error}")),
            (Err(error), Ok(_)) => return refused(format!("only Pawl refuses it: {error}")),
        };
    if regex.captures_len() != interpreter.group_count() + 1 {
        return refused(format!("PCRE2 counts {} groups", interpreter.group_count()));
    }
    let ir = parse(pattern).expect("the pattern compiled");
    for search in searches.iter().filter(|search| !pcre2_is_unreliable(&ir, search)) {
        let ask = |oracle: &Oracle| oracle.run(search).map_err(|error| error.blame);
        let (answer, expected) = (run(&regex, search), ask(&interpreter));
        let passes = |expected: &Answer| {
            !is_decided(expected)
                || *expected == answer
                || differ_by_an_empty_partial([expected, &answer])
        };
        let in_mode = |mode| compile(mode).is_ok_and(|oracle| passes(&ask(&oracle)));
        if is_decided(&answer)
            && !passes(&expected)
            && !in_mode(Mode::Unoptimised)
            && !in_mode(Mode::Jit)
        {
            let (answer, expected) = (write_answer(&answer), write_answer(&expected));
            return Err(Finding::new(
                pattern,
                search,
                format!("Pawl: {answer}\n  PCRE2: {expected}"),
            ));
        }
    }
    Ok(())
}
