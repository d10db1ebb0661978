//! The text of the groups in match data, by number or by name.

use std::ffi::c_int;

use super::code::Code;
use super::match_data::{MatchData, UNSET};
use super::memory::export_lifecycle;
use crate::boundary::{Out, buffer, c_string, list_size, put, respond, write_c_string, write_list};
use crate::exhibits::NameTable;
use crate::status::{self, Status};

/// A group's text with the match data that it is from, or why there is none.
type Found<'a> = Result<(&'a MatchData, &'a [u8]), Status>;

/// # Safety
///
/// The pattern and the subject of the last search are still there.
unsafe fn by_number(data: Option<&MatchData>, group: u32) -> Found<'_> {
    let data = data.ok_or(status::NULL)?;
    if data.status < 0 && (data.status, group) != (status::PARTIAL, 0) {
        return Err(data.status);
    }
    // SAFETY: the caller's promise.
    let (code, subject) = unsafe { (Code::checked(data.code)?, &*data.subject) };
    if !data.by_dfa && group > code.group_count {
        return Err(status::NO_SUBSTRING);
    }
    let &pair = data.ovector().get(group as usize).ok_or(status::UNAVAILABLE)?;
    if pair[0] == UNSET || data.by_dfa && (1..=group as c_int).contains(&data.status) {
        return Err(status::UNSET);
    }
    Ok((data, cut(subject, pair)?))
}

/// Of several groups with this name, the first that is set.
///
/// # Safety
///
/// As for [`by_number`], and `name` is null or ends with a zero.
unsafe fn by_name(data: Option<&MatchData>, name: *const u8) -> Found<'_> {
    let result = data.ok_or(status::NULL)?;
    if result.by_dfa {
        return Err(status::DFA_UNSUPPORTED_FUNCTION);
    }
    // SAFETY: the caller's promise.
    let entries = unsafe { entries(result.code, name) }?;
    let ovector = result.ovector();
    let mut with_room = entries.groups().filter(|&group| group < ovector.len()).peekable();
    with_room.peek().ok_or(status::UNAVAILABLE)?;
    let group = with_room.find(|&group| ovector[group][0] != UNSET).ok_or(status::UNSET)?;
    // SAFETY: the caller's promise.
    unsafe { by_number(data, group as u32) }
}

/// # Safety
///
/// `code` is as for [`Code::checked`], and `name` is null or ends with a zero.
unsafe fn entries<'a>(code: *const Code, name: *const u8) -> Result<NameTable<'a>, Status> {
    // SAFETY: the caller's promise.
    let (code, name) = unsafe { (Code::checked(code)?, c_string(name).ok_or(status::NULL)?) };
    code.name_table().named(name).ok_or(status::NO_SUBSTRING)
}

/// The text between two offsets. It is empty if they are unset, or if `\K` has swapped them.
fn cut(subject: &[u8], [start, end]: [usize; 2]) -> Result<&[u8], Status> {
    if start == UNSET {
        return Ok(b"");
    }
    subject.get(start.min(end)..end).ok_or(status::INVALID_OFFSET)
}

/// # Safety
///
/// `into` has as many bytes as `size` says.
unsafe fn copy(found: Found<'_>, into: *mut u8, size: Option<&mut usize>) -> Result<c_int, Status> {
    let ((_, text), size) = (found?, size.ok_or(status::NULL)?);
    if text.len() >= *size {
        return Err(status::NO_MEMORY);
    }
    // SAFETY: the caller's promise.
    write_c_string(unsafe { buffer(into, *size) }.ok_or(status::NULL)?, text);
    *size = text.len();
    Ok(0)
}

fn get(found: Found<'_>, out: Out<'_, *mut u8>, size: Out<'_, usize>) -> Result<c_int, Status> {
    let ((data, text), out) = (found?, out.ok_or(status::NULL)?);
    out.write(data.allocator().c_string(text).ok_or(status::NO_MEMORY)?.as_ptr());
    length(found, size)
}

fn length(found: Found<'_>, size: Out<'_, usize>) -> Result<c_int, Status> {
    put(size, found?.1.len());
    Ok(0)
}

/// Exports a function in both forms: with a group's number, and with its name.
macro_rules! export_pair {
    ($numbered:ident, $named:ident => $action:ident $arguments:tt) => {
        export_pair!($numbered, by_number, u32 => $action $arguments);
        export_pair!($named, by_name, *const u8 => $action $arguments);
    };
    ($name:ident, $find:ident, $key:ty => $action:ident($($argument:ident: $type:ty),*)) => {
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name(
            data: Option<&MatchData>,
            key: $key,
            $($argument: $type),*
        ) -> c_int {
            // SAFETY: the caller keeps its pattern and subject, and passes a true name and buffer.
            respond(|| unsafe { $action($find(data, key), $($argument),*) })
        }
    };
}

export_pair!(pcre2_substring_copy_bynumber_8, pcre2_substring_copy_byname_8
    => copy(into: *mut u8, size: Option<&mut usize>));
export_pair!(pcre2_substring_get_bynumber_8, pcre2_substring_get_byname_8
    => get(out: Out<'_, *mut u8>, size: Out<'_, usize>));
export_pair!(pcre2_substring_length_bynumber_8, pcre2_substring_length_byname_8
    => length(size: Out<'_, usize>));
export_lifecycle!(u8, free: pcre2_substring_free_8);
export_lifecycle!(u8, free: pcre2_substring_list_free_8);

/// One block holds the list, its texts, and then their lengths.
#[unsafe(no_mangle)]
unsafe extern "C" fn pcre2_substring_list_get_8(
    data: Option<&MatchData>,
    list: Out<'_, *mut *const u8>,
    lengths: Out<'_, *const usize>,
) -> c_int {
    respond(|| {
        let (data, list) = data.zip(list).ok_or(status::NULL)?;
        let pairs = match data.status {
            ..0 => return Err(data.status),
            0 => data.ovector(),
            count => data.ovector().get(..count as usize).unwrap_or(data.ovector()),
        };
        // SAFETY: the caller keeps its subject.
        let subject = unsafe { &*data.subject };
        let texts: Vec<_> =
            pairs.iter().map(|&pair| cut(subject, pair)).collect::<Result<_, _>>()?;
        let lengths_at = list_size(&texts).next_multiple_of(align_of::<usize>());
        let size = lengths_at + texts.len() * size_of::<usize>();
        let block = data.allocator().block(size).ok_or(status::NO_MEMORY)?;
        // SAFETY: the block was sized for both parts.
        unsafe {
            list.write(write_list(block, &texts));
            let first = block.add(lengths_at).cast::<usize>();
            texts.iter().enumerate().for_each(|(index, text)| first.add(index).write(text.len()));
            put(lengths, first.as_ptr());
        }
        Ok(0)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre2_substring_nametable_scan_8(
    code: *const Code,
    name: *const u8,
    first: Out<'_, *const u8>,
    last: Out<'_, *const u8>,
) -> c_int {
    respond(|| {
        // SAFETY: the caller's pattern and name.
        let entries = unsafe { entries(code, name) }?;
        if first.is_some() {
            return Ok(entries.report(first, last));
        }
        let mut groups = entries.groups();
        match (groups.next(), groups.next()) {
            (Some(only), None) => Ok(only as c_int),
            _ => Err(status::NO_UNIQUE_SUBSTRING),
        }
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre2_substring_number_from_name_8(
    code: *const Code,
    name: *const u8,
) -> c_int {
    // SAFETY: the two functions have the same contract.
    unsafe { pcre2_substring_nametable_scan_8(code, name, None, None) }
}
