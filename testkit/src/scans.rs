//! Where a set and a stream match, against the rules run one by one on the whole text.

use std::ops::Range;

use pawl::bytes::{Input, MatchStream, Regex, RegexSet, RegexSetBuilder, StreamMatch};
use pawl::{Error, Outcome};

use crate::case::{Pattern, Search};
use crate::differential::{Check, Finding};
use crate::generate::Case;
use crate::streams::{chunkings, is_limit};
use crate::variant::{Variant, groups, input};

/// The index of a rule, and the groups of its match.
type Hit = (usize, Vec<Option<Range<usize>>>);
type Hits = Result<Vec<Hit>, Error>;

const TEMPLATE: &[u8] = b"<$0|$1>";

/// Makes a set of the patterns of `cases`. Checks its scans, and its streams for many ways to cut, on
/// the first subject of each and on all those together.
pub fn scans_agree_with_rules(cases: &[Case], variant: Variant) -> Check {
    let compile = |pattern| Some((variant.builder(&pattern).build().ok()?, pattern));
    let (rules, patterns): (Vec<Regex>, Vec<Pattern>) =
        cases.iter().map(Case::pattern).filter_map(compile).unzip();
    let mut builder = RegexSetBuilder::new([""; 0]);
    rules.iter().for_each(|rule| _ = builder.push(rule.clone()));
    let set = builder.tuning(variant.tuning()).build().expect("each rule compiled");
    let mut searches = Vec::from_iter(cases.iter().filter_map(|it| it.searches.first().cloned()));
    searches.push(Search::new(Vec::from_iter(searches.iter().flat_map(|it| it.subject.clone()))));
    for search in searches.iter().filter(|_| !rules.is_empty()) {
        let checked = check_whole(&set, search).and_then(|()| check_streams(&set, &search.subject));
        checked.map_err(|problem| {
            Finding::new(&patterns[0], search, format!("{variant}: {problem}\n  of {patterns:?}"))
        })?;
    }
    Ok(())
}

/// Checks that a stream of one pattern has the matches, and the replacement, of the whole text.
pub fn stream_has_the_same_matches(
    pattern: &Pattern,
    searches: &[Search],
    variant: Variant,
) -> Check {
    let Ok(regex) = variant.builder(pattern).build() else { return Ok(()) };
    for Search { subject, .. } in searches {
        let whole = own_matches(std::slice::from_ref(&regex), Input::new(subject));
        let replaced = regex.replace_all(subject, TEMPLATE).map(Vec::from);
        let check = |chunks: Vec<&[u8]>| {
            let name = in_chunks("matches", &chunks);
            same(&name, &streamed(regex.match_stream(), &chunks), &whole)?;
            let (mut stream, mut output) = (regex.replace_stream(TEMPLATE), Vec::new());
            let fed = chunks.iter().try_for_each(|chunk| stream.feed(chunk, &mut output));
            let done = fed.and_then(|()| stream.finish(&mut output)).map(|()| output);
            same(&in_chunks("replacing", &chunks), &done, &replaced)
        };
        chunkings(subject).try_for_each(check).map_err(|problem| {
            Finding::new(pattern, &Search::new(subject.clone()), format!("{variant}: {problem}"))
        })?;
    }
    Ok(())
}

fn check_whole(set: &RegexSet, search: &Search) -> Result<(), String> {
    let (input, rules) = (input(search), set.rules());
    let own = own_matches(rules, input);
    same("own matches", &collect(set.captures_overlapping_iter(input)), &own)?;
    let Some(lexed) = own.is_ok().then(|| lex(rules, search)).flatten() else { return Ok(()) };
    same("the scan", &collect(set.captures_iter(input)), &lexed)?;
    let span = |(rule, groups): &Hit| (*rule, groups[0].clone().unwrap_or_default());
    let first = set.find(input).map(|found| found.map(|(rule, it)| (rule, it.start()..it.end())));
    same("the first match", &first, &lexed.map(|hits| hits.first().map(span)))
}

fn check_streams(set: &RegexSet, subject: &[u8]) -> Result<(), String> {
    let own = own_matches(set.rules(), Input::new(subject));
    let lexed = collect(set.captures_iter(subject));
    let verdicts = set.verdicts(subject).map_err(|error| error.to_string())?;
    for chunks in chunkings(subject) {
        let mut stream = set.stream();
        chunks.iter().for_each(|chunk| stream.feed(chunk));
        let answers = stream.finish();
        for rule in 0..set.len() {
            let [got, wanted] =
                [&answers, &verdicts].map(|it| it.matched(rule).map_err(Error::clone));
            same(&in_chunks(&format!("the verdict on {rule}"), &chunks), &got, &wanted)?;
        }
        if own.is_ok() {
            let got = streamed(set.overlapping_match_stream(), &chunks);
            same(&in_chunks("own matches", &chunks), &got, &own)?;
            same(&in_chunks("the scan", &chunks), &streamed(set.match_stream(), &chunks), &lexed)?;
        }
    }
    Ok(())
}

