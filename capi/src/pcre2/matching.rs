//! The three match functions.

use std::ffi::c_int;

use super::callout::{Reporter, Strings};
use super::code::{Code, Held};
use super::context::MatchContext;
use super::match_data::{Lent, MatchData};
use crate::all_matches::{self, Workspace};
use crate::boundary::{respond, text};
use crate::flags::{self, has};
use crate::search::{Request, Scratch, Verdict};
use crate::status::{self, Status};

const COMMON_OPTIONS: u32 = flags::ANCHORED
    | flags::END_ANCHORED
    | flags::NO_UTF_CHECK
    | flags::NOT_BOL
    | flags::NOT_EOL
    | flags::NOT_EMPTY
    | flags::NOT_EMPTY_AT_START
    | flags::PARTIAL
    | flags::COPY_MATCHED_SUBJECT;
pub const MATCH_OPTIONS: u32 = COMMON_OPTIONS | flags::NO_JIT | flags::DISABLE_RECURSELOOP_CHECK;
const DFA_OPTIONS: u32 = COMMON_OPTIONS | flags::DFA_RESTART | flags::DFA_SHORTEST;

/// The checked arguments that every searching function has.
pub struct Call<'a> {
    pub code: &'a Code,
    pub pattern: Held<'a>,
    pub context: &'a MatchContext,
    pub request: Request<'a>,
}

/// The same, before the compiled pattern has been fetched.
pub struct Arguments<'a> {
    code: &'a Code,
    context: &'a MatchContext,
    request: Request<'a>,
}

impl<'a> Arguments<'a> {
    /// # Safety
    ///
    /// `code` is as for [`Code::checked`], and `subject` and `length` are as for [`text`].
    #[inline(always)]
    pub unsafe fn check(
        code: *const Code,
        (subject, length, start): (*const u8, usize, usize),
        (options, allowed): (u32, u32),
        context: Option<&'a MatchContext>,
    ) -> Result<Arguments<'a>, Status> {
        // SAFETY: the caller's promise.
        let (code, subject) = unsafe { (Code::checked(code)?, text(subject, length)) };
        let subject = subject.ok_or(status::NULL)?;
        let compile_options = code.options;
        let must_reach_end = has(options | compile_options, flags::END_ANCHORED);
        if has(options, !allowed) {
            return Err(status::BAD_OPTION);
        } else if start > subject.len() {
            return Err(status::BAD_OFFSET);
        } else if must_reach_end && has(options, flags::PARTIAL) {
            return Err(status::BAD_OPTION);
        }
        let context @ &MatchContext { offset_limit, caps, .. } =
            context.unwrap_or(MatchContext::DEFAULT);
        if offset_limit.is_some() && !has(compile_options, flags::USE_OFFSET_LIMIT) {
            return Err(status::BAD_OFFSET_LIMIT);
        }
        let request = Request { subject, start, options, offset_limit, caps };
        Ok(Arguments { code, context, request })
    }

    #[inline(always)]
    pub fn call(self) -> Result<Call<'a>, Status> {
        let Arguments { code, context, request } = self;
        Ok(Call { code, pattern: code.pattern()?, context, request })
    }
}

