//! A `pcre2_match_data`: the result of the last search, and its ovector, in one block.

use std::ffi::c_int;
use std::ptr::{self, NonNull};
use std::slice;

use pawl::bytes::CaptureLocations;

use super::code::Code;
use super::memory::{self, Allocator, export_lifecycle};
use crate::exhibits;
use crate::search::{self, Verdict};
use crate::status::{self, Status};

/// The offset of a group that took no part.
pub const UNSET: usize = usize::MAX;

const MOST_PAIRS: u32 = 65_535;

/// The head of the block. It owns nothing but memory from the caller's allocator.
#[derive(Debug)]
pub struct MatchData {
    ovector: NonNull<[usize; 2]>,
    pairs: usize,
    allocator: Allocator,
    /// What the last search or substitution returned.
    pub status: c_int,
    /// Whether the pairs are matches of different lengths, and not groups.
    pub by_dfa: bool,
    /// Where the attempt began, or where the subject is not UTF-8.
    start: usize,
    pub mark: *const u8,
    pub code: *const Code,
    /// The caller keeps it for as long as it asks for substrings, unless it is `own_subject`.
    pub subject: *const [u8],
    own_subject: *mut u8,
}

impl MatchData {
    /// A new block, or null.
    pub fn boxed(pairs: u32, allocator: Allocator) -> *mut MatchData {
        let pairs = pairs.clamp(1, MOST_PAIRS) as usize;
        let Some(block) = allocator.block(size_for(pairs)) else { return ptr::null_mut() };
        let head = block.cast::<MatchData>();
        // SAFETY: the block has room for the head and then the pairs. All ones is `UNSET`.
        unsafe {
            let ovector = head.add(1).cast::<[usize; 2]>();
            ovector.write_bytes(0xFF, pairs);
            head.write(MatchData {
                ovector,
                pairs,
                allocator,
                status: status::NO_MATCH,
                by_dfa: false,
                start: 0,
                mark: ptr::null(),
                code: ptr::null(),
                subject: &[],
                own_subject: ptr::null_mut(),
            });
        }
        head.as_ptr()
    }

    pub fn allocator(&self) -> Allocator {
        self.allocator
    }

    pub fn ovector(&self) -> &[[usize; 2]] {
        // SAFETY: `boxed` made and filled that many pairs.
        unsafe { slice::from_raw_parts(self.ovector.as_ptr(), self.pairs) }
    }

    pub fn ovector_mut(&mut self) -> &mut [[usize; 2]] {
        // SAFETY: as above.
        unsafe { slice::from_raw_parts_mut(self.ovector.as_ptr(), self.pairs) }
    }

    /// Stores how a search of `subject` ended. The offsets of a whole match are stored next.
    #[inline(always)]
    pub fn record(&mut self, code: &Code, subject: &[u8], verdict: &Verdict, mark: Option<usize>) {
        (self.code, self.subject, self.by_dfa) = (code, subject, false);
        self.mark = exhibits::pointer(code.exhibits(), mark);
        self.status = verdict.status(subject);
        match *verdict {
            Verdict::Match(start) | Verdict::BadUtf8(start) => self.start = start,
            Verdict::Partial(ref span) => {
                self.start = span.start;
                self.ovector_mut()[0] = [span.start, span.end];
            }
            _ => self.start = 0,
        }
    }

    /// Stores the groups of a match.
    #[inline]
    pub fn record_groups(&mut self, groups: &CaptureLocations) {
        for (pair, span) in self.ovector_mut().iter_mut().zip(groups.iter()) {
            *pair = span.map_or([UNSET; 2], Into::into);
        }
        self.status = search::count_of(groups, self.pairs);
    }

    /// Keeps a copy of the last subject, so that the caller may free its own.
    ///
    /// # Safety
    ///
    /// The subject is still there, and is no longer borrowed: it may be part of an earlier copy.
    pub unsafe fn copy_subject(&mut self) -> Result<(), Status> {
        // SAFETY: the caller's promise.
        let copy = self.allocator.c_string(unsafe { &*self.subject });
        let copy = copy.ok_or(status::NO_MEMORY)?.as_ptr();
        self.subject = ptr::slice_from_raw_parts(copy, self.subject.len());
        // SAFETY: null, or the block that the last call made.
        unsafe { memory::free(std::mem::replace(&mut self.own_subject, copy)) };
        Ok(())
    }
}

/// Match data as a searching function is given it.
///
/// A callout may read the match data, or search with it, while the outer search is running. So
/// this is not a reference, and one is made from it only between callouts.
#[derive(Clone, Copy, Debug)]
#[repr(transparent)]
pub struct Lent(NonNull<MatchData>);

impl Lent {
    /// # Safety
    ///
    /// The block is live, and while the result lives no callout runs and no other reference is
    /// made.
    #[inline]
    pub unsafe fn get<'a>(self) -> &'a mut MatchData {
        // SAFETY: the caller's promise.
        unsafe { &mut *self.0.as_ptr() }
    }
}

impl Drop for MatchData {
    fn drop(&mut self) {
        // SAFETY: null, or the block that `copy_subject` made.
        unsafe { memory::free(self.own_subject) }
    }
}

fn size_for(pairs: usize) -> usize {
    size_of::<MatchData>() + pairs * size_of::<[usize; 2]>()
}

#[unsafe(no_mangle)]
extern "C" fn pcre2_match_data_create_8(pairs: u32, memory: Option<&Allocator>) -> *mut MatchData {
    MatchData::boxed(pairs, Allocator::or_default(memory))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre2_match_data_create_from_pattern_8(
    code: *const Code,
    memory: Option<&Allocator>,
) -> *mut MatchData {
    // SAFETY: the caller's pattern, which is a block of ours once it has been checked.
    unsafe {
        let Ok(Code { group_count, .. }) = Code::checked(code) else { return ptr::null_mut() };
        MatchData::boxed(group_count + 1, memory.copied().unwrap_or(Allocator::of(code)))
    }
}

export_lifecycle!(MatchData, free: pcre2_match_data_free_8);

/// Exports functions that read match data. Null gives zero.
macro_rules! export_getters {
    ($data:ident; $($name:ident -> $type:ty = $value:expr;)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name(data: Option<&MatchData>) -> $type {
            data.map(|$data| $value).unwrap_or_default()
        }
    )*};
}

export_getters! { data;
    pcre2_get_mark_8 -> *const u8 = data.mark;
    pcre2_get_match_data_size_8 -> usize = size_for(data.pairs);
    pcre2_get_ovector_count_8 -> u32 = data.pairs as u32;
    pcre2_get_ovector_pointer_8 -> *mut [usize; 2] = data.ovector.as_ptr();
    pcre2_get_startchar_8 -> usize = data.start;
}

/// The backtracker's frames belong to the pattern, not to the match data.
#[unsafe(no_mangle)]
extern "C" fn pcre2_get_match_data_heapframes_size_8(_data: Option<&MatchData>) -> usize {
    0
}
