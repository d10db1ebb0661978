//! The text of the groups in a classic ovector, by number or by name.

use std::ffi::c_int;
use std::slice;

use super::block::{Block, Header};
use super::{error, hooks, respond};
use crate::boundary::{Out, buffer, c_string, list_size, write_c_string, write_list};
use crate::exhibits::NameTable;

/// A subject, and the offsets that a search found in it.
struct Groups<'a> {
    subject: *const u8,
    pairs: &'a [[c_int; 2]],
}

impl<'a> Groups<'a> {
    /// # Safety
    ///
    /// Unless one is null, `ovector` starts with `count` pairs that are unset or lie in `subject`.
    unsafe fn new(subject: *const u8, ovector: *const c_int, count: c_int) -> Result<Self, c_int> {
        if subject.is_null() || ovector.is_null() {
            return Err(error::NULL);
        }
        // SAFETY: the caller's promise.
        let pairs = unsafe { slice::from_raw_parts(ovector.cast(), count.max(0) as usize) };
        Ok(Groups { subject, pairs })
    }

    /// The text of a group, which is empty if it is unset.
    fn text(&self, group: usize) -> Result<&'a [u8], c_int> {
        let &[start, end] = self.pairs.get(group).ok_or(error::NO_SUBSTRING)?;
        if start < 0 || end < start {
            return Ok(b"");
        }
        // SAFETY: the promise that `new` was given.
        Ok(unsafe {
            slice::from_raw_parts(self.subject.add(start as usize), (end - start) as usize)
        })
    }

    /// Of the groups in `entries`, the text of the first that is set, or else of the first.
    fn first_set(&self, entries: NameTable<'_>) -> Result<&'a [u8], c_int> {
        let is_set = |&group: &usize| self.pairs.get(group).is_some_and(|pair| pair[0] >= 0);
        let group = entries.groups().find(is_set).or_else(|| entries.groups().next());
        self.text(group.ok_or(error::NO_SUBSTRING)?)
    }
}

/// # Safety
///
/// `code` is as for [`Block::read`], and `name` is null or ends with a zero.
unsafe fn entries<'a>(code: *const Header, name: *const u8) -> Result<NameTable<'a>, c_int> {
    // SAFETY: the caller's promise.
    let (block, name) = unsafe { (Block::read(code)?, c_string(name).ok_or(error::NULL)?) };
    block.name_table().named(name).ok_or(error::NO_SUBSTRING)
}

/// # Safety
///
/// `into` is null or has `size` bytes.
unsafe fn copy(text: &[u8], into: *mut u8, size: c_int) -> Result<c_int, c_int> {
    if size <= text.len() as c_int {
        return Err(error::NO_MEMORY);
    }
    // SAFETY: the caller's promise.
    write_c_string(unsafe { buffer(into, size as usize) }.ok_or(error::NULL)?, text);
    Ok(text.len() as c_int)
}

fn get(text: &[u8], out: Out<'_, *mut u8>) -> Result<c_int, c_int> {
    let out = out.ok_or(error::NULL)?;
    let block = *out.write(hooks::allocate(text.len() + 1).ok_or(error::NO_MEMORY)?.as_ptr());
    // SAFETY: the block is new, and has that size.
    write_c_string(unsafe { buffer(block, text.len() + 1) }.unwrap_or_default(), text);
    Ok(text.len() as c_int)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre_copy_substring(
    subject: *const u8,
    ovector: *const c_int,
    count: c_int,
    group: c_int,
    into: *mut u8,
    size: c_int,
) -> c_int {
    // SAFETY: the caller's match and buffer.
    respond(|| unsafe {
        copy(Groups::new(subject, ovector, count)?.text(group as usize)?, into, size)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre_copy_named_substring(
    code: *const Header,
    subject: *const u8,
    ovector: *const c_int,
    count: c_int,
    name: *const u8,
    into: *mut u8,
    size: c_int,
) -> c_int {
    // SAFETY: the caller's pattern, match, name and buffer.
    respond(|| unsafe {
        copy(Groups::new(subject, ovector, count)?.first_set(entries(code, name)?)?, into, size)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre_get_substring(
    subject: *const u8,
    ovector: *const c_int,
    count: c_int,
    group: c_int,
    out: Out<'_, *mut u8>,
) -> c_int {
    // SAFETY: the caller's match.
    respond(|| get(unsafe { Groups::new(subject, ovector, count) }?.text(group as usize)?, out))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre_get_named_substring(
    code: *const Header,
    subject: *const u8,
    ovector: *const c_int,
    count: c_int,
    name: *const u8,
    out: Out<'_, *mut u8>,
) -> c_int {
    // SAFETY: the caller's pattern, match and name.
    respond(|| unsafe {
        get(Groups::new(subject, ovector, count)?.first_set(entries(code, name)?)?, out)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre_get_substring_list(
    subject: *const u8,
    ovector: *const c_int,
    count: c_int,
    list: Out<'_, *mut *const u8>,
) -> c_int {
    respond(|| {
        // SAFETY: the caller's match.
        let groups = unsafe { Groups::new(subject, ovector, count) }?;
        let texts: Vec<_> = (0..groups.pairs.len()).flat_map(|group| groups.text(group)).collect();
        let list = list.ok_or(error::NULL)?;
        let block = hooks::allocate(list_size(&texts)).ok_or(error::NO_MEMORY)?;
        // SAFETY: the block is new, and has that size.
        list.write(unsafe { write_list(block, &texts) });
        Ok(0)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre_get_stringnumber(code: *const Header, name: *const u8) -> c_int {
    respond(|| {
        // SAFETY: the caller's pattern and name.
        let first = unsafe { entries(code, name) }?.groups().next();
        Ok(first.ok_or(error::NO_SUBSTRING)? as c_int)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pcre_get_stringtable_entries(
    code: *const Header,
    name: *const u8,
    first: Out<'_, *const u8>,
    last: Out<'_, *const u8>,
) -> c_int {
    // SAFETY: the caller's pattern and name.
    respond(|| Ok(unsafe { entries(code, name) }?.report(first, last)))
}
