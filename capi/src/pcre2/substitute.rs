//! `pcre2_substitute`: Pawl's substitution, with the caller's buffer and three kinds of callout.

use std::ffi::{c_int, c_void};
use std::mem::MaybeUninit;

use pawl::bytes::{CaptureLocations, Search, Substitution};
use pawl::{Callout, Case, Decision, Error};

use super::code::Code;
use super::context::MatchContext;
use super::hooks::{CaseCallout, SubstituteBlock};
use super::match_data::{Lent, MatchData, UNSET};
use super::matching::{Arguments, Call, MATCH_OPTIONS};
use crate::boundary::{buffer, respond, text, write_c_string};
use crate::flags;
use crate::search::{self, Ending, Handler, Verdict, first_match};
use crate::status::{self, Status};
use crate::utf8;

const OPTIONS: u32 = MATCH_OPTIONS & !flags::PARTIAL
    | flags::SUBSTITUTE_EXTENDED
    | flags::SUBSTITUTE_GLOBAL
    | flags::SUBSTITUTE_LITERAL
    | flags::SUBSTITUTE_MATCHED
    | flags::SUBSTITUTE_OVERFLOW_LENGTH
    | flags::SUBSTITUTE_REPLACEMENT_ONLY
    | flags::SUBSTITUTE_UNKNOWN_UNSET
    | flags::SUBSTITUTE_UNSET_EMPTY;

/// Sees each replacement: counts it, watches the room that is left, and asks the caller about it.
struct Reviewer<'a> {
    call: &'a Call<'a>,
    room: usize,
    count: usize,
    /// How many groups the caller has room for.
    pairs: usize,
    /// The caller's own first match had no room for some group.
    fills_pairs: bool,
    has_overflowed: bool,
    was_stopped: bool,
    last_match: CaptureLocations,
}

impl Reviewer<'_> {
    fn review(&mut self, groups: &CaptureLocations, output: &[u8], start: usize) -> Decision {
        self.count += 1;
        self.last_match.clone_from(groups);
        self.has_overflowed |= output.len() > self.room;
        let Some(hook) = &self.call.context.substitute_callout else { return Decision::Keep };
        if self.has_overflowed {
            // The caller is not asked while we only measure, so allow for the longer outcome.
            let matched = groups.get(0).map_or(0, |(start, end)| end - start);
            return if output.len() - start >= matched { Decision::Keep } else { Decision::Skip };
        }
        let mut ovector: Vec<_> =
            groups.iter().map(|it| it.map_or([UNSET; 2], Into::into)).collect();
        let is_full = self.fills_pairs && self.count == 1;
        let set =
            if is_full { groups.len() } else { search::count_of(groups, usize::MAX) as usize };
        let answer = hook.show(SubstituteBlock {
            version: 0,
            input: self.call.request.subject.as_ptr(),
            output: output.as_ptr(),
            output_offsets: [start, output.len()],
            ovector: ovector.as_mut_ptr(),
            pairs: set.min(self.pairs) as u32,
            count: self.count as u32,
        });
        self.was_stopped = answer < 0;
        match answer {
            0 => Decision::Keep,
            1.. => Decision::Skip,
            _ => Decision::Stop,
        }
    }
}

/// Appends `text` in another case, as the caller's function has it.
fn change_case(
    callout: (CaseCallout, *mut c_void),
    text: &[u8],
    case: Case,
    out: &mut Vec<u8>,
) -> bool {
    let to_case = match case {
        Case::Lower => 1,
        Case::Upper => 2,
        _ => 3,
    };
    let ((function, data), start, mut room) = (callout, out.len(), text.len());
    while out.try_reserve(room).is_ok() {
        out.resize(start + room, 0);
        // SAFETY: the caller gave us this function, and both arrays are as long as we say.
        let needed = unsafe {
            function(text.as_ptr(), text.len(), out[start..].as_mut_ptr(), room, to_case, data)
        };
        if needed <= room {
            out.truncate(start + needed);
            return true;
        }
        room = needed;
    }
    false
}

