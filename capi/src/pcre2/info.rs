//! `pcre2_pattern_info`.

use std::collections::BTreeSet;
use std::ffi::{c_int, c_void};

use pawl::bytes::Regex;

use super::code::Code;
use super::context::{BSR_ANY_CRLF, BSR_UNICODE};
use crate::boundary::{Answer, respond};
use crate::flags;
use crate::recipe::newline_number;
use crate::status::{self, Status};

const ALL_OPTIONS: u32 = 0;
const ARG_OPTIONS: u32 = 1;
const BACKREF_MAX: u32 = 2;
const BSR: u32 = 3;
const CAPTURE_COUNT: u32 = 4;
const FIRST_CODE_UNIT: u32 = 5;
const FIRST_CODE_TYPE: u32 = 6;
const FIRST_BITMAP: u32 = 7;
const HAS_CR_OR_LF: u32 = 8;
const J_CHANGED: u32 = 9;
const JIT_SIZE: u32 = 10;
const LAST_CODE_UNIT: u32 = 11;
const LAST_CODE_TYPE: u32 = 12;
const MATCH_EMPTY: u32 = 13;
const MATCH_LIMIT: u32 = 14;
const MAX_LOOK_BEHIND: u32 = 15;
const MIN_LENGTH: u32 = 16;
const NAME_COUNT: u32 = 17;
const NAME_ENTRY_SIZE: u32 = 18;
const NAME_TABLE: u32 = 19;
const NEWLINE: u32 = 20;
const DEPTH_LIMIT: u32 = 21;
const SIZE: u32 = 22;
const HAS_BACKSLASH_C: u32 = 23;
const FRAME_SIZE: u32 = 24;
const HEAP_LIMIT: u32 = 25;
const EXTRA_OPTIONS: u32 = 26;

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre2_pattern_info_8(code: *const Code, what: u32, to: *mut c_void) -> c_int {
    respond(|| {
        if to.is_null() {
            return size_of_answer(what).map(|size| size as c_int);
        }
        // SAFETY: the caller's pattern, and a variable of the type that goes with the question.
        unsafe { answer(Code::checked(code)?, what)?.write(to) };
        Ok(0)
    })
}

fn size_of_answer(what: u32) -> Result<usize, Status> {
    match what {
        FIRST_BITMAP | NAME_TABLE => Ok(size_of::<*const u8>()),
        JIT_SIZE | SIZE | FRAME_SIZE => Ok(size_of::<usize>()),
        ..=EXTRA_OPTIONS => Ok(size_of::<u32>()),
        _ => Err(status::BAD_OPTION),
    }
}

/// Programs ask these of every pattern, and the caller's block has the answers.
fn answer(code: &Code, what: u32) -> Result<Answer, Status> {
    let names = code.name_table();
    Ok(match what {
        CAPTURE_COUNT => Answer::Word(code.group_count),
        NAME_COUNT => Answer::Word(names.count() as u32),
        NAME_ENTRY_SIZE => Answer::Word(names.entry_size as u32),
        NAME_TABLE => Answer::Pointer(names.bytes.as_ptr()),
        SIZE => Answer::Size(code.size()),
        JIT_SIZE => Answer::Size(if code.is_jitted { code.size() } else { 0 }),
        FRAME_SIZE => Answer::Size((code.group_count as usize + 1) * size_of::<[usize; 2]>()),
        _ => return ask_the_pattern(code, what),
    })
}

fn ask_the_pattern(code: &Code, what: u32) -> Result<Answer, Status> {
    let pattern = code.pattern()?;
    let info = pattern.regex.info();
    Ok(Answer::Word(match what {
        FIRST_BITMAP => {
            let address = pattern.first_bytes().map(|bitmap| code.exhibit_first_bytes(bitmap));
            return Ok(Answer::Pointer(address.unwrap_or_default()));
        }
        ALL_OPTIONS => pattern.actual_settings().options,
        ARG_OPTIONS if pattern.skips_invalid_utf8() => code.options | flags::UTF,
        ARG_OPTIONS => code.options,
        EXTRA_OPTIONS => pattern.actual_settings().extra_options,
        BACKREF_MAX => highest_reference(&pattern.regex) as u32,
        BSR if info.bsr_any_crlf() => BSR_ANY_CRLF,
        BSR => BSR_UNICODE,
        NEWLINE => newline_number(info.newline()),
        FIRST_CODE_TYPE => pattern.first().kind(),
        FIRST_CODE_UNIT => info.first_byte().unwrap_or(0).into(),
        LAST_CODE_TYPE => info.last_byte().is_some().into(),
        LAST_CODE_UNIT => info.last_byte().unwrap_or(0).into(),
        HAS_CR_OR_LF => info.names_cr_or_lf().into(),
        HAS_BACKSLASH_C => info.has_code_unit().into(),
        J_CHANGED => info.changes_duplicate_names().into(),
        MATCH_EMPTY => info.may_match_empty().into(),
        MIN_LENGTH => info.min_length().min(u16::MAX.into()) as u32,
        MAX_LOOK_BEHIND => info.max_look_behind(),
        MATCH_LIMIT => info.match_limit().ok_or(status::UNSET)?,
        DEPTH_LIMIT => info.depth_limit().ok_or(status::UNSET)?,
        HEAP_LIMIT => info.heap_limit().ok_or(status::UNSET)?,
        _ => return Err(status::BAD_OPTION),
    }))
}

/// PCRE2 also counts the group of `(?(R&name)...)`, though not that of `(?(R1)...)`.
fn highest_reference(regex: &Regex) -> usize {
    let conditions = regex.as_str().split("(?(R&").skip(1);
    let tested: BTreeSet<_> = conditions.filter_map(|rest| Some(rest.split_once(')')?.0)).collect();
    let groups = regex.info().names().filter(|(name, _)| tested.contains(name));
    groups.map(|(_, group)| group).fold(regex.info().highest_back_reference(), usize::max)
}
