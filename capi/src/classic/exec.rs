//! The classic match functions: their arguments, their ovector of `int`, and their callouts.

use std::ffi::{c_int, c_void};
use std::mem::MaybeUninit;

use pawl::bytes::CaptureLocations;

use super::block::{Block, Header};
use super::hooks::CalloutBlock;
use super::study::{Extra, RawExtra};
use super::{classic_code, error, hooks, options, respond};
use crate::all_matches::{self, Workspace};
use crate::boundary::{buffer, put, text};
use crate::cache::Lease;
use crate::exhibits::pointer;
use crate::flags::{self, has, known, translate};
use crate::pattern::Pattern;
use crate::search::{self, Handler, Request, Scratch, Sighting, Verdict};
use crate::utf8;

/// The arguments that all three functions begin with.
struct Arguments {
    code: *const Header,
    extra: *const RawExtra,
    subject: *const u8,
    length: c_int,
    start: c_int,
    options: u32,
    ovector: *mut c_int,
    ovector_count: c_int,
}

/// Those arguments, checked.
struct Call<'a> {
    pattern: Lease,
    /// The caller's own copy, which lives as long as it expects a mark to.
    exhibits: &'a [u8],
    extra: Extra<'a>,
    request: Request<'a>,
    ovector: &'a mut [MaybeUninit<c_int>],
}

impl Arguments {
    /// Accepts `more_options` as well as those of `pcre_exec`.
    ///
    /// # Safety
    ///
    /// Each pointer is null or is as `pcre_exec` requires, for `'a`.
    #[inline(always)] // So that the tables of options fold into a few bit operations.
    unsafe fn check<'a>(self, more_options: &[(u32, u32)]) -> Result<Call<'a>, c_int> {
        if has(self.options, !(known(options::EXEC) | known(more_options) | options::OVERRIDES)) {
            return Err(error::BAD_OPTION);
        }
        if self.subject.is_null() {
            return Err(error::NULL);
        }
        let size = |number: c_int, error: c_int| usize::try_from(number).or(Err(error));
        let room = size(self.ovector_count, error::BAD_COUNT)?;
        let length = size(self.length, error::BAD_LENGTH)?;
        let start = size(self.start, error::BAD_OFFSET)?;
        if start > length {
            return Err(error::BAD_OFFSET);
        }
        // SAFETY: the caller's promise.
        let (block, extra, (subject, ovector)) = unsafe {
            let arrays = text(self.subject, length).zip(buffer(self.ovector, room));
            (Block::read(self.code)?, Extra::read(self.extra), arrays.ok_or(error::NULL)?)
        };
        let options =
            translate(self.options, options::EXEC) | translate(self.options, more_options);
        let request = Request { caps: extra.caps, ..Request::new(subject, start, options) };
        let pattern = block.pattern(self.options & options::OVERRIDES)?;
        Ok(Call { pattern, exhibits: block.exhibits, extra, request, ovector })
    }
}

impl Call<'_> {
    #[inline]
    fn find(mut self) -> Result<c_int, c_int> {
        self.check_text_before_start()?;
        Scratch::with(|Scratch { groups, .. }| {
            let (verdict, mark) = if self.request.is_plain(&self.pattern) {
                let found = self.request.find_plain(&self.pattern, groups);
                (
                    found.map_or_else(Into::into, |it| it.map_or(Verdict::NoMatch, Verdict::Match)),
                    None,
                )
            } else {
                let mut reporter = hooks::callout().map(|function| Reporter::new(function, &self));
                self.request.find(&self.pattern, groups, reporter.as_mut().map(|it| it as _))
            };
            put(self.extra.mark.take(), pointer(self.exhibits, mark));
            match verdict {
                Verdict::Match(_) => Ok(self.store_groups(groups)),
                failure => Err(self.store_failure(failure)),
            }
        })
    }

    fn find_all(mut self, mut workspace: Workspace<'_>) -> Result<c_int, c_int> {
        self.check_text_before_start()?;
        Scratch::with(|Scratch { ends, .. }| {
            let mut reporter = hooks::callout().map(|function| Reporter::new(function, &self));
            let handler = reporter.as_mut().map(|reporter| reporter as _);
            match all_matches::find(&self.pattern, &self.request, &mut workspace, ends, handler) {
                Verdict::Match(start) => {
                    let room = self.ovector.len() / 2;
                    self.store(ends.iter().take(room).flat_map(|&end| [start, end]));
                    Ok(all_matches::count_of(ends, room))
                }
                failure => Err(self.store_failure(failure)),
            }
        })
    }

    /// PCRE checks the UTF-8 of the whole subject, and Pawl only of the part that it may look at.
    #[inline]
    fn check_text_before_start(&mut self) -> Result<(), c_int> {
        let Request { subject, start, .. } = self.request;
        if start == 0 || !self.pattern.is_utf || self.request.has(flags::NO_UTF_CHECK) {
            return Ok(());
        }
        self.request.options |= flags::NO_UTF_CHECK;
        let failure = match (utf8::first_invalid(subject), subject.get(start)) {
            (Some(offset), _) => Verdict::BadUtf8(offset),
            (None, Some(&byte)) if utf8::is_continuation(byte) => {
                return Err(error::BAD_UTF8_OFFSET);
            }
            (None, _) => return Ok(()),
        };
        Err(self.store_failure(failure))
    }

    /// The last third of the ovector is PCRE's scratch space, except that two `int` hold a match.
    #[inline]
    fn store_groups(&mut self, groups: &CaptureLocations) -> c_int {
        let room = if self.ovector.len() == 2 { 1 } else { self.ovector.len() / 3 };
        let pairs = groups.iter().take(room).map(|span| span.map_or([usize::MAX; 2], Into::into));
        self.store(pairs.flatten());
        search::count_of(groups, room)
    }

    /// Writes as many of `numbers` as fit. `usize::MAX` becomes -1.
    #[inline]
    fn store(&mut self, numbers: impl IntoIterator<Item = usize>) {
        if self.ovector.len() >= 2 {
            for (place, number) in self.ovector.iter_mut().zip(numbers) {
                place.write(number as c_int);
            }
        }
    }

    /// Stores the details of anything but a match, and gives its code.
    fn store_failure(&mut self, verdict: Verdict) -> c_int {
        let subject = self.request.subject;
        match verdict {
            Verdict::Partial(span) => {
                let seen = self.pattern.look_back(subject, span.start, 0);
                self.store([seen, span.end, span.start]);
                error::PARTIAL
            }
            Verdict::BadUtf8(offset) => {
                let fault = utf8::fault(&subject[offset..]);
                self.store([offset, fault as usize]);
                let may_go_on =
                    fault <= utf8::LAST_CUT_SHORT && self.request.has(flags::PARTIAL_HARD);
                if may_go_on { error::SHORT_UTF8 } else { error::BAD_UTF8 }
            }
            Verdict::Aborted(code) => code,
            Verdict::Failed(status) => classic_code(status),
            Verdict::NoMatch | Verdict::Match(_) => error::NO_MATCH,
        }
    }
}

