//! A column of texts from the Arrow PyCapsule interface, read where it lies.

use std::ffi::{CStr, c_int};

use pyo3::exceptions::{PyOSError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use super::abi::{Array, Schema, Stream};
use crate::errors;

/// The arrays of a column, which stay alive as long as this does.
pub struct Imported {
    layout: Layout,
    arrays: Vec<Array>,
}

#[derive(Clone, Copy, Eq, PartialEq)]
enum Layout {
    Null,
    Small,
    Large,
    Views,
}

/// One array of a column.
pub struct Chunk<'a> {
    pub len: usize,
    /// Rows before this belong to other slices of the buffers.
    offset: usize,
    validity: Option<&'a [u8]>,
    texts: Texts<'a>,
}

enum Texts<'a> {
    Null,
    Small(&'a [[u8; 4]], &'a [u8]),
    Large(&'a [[u8; 8]], &'a [u8]),
    Views(&'a [[u8; 16]], Vec<&'a [u8]>),
}

/// The most bytes that a view holds by itself.
const INLINE: usize = 12;

impl Imported {
    /// Takes a column of strings if `is_text`, and otherwise one of binaries.
    pub fn of(column: &Bound<'_, PyAny>, is_text: bool) -> PyResult<Imported> {
        if let Some(export) = column.getattr_opt("__arrow_c_stream__")? {
            return Imported::of_stream(take(&export.call0()?, c"arrow_array_stream")?, is_text);
        }
        let Some(export) = column.getattr_opt("__arrow_c_array__")? else {
            let name = column.get_type().name()?;
            return Err(PyTypeError::new_err(format!("expected an Arrow column, got '{name}'")));
        };
        let capsules = export.call0()?;
        let layout = Layout::of(&take(&capsules.get_item(0)?, c"arrow_schema")?, is_text)?;
        Ok(Imported { layout, arrays: vec![take(&capsules.get_item(1)?, c"arrow_array")?] })
    }

    fn of_stream(mut stream: Stream, is_text: bool) -> PyResult<Imported> {
        let (Some(get_schema), Some(get_next), Some(_)) =
            (stream.get_schema, stream.get_next, stream.release)
        else {
            return Err(PyValueError::new_err("the column's stream has been read already"));
        };
        let mut schema = Schema::default();
        // SAFETY: the stream is not released, and this is room for a schema.
        check(unsafe { get_schema(&mut stream, &mut schema) }, &mut stream)?;
        let (layout, mut arrays) = (Layout::of(&schema, is_text)?, Vec::new());
        loop {
            let mut array = Array::default();
            // SAFETY: as above, for an array.
            check(unsafe { get_next(&mut stream, &mut array) }, &mut stream)?;
            if array.release.is_none() {
                return Ok(Imported { layout, arrays });
            }
            arrays.push(array);
        }
    }

    pub fn chunks(&self) -> Vec<Chunk<'_>> {
        // SAFETY: each array came with the schema that gave the layout.
        self.arrays.iter().map(|array| unsafe { Chunk::of(array, self.layout) }).collect()
    }
}

/// Moves the struct out of a capsule, whose `name` says that it is a `T`.
fn take<T: Default>(capsule: &Bound<'_, PyAny>, name: &CStr) -> PyResult<T> {
    let pointer = capsule.cast::<PyCapsule>()?.pointer_checked(Some(name))?;
    // SAFETY: the name has been checked. A released struct is left for the capsule's destructor.
    Ok(unsafe { pointer.cast::<T>().replace(T::default()) })
}

fn check(code: c_int, stream: &mut Stream) -> PyResult<()> {
    if code == 0 {
        return Ok(());
    }
    // SAFETY: the last call failed, so this gives a C string or null.
    let message = unsafe {
        let message = stream.get_last_error.map(|get| get(stream)).filter(|text| !text.is_null());
        message.map_or(c"the column could not be read", |text| CStr::from_ptr(text))
    };
    Err(PyOSError::new_err((code, message.to_string_lossy().into_owned())))
}

