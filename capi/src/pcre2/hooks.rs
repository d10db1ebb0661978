//! The functions that a caller can put in a match context, and the blocks that they are shown.

use std::ffi::{c_int, c_void};

/// A caller's function that is shown a block.
pub type Visit<B> = unsafe extern "C" fn(&mut B, *mut c_void) -> c_int;

/// Such a function, with the pointer that it wants back.
#[derive(Debug)]
pub struct Hook<B>(Visit<B>, *mut c_void);

impl<B> Hook<B> {
    pub fn new(function: Option<Visit<B>>, data: *mut c_void) -> Option<Hook<B>> {
        function.map(|function| Hook(function, data))
    }

    pub fn show(&self, mut block: B) -> c_int {
        // SAFETY: the caller gave us this function for blocks of this kind.
        unsafe { self.0(&mut block, self.1) }
    }
}

impl<B> Clone for Hook<B> {
    fn clone(&self) -> Hook<B> {
        Hook(self.0, self.1)
    }
}

/// The three fields that describe a callout's string, in both kinds of block.
#[derive(Debug, Default)]
#[repr(C)]
pub struct CalloutString {
    pub offset: usize,
    pub length: usize,
    pub text: *const u8,
}

/// A `pcre2_callout_block`.
#[derive(Debug)]
#[repr(C)]
pub struct CalloutBlock {
    pub version: u32,
    pub number: u32,
    pub capture_top: u32,
    pub capture_last: u32,
    pub ovector: *mut [usize; 2],
    pub mark: *const u8,
    pub subject: *const u8,
    pub subject_length: usize,
    pub start: usize,
    pub position: usize,
    pub next_item: usize,
    pub next_item_length: usize,
    pub string: CalloutString,
    pub flags: u32,
}

/// Writes text in another case if it fits, and returns the room that it needs, or all ones.
pub type CaseCallout =
    unsafe extern "C" fn(*const u8, usize, *mut u8, usize, c_int, *mut c_void) -> usize;

/// A `pcre2_substitute_callout_block`.
#[derive(Debug)]
#[repr(C)]
pub struct SubstituteBlock {
    pub version: u32,
    pub input: *const u8,
    pub output: *const u8,
    pub output_offsets: [usize; 2],
    pub ovector: *mut [usize; 2],
    pub pairs: u32,
    pub count: u32,
}
