//! A column of results, which any library can take through the Arrow PyCapsule interface.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::{null, null_mut};
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use super::abi::{Array, Schema, Stream};

const NULLABLE: i64 = 2;

/// The type of a column.
#[derive(Clone, Copy, Eq, PartialEq)]
pub enum Type {
    Boolean,
    Int64,
    String,
    Binary,
    Int64List,
}

/// The memory of one array.
pub struct Data {
    pub len: usize,
    pub null_count: usize,
    pub buffers: Vec<Buffer>,
    /// The items of a list.
    pub items: Option<Arc<Data>>,
}

pub enum Buffer {
    Absent,
    Bytes(Vec<u8>),
    Numbers(Vec<i64>),
}

impl Buffer {
    pub fn bits(flags: &[bool]) -> Buffer {
        let byte = |flags: &[bool]| flags.iter().rfold(0, |byte, &flag| byte << 1 | u8::from(flag));
        Buffer::Bytes(flags.chunks(8).map(byte).collect())
    }

    fn as_ptr(&self) -> *const c_void {
        // An empty vector's address is no place, and consumers check alignment.
        static EMPTY: [i64; 1] = [0];
        match self {
            Buffer::Absent => null(),
            Buffer::Bytes(bytes) if !bytes.is_empty() => bytes.as_ptr().cast(),
            Buffer::Numbers(numbers) if !numbers.is_empty() => numbers.as_ptr().cast(),
            _ => EMPTY.as_ptr().cast(),
        }
    }
}

/// A column of results, with a chunk for each of those that were searched.
#[pyclass(frozen, module = "pawl.columns")]
pub struct Column {
    pub kind: Type,
    pub chunks: Vec<Arc<Data>>,
}

#[pymethods]
impl Column {
    /// Exports the column with its own type, whatever is requested.
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        drop(requested_schema);
        let reader: Reader = (self.kind, self.chunks.clone().into_iter());
        let stream = Stream {
            get_schema: Some(get_schema),
            get_next: Some(get_next),
            get_last_error: Some(get_last_error),
            release: Some(release_stream),
            private_data: Box::into_raw(Box::new(reader)).cast(),
        };
        PyCapsule::new_with_value(py, stream, c"arrow_array_stream")
    }

    fn __len__(&self) -> usize {
        self.chunks.iter().map(|chunk| chunk.len).sum()
    }
}

type Reader = (Type, std::vec::IntoIter<Arc<Data>>);

unsafe extern "C" fn get_schema(stream: *mut Stream, out: *mut Schema) -> c_int {
    // SAFETY: the consumer passes the stream made above, and room for a schema.
    unsafe { out.write(schema((*(*stream).private_data.cast::<Reader>()).0, c"")) };
    0
}

unsafe extern "C" fn get_next(stream: *mut Stream, out: *mut Array) -> c_int {
    // SAFETY: as above, for an array.
    unsafe {
        let (_, chunks) = &mut *(*stream).private_data.cast::<Reader>();
        out.write(chunks.next().map(array).unwrap_or_default());
    }
    0
}

extern "C" fn get_last_error(_: *mut Stream) -> *const c_char {
    null()
}

/// The one child of a list, with the table of pointers that the interface wants.
#[repr(transparent)]
struct Child<T>(*mut T);

impl<T> Child<T> {
    fn new(child: Option<T>) -> Child<T> {
        Child(child.map_or(null_mut(), |child| Box::into_raw(Box::new(child))))
    }
}

impl<T> Drop for Child<T> {
    fn drop(&mut self) {
        if !self.0.is_null() {
            // SAFETY: it came from a box. If the consumer has moved it out, it is marked released.
            drop(unsafe { Box::from_raw(self.0) });
        }
    }
}

fn schema(kind: Type, name: &'static CStr) -> Schema {
    let format = match kind {
        Type::Boolean => c"b",
        Type::Int64 => c"l",
        Type::String => c"U",
        Type::Binary => c"Z",
        Type::Int64List => c"+L",
    };
    let is_list = kind == Type::Int64List;
    let child = Box::into_raw(Box::new(Child::new(is_list.then(|| schema(Type::Int64, c"item")))));
    Schema {
        format: format.as_ptr(),
        name: name.as_ptr(),
        metadata: null(),
        flags: NULLABLE,
        n_children: is_list.into(),
        children: child.cast(),
        dictionary: null_mut(),
        release: Some(release_schema),
        private_data: child.cast(),
    }
}

/// What an exported array owns.
struct Owned {
    buffers: Vec<*const c_void>,
    child: Child<Array>,
    data: Arc<Data>,
}

fn array(data: Arc<Data>) -> Array {
    let buffers = data.buffers.iter().map(Buffer::as_ptr).collect();
    let child = Child::new(data.items.clone().map(array));
    let owned = Box::leak(Box::new(Owned { buffers, child, data }));
    Array {
        length: owned.data.len as i64,
        null_count: owned.data.null_count as i64,
        offset: 0,
        n_buffers: owned.buffers.len() as i64,
        n_children: owned.data.items.is_some().into(),
        buffers: owned.buffers.as_mut_ptr(),
        children: &raw mut owned.child.0,
        dictionary: null_mut(),
        release: Some(release_array),
        private_data: std::ptr::from_mut(owned).cast(),
    }
}

macro_rules! releasers {
    ($($name:ident($target:ty) frees $private:ty,)*) => {$(
        unsafe extern "C" fn $name(target: *mut $target) {
            // SAFETY: this is called once, on a struct whose private data is such a box.
            unsafe {
                drop(Box::from_raw((*target).private_data.cast::<$private>()));
                (*target).release = None;
            }
        }
    )*};
}

releasers! {
    release_stream(Stream) frees Reader,
    release_schema(Schema) frees Child<Schema>,
    release_array(Array) frees Owned,
}