fn in_chunks(what: &str, chunks: &[&[u8]]) -> String {
    format!("{what} in chunks of {:?}", Vec::from_iter(chunks.iter().take(3).map(|it| it.len())))
}

/// Near a limit, either side may run out first. A set names the rule that met an error.
fn same<T: PartialEq + std::fmt::Debug>(
    what: &str,
    got: &Result<T, Error>,
    wanted: &Result<T, Error>,
) -> Result<(), String> {
    let bare = |error: &Error| {
        if let Error::Rule(rule) = error { rule.error().clone() } else { error.clone() }
    };
    let (got, wanted) = (got.as_ref().map_err(bare), wanted.as_ref().map_err(bare));
    let is_undecided = |it: &Result<&T, Error>| is_limit(it) || *it == Err(Error::RecursionLoop);
    let is_same = match (&got, &wanted) {
        // Of several errors, a stream meets the leftmost first.
        (Err(_), Err(_)) => true,
        _ => got == wanted || is_undecided(&got) || is_undecided(&wanted),
    };
    is_same.then_some(()).ok_or_else(|| format!("{what}: {got:?}, and not {wanted:?}"))
}

fn collect<'h>(
    found: impl Iterator<Item = Result<(usize, pawl::bytes::Captures<'h>), Error>>,
) -> Hits {
    let spans = |it: pawl::bytes::Captures<'_>| {
        it.iter().map(|group| group.map(|group| group.start()..group.end())).collect()
    };
    found.map(|hit| hit.map(|(rule, captures)| (rule, spans(captures)))).collect()
}

fn streamed(mut stream: MatchStream, chunks: &[&[u8]]) -> Hits {
    let mut hits = Vec::new();
    let mut note = |found: &StreamMatch<'_>| {
        let span =
            |it: pawl::bytes::Match<'_>| found.offset() + it.start()..found.offset() + it.end();
        hits.push((found.rule(), found.captures().iter().map(|it| it.map(span)).collect()));
    };
    chunks.iter().try_for_each(|chunk| stream.feed(chunk, &mut note))?;
    stream.finish(&mut note).map(|()| hits)
}

/// Up to `most` matches of a rule, each with where its attempt began.
fn matches_of(
    rules: &[Regex],
    rule: usize,
    input: Input<'_>,
    most: usize,
) -> Result<Vec<(usize, Hit)>, Error> {
    let (mut search, mut locations) = (rules[rule].search(input), rules[rule].capture_locations());
    let mut found = Vec::new();
    while found.len() < most
        && let Outcome::Match { began } =
            search.with_callout(&mut locations, None, |_| pawl::CalloutAction::Continue)?
    {
        found.push((began, (rule, groups(&locations))));
    }
    Ok(found)
}

fn own_matches(rules: &[Regex], input: Input<'_>) -> Hits {
    let each = (0..rules.len()).map(|rule| matches_of(rules, rule, input, usize::MAX));
    let mut all = each.collect::<Result<Vec<_>, _>>()?.concat();
    all.sort_by_key(|&(began, (rule, _))| (began, rule));
    Ok(all.into_iter().map(|(_, hit)| hit).collect())
}

/// A scan that searches for every rule afresh after each match. It has no answer where that cannot be
/// asked of a rule by itself: inside a character, or after a match that made no progress.
fn lex(rules: &[Regex], search: &Search) -> Option<Hits> {
    let (mut hits, mut next) = (Vec::new(), input(search));
    let has_bytes = rules.iter().any(|rule| !rule.info().utf());
    loop {
        let each = (0..rules.len()).map(|rule| matches_of(rules, rule, next, 1));
        let firsts = each.collect::<Result<Vec<_>, _>>().ok()?.concat();
        let Some((began, hit)) = firsts.into_iter().min_by_key(|&(began, (rule, _))| (began, rule))
        else {
            return Some(Ok(hits));
        };
        let span = hit.1[0].clone()?;
        let is_inside = search.subject.get(span.end).is_some_and(|byte| byte & 0xC0 == 0x80);
        if span.start != span.end && span.end <= began || is_inside && has_bytes {
            return None;
        }
        next = input(search).start(span.end);
        if span.start == span.end {
            next = next.not_empty_at_start(true);
        }
        hits.push(hit);
    }
}