/// Tells `pcre_callout` of each callout of a search.
struct Reporter<'a> {
    function: hooks::Callout,
    pattern: &'a Pattern,
    exhibits: &'a [u8],
    subject: &'a [u8],
    data: *mut c_void,
    ovector: Vec<[c_int; 2]>,
}

impl<'a> Reporter<'a> {
    fn new(function: hooks::Callout, call: &'a Call<'_>) -> Reporter<'a> {
        let (pattern, exhibits, data) = (&*call.pattern, call.exhibits, call.extra.callout_data);
        Reporter {
            function,
            pattern,
            exhibits,
            subject: call.request.subject,
            data,
            ovector: Vec::new(),
        }
    }
}

impl Handler for Reporter<'_> {
    fn call(&mut self, Sighting { at, start, position, path }: Sighting<'_>) -> c_int {
        let pair = |index| {
            path.and_then(|at| at.group(index)).map_or([-1; 2], |it| [it.start as _, it.end as _])
        };
        self.ovector.clear();
        self.ovector.extend((0..at.group_count()).map(pair));
        let mut block = CalloutBlock {
            version: 2,
            number: at.number().into(),
            ovector: self.ovector.as_mut_ptr(),
            subject: self.subject.as_ptr(),
            subject_length: self.subject.len() as c_int,
            start: start as c_int,
            position: position as c_int,
            capture_top: path.and_then(|at| at.highest_group()).unwrap_or(0) as c_int + 1,
            capture_last: path.and_then(|at| at.last_group()).map_or(-1, |group| group as c_int),
            data: self.data,
            next_item: at.next_item().start as c_int,
            next_item_length: at.next_item().len() as c_int,
            mark: pointer(
                self.exhibits,
                path.and_then(|at| at.mark()).and_then(|name| self.pattern.exhibits.mark(name)),
            ),
        };
        // SAFETY: the program set the hook to a function for blocks of this kind.
        unsafe { (self.function)(&mut block) }
    }
}

/// Exports a function whose parameters are the [`Arguments`], and perhaps more.
macro_rules! export_search {
    ($(#[$doc:meta])* $name:ident($arguments:ident $(, $more:ident: $type:ty)*) $body:block) => {
        $(#[$doc])*
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name(
            code: *const Header,
            extra: *const RawExtra,
            subject: *const u8,
            length: c_int,
            start: c_int,
            options: u32,
            ovector: *mut c_int,
            ovector_count: c_int,
            $($more: $type,)*
        ) -> c_int {
            let $arguments =
                Arguments { code, extra, subject, length, start, options, ovector, ovector_count };
            respond(|| $body)
        }
    };
}

export_search! {
    pcre_exec(arguments) {
        // SAFETY: the caller's pattern, settings, subject and ovector.
        unsafe { arguments.check(&[]) }?.find()
    }
}

export_search! {
    /// As in PCRE, this does not check the subject's UTF-8.
    pcre_jit_exec(arguments, _stack: *mut c_void) {
        // SAFETY: the caller's pattern, settings, subject and ovector.
        let mut call = unsafe { arguments.check(&[]) }?;
        call.request.options |= flags::NO_UTF_CHECK;
        call.find()
    }
}

export_search! {
    pcre_dfa_exec(arguments, workspace: *mut c_int, count: c_int) {
        // SAFETY: the caller's pattern, settings, subject, ovector and workspace.
        let (call, workspace) = unsafe {
            (arguments.check(options::DFA)?, Workspace::new(workspace, count.max(0) as usize))
        };
        call.find_all(workspace.map_err(classic_code)?)
    }
}
