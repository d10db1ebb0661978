//! The bytes of a `str` or of a buffer, and pieces of them as Python objects.

use std::ops::Range;

use pawl::CaptureLocations;
use pyo3::buffer::PyUntypedBuffer;
use pyo3::exceptions::{PyTypeError, PyUnicodeEncodeError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};
use pyo3::{ffi, intern};

use crate::errors;
use crate::offsets::{self, Cursor, STRIDE};

/// A `str` as UTF-8, with any surrogate in three bytes, or a buffer as it is.
pub struct Subject<'a> {
    /// It may point into `holder`, so it is lent for no longer than `self`.
    bytes: &'a [u8],
    /// What Python takes for its length.
    chars: usize,
    pub is_text: bool,
    _holder: Option<Box<dyn Send + Sync>>,
}

/// The part of a subject that `pos` and `endpos` leave.
#[derive(Clone, Copy)]
pub struct Window {
    pub start: Cursor,
    pub end: Cursor,
}

impl Window {
    pub fn is_reversed(&self) -> bool {
        self.start.char > self.end.char
    }
}

impl<'a> Subject<'a> {
    /// The subject for a pattern that is a `str` if `is_text`, and otherwise `bytes`.
    #[inline]
    pub fn of_kind(object: &'a Bound<'_, PyAny>, is_text: bool) -> PyResult<Subject<'a>> {
        let subject = Subject::of(object)?;
        if subject.is_text == is_text { Ok(subject) } else { Err(errors::of_wrong_kind(is_text)) }
    }

    #[inline]
    pub fn of(object: &'a Bound<'_, PyAny>) -> PyResult<Subject<'a>> {
        if let Some(string) = as_string(object) {
            return Subject::of_string(string);
        }
        match object.cast::<PyBytes>().map(PyBytesMethods::as_bytes) {
            Ok(bytes) => Ok(Subject { bytes, chars: bytes.len(), is_text: false, _holder: None }),
            Err(_) => Subject::of_buffer(object),
        }
    }

    #[inline]
    fn of_string(string: &'a Bound<'_, PyString>) -> PyResult<Subject<'a>> {
        // SAFETY: it is a `str`, whose length this cannot fail to give.
        let chars = unsafe { ffi::PyUnicode_GetLength(string.as_ptr()) } as usize;
        let encoded = match offsets::encoded(string) {
            Some(encoded) => encoded,
            None => match string.to_str().map(str::as_bytes) {
                Ok(bytes) => return Ok(Subject { bytes, chars, is_text: true, _holder: None }),
                Err(error) => encode_surrogates(string, chars, error)?,
            },
        };
        // SAFETY: `bytes` neither change nor move, and the holder keeps them.
        let bytes = unsafe { &*std::ptr::from_ref(encoded.as_bytes()) };
        Ok(Subject { bytes, chars, is_text: true, _holder: Some(Box::new(encoded.unbind())) })
    }

    fn of_buffer(object: &Bound<'_, PyAny>) -> PyResult<Subject<'a>> {
        let buffer = PyUntypedBuffer::get(object).ok().filter(PyUntypedBuffer::is_c_contiguous);
        let Some(buffer) = buffer else {
            let name = object.get_type().name()?;
            let message = format!("expected string or bytes-like object, got '{name}'");
            return Err(PyTypeError::new_err(message));
        };
        let bytes = match buffer.len_bytes() {
            0 => &[],
            // SAFETY: the memory stays where it is until the buffer is released. As with `hashlib`,
            // the caller must not write to it from another thread during a search.
            len => unsafe { std::slice::from_raw_parts(buffer.buf_ptr().cast::<u8>(), len) },
        };
        Ok(Subject { bytes, chars: bytes.len(), is_text: false, _holder: Some(Box::new(buffer)) })
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        self.bytes
    }

    /// Lets it outlive the borrow of its object.
    ///
    /// # Safety
    ///
    /// The caller keeps that object for longer than the result.
    pub unsafe fn unbind(self) -> Subject<'static> {
        // SAFETY: the bytes are the object's or the holder's, and neither moves them.
        let bytes = unsafe { &*std::ptr::from_ref(self.bytes) };
        Subject { bytes, chars: self.chars, is_text: self.is_text, _holder: self._holder }
    }

    /// Whether each character is one byte.
    #[inline]
    fn is_narrow(&self) -> bool {
        self.chars == self.bytes.len()
    }

    pub fn whole(&self) -> Window {
        Window {
            start: Cursor::default(),
            end: Cursor { char: self.chars, byte: self.bytes.len() },
        }
    }

    /// The window of `object`, which this was made of. As in `re`, each end is clamped.
    #[inline]
    pub fn window(&self, object: &Bound<'_, PyAny>, pos: isize, endpos: isize) -> Window {
        let place = |offset: isize| match offset.max(0) as usize {
            char if char >= self.chars => self.whole().end,
            char if self.is_narrow() => Cursor::narrow(char),
            char if char < STRIDE => Cursor::default().forward_to(self.bytes, char),
            char => offsets::locate(object, self.bytes, char),
        };
        Window { start: place(pos), end: place(endpos) }
    }

    /// `groups` as Python counts them. `cursor` is near them.
    #[inline]
    pub fn in_chars(&self, groups: CaptureLocations, cursor: &mut Cursor) -> CaptureLocations {
        if self.is_narrow() { groups } else { cursor.convert(self.bytes, &groups) }
    }

    /// The bytes `range` of `object`, which this was made of.
    #[inline]
    pub fn piece<'py>(
        &self,
        object: &Bound<'py, PyAny>,
        range: Range<usize>,
    ) -> PyResult<Bound<'py, PyAny>> {
        match self.is_text && self.is_narrow() {
            true => substring(object, range),
            false if range.len() == self.bytes.len() => slice(object, 0..self.chars),
            false => new_text(object.py(), &self.bytes[range], self.is_text),
        }
    }
}

