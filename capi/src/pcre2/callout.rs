//! Callouts: telling the caller of each one that a search reaches, and listing those of a pattern.

use std::ffi::{c_int, c_void};

use super::code::Code;
use super::hooks::{CalloutBlock, CalloutString, Hook, Visit};
use super::match_data::UNSET;
use crate::boundary::respond;
use crate::exhibits::{Exhibits, pointer};
use crate::pattern::Pattern;
use crate::search::{Handler, Sighting};
use crate::status;

/// Gives pointers to a pattern's strings, in the block that the caller holds.
#[derive(Clone, Copy)]
pub struct Strings<'a> {
    places: &'a Exhibits,
    copy: &'a [u8],
}

impl<'a> Strings<'a> {
    #[inline]
    pub fn new(code: &'a Code, pattern: &'a Pattern) -> Strings<'a> {
        Strings { places: &pattern.exhibits, copy: code.exhibits() }
    }

    fn callout(self, string: Option<&[u8]>, offset: Option<usize>) -> CalloutString {
        let Some((string, offset)) = string.zip(offset) else { return CalloutString::default() };
        let text = pointer(self.copy, self.places.callout_string(offset));
        CalloutString { offset, length: string.len(), text }
    }

    fn mark(self, name: Option<&[u8]>) -> *const u8 {
        pointer(self.copy, name.and_then(|name| self.places.mark(name)))
    }
}

/// A `pcre2_callout_enumerate_block`.
#[repr(C)]
struct ListedCallout {
    version: u32,
    next_item: usize,
    next_item_length: usize,
    number: u32,
    string: CalloutString,
}

/// Tells the caller's function of each callout of a search.
pub struct Reporter<'a> {
    hook: &'a Hook<CalloutBlock>,
    strings: Strings<'a>,
    /// The whole subject. A callout sees less of it around invalid UTF-8.
    subject: &'a [u8],
    ovector: Vec<[usize; 2]>,
}

impl<'a> Reporter<'a> {
    pub fn new(hook: &'a Hook<CalloutBlock>, strings: Strings<'a>, subject: &'a [u8]) -> Self {
        Reporter { hook, strings, subject, ovector: Vec::new() }
    }
}

impl Handler for Reporter<'_> {
    fn call(&mut self, Sighting { at, start, position, path }: Sighting<'_>) -> c_int {
        let spans = (0..at.group_count()).map(|index| path?.group(index));
        self.ovector.clear();
        self.ovector.extend(spans.map(|span| span.map_or([UNSET; 2], |it| [it.start, it.end])));
        self.hook.show(CalloutBlock {
            version: 2,
            number: at.number().into(),
            capture_top: path.and_then(|at| at.highest_group()).unwrap_or(0) as u32 + 1,
            capture_last: path.and_then(|at| at.last_group()).unwrap_or(0) as u32,
            ovector: self.ovector.as_mut_ptr(),
            mark: self.strings.mark(path.and_then(|at| at.mark())),
            subject: self.subject.as_ptr(),
            subject_length: self.subject.len(),
            start,
            position,
            next_item: at.next_item().start,
            next_item_length: at.next_item().len(),
            string: self.strings.callout(at.string(), at.string_offset()),
            flags: path.map_or(0, |at| {
                u32::from(at.is_first_of_attempt()) | u32::from(at.has_backtracked()) << 1
            }),
        })
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre2_callout_enumerate_8(
    code: *const Code,
    visit: Option<Visit<ListedCallout>>,
    data: *mut c_void,
) -> c_int {
    respond(|| {
        // SAFETY: the caller's pattern.
        let code = unsafe { Code::checked(code) }?;
        let pattern = code.pattern()?;
        let hook = Hook::new(visit, data).ok_or(status::NULL)?;
        let (info, strings) = (pattern.regex.info(), Strings::new(code, &pattern));
        let mut answers = info.callouts().map(|point| {
            hook.show(ListedCallout {
                version: 0,
                next_item: point.next_item().start,
                next_item_length: point.next_item().len(),
                number: point.number().into(),
                string: strings.callout(point.string(), point.string_offset()),
            })
        });
        Ok(answers.find(|&answer| answer != 0).unwrap_or(0))
    })
}
