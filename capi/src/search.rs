//! One search, as all three APIs ask for it. Nothing here allocates once a thread has warmed up.

use std::cell::Cell;
use std::ffi::c_int;
use std::ops::Range;

use pawl::bytes::{CaptureLocations, Input, Search};
use pawl::{Callout, CalloutAction, Error, Limit, Limits, Outcome, Partial};

use crate::flags::{self, has};
use crate::pattern::Pattern;
use crate::status::{self, Status};
use crate::utf8;

/// A caller's limits on the backtracker, in PCRE2's units.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Caps {
    pub steps: u32,
    pub depth: u32,
    pub heap_kib: u32,
}

impl Caps {
    /// What PCRE2 reports as its defaults. Each stands for Pawl's own default.
    pub const DEFAULT: Caps = Caps { steps: 10_000_000, depth: 10_000_000, heap_kib: 20_000_000 };

    pub fn limits(self) -> Limits {
        let mut limits = Limits::default();
        let steps = u64::from(self.steps);
        if self.steps < Caps::DEFAULT.steps {
            // PCRE counts afresh at each start position and Pawl does not, so a long subject
            // needs an allowance of its own.
            limits = limits.steps(steps).steps_per_byte((steps / 1000).min(1000));
        } else if self.steps > Caps::DEFAULT.steps {
            limits = limits.steps(10 * steps);
        }
        if self.depth != Caps::DEFAULT.depth {
            limits = limits.depth(self.depth);
        }
        if self.heap_kib != Caps::DEFAULT.heap_kib {
            limits =
                limits.memory((self.heap_kib as usize).saturating_mul(1024)).memory_per_byte(0);
        }
        limits
    }
}

/// A subject, and how to search it.
#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    pub subject: &'a [u8],
    pub start: usize,
    pub options: u32,
    pub offset_limit: Option<usize>,
    pub caps: Caps,
}

/// How a search ended.
#[derive(Clone, Debug, Eq, PartialEq)]
pub enum Verdict {
    /// A match, whose attempt began here.
    Match(usize),
    Partial(Range<usize>),
    NoMatch,
    /// The subject is not UTF-8 from here on.
    BadUtf8(usize),
    /// A callout gave this code, which no API may translate.
    Aborted(c_int),
    Failed(Status),
}

/// A verdict, and the place of its mark among the pattern's exhibits.
pub type Ending = (Verdict, Option<usize>);

/// A callout, as its caller's function is to see it.
#[derive(Clone, Copy)]
pub struct Sighting<'a> {
    pub at: &'a Callout<'a>,
    /// Where the attempt began, in the caller's subject.
    pub start: usize,
    pub position: usize,
    /// The same callout, if the search is one that tells of groups, marks and backtracking.
    pub path: Option<&'a Callout<'a>>,
}

/// Passes callouts on to a caller's function.
pub trait Handler {
    /// What the function returns.
    fn call(&mut self, sighting: Sighting<'_>) -> c_int;

    /// What that asks of a search for one match.
    fn ask(&mut self, at: &Callout<'_>) -> CalloutAction {
        self.action(Sighting { at, start: at.start(), position: at.position(), path: Some(at) })
    }

    fn action(&mut self, sighting: Sighting<'_>) -> CalloutAction {
        match self.call(sighting) {
            0 => CalloutAction::Continue,
            1.. => CalloutAction::Fail,
            code => CalloutAction::Abort(code),
        }
    }
}

impl<'a> Request<'a> {
    /// A search with no limits of the caller's.
    pub fn new(subject: &'a [u8], start: usize, options: u32) -> Request<'a> {
        Request { subject, start, options, offset_limit: None, caps: Caps::DEFAULT }
    }

    #[inline]
    pub fn has(&self, bits: u32) -> bool {
        has(self.options, bits)
    }

    #[inline]
    pub fn partial(&self) -> Option<Partial> {
        let kind = if self.has(flags::PARTIAL_HARD) { Partial::Hard } else { Partial::Soft };
        self.has(flags::PARTIAL).then_some(kind)
    }

    /// The subject and the options, without the limits.
    #[inline]
    pub fn input(&self) -> Input<'a> {
        let input = Input::new(self.subject)
            .start(self.start)
            .anchored(self.has(flags::ANCHORED))
            .end_anchored(self.has(flags::END_ANCHORED))
            .not_bol(self.has(flags::NOT_BOL))
            .not_eol(self.has(flags::NOT_EOL))
            .not_empty(self.has(flags::NOT_EMPTY))
            .not_empty_at_start(self.has(flags::NOT_EMPTY_AT_START));
        self.offset_limit.map_or(input, |offset| input.offset_limit(offset))
    }

    /// Runs `body` on a search of the subject.
    #[inline]
    pub fn begin<'p, T>(
        &self,
        pattern: &'p Pattern,
        body: impl FnOnce(&mut Search<'p, '_>) -> T,
    ) -> T {
        self.with_input(pattern, |input| body(&mut pattern.regex.search(input)))
    }

