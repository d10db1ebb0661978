//! Between Python's offsets, which count characters, and those of UTF-8.
//!
//! A search moves a [`Cursor`] over the text that it has read anyway. Only a `pos` far into a string
//! needs more: a lexer gives one at every call, so the last few such strings have an index.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use pawl::CaptureLocations;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

/// The characters between two marks of an index, and the most that are counted without one.
pub const STRIDE: usize = 256;
const MOST_STRINGS: usize = 8;

/// One place in a text, counted both ways.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    pub char: usize,
    pub byte: usize,
}

fn starts_char(byte: u8) -> bool {
    byte & 0xC0 != 0x80
}

pub fn count_chars(text: &[u8]) -> usize {
    // Sums that fit a byte are vectorised well.
    let count = |part: &[u8]| part.iter().map(|&byte| u8::from(starts_char(byte))).sum::<u8>();
    text.chunks(192).map(count).map(usize::from).sum()
}

impl Cursor {
    /// The place `offset` in a text that has a byte for each character.
    pub fn narrow(offset: usize) -> Cursor {
        Cursor { char: offset, byte: offset }
    }

    /// Moves to `byte`, and gives the characters before it.
    pub fn seek(&mut self, text: &[u8], byte: usize) -> usize {
        match byte >= self.byte {
            true => self.char += count_chars(&text[self.byte..byte]),
            false => self.char -= count_chars(&text[byte..self.byte]),
        }
        self.byte = byte;
        self.char
    }

    /// `groups` in characters. The cursor ends somewhere near them.
    pub fn convert(&mut self, text: &[u8], groups: &CaptureLocations) -> CaptureLocations {
        let mut convert = |(start, end)| (self.seek(text, start), self.seek(text, end));
        groups.iter().map(|span| span.map(&mut convert)).collect()
    }

    /// The place of the character `char`, which is not before this one or past the end.
    pub fn forward_to(self, text: &[u8], char: usize) -> Cursor {
        let (mut byte, mut left) = (self.byte, char - self.char);
        while left > 0 {
            (byte, left) = (byte + left, left - count_chars(&text[byte..byte + left]));
        }
        byte += text[byte..].iter().take_while(|&&byte| !starts_char(byte)).count();
        Cursor { char, byte }
    }
}

/// What is remembered of a string.
struct Known {
    /// Strings take no weak references, so this is what keeps its address from being used again.
    string: Py<PyAny>,
    /// Its UTF-8, if it has surrogates. Python keeps that of any other string.
    encoded: Option<Py<PyBytes>>,
    /// The offset of every [`STRIDE`]th character, as far as has been needed.
    marks: Vec<usize>,
    last: Cursor,
}

/// The most recent first. No Python code runs under this lock.
static KNOWN: Mutex<VecDeque<Known>> = Mutex::new(VecDeque::new());
static HAS_ENCODED: AtomicBool = AtomicBool::new(false);

fn known() -> MutexGuard<'static, VecDeque<Known>> {
    KNOWN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The place of the character `char` in `string`, whose UTF-8 is `text`.
pub fn locate(string: &Bound<'_, PyAny>, text: &[u8], char: usize) -> Cursor {
    with_entry(string, |Known { marks, last, .. }| {
        if !(last.char..last.char + STRIDE).contains(&char) {
            let mark = |marks: &[usize], index| Cursor { char: index * STRIDE, byte: marks[index] };
            for index in marks.len()..=char / STRIDE {
                marks.push(mark(marks, index - 1).forward_to(text, index * STRIDE).byte);
            }
            *last = mark(marks, char / STRIDE);
        }
        *last = last.forward_to(text, char);
        *last
    })
}

/// The UTF-8 that was [remembered](remember_encoded) for `string`.
#[inline]
pub fn encoded<'py>(string: &Bound<'py, PyAny>) -> Option<Bound<'py, PyBytes>> {
    let known = HAS_ENCODED.load(Relaxed).then(known)?;
    let entry = known.iter().find(|entry| entry.string.is(string))?;
    Some(entry.encoded.as_ref()?.bind(string.py()).clone())
}

pub fn remember_encoded(string: &Bound<'_, PyAny>, encoded: &Bound<'_, PyBytes>) {
    with_entry(string, |entry| entry.encoded = Some(encoded.clone().unbind()));
    HAS_ENCODED.store(true, Relaxed);
}

#[inline]
fn with_entry<T>(string: &Bound<'_, PyAny>, work: impl FnOnce(&mut Known) -> T) -> T {
    // Dropped after the lock, since a subclass of `str` can have a `__del__`.
    let _evicted;
    let mut known = known();
    match known.iter().position(|entry| entry.string.is(string)) {
        Some(index) => known.swap(0, index),
        None => _evicted = admit(&mut known, string),
    }
    work(&mut known[0])
}

/// Puts `string` first, and takes out the oldest and those that nothing else refers to.
#[cold]
fn admit(known: &mut VecDeque<Known>, string: &Bound<'_, PyAny>) -> Vec<Known> {
    // SAFETY: the entry owns a reference, and `string` shows that the thread is attached.
    let is_wanted = |entry: &Known| unsafe { pyo3::ffi::Py_REFCNT(entry.string.as_ptr()) > 1 };
    let (mut kept, mut evicted): (Vec<_>, Vec<_>) = known.drain(..).partition(is_wanted);
    evicted.extend(kept.drain(kept.len().min(MOST_STRINGS - 1)..));
    HAS_ENCODED.store(kept.iter().any(|entry| entry.encoded.is_some()), Relaxed);
    let string = string.clone().unbind();
    known.push_back(Known { string, encoded: None, marks: vec![0], last: Cursor::default() });
    known.extend(kept);
    evicted
}

/// Lets go of the strings that have an index.
#[pyfunction]
pub fn forget_strings() {
    HAS_ENCODED.store(false, Relaxed);
    let forgotten = std::mem::take(&mut *known());
    drop(forgotten);
}