#[inline]
pub fn as_string<'a, 'py>(object: &'a Bound<'py, PyAny>) -> Option<&'a Bound<'py, PyString>> {
    // The exact test needs no call into the interpreter.
    object.cast_exact().or_else(|_| object.cast()).ok()
}

#[cold]
fn encode_surrogates<'py>(
    string: &Bound<'py, PyString>,
    chars: usize,
    error: PyErr,
) -> PyResult<Bound<'py, PyBytes>> {
    let py = string.py();
    if !error.is_instance_of::<PyUnicodeEncodeError>(py) {
        return Err(error);
    }
    let encode = py.get_type::<PyString>().getattr(intern!(py, "encode"))?;
    let encoded = encode.call1((string, "utf-8", "surrogatepass"))?.cast_into()?;
    if chars >= STRIDE {
        offsets::remember_encoded(string, &encoded);
    }
    Ok(encoded)
}

/// The characters `range` of `object`, as a plain `str` or `bytes`. A buffer may have shrunk.
#[inline]
pub fn slice<'py>(object: &Bound<'py, PyAny>, range: Range<usize>) -> PyResult<Bound<'py, PyAny>> {
    if as_string(object).is_some() {
        return substring(object, range);
    }
    let subject = Subject::of(object)?;
    let bytes = subject.bytes.get(range.start..range.end.min(subject.chars)).unwrap_or_default();
    match bytes.len() == subject.chars && object.is_exact_instance_of::<PyBytes>() {
        true => Ok(object.clone()),
        false => new_text(object.py(), bytes, false),
    }
}

#[inline]
fn substring<'py>(string: &Bound<'py, PyAny>, range: Range<usize>) -> PyResult<Bound<'py, PyAny>> {
    let (start, end) = (range.start as isize, range.end as isize);
    // SAFETY: both callers pass a `str`. The function checks the range, and gives a new reference.
    unsafe {
        Bound::from_owned_ptr_or_err(
            string.py(),
            ffi::PyUnicode_Substring(string.as_ptr(), start, end),
        )
    }
}

/// A `str` of `bytes` if `is_text`, and otherwise a `bytes`.
pub fn new_text<'py>(py: Python<'py>, bytes: &[u8], is_text: bool) -> PyResult<Bound<'py, PyAny>> {
    if !is_text {
        return Ok(PyBytes::new(py, bytes).into_any());
    }
    let (start, len, errors) = (bytes.as_ptr().cast(), bytes.len() as isize, c"surrogatepass");
    // SAFETY: the pointer and the length are those of a slice, and the result is a new reference.
    unsafe {
        Bound::from_owned_ptr_or_err(py, ffi::PyUnicode_DecodeUTF8(start, len, errors.as_ptr()))
    }
}
