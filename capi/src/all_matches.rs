//! The search behind `pcre2_dfa_match` and `pcre_dfa_exec`: every match from one start.
//!
//! PCRE goes on from a partial match by keeping its automaton's states in the caller's workspace.
//! Pawl keeps the text there instead, and searches it again in front of the next piece.

use std::ffi::c_int;
use std::mem::MaybeUninit;
use std::ops::Range;

use pawl::{Callout, CalloutAction, Partial};

use crate::flags;
use crate::pattern::Pattern;
use crate::search::{Handler, Request, Sighting, Verdict};
use crate::status::{self, Status};

/// The smallest workspace that PCRE accepts.
const LEAST_INTS: usize = 20;

/// Marks a workspace that holds a match that more text could lengthen.
const MAGIC: u32 = u32::from_be_bytes(*b"Pawl");

/// The magic number, the length of the text, where in it the match starts, and the options.
const HEADER: usize = size_of::<[u32; 4]>();

/// The array of `int` that the caller lends to a search.
pub struct Workspace<'a>(&'a mut [MaybeUninit<u8>]);

impl Workspace<'_> {
    /// # Safety
    ///
    /// Unless it is null, `start` has room for `count` items. If the search is a restart, they
    /// are initialised, or are as the last search left them.
    pub unsafe fn new(start: *mut c_int, count: usize) -> Result<Self, Status> {
        let size = count.saturating_mul(size_of::<c_int>());
        // SAFETY: the caller's promise.
        match unsafe { crate::boundary::buffer(start.cast(), size) } {
            _ if start.is_null() => Err(status::NULL),
            Some(bytes) if count >= LEAST_INTS => Ok(Workspace(bytes)),
            _ => Err(status::DFA_WORKSPACE_SIZE),
        }
    }

    /// Keeps the text from the `start` of a match, with enough before it for look-behind and `^`.
    ///
    /// Text that does not fit is an error only if the caller then asks to go on.
    fn save(&mut self, pattern: &Pattern, request: &Request<'_>, start: usize) {
        let from = pattern.look_back(request.subject, start, 2);
        let text = &request.subject[from..];
        let [length, start] = [text.len(), start - from].map(|n| n.try_into().unwrap_or(!0));
        let words = [MAGIC, length, start, request.options].map(u32::to_ne_bytes);
        let (header, body) = self.0.split_at_mut(HEADER);
        header.write_copy_of_slice(words.as_flattened());
        if let Some(room) = body.get_mut(..text.len()) {
            room.write_copy_of_slice(text);
        }
    }

    /// The search that was saved.
    fn load(&self) -> Result<Request<'_>, Status> {
        let (header, body) = self.0.split_at(HEADER);
        // SAFETY: the promise that `new` was given about a restart.
        let words = unsafe { header.assume_init_ref() }.as_chunks().0;
        let [magic, length, start, options] = std::array::from_fn(|i| u32::from_ne_bytes(words[i]));
        if magic != MAGIC || start > length {
            return Err(status::DFA_BAD_RESTART);
        }
        let text = body.get(..length as usize).ok_or(status::DFA_WORKSPACE_SIZE)?;
        // SAFETY: `save` wrote the text, since it fits.
        Ok(Request::new(unsafe { text.assume_init_ref() }, start as usize, options))
    }
}

/// Finds where the first matches start, and sets `ends` to their ends, longest first.
pub fn find(
    pattern: &Pattern,
    request: &Request<'_>,
    workspace: &mut Workspace<'_>,
    ends: &mut Vec<usize>,
    handler: Option<&mut dyn Handler>,
) -> Verdict {
    let handler = handler.filter(|_| pattern.has_callouts);
    let verdict = if request.has(flags::DFA_RESTART) {
        go_on(pattern, request, workspace, ends, handler).unwrap_or_else(Verdict::Failed)
    } else {
        let seam = Seam { joined: 0, subject: 0 };
        search(pattern, request, workspace, ends, handler.map(|handler| (handler, seam)))
    };
    if request.has(flags::DFA_SHORTEST) {
        ends.drain(..ends.len().saturating_sub(1));
    }
    verdict
}

