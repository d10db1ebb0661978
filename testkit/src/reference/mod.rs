//! The definition of matching: ordered choice over the Ir, as slow and as plain as it can be.
//!
//! This file says where matches are tried, `rules` what each construct means, and `text` what the
//! subject looks like from a position. Only the Ir and Unicode's tables come from the library.
//! `docs/testing.md` gives the same definition as equations.

mod rules;
mod text;

use std::ops::Range;

use pawl::internals::ir::{Ir, NodeId};

use self::rules::{Attempt, Cut, Verdict};
use self::text::Text;
use crate::case::{Answer, Match, Refusal, Reply, Search, Task, successive_matches};
use crate::flags::MatchFlag;

/// The matches of `ir` in `search`, or [`Refusal::Limit`] if they take more than `fuel` steps.
///
/// Only whole matches are defined here: any other task is [`Refusal::Engine`].
pub fn run(ir: &Ir, search: &Search, mut fuel: u32) -> Answer {
    let mut find = |origin: usize, after_empty| {
        if !(after_empty && ir.settings.steps_over_empty_match) {
            return find(ir, search, origin, after_empty, &mut fuel);
        }
        let text = Text::new(&ir.settings, search, origin, 0..search.subject.len());
        text.char_at(origin).map_or(Ok(None), |(_, next)| find(ir, search, next, false, &mut fuel))
    };
    let matches = match search.task {
        Task::All => successive_matches(search.start, find)?,
        Task::First if !search.is_partial() => Vec::from_iter(find(search.start, false)?),
        _ => return Err(Refusal::Engine),
    };
    Ok(Reply::Matches(matches))
}

/// Whether the assertion `node` holds at the start offset of `search`.
pub(crate) fn holds(ir: &Ir, node: NodeId, search: &Search) -> bool {
    let text = Text::new(&ir.settings, search, search.start, 0..search.subject.len());
    let attempt =
        Attempt { ir, text, end_anchored: false, not_empty: false, not_empty_at_start: false };
    matches!(attempt.run(node, search.start, 0, &mut { u32::MAX }), Verdict::Match(_))
}

/// The first match at or after `origin`.
fn find(
    ir: &Ir,
    search: &Search,
    origin: usize,
    after_empty: bool,
    fuel: &mut u32,
) -> Result<Option<Match>, Refusal> {
    let (settings, has) = (&ir.settings, |flag| search.has(flag));
    let anchored = settings.anchored || has(MatchFlag::Anchored);
    let windows = windows(ir, &search.subject, origin)?;
    for window in &windows[..if anchored { 1 } else { windows.len() }] {
        let attempt = Attempt {
            ir,
            text: Text::new(settings, search, origin, window.clone()),
            end_anchored: settings.end_anchored || has(MatchFlag::EndAnchored),
            not_empty: settings.not_empty || has(MatchFlag::NotEmpty),
            not_empty_at_start: settings.not_empty_at_start
                || has(MatchFlag::NotEmptyAtStart)
                || after_empty,
        };
        let found = scan(&attempt, origin.max(window.start), anchored, fuel)?;
        if found.is_some() {
            return Ok(found);
        }
    }
    Ok(None)
}

/// Tries each start in one window, from `start` on.
fn scan(
    attempt: &Attempt<'_>,
    mut start: usize,
    anchored: bool,
    fuel: &mut u32,
) -> Result<Option<Match>, Refusal> {
    let (settings, text) = (&attempt.ir.settings, &attempt.text);
    let first_newline = || (start..text.end).find(|&at| text.newline_at(at).is_some());
    let first_newline = settings.first_line.then(first_newline).flatten();
    let mut idle_skips = 0;
    loop {
        let next;
        (next, idle_skips) = match attempt.run(attempt.ir.root, start, idle_skips, fuel) {
            Verdict::Match(found) => return Ok(Some(found)),
            Verdict::Undecided => return Err(Refusal::Limit),
            Verdict::NoMatch(Some(Cut::Commit)) => return Ok(None),
            Verdict::NoMatch(Some(Cut::Skip(to))) if to > start => (Some(to), idle_skips),
            // There was no such mark: try again without the verbs that were passed.
            Verdict::NoMatch(Some(Cut::SkipToMark(_, passed))) => (Some(start), passed),
            Verdict::NoMatch(_) => (text.char_at(start).map(|(_, next)| next), 0),
        };
        let is_on_first_line = |next| first_newline.is_none_or(|end| start < end && next <= end);
        match next {
            Some(next) if !anchored && is_on_first_line(next) => start = next,
            _ => return Ok(None),
        }
        if start > text.origin && text.splits_crlf(start) && settings.skips_crlf_gap {
            start += 1;
        }
    }
}

/// The stretches of `subject` that are searched: all of it, or its runs of valid UTF-8 in turn.
fn windows(ir: &Ir, subject: &[u8], origin: usize) -> Result<Vec<Range<usize>>, Refusal> {
    let is_boundary = |at: usize| subject.get(at).is_none_or(|byte| byte & 0xC0 != 0x80);
    let settings = &ir.settings;
    if origin > subject.len() {
        return Err(Refusal::Subject);
    }
    if !settings.utf {
        return Ok(Vec::from_iter(Some(0..subject.len())));
    }
    let start = (origin..).find(|&at| is_boundary(at)).expect("the end is a boundary");
    let before = subject[..start].utf8_chunks().last().filter(|chunk| chunk.invalid().is_empty());
    let floor = start - before.filter(|_| start == origin).map_or(0, |chunk| chunk.valid().len());

    let mut windows = Vec::new();
    let mut at = floor;
    for chunk in subject[floor..].utf8_chunks() {
        if at == floor || !chunk.valid().is_empty() {
            windows.push(at..at + chunk.valid().len());
        }
        at += chunk.valid().len() + chunk.invalid().len();
    }
    if windows.is_empty() {
        windows.push(floor..floor);
    }

    // Text further back than the longest look-behind does not have to be valid.
    let reach = (floor..origin).filter(|&at| is_boundary(at)).count();
    let is_valid = start == origin
        && windows[0].end == subject.len()
        && (floor == 0 || reach >= settings.max_look_behind as usize);
    if is_valid || settings.match_invalid_utf { Ok(windows) } else { Err(Refusal::Subject) }
}