/// The first match, and the place of its mark.
type First = (CaptureLocations, Option<usize>);

fn earlier_match(call: &Call<'_>, data: Option<&MatchData>) -> Result<First, Status> {
    let data = data.ok_or(status::NULL)?;
    let pairs = match data.status {
        status::NO_MATCH => &[][..],
        ..0 => return Err(data.status),
        _ if data.by_dfa => return Err(status::DFA_UNSUPPORTED_FUNCTION),
        _ => data.ovector(),
    };
    let group = |index| {
        let Some(&[start, end]) = pairs.get(index).filter(|pair: &&[usize; 2]| pair[0] != UNSET)
        else {
            return Ok(None);
        };
        let is_inside = start.max(end) <= call.request.subject.len();
        is_inside.then_some(Some((start, end))).ok_or(status::INVALID_OFFSET)
    };
    let groups = (0..=call.code.group_count as usize).map(group).collect::<Result<_, _>>()?;
    Ok((groups, data.mark.addr().checked_sub(call.code.exhibits().as_ptr().addr())))
}

/// Replaces the `first` match, and if the call is global those that `search` finds after it.
fn replace(
    search: &mut Search<'_, '_>,
    reviewer: &mut Reviewer<'_>,
    template: &[u8],
    (groups, mark): &First,
) -> Result<Vec<u8>, Error> {
    let call @ Call { pattern, context, request, .. } = reviewer.call;
    let measures = request.has(flags::SUBSTITUTE_OVERFLOW_LENGTH);
    let (room, pairs) = (if measures { usize::MAX } else { reviewer.room }, reviewer.pairs);
    let mut review = |groups: &_, output: &_, start| reviewer.review(groups, output, start);
    let mut callout = call.reporter().map(|mut it| move |at: &Callout<'_>| it.ask(at));
    let mut case = context.case_callout.map(|callout| {
        move |text: &[u8], case, out: &mut Vec<u8>| change_case(callout, text, case, out)
    });
    let mut substitution = Substitution::new(template)
        .all(request.has(flags::SUBSTITUTE_GLOBAL))
        .extended(request.has(flags::SUBSTITUTE_EXTENDED))
        .literal(request.has(flags::SUBSTITUTE_LITERAL))
        .unset_empty(request.has(flags::SUBSTITUTE_UNSET_EMPTY))
        .unknown_unset(request.has(flags::SUBSTITUTE_UNKNOWN_UNSET))
        .replacement_only(request.has(flags::SUBSTITUTE_REPLACEMENT_ONLY))
        .available_groups(pairs)
        .max_output(room)
        .first_match(groups, mark.and_then(|place| pattern.exhibits.mark_at(place)))
        .review(&mut review);
    if let Some(callout) = &mut callout {
        substitution = substitution.callout(callout);
    }
    if let Some(case) = &mut case {
        substitution = substitution.change_case(case);
    }
    search.substitute(substitution)
}

/// The code for `error`. A fault in the template also sets `length` to its offset.
fn failure(error: Error, subject: &[u8], length: &mut usize) -> Status {
    match error {
        Error::Template(error) => {
            *length = error.offset();
            error.pcre2_code()
        }
        Error::MatchOutOfOrder => status::BAD_SUBSTITUTION_PATTERN,
        error => Verdict::from(error).status(subject),
    }
}

/// # Safety
///
/// `data` is live.
unsafe fn substitute(
    call: &Call<'_>,
    data: Option<Lent>,
    template: &[u8],
    output: &mut [MaybeUninit<u8>],
    length: &mut usize,
) -> Result<c_int, Status> {
    let Call { code, pattern, request, .. } = call;
    if pattern.is_utf
        && !request.has(flags::NO_UTF_CHECK)
        && let Some(offset) = utf8::first_invalid(template)
    {
        return Err(utf8::status(&template[offset..]));
    }
    let is_matched = request.has(flags::SUBSTITUTE_MATCHED);
    // SAFETY: the caller's promise. It is borrowed before the first callout, and after the last.
    let borrow_data = || data.map(|data| unsafe { data.get() });
    let earlier = is_matched.then(|| earlier_match(call, borrow_data().as_deref())).transpose()?;
    let mut reviewer = Reviewer {
        call,
        room: output.len(),
        count: 0,
        pairs: borrow_data().map_or(usize::MAX, |data| data.ovector().len()),
        fills_pairs: is_matched && borrow_data().is_some_and(|data| data.status == 0),
        has_overflowed: false,
        was_stopped: false,
        last_match: CaptureLocations::default(),
    };
    let (result, (verdict, mark)) =
        request.begin(pattern, |search| run(search, &mut reviewer, template, earlier, length));
    let count = result.and_then(|result| deliver(&result, &reviewer, output, length));
    if let Some(data) = borrow_data().filter(|_| !is_matched) {
        data.record(code, request.subject, &verdict, mark);
        if reviewer.count > 0 {
            data.record_groups(&reviewer.last_match);
        }
        data.status = count.unwrap_or_else(|status| status);
    }
    count
}

/// The result, and how the last search ended.
fn run(
    search: &mut Search<'_, '_>,
    reviewer: &mut Reviewer<'_>,
    template: &[u8],
    earlier: Option<First>,
    length: &mut usize,
) -> (Result<Vec<u8>, Status>, Ending) {
    let call @ Call { pattern, request, .. } = reviewer.call;
    let mut verdict = Verdict::NoMatch;
    let first = earlier.unwrap_or_else(|| {
        let (mut groups, mut reporter) = (CaptureLocations::default(), call.reporter());
        let mark;
        let handler = reporter.as_mut().map(|reporter| reporter as _);
        (verdict, mark) = first_match(search, pattern, &mut groups, None, handler);
        (groups, mark)
    });
    if let status @ ..status::NO_MATCH = verdict.status(request.subject) {
        return (Err(status), (verdict, first.1));
    }
    let result = replace(search, reviewer, template, &first);
    let result = result.map_err(|error| failure(error, request.subject, length));
    let went_on = request.has(flags::SUBSTITUTE_GLOBAL) && !reviewer.was_stopped;
    let last = match reviewer.last_match.get(0) {
        Some(_) if went_on => Verdict::NoMatch,
        Some((start, _)) if reviewer.count > 1 => Verdict::Match(start),
        _ => return (result, (verdict, first.1)),
    };
    (result, (last, search.mark().and_then(|name| pattern.exhibits.mark(name))))
}

/// Copies `result` to the caller's buffer, and gives the number of replacements.
fn deliver(
    result: &[u8],
    reviewer: &Reviewer<'_>,
    output: &mut [MaybeUninit<u8>],
    length: &mut usize,
) -> Result<c_int, Status> {
    if reviewer.has_overflowed || !write_c_string(output, result) {
        if reviewer.call.request.has(flags::SUBSTITUTE_OVERFLOW_LENGTH) {
            *length = result.len() + 1;
        }
        return Err(status::NO_MEMORY);
    }
    *length = result.len();
    c_int::try_from(reviewer.count).or(Err(status::TOO_MANY_REPLACEMENTS))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre2_substitute_8(
    code: *const Code,
    subject: *const u8,
    length: usize,
    start: usize,
    options: u32,
    data: Option<Lent>,
    context: Option<&MatchContext>,
    template: *const u8,
    template_length: usize,
    output: *mut u8,
    output_length: Option<&mut usize>,
) -> c_int {
    respond(|| {
        let output_length = output_length.ok_or(status::NULL)?;
        let room = std::mem::replace(output_length, UNSET);
        // SAFETY: the caller's pattern and three arrays, of which only the output is written to.
        let (call, arrays) = unsafe {
            let call =
                Arguments::check(code, (subject, length, start), (options, OPTIONS), context)?
                    .call()?;
            (call, text(template, template_length).zip(buffer(output, room)))
        };
        let (template, output) = arrays.ok_or(status::NULL)?;
        // SAFETY: the caller's match data.
        unsafe { substitute(&call, data, template, output, output_length) }
    })
}