/// What the two functions return for these matches, given room for so many pairs.
pub fn count_of(ends: &[usize], room: usize) -> c_int {
    if ends.len() <= room { ends.len() as c_int } else { 0 }
}

/// Where the caller's text begins, in the text that is searched and in the caller's subject.
#[derive(Clone, Copy)]
struct Seam {
    joined: usize,
    subject: usize,
}

impl Seam {
    fn in_subject(self, offset: usize) -> usize {
        self.subject + offset.saturating_sub(self.joined)
    }

    /// A callout in the text that was saved has been made already.
    fn ask(self, handler: &mut dyn Handler, at: &Callout<'_>) -> CalloutAction {
        if at.position() < self.joined {
            return CalloutAction::Continue;
        }
        let [start, position] = [at.start(), at.position()].map(|offset| self.in_subject(offset));
        handler.action(Sighting { at, start, position, path: None })
    }
}

fn search(
    pattern: &Pattern,
    request: &Request<'_>,
    workspace: &mut Workspace<'_>,
    ends: &mut Vec<usize>,
    handler: Option<(&mut dyn Handler, Seam)>,
) -> Verdict {
    let verdict = match handler {
        None => search_unseen(pattern, request, ends),
        Some((handler, seam)) => request.begin(pattern, |search| {
            search.all_ends_with_callout(ends, request.partial(), |at| seam.ask(handler, at)).into()
        }),
    };
    if let Verdict::Match(start) | Verdict::Partial(Range { start, .. }) = verdict {
        workspace.save(pattern, request, start);
    }
    verdict
}

/// With no callout to see it, a partial search can be made twice, to settle it as PCRE's DFA does.
fn search_unseen(pattern: &Pattern, request: &Request<'_>, ends: &mut Vec<usize>) -> Verdict {
    let prefers_whole = !request.has(flags::PARTIAL_HARD) || request.has(flags::DFA_SHORTEST);
    let mut run = |partial| -> Verdict {
        request.begin(pattern, |search| search.all_ends(ends, partial)).into()
    };
    // The first start at which the subject runs out or matches settles it, even in a soft search.
    match run(request.partial().and(Some(Partial::Hard))) {
        // A search for partial matches makes no repeat possessive, and so finds more ends.
        Verdict::Match(_) if request.has(flags::PARTIAL) => run(None),
        Verdict::Partial(span) if prefers_whole && run(None) == Verdict::Match(span.start) => {
            Verdict::Match(span.start)
        }
        verdict => verdict,
    }
}

/// Continues the saved partial match into the subject. The result counts in the subject alone.
fn go_on(
    pattern: &Pattern,
    request: &Request<'_>,
    workspace: &mut Workspace<'_>,
    ends: &mut Vec<usize>,
    handler: Option<&mut dyn Handler>,
) -> Result<Verdict, Status> {
    let saved = workspace.load()?;
    let piece = request.subject.get(request.start..).ok_or(status::BAD_OFFSET)?;
    let joined = [saved.subject, piece].concat();
    let seam = Seam { joined: saved.subject.len(), subject: request.start };
    let options = request.options & !flags::NOT_BOL | saved.options & flags::NOT_BOL;
    let mut options = options | flags::ANCHORED;
    if piece.is_empty() && !pattern.may_be_partial_on_nothing() {
        options &= !flags::PARTIAL;
    }
    let whole =
        Request { subject: &joined, start: saved.start, options, offset_limit: None, ..*request };
    Ok(match search(pattern, &whole, workspace, ends, handler.map(|handler| (handler, seam))) {
        Verdict::Match(_) => {
            let not_empty = request.has(flags::NOT_EMPTY | flags::NOT_EMPTY_AT_START);
            ends.retain(|&end| end >= seam.joined + usize::from(not_empty));
            ends.iter_mut().for_each(|end| *end = seam.in_subject(*end));
            if ends.is_empty() { Verdict::NoMatch } else { Verdict::Match(request.start) }
        }
        Verdict::Partial(_) => Verdict::Partial(request.start..request.subject.len()),
        Verdict::BadUtf8(offset) => Verdict::BadUtf8(seam.in_subject(offset)),
        other => other,
    })
}