impl Layout {
    fn of(schema: &Schema, wants_text: bool) -> PyResult<Layout> {
        if schema.release.is_none() {
            return Err(PyValueError::new_err("the column's schema has been released"));
        }
        // SAFETY: a schema that is not released has a format.
        let format = unsafe { CStr::from_ptr(schema.format) }.to_string_lossy();
        let (layout, is_text) = match &*format {
            _ if !schema.dictionary.is_null() => {
                let message = "the column is categorical: cast it to strings first";
                return Err(PyTypeError::new_err(message));
            }
            "n" => (Layout::Null, wants_text),
            "u" | "z" => (Layout::Small, format == "u"),
            "U" | "Z" => (Layout::Large, format == "U"),
            "vu" | "vz" => (Layout::Views, format == "vu"),
            _ => {
                let message =
                    format!("expected a column of strings, got the Arrow format {format:?}");
                return Err(PyTypeError::new_err(message));
            }
        };
        if is_text == wants_text { Ok(layout) } else { Err(errors::of_wrong_kind(wants_text)) }
    }
}

/// The first `len` items of a buffer. They are arrays of bytes, so any address will do.
///
/// # Safety
///
/// Unless `len` is 0, the array has that buffer, and the buffer has that many.
unsafe fn buffer<const N: usize>(array: &Array, index: usize, len: usize) -> &[[u8; N]] {
    match len {
        0 => &[],
        // SAFETY: the caller says so, and the memory lives until the array is released.
        _ => unsafe { std::slice::from_raw_parts(array.buffers.add(index).read().cast(), len) },
    }
}

impl<'a> Chunk<'a> {
    /// # Safety
    ///
    /// `array` has this layout.
    unsafe fn of(array: &'a Array, layout: Layout) -> Chunk<'a> {
        let (len, offset) = (array.length as usize, array.offset as usize);
        let rows = offset + len;
        if len == 0 || layout == Layout::Null {
            return Chunk { len, offset, validity: None, texts: Texts::Null };
        }
        // SAFETY: these are the buffers and the sizes that Arrow's format gives each layout.
        unsafe {
            let bytes = |index, len| buffer::<1>(array, index, len).as_flattened();
            let has_nulls = array.null_count != 0 && !array.buffers.read().is_null();
            let texts = match layout {
                Layout::Small => {
                    let ends = buffer(array, 1, rows + 1);
                    Texts::Small(ends, bytes(2, small(ends[rows])))
                }
                Layout::Large => {
                    let ends = buffer(array, 1, rows + 1);
                    Texts::Large(ends, bytes(2, large(ends[rows])))
                }
                _ => {
                    let last = array.n_buffers as usize - 1;
                    let sizes = buffer(array, last, last - 2).iter();
                    let data = sizes.zip(2..).map(|(&size, index)| bytes(index, large(size)));
                    Texts::Views(buffer(array, 1, rows), data.collect())
                }
            };
            Chunk { len, offset, validity: has_nulls.then(|| bytes(0, rows.div_ceil(8))), texts }
        }
    }

    /// Unless `row` is null: its buffer from where its text begins, and the length of that text.
    #[inline(always)]
    pub fn get(&self, row: usize) -> Option<(&'a [u8], usize)> {
        let row = self.offset + row;
        if self.validity.is_some_and(|bits| bits[row / 8] >> (row % 8) & 1 == 0) {
            return None;
        }
        let between = |data: &'a [u8], start: usize, end: usize| (&data[start..], end - start);
        Some(match self.texts {
            Texts::Null => return None,
            Texts::Small(ends, data) => between(data, small(ends[row]), small(ends[row + 1])),
            Texts::Large(ends, data) => between(data, large(ends[row]), large(ends[row + 1])),
            Texts::Views(views, ref data) => {
                let field = |index: usize| small(views[row].as_chunks().0[index]);
                match field(0) {
                    len @ ..=INLINE => (&views[row][4..4 + len], len),
                    len => (&data[field(2)][field(3)..], len),
                }
            }
        })
    }
}

#[inline(always)]
fn small(bytes: [u8; 4]) -> usize {
    u32::from_ne_bytes(bytes) as usize
}

#[inline(always)]
fn large(bytes: [u8; 8]) -> usize {
    u64::from_ne_bytes(bytes) as usize
}
