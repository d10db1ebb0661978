//! `pcre_extra`, `pcre_study` and the JIT's set-up calls. Compiling has done all the work already.

use std::ffi::{c_char, c_int, c_ulong, c_void};
use std::mem::MaybeUninit;
use std::ptr::{self, NonNull};

use super::block::{Block, Header};
use super::hooks;
use crate::boundary::{Out, put, shield};
use crate::flags::has;
use crate::messages::message;
use crate::pattern::Bitmap;
use crate::search::Caps;
use crate::status::{self, Status};

const STUDY_DATA: c_ulong = 0x01;
const MATCH_LIMIT: c_ulong = 0x02;
const CALLOUT_DATA: c_ulong = 0x04;
const RECURSION_LIMIT: c_ulong = 0x10;
const MARK: c_ulong = 0x20;
const JIT: c_ulong = 0x40;

const JIT_OPTIONS: u32 = 0x7;
const STUDY_OPTIONS: u32 = 0xF;

/// A `pcre_extra`. A field without its flag may be junk, or missing in a very old program.
#[repr(C)]
pub struct RawExtra {
    flags: c_ulong,
    study_data: *const StudyData,
    match_limit: c_ulong,
    callout_data: *mut c_void,
    tables: *const u8,
    recursion_limit: c_ulong,
    mark: *mut *const u8,
    executable_jit: *const c_void,
}

/// What `pcre_study` returns: one block, since older callers release it with `pcre_free`.
#[repr(C)]
struct Study {
    extra: RawExtra,
    data: StudyData,
}

/// Callers may save this beside a pattern, so its layout is fixed and any bytes are valid.
#[repr(C)]
pub struct StudyData {
    has_first_bytes: u8,
    first_bytes: Bitmap,
}

impl StudyData {
    fn new(first_bytes: Option<Bitmap>) -> StudyData {
        let has_first_bytes = first_bytes.is_some().into();
        StudyData { has_first_bytes, first_bytes: first_bytes.unwrap_or_default() }
    }

    pub fn first_bytes(&self) -> Option<&Bitmap> {
        (self.has_first_bytes != 0).then_some(&self.first_bytes)
    }
}

/// The fields of a `pcre_extra` that are in use.
pub struct Extra<'a> {
    /// Present if the pattern was studied.
    pub study: Option<&'a StudyData>,
    pub is_jitted: bool,
    pub caps: Caps,
    pub callout_data: *mut c_void,
    pub mark: Out<'a, *const u8>,
}

impl Extra<'_> {
    /// # Safety
    ///
    /// `raw` is null, or each field that its flags name is valid for as long as the result lives.
    #[inline]
    pub unsafe fn read(raw: *const RawExtra) -> Self {
        let cap = |limit: c_ulong| u32::try_from(limit).unwrap_or(u32::MAX);
        // SAFETY: the caller's promise; each field is read only if its flag is set.
        unsafe {
            let flags = if raw.is_null() { 0 } else { (*raw).flags };
            let has = |flag: c_ulong| flags & flag != 0;
            let Caps { steps, depth, heap_kib } = Caps::DEFAULT;
            Extra {
                study: if has(STUDY_DATA) { (*raw).study_data.as_ref() } else { None },
                is_jitted: has(JIT),
                caps: Caps {
                    steps: if has(MATCH_LIMIT) { cap((*raw).match_limit) } else { steps },
                    depth: if has(RECURSION_LIMIT) { cap((*raw).recursion_limit) } else { depth },
                    heap_kib,
                },
                callout_data: if has(CALLOUT_DATA) { (*raw).callout_data } else { ptr::null_mut() },
                mark: if has(MARK) { (*raw).mark.cast::<MaybeUninit<_>>().as_mut() } else { None },
            }
        }
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre_study(
    code: *const Header,
    options: u32,
    reason: Out<'_, *const c_char>,
) -> *mut Study {
    // SAFETY: the caller's pattern.
    let block = unsafe { Block::read(code) }.map_err(|_| status::BAD_MAGIC);
    let studied = shield(status::INTERNAL, || study(&block?, options));
    put(reason, studied.err().and_then(message).map_or(ptr::null(), |text| text.as_ptr()));
    studied.unwrap_or_default()
}

fn study(block: &Block<'_>, options: u32) -> Result<*mut Study, Status> {
    if has(options, !STUDY_OPTIONS) {
        return Err(status::BAD_OPTION);
    }
    let pattern = block.pattern(0).map_err(|_| status::BAD_MAGIC)?;
    let extra = RawExtra {
        flags: if has(options, JIT_OPTIONS) { STUDY_DATA | JIT } else { STUDY_DATA },
        study_data: ptr::null(),
        match_limit: 0,
        callout_data: ptr::null_mut(),
        tables: ptr::null(),
        recursion_limit: 0,
        mark: ptr::null_mut(),
        executable_jit: ptr::null(),
    };
    let study = Study { extra, data: StudyData::new(pattern.first_bytes()) };
    let study = hooks::boxed(study).ok_or(status::NO_MEMORY)?.as_ptr();
    // SAFETY: the block was just made.
    unsafe { (*study).extra.study_data = &raw const (*study).data };
    Ok(study)
}

/// The backtracker's stack is on the heap, so a JIT stack is only a token.
#[unsafe(no_mangle)]
extern "C" fn pcre_jit_stack_alloc(initial: c_int, most: c_int) -> Option<NonNull<u8>> {
    if initial > 0 && most > 0 { hooks::boxed(0) } else { None }
}

#[unsafe(no_mangle)]
extern "C" fn pcre_assign_jit_stack(_: *mut RawExtra, _choose: *const c_void, _data: *mut c_void) {}

#[unsafe(no_mangle)]
extern "C" fn pcre_jit_free_unused_memory() {}
