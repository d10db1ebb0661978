//! The C library as a caller sees it, and an allocator that keeps books.
//!
//! The targets that use this must not use the test kit, whose PCRE2 has the same symbols.
#![allow(dead_code, reason = "each target calls only some of the functions")]

use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::ffi::{c_int, c_void};
use std::ptr::null_mut;

use pawl_pcre as _;

pub type Object = *mut c_void;
pub type Callout = unsafe extern "C" fn(Object, Object) -> c_int;
type Allocate = unsafe extern "C" fn(usize, Object) -> Object;
type Release = unsafe extern "C" fn(Object, Object);
type Text = *const u8;

pub const UNSET: usize = usize::MAX;
/// Keeps a catastrophic pattern from taking a campaign's time.
pub const MATCH_LIMIT: u32 = 2_000;

#[rustfmt::skip]
unsafe extern "C" {
    fn malloc(size: usize) -> Object;
    fn free(block: Object);
    fn pcre2_general_context_create_8(allocate: Allocate, release: Release, data: Object) -> Object;
    fn pcre2_general_context_free_8(memory: Object);
    pub fn pcre2_compile_context_create_8(memory: Object) -> Object;
    pub fn pcre2_compile_context_free_8(context: Object);
    pub fn pcre2_set_newline_8(context: Object, newline: u32) -> c_int;
    pub fn pcre2_compile_8(pattern: Text, length: usize, options: u32, error: *mut c_int, at: *mut usize, context: Object) -> Object;
    pub fn pcre2_code_copy_8(code: Object) -> Object;
    pub fn pcre2_code_free_8(code: Object);
    pub fn pcre2_jit_compile_8(code: Object, options: u32) -> c_int;
    pub fn pcre2_callout_enumerate_8(code: Object, visit: Callout, data: Object) -> c_int;
    pub fn pcre2_match_context_create_8(memory: Object) -> Object;
    pub fn pcre2_match_context_free_8(context: Object);
    pub fn pcre2_set_match_limit_8(context: Object, limit: u32) -> c_int;
    pub fn pcre2_set_depth_limit_8(context: Object, limit: u32) -> c_int;
    pub fn pcre2_set_callout_8(context: Object, callout: Option<Callout>, data: Object) -> c_int;
    pub fn pcre2_set_substitute_callout_8(context: Object, callout: Option<Callout>, data: Object) -> c_int;
    pub fn pcre2_match_data_create_8(pairs: u32, memory: Object) -> Object;
    pub fn pcre2_match_data_free_8(data: Object);
    pub fn pcre2_get_ovector_pointer_8(data: Object) -> *const [usize; 2];
    pub fn pcre2_match_8(code: Object, subject: Text, length: usize, start: usize, options: u32, data: Object, context: Object) -> c_int;
    pub fn pcre2_dfa_match_8(code: Object, subject: Text, length: usize, start: usize, options: u32, data: Object, context: Object, workspace: *mut c_int, count: usize) -> c_int;
    pub fn pcre2_substitute_8(code: Object, subject: Text, length: usize, start: usize, options: u32, data: Object, context: Object, template: Text, template_length: usize, output: *mut u8, room: *mut usize) -> c_int;
    pub fn pcre2_substring_get_bynumber_8(data: Object, group: u32, text: *mut *mut u8, length: *mut usize) -> c_int;
    pub fn pcre2_substring_free_8(text: *mut u8);
    pub fn pcre2_substring_list_get_8(data: Object, list: *mut Object, lengths: *mut Object) -> c_int;
    pub fn pcre2_substring_list_free_8(list: Object);
    pub fn pcre2_serialize_encode_8(codes: *const Object, count: c_int, bytes: *mut *mut u8, size: *mut usize, memory: Object) -> c_int;
    pub fn pcre2_serialize_decode_8(codes: *mut Object, room: c_int, bytes: Text, memory: Object) -> c_int;
    pub fn pcre2_serialize_free_8(bytes: *mut u8);
    pub fn pcre_compile(pattern: Text, options: c_int, error: *mut Text, at: *mut c_int, tables: Text) -> *mut u8;
    pub fn pcre_exec(code: Text, extra: *const [usize; 8], subject: Text, length: c_int, start: c_int, options: c_int, ovector: *mut c_int, count: c_int) -> c_int;
    pub fn pcre_get_stringnumber(code: Text, name: Text) -> c_int;
    pub static pcre_free: unsafe extern "C" fn(Object);
}

/// A caller's allocator.
#[derive(Default)]
pub struct Books {
    live: RefCell<HashSet<Object>>,
    /// If this is n, the nth allocation from now fails.
    pub fails_in: Cell<u8>,
}

impl Books {
    /// Gives `work` a general context, and checks that each block is returned, and only once.
    pub fn audit(work: impl FnOnce(&Books, Object)) {
        let books = Books::default();
        // SAFETY: `books` outlives the context, which is freed once.
        unsafe {
            let data = (&raw const books).cast_mut().cast();
            let memory = pcre2_general_context_create_8(allocate, release, data);
            work(&books, memory);
            pcre2_general_context_free_8(memory);
        }
        assert_eq!(books.live.borrow().len(), 0, "blocks have leaked");
    }
}

unsafe extern "C" fn allocate(size: usize, books: Object) -> Object {
    // SAFETY: `audit` gave this pointer, and `malloc` takes any size.
    let (books, block) = unsafe { (&*books.cast::<Books>(), || malloc(size)) };
    if books.fails_in.replace(books.fails_in.get().saturating_sub(1)) == 1 {
        return null_mut();
    }
    let block = block();
    books.live.borrow_mut().insert(block);
    block
}

unsafe extern "C" fn release(block: Object, books: Object) {
    // SAFETY: `audit` gave `books`, and a block that they list came from `malloc`.
    unsafe {
        let is_ours = (*books.cast::<Books>()).live.borrow_mut().remove(&block);
        assert!(is_ours || block.is_null(), "a block is freed that is not live");
        free(block);
    }
}

/// The parts of `data` between zero bytes, each in a block of its own, whose ends the sanitizer guards.
pub fn parts<const N: usize>(data: &[u8]) -> [Box<[u8]>; N] {
    let mut parts = data.splitn(N, |&byte| byte == 0);
    [(); N].map(|()| parts.next().unwrap_or_default().into())
}

/// Compiles `pattern`. Null if that fails, with the error checked.
///
/// # Safety
///
/// `context` is null or a live compile context.
pub unsafe fn compile(pattern: &[u8], options: u32, context: Object) -> Object {
    let (mut error, mut at) = (0, 0);
    // SAFETY: the caller's promise, and the length is the pattern's.
    let code = unsafe {
        pcre2_compile_8(pattern.as_ptr(), pattern.len(), options, &mut error, &mut at, context)
    };
    assert!(!code.is_null() || (error != 0 && at <= pattern.len()), "error {error} at {at}");
    code
}

/// Checks that the pairs which a search reported with `status` lie in a subject of `length` bytes.
///
/// # Safety
///
/// `data` is the live match data of that search.
pub unsafe fn check_offsets(status: c_int, data: Object, length: usize) {
    // SAFETY: a positive status is a number of pairs that were set.
    let pairs = unsafe {
        std::slice::from_raw_parts(pcre2_get_ovector_pointer_8(data), status.max(0) as usize)
    };
    assert!(pairs.as_flattened().iter().all(|&at| at <= length || at == UNSET), "{pairs:?}");
}
