//! Crossing from C: pointers become slices, results become codes, and panics stop here.

use std::ffi::{CStr, c_int, c_void};
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::{self, NonNull};
use std::slice;

use crate::status::{self, Status};

/// A place for a result. It may be null, and may hold anything beforehand.
pub type Out<'a, T> = Option<&'a mut MaybeUninit<T>>;

/// Stores `value`, if the caller wants it.
pub fn put<T>(out: Out<'_, T>, value: T) {
    if let Some(out) = out {
        out.write(value);
    }
}

/// Runs `body`, and turns a panic into `fault`.
#[inline]
pub fn shield<T, E>(fault: E, body: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
    catch_unwind(AssertUnwindSafe(body)).unwrap_or(Err(fault))
}

/// The return value of a PCRE2 function whose work is `body`.
#[inline]
pub fn respond(body: impl FnOnce() -> Result<c_int, Status>) -> c_int {
    shield(status::INTERNAL, body).unwrap_or_else(|status| status)
}

/// The string at `start`. A `length` of `usize::MAX` means up to the first zero byte, and null
/// stands for an empty string only with a length of 0.
///
/// # Safety
///
/// Unless it is null, `start` is readable that far for `'a`.
#[inline]
pub unsafe fn text<'a>(start: *const u8, length: usize) -> Option<&'a [u8]> {
    if start.is_null() {
        return (length == 0).then_some(b"");
    }
    if length == usize::MAX {
        // SAFETY: the caller's promise.
        return Some(unsafe { CStr::from_ptr(start.cast()) }.to_bytes());
    }
    // SAFETY: the caller's promise.
    isize::try_from(length).is_ok().then(|| unsafe { slice::from_raw_parts(start, length) })
}

/// The string from `start` to its first zero byte.
///
/// # Safety
///
/// As for [`text`].
pub unsafe fn c_string<'a>(start: *const u8) -> Option<&'a [u8]> {
    // SAFETY: the caller's promise.
    unsafe { text(start, usize::MAX) }
}

/// The caller's array of `count` items, to be written to.
///
/// # Safety
///
/// Unless it is null, `start` has room for `count` items, and nothing else uses them for `'a`.
#[inline]
pub unsafe fn buffer<'a, T>(start: *mut T, count: usize) -> Option<&'a mut [MaybeUninit<T>]> {
    if start.is_null() {
        return (count == 0).then_some(&mut []);
    }
    let count = count.min(isize::MAX as usize / size_of::<T>());
    // SAFETY: the caller's promise.
    Some(unsafe { slice::from_raw_parts_mut(start.cast(), count) })
}

/// Writes as much of `text` as fits before a closing zero, and says whether that was all of it.
pub fn write_c_string(buffer: &mut [MaybeUninit<u8>], text: &[u8]) -> bool {
    let Some(room) = buffer.len().checked_sub(1) else { return false };
    let length = text.len().min(room);
    buffer[..length].write_copy_of_slice(&text[..length]);
    buffer[length].write(0);
    length == text.len()
}

/// The bytes that [`write_list`] needs.
pub fn list_size(texts: &[&[u8]]) -> usize {
    let pointers = (texts.len() + 1) * size_of::<*const u8>();
    texts.iter().fold(pointers, |size, text| size.saturating_add(text.len() + 1))
}

/// Fills `block` with pointers to `texts`, a null, and then the texts, each with a closing zero.
///
/// # Safety
///
/// `block` is aligned for a pointer, and has [`list_size`] bytes.
pub unsafe fn write_list(block: NonNull<u8>, texts: &[&[u8]]) -> *mut *const u8 {
    let list = block.as_ptr().cast::<*const u8>();
    // SAFETY: the caller's promise.
    unsafe {
        list.add(texts.len()).write(ptr::null());
        let mut next = list.add(texts.len() + 1).cast::<u8>();
        for (index, text) in texts.iter().enumerate() {
            list.add(index).write(next);
            next.copy_from_nonoverlapping(text.as_ptr(), text.len());
            next.add(text.len()).write(0);
            next = next.add(text.len() + 1);
        }
    }
    list
}

/// The answer of an information function, whose C type depends on the question.
#[derive(Clone, Copy, Debug)]
pub enum Answer {
    /// A `uint32_t` or an `int`.
    Word(u32),
    /// A `size_t`.
    Size(usize),
    /// An `unsigned long`.
    Long(u32),
    Pointer(*const u8),
}

impl Answer {
    /// The address of a bitmap, or null.
    pub fn address(bytes: Option<&[u8; 32]>) -> Answer {
        Answer::Pointer(bytes.map_or(ptr::null(), |bytes| bytes.as_ptr()))
    }

    /// Stores the answer.
    ///
    /// # Safety
    ///
    /// `to` points to a variable of the answer's type.
    pub unsafe fn write(self, to: *mut c_void) {
        // SAFETY: the caller's promise.
        unsafe {
            match self {
                Answer::Word(value) => to.cast::<u32>().write(value),
                Answer::Size(value) => to.cast::<usize>().write(value),
                Answer::Long(value) => to.cast::<std::ffi::c_ulong>().write(value.into()),
                Answer::Pointer(value) => to.cast::<*const u8>().write(value),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error_code() {
        assert_eq!(respond(|| panic!("a fault in the engine")), status::INTERNAL);
    }
}
