//! The structs of Arrow's C data and stream interfaces. Dropping one releases it.
//!
//! The arrow crates have them too, but only for streams of tables, and at more than twice the build
//! time of all the rest.

use std::ffi::{c_char, c_int, c_void};

#[repr(C)]
pub struct Schema {
    pub format: *const c_char,
    pub name: *const c_char,
    pub metadata: *const c_char,
    pub flags: i64,
    pub n_children: i64,
    pub children: *mut *mut Schema,
    pub dictionary: *mut Schema,
    pub release: Option<unsafe extern "C" fn(*mut Schema)>,
    pub private_data: *mut c_void,
}

#[repr(C)]
pub struct Array {
    pub length: i64,
    pub null_count: i64,
    pub offset: i64,
    pub n_buffers: i64,
    pub n_children: i64,
    pub buffers: *mut *const c_void,
    pub children: *mut *mut Array,
    pub dictionary: *mut Array,
    pub release: Option<unsafe extern "C" fn(*mut Array)>,
    pub private_data: *mut c_void,
}

#[repr(C)]
pub struct Stream {
    pub get_schema: Option<unsafe extern "C" fn(*mut Stream, *mut Schema) -> c_int>,
    pub get_next: Option<unsafe extern "C" fn(*mut Stream, *mut Array) -> c_int>,
    pub get_last_error: Option<unsafe extern "C" fn(*mut Stream) -> *const c_char>,
    pub release: Option<unsafe extern "C" fn(*mut Stream)>,
    pub private_data: *mut c_void,
}

macro_rules! released_on_drop {
    ($($name:ident),*) => {$(
        /// One that is released.
        impl Default for $name {
            fn default() -> $name {
                // SAFETY: every field is a number, a raw pointer or an optional function.
                unsafe { std::mem::zeroed() }
            }
        }

        impl Drop for $name {
            fn drop(&mut self) {
                // SAFETY: the interface asks the owner to call this once.
                self.release.map(|release| unsafe { release(self) });
            }
        }

        // SAFETY: the interface lets it be moved, and released from any thread.
        unsafe impl Send for $name {}
    )*};
}

released_on_drop!(Schema, Array, Stream);