impl Call<'_> {
    /// What tells the caller's function of each callout, if there is one.
    #[inline]
    pub fn reporter(&self) -> Option<Reporter<'_>> {
        let hook = self.context.callout.as_ref()?;
        Some(Reporter::new(hook, Strings::new(self.code, &self.pattern), self.request.subject))
    }

    /// # Safety
    ///
    /// `data` is live.
    #[inline(always)]
    unsafe fn find(&self, data: Lent) {
        let (pattern, request) = (&*self.pattern, &self.request);
        Scratch::with(|Scratch { groups, .. }| {
            // SAFETY: the caller's promise; it is called once the last callout has returned.
            let data = || unsafe { data.get() };
            let record =
                |verdict: &_, mark| data().record(self.code, request.subject, verdict, mark);
            if !request.is_plain(pattern) {
                let mut reporter = self.reporter();
                let handler = reporter.as_mut().map(|reporter| reporter as _);
                let (verdict, mark) = request.find(pattern, groups, handler);
                record(&verdict, mark);
                if let Verdict::Match(_) = verdict {
                    data().record_groups(groups);
                }
                return;
            }
            match request.find_plain(pattern, groups) {
                Ok(None) => record(&Verdict::NoMatch, None),
                Ok(Some(start)) => {
                    record(&Verdict::Match(start), None);
                    data().record_groups(groups);
                }
                Err(error) => record(&error.into(), None),
            }
        });
    }

    /// # Safety
    ///
    /// `data` is live.
    unsafe fn find_all(&self, data: Lent, mut workspace: Workspace<'_>) -> Result<(), Status> {
        let pattern = &*self.pattern;
        if pattern.skips_invalid_utf8() {
            return Err(status::DFA_UNSUPPORTED_INVALID_UTF);
        }
        Scratch::with(|Scratch { ends, .. }| {
            let mut reporter = self.reporter();
            let handler = reporter.as_mut().map(|reporter| reporter as _);
            let verdict = all_matches::find(pattern, &self.request, &mut workspace, ends, handler);
            // SAFETY: the caller's promise, and the last callout has returned.
            let data = unsafe { data.get() };
            data.record(self.code, self.request.subject, &verdict, None);
            data.by_dfa = true;
            if let Verdict::Match(start) = verdict {
                data.status = all_matches::count_of(ends, data.ovector().len());
                for (pair, &end) in data.ovector_mut().iter_mut().zip(&*ends) {
                    *pair = [start, end];
                }
            }
        });
        Ok(())
    }
}

/// The return value of a search with these options, which has been recorded in `data`.
///
/// # Safety
///
/// As for [`MatchData::copy_subject`].
#[inline]
unsafe fn finish(data: &mut MatchData, options: u32) -> Result<c_int, Status> {
    if data.status >= 0 && has(options, flags::COPY_MATCHED_SUBJECT) {
        // SAFETY: the caller's promise.
        unsafe { data.copy_subject() }?;
    }
    Ok(data.status)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre2_match_8(
    code: *const Code,
    subject: *const u8,
    length: usize,
    start: usize,
    options: u32,
    data: Option<Lent>,
    context: Option<&MatchContext>,
) -> c_int {
    // SAFETY: the caller's pattern, subject and match data. No argument is used after the search.
    respond(|| unsafe {
        let arguments @ Arguments { code, request, .. } =
            Arguments::check(code, (subject, length, start), (options, MATCH_OPTIONS), context)?;
        let data = data.ok_or(status::NULL)?;
        if code.prefix.rules_out(&request) {
            data.get().record(code, request.subject, &Verdict::NoMatch, None);
            return Ok(status::NO_MATCH);
        }
        arguments.call()?.find(data);
        finish(data.get(), options)
    })
}

/// As in PCRE2, this checks neither the options nor the subject's UTF-8.
#[unsafe(no_mangle)]
unsafe extern "C" fn pcre2_jit_match_8(
    code: *const Code,
    subject: *const u8,
    length: usize,
    start: usize,
    options: u32,
    data: Option<Lent>,
    context: Option<&MatchContext>,
) -> c_int {
    let options = options & MATCH_OPTIONS | flags::NO_UTF_CHECK;
    // SAFETY: the two functions have the same contract.
    unsafe { pcre2_match_8(code, subject, length, start, options, data, context) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre2_dfa_match_8(
    code: *const Code,
    subject: *const u8,
    length: usize,
    start: usize,
    options: u32,
    data: Option<Lent>,
    context: Option<&MatchContext>,
    workspace: *mut c_int,
    workspace_count: usize,
) -> c_int {
    // SAFETY: the caller's pattern, subject, match data and workspace.
    // `call` is not used after its search.
    respond(|| unsafe {
        let call =
            Arguments::check(code, (subject, length, start), (options, DFA_OPTIONS), context)?
                .call()?;
        let data = data.ok_or(status::NULL)?;
        call.find_all(data, Workspace::new(workspace, workspace_count)?)?;
        finish(data.get(), options)
    })
}
