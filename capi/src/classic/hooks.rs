//! The global variables through which a program replaces the allocator and receives callouts.

use std::ffi::{c_int, c_void};
use std::ptr::NonNull;

/// A `pcre_callout_block`.
#[repr(C)]
pub struct CalloutBlock {
    pub version: c_int,
    pub number: c_int,
    pub ovector: *mut [c_int; 2],
    pub subject: *const u8,
    pub subject_length: c_int,
    pub start: c_int,
    pub position: c_int,
    pub capture_top: c_int,
    pub capture_last: c_int,
    pub data: *mut c_void,
    pub next_item: c_int,
    pub next_item_length: c_int,
    pub mark: *const u8,
}

type Allocate = unsafe extern "C" fn(usize) -> *mut c_void;
type Release = unsafe extern "C" fn(*mut c_void);
pub type Callout = unsafe extern "C" fn(&mut CalloutBlock) -> c_int;

#[unsafe(export_name = "pcre_malloc")]
static mut ALLOCATE: Option<Allocate> = Some(libc::malloc);
#[unsafe(export_name = "pcre_free")]
static mut RELEASE: Option<Release> = Some(libc::free);
#[unsafe(export_name = "pcre_callout")]
static mut CALLOUT: Option<Callout> = None;

// These three serve a library that recurses. They may be set, and are never called.
#[unsafe(export_name = "pcre_stack_malloc")]
static mut STACK_ALLOCATE: Option<Allocate> = Some(libc::malloc);
#[unsafe(export_name = "pcre_stack_free")]
static mut STACK_RELEASE: Option<Release> = Some(libc::free);
#[unsafe(export_name = "pcre_stack_guard")]
static mut STACK_GUARD: Option<unsafe extern "C" fn() -> c_int> = None;

/// `size` bytes from `pcre_malloc`.
pub fn allocate(size: usize) -> Option<NonNull<u8>> {
    // SAFETY: a program sets the hook only while no call is running, to something like `malloc`.
    NonNull::new(unsafe { ALLOCATE?(size) }.cast())
}

/// A block from `pcre_malloc` that holds `value`.
pub fn boxed<T>(value: T) -> Option<NonNull<T>> {
    let block = allocate(size_of::<T>())?.cast();
    // SAFETY: the block is new, has that size, and is aligned for anything.
    unsafe { block.write(value) };
    Some(block)
}

/// The program's callout function.
#[inline]
pub fn callout() -> Option<Callout> {
    // SAFETY: a program sets the hook only while no other thread is in a call.
    unsafe { CALLOUT }
}

/// Exports functions that pass their argument to `pcre_free`.
macro_rules! export_frees {
    ($($name:ident),*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name(block: *mut c_void) {
            // SAFETY: the hook is like `free`, and the caller gives up a block from `pcre_malloc`.
            unsafe {
                if let (false, Some(release)) = (block.is_null(), RELEASE) {
                    release(block);
                }
            }
        }
    )*};
}

export_frees!(pcre_free_substring, pcre_free_substring_list, pcre_free_study, pcre_jit_stack_free);