    /// Runs `body` on all that is asked of `pattern`, the limits included.
    #[inline(always)]
    fn with_input<T>(&self, pattern: &Pattern, body: impl FnOnce(Input<'_>) -> T) -> T {
        let is_trusted = self.has(flags::NO_UTF_CHECK) && !pattern.skips_invalid_utf8();
        let mut input = self.input().assume_valid_utf8(is_trusted);
        let limits;
        // A linear pattern gets its answer, but a partial match needs the backtracker.
        if (!pattern.is_linear || self.has(flags::PARTIAL)) && self.caps != Caps::DEFAULT {
            limits = self.caps.limits();
            input = input.limits(&limits);
        }
        body(input)
    }

    /// Whether [`Request::find_plain`] tells all that a caller may ask.
    #[inline]
    pub fn is_plain(&self, pattern: &Pattern) -> bool {
        pattern.is_plain && !self.has(flags::PARTIAL)
    }

    /// Finds the groups of the first match, and gives its start. Most calls are such, and short.
    #[inline(always)]
    pub fn find_plain(
        &self,
        pattern: &Pattern,
        groups: &mut CaptureLocations,
    ) -> Result<Option<usize>, Error> {
        self.with_input(pattern, |input| {
            Ok(pattern.regex.captures_read_with(groups, input)?.map(|found| found.start()))
        })
    }

    /// Finds the first match, with all that there is to tell of it.
    #[inline(never)]
    pub fn find(
        &self,
        pattern: &Pattern,
        groups: &mut CaptureLocations,
        handler: Option<&mut dyn Handler>,
    ) -> Ending {
        self.begin(pattern, |search| first_match(search, pattern, groups, self.partial(), handler))
    }
}

/// Runs `search` in the cheapest way that tells all that a caller may ask.
#[inline]
pub fn first_match(
    search: &mut Search<'_, '_>,
    pattern: &Pattern,
    groups: &mut CaptureLocations,
    partial: Option<Partial>,
    handler: Option<&mut dyn Handler>,
) -> Ending {
    let mut handler = handler.filter(|_| pattern.has_callouts);
    let mut mark_at_abort = None;
    let verdict = if handler.is_none() && partial.is_none() && !pattern.may_move_start {
        match search.captures_read(groups) {
            Ok(Some(found)) => Verdict::Match(found.start()),
            Ok(None) => Verdict::NoMatch,
            Err(error) => error.into(),
        }
    } else {
        let ask = |at: &Callout<'_>| {
            let action = handler.as_mut().map_or(CalloutAction::Continue, |it| it.ask(at));
            if let CalloutAction::Abort(_) = action {
                mark_at_abort = at.mark().and_then(|name| pattern.exhibits.mark(name));
            }
            action
        };
        search.with_callout(groups, partial, ask).into()
    };
    (verdict, search.mark().and_then(|name| pattern.exhibits.mark(name)).or(mark_at_abort))
}

impl Verdict {
    /// PCRE2's code for anything but a match, which gives 0.
    #[inline]
    pub fn status(&self, subject: &[u8]) -> Status {
        match *self {
            Verdict::Match(_) => 0,
            Verdict::Partial(_) => status::PARTIAL,
            Verdict::NoMatch => status::NO_MATCH,
            Verdict::BadUtf8(offset) => utf8::status(&subject[offset..]),
            Verdict::Aborted(status) | Verdict::Failed(status) => status,
        }
    }
}

impl From<Result<Outcome, Error>> for Verdict {
    fn from(result: Result<Outcome, Error>) -> Verdict {
        match result {
            Ok(Outcome::Match { began }) => Verdict::Match(began),
            Ok(Outcome::Partial(span)) => Verdict::Partial(span),
            Ok(_) => Verdict::NoMatch,
            Err(error) => error.into(),
        }
    }
}

impl From<Error> for Verdict {
    #[cold]
    fn from(error: Error) -> Verdict {
        Verdict::Failed(match error {
            Error::InvalidUtf8 { offset } => return Verdict::BadUtf8(offset),
            Error::Aborted(code) => return Verdict::Aborted(code),
            Error::StartOutOfRange => status::BAD_OFFSET,
            Error::StartInsideCharacter => status::BAD_UTF_OFFSET,
            Error::Limit(Limit::Steps) => status::MATCH_LIMIT,
            Error::Limit(Limit::Depth) => status::DEPTH_LIMIT,
            Error::Limit(Limit::Memory) => status::HEAP_LIMIT,
            Error::Limit(_) => status::NO_MEMORY,
            Error::RecursionLoop => status::RECURSION_LOOP,
            // No engine is ever forced, so only a search for all matches can be refused.
            Error::Engine => status::DFA_UNSUPPORTED_ITEM,
            _ => status::INTERNAL,
        })
    }
}

/// What a match function returns for a match: one above the highest group that is set, or 0 if
/// there is no room for that many pairs.
#[inline]
pub fn count_of(groups: &CaptureLocations, room: usize) -> c_int {
    let count = (1..=groups.len()).rfind(|count| groups.get(count - 1).is_some()).unwrap_or(1);
    if count <= room { count as c_int } else { 0 }
}

/// Buffers that a thread keeps from call to call.
#[derive(Debug, Default)]
pub struct Scratch {
    pub groups: CaptureLocations,
    pub ends: Vec<usize>,
}

impl Scratch {
    /// Lends this thread's buffers to `body`. A search from inside a callout gets fresh ones.
    #[inline]
    pub fn with<T>(body: impl FnOnce(&mut Scratch) -> T) -> T {
        thread_local! {
            static SPARE: Cell<Option<Box<Scratch>>> = const { Cell::new(None) };
        }
        // The spare is gone while the thread is ending, when a C destructor may still search.
        let mut scratch = SPARE.try_with(Cell::take).ok().flatten().unwrap_or_default();
        let result = body(&mut scratch);
        _ = SPARE.try_with(|spare| spare.set(Some(scratch)));
        result
    }
}
