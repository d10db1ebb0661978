//! What the classic API says about a pattern, and about the library.

use std::ffi::{c_char, c_int, c_void};

use super::block::{Block, Header};
use super::study::{Extra, RawExtra, StudyData};
use super::{error, options, respond};
use crate::boundary::{Answer, Out, put};
use crate::pattern::{First, Pattern};
use crate::recipe::Settings;
use crate::search::Caps;
use crate::tables;

const OPTIONS: c_int = 0;
const SIZE: c_int = 1;
const CAPTURE_COUNT: c_int = 2;
const BACKREF_MAX: c_int = 3;
const FIRST_BYTE: c_int = 4;
const FIRST_TABLE: c_int = 5;
const LAST_LITERAL: c_int = 6;
const NAME_ENTRY_SIZE: c_int = 7;
const NAME_COUNT: c_int = 8;
const NAME_TABLE: c_int = 9;
const STUDY_SIZE: c_int = 10;
const DEFAULT_TABLES: c_int = 11;
const OK_PARTIAL: c_int = 12;
const J_CHANGED: c_int = 13;
const HAS_CR_OR_LF: c_int = 14;
const MIN_LENGTH: c_int = 15;
const JIT: c_int = 16;
const JIT_SIZE: c_int = 17;
const MAX_LOOK_BEHIND: c_int = 18;
const FIRST_CHARACTER: c_int = 19;
const FIRST_CHARACTER_FLAGS: c_int = 20;
const REQUIRED_CHAR: c_int = 21;
const REQUIRED_CHAR_FLAGS: c_int = 22;
const MATCH_LIMIT: c_int = 23;
const RECURSION_LIMIT: c_int = 24;
const MATCH_EMPTY: c_int = 25;

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre_fullinfo(
    code: *const Header,
    extra: *const RawExtra,
    what: c_int,
    to: *mut c_void,
) -> c_int {
    if to.is_null() {
        return error::NULL;
    }
    respond(|| {
        // SAFETY: the caller's pattern and settings, and a variable of the right type.
        unsafe { answer(&Block::read(code)?, &Extra::read(extra), what)?.write(to) };
        Ok(0)
    })
}

fn answer(block: &Block<'_>, extra: &Extra<'_>, what: c_int) -> Result<Answer, c_int> {
    let pattern = block.pattern(0)?;
    let (info, names, study) = (pattern.regex.info(), block.name_table(), extra.study);
    let size = block.header.size as usize;
    let number: c_int = match what {
        OPTIONS => return Ok(Answer::Long(all_options(block, &pattern))),
        SIZE => return Ok(Answer::Size(size)),
        STUDY_SIZE => return Ok(Answer::Size(study.map_or(0, size_of_val))),
        JIT_SIZE => return Ok(Answer::Size(if extra.is_jitted { size } else { 0 })),
        FIRST_TABLE => return Ok(Answer::address(study.and_then(StudyData::first_bytes))),
        NAME_TABLE => return Ok(Answer::Pointer(names.bytes.as_ptr())),
        DEFAULT_TABLES => return Ok(Answer::Pointer(tables::CLASSIC_ASCII.as_ptr())),
        CAPTURE_COUNT => pattern.group_count() as c_int,
        BACKREF_MAX => info.highest_back_reference() as c_int,
        FIRST_BYTE => first_byte(&pattern),
        FIRST_CHARACTER_FLAGS => first(&pattern).kind() as c_int,
        FIRST_CHARACTER => first_byte(&pattern).max(0),
        LAST_LITERAL => info.last_byte().map_or(-1, c_int::from),
        REQUIRED_CHAR_FLAGS => info.last_byte().is_some().into(),
        REQUIRED_CHAR => info.last_byte().unwrap_or(0).into(),
        NAME_ENTRY_SIZE => names.entry_size as c_int,
        NAME_COUNT => names.count() as c_int,
        OK_PARTIAL => 1,
        J_CHANGED => info.changes_duplicate_names().into(),
        HAS_CR_OR_LF => info.names_cr_or_lf().into(),
        MIN_LENGTH => study.map_or(-1, |_| info.min_length().try_into().unwrap_or(c_int::MAX)),
        MATCH_EMPTY => (info.min_length() == 0 && info.may_match_empty()).into(),
        MAX_LOOK_BEHIND => info.max_look_behind() as c_int,
        JIT => extra.is_jitted.into(),
        MATCH_LIMIT => info.match_limit().ok_or(error::UNSET)? as c_int,
        RECURSION_LIMIT => info.depth_limit().ok_or(error::UNSET)? as c_int,
        _ => return Err(error::BAD_OPTION),
    };
    Ok(Answer::Word(number as u32))
}

fn all_options(block: &Block<'_>, pattern: &Pattern) -> u32 {
    options::reported(block.header.options, &pattern.actual_settings())
}

/// Unlike PCRE2, PCRE reports no first byte after an anchor.
fn first(pattern: &Pattern) -> First {
    match pattern.regex.info() {
        info if info.is_anchored() => First::Unknown,
        info if info.starts_at_line_start() => First::LineStart,
        _ => pattern.first(),
    }
}

fn first_byte(pattern: &Pattern) -> c_int {
    match first(pattern) {
        First::Byte(byte) => byte.into(),
        First::LineStart => -1,
        First::Unknown => -2,
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre_info(
    code: *const Header,
    options: Out<'_, u32>,
    first: Out<'_, c_int>,
) -> c_int {
    respond(|| {
        // SAFETY: the caller's pattern.
        let block = unsafe { Block::read(code) }?;
        let pattern = block.pattern(0)?;
        put(options, all_options(&block, &pattern));
        put(first, first_byte(&pattern));
        Ok(pattern.group_count() as c_int)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre_refcount(code: *mut Header, change: c_int) -> c_int {
    respond(|| {
        // SAFETY: the caller's pattern, which no other thread may use during this call.
        let header = unsafe { Block::read(code).map(|_| &mut *code) }?;
        let count = change.saturating_add(header.references.into()).clamp(0, u16::MAX.into());
        header.references = count as u16;
        Ok(count)
    })
}

/// A block from a machine of the other byte order has the wrong magic number, and is refused.
#[unsafe(no_mangle)]
unsafe extern "C" fn pcre_pattern_to_host_byte_order(
    code: *const Header,
    _extra: *mut RawExtra,
    _tables: *const u8,
) -> c_int {
    // SAFETY: the caller's pattern.
    unsafe { Block::read(code) }.err().unwrap_or(0)
}

#[unsafe(no_mangle)]
extern "C" fn pcre_version() -> *const c_char {
    c"8.39 2016-06-14 Pawl".as_ptr()
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre_config(what: c_int, to: *mut c_void) -> c_int {
    let answer = match what {
        _ if to.is_null() => return error::NULL,
        0 | 6 | 9 => Answer::Word(1), // UTF8, UNICODE_PROPERTIES, JIT
        1 => Answer::Word(b'\n'.into()), // NEWLINE
        2 => Answer::Word(4),         // LINK_SIZE
        3 => Answer::Word(10),        // POSIX_MALLOC_THRESHOLD
        4 => Answer::Long(Caps::DEFAULT.steps),
        5 | 8 => Answer::Word(0), // STACKRECURSE, BSR
        7 => Answer::Long(Caps::DEFAULT.depth),
        11 => Answer::Pointer(c"Pawl".as_ptr().cast()), // JITTARGET
        13 => Answer::Long(Settings::default().most_nesting),
        _ => return error::BAD_OPTION,
    };
    // SAFETY: the caller's variable has the type that goes with the question.
    unsafe { answer.write(to) };
    0
}
