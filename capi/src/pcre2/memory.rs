//! The caller's allocator, and blocks that remember which allocator they came from.
//!
//! `pcre2_substring_free` and its kin are given nothing but the block, so each block is preceded
//! by a copy of its allocator.

use std::ffi::c_void;
use std::ptr::{self, NonNull};

use crate::boundary::{buffer, write_c_string};

pub type Allocate = unsafe extern "C" fn(usize, *mut c_void) -> *mut c_void;
pub type Release = unsafe extern "C" fn(*mut c_void, *mut c_void);

/// A `pcre2_general_context`. Without functions of the caller's it uses `malloc` and `free`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Allocator {
    allocate: Option<Allocate>,
    release: Option<Release>,
    data: *mut c_void,
}

impl Allocator {
    /// The given allocator, or the default one.
    pub fn or_default(given: Option<&Allocator>) -> Allocator {
        given.copied().unwrap_or_default()
    }

    /// The allocator that `block` came from, or the default one for null.
    ///
    /// # Safety
    ///
    /// `block` is null, or a live result of [`Allocator::block`].
    pub unsafe fn of<T>(block: *const T) -> Allocator {
        if block.is_null() {
            return Allocator::default();
        }
        // SAFETY: `block` wrote its allocator there.
        unsafe { block.cast::<Allocator>().sub(1).read() }
    }

    /// Whether memory that is not freed block by block is leaked, as opposed to being in a pool.
    pub fn is_malloc(self) -> bool {
        self.allocate.is_none()
    }

    /// Memory just as the caller's function gives it.
    pub fn bare(self, size: usize) -> Option<NonNull<u8>> {
        // SAFETY: the caller's function behaves like `malloc`.
        let start = unsafe {
            self.allocate.map_or_else(|| libc::malloc(size), |allocate| allocate(size, self.data))
        };
        NonNull::new(start.cast())
    }

    /// Gives back a result of [`Allocator::bare`].
    ///
    /// # Safety
    ///
    /// `start` came from this allocator, and is not used again.
    pub unsafe fn release_bare(self, start: *mut c_void) {
        // SAFETY: the caller's promise.
        unsafe {
            self.release.map_or_else(|| libc::free(start), |release| release(start, self.data));
        }
    }

    /// `size` bytes, aligned for a pointer, that [`free`] can give back.
    pub fn block(self, size: usize) -> Option<NonNull<u8>> {
        let header = self.bare(size.checked_add(size_of::<Allocator>())?)?.cast::<Allocator>();
        // SAFETY: the allocation has room for the header and then `size` bytes.
        unsafe {
            header.write(self);
            Some(header.add(1).cast())
        }
    }

    /// A block that holds `value`, or null.
    pub fn boxed<T>(self, value: T) -> *mut T {
        const { assert!(align_of::<T>() <= align_of::<Allocator>()) };
        let Some(block) = self.block(size_of::<T>()) else { return ptr::null_mut() };
        // SAFETY: the block has the size and the alignment of a `T`.
        unsafe { block.cast().write(value) };
        block.as_ptr().cast()
    }

    /// A block that holds `text` and a closing zero.
    pub fn c_string(self, text: &[u8]) -> Option<NonNull<u8>> {
        let block = self.block(text.len() + 1)?;
        // SAFETY: the block is new, and that long.
        write_c_string(unsafe { buffer(block.as_ptr(), text.len() + 1) }?, text);
        Some(block)
    }
}

/// A copy of `original` from the same allocator, or null.
///
/// # Safety
///
/// `original` is null, or a live result of [`Allocator::boxed`].
pub unsafe fn duplicate<T: Clone>(original: *const T) -> *mut T {
    // SAFETY: the caller's promise.
    unsafe {
        original.as_ref().map_or(ptr::null_mut(), |it| Allocator::of(original).boxed(it.clone()))
    }
}

/// Drops what `block` holds, and gives it back.
///
/// # Safety
///
/// `block` is null, or a result of [`Allocator::block`] that holds a `T` and is not used again.
pub unsafe fn free<T>(block: *mut T) {
    if !block.is_null() {
        // SAFETY: the caller's promise; the allocation begins one header earlier.
        unsafe {
            block.drop_in_place();
            Allocator::of(block).release_bare(block.cast::<Allocator>().sub(1).cast());
        }
    }
}

/// Exports the functions that copy and free an object of this type.
macro_rules! export_lifecycle {
    ($type:ty, $(copy: $copy:ident,)* free: $free:ident) => {
        $(#[unsafe(no_mangle)]
        unsafe extern "C" fn $copy(original: *const $type) -> *mut $type {
            // SAFETY: the caller passes null, or a live object that this library made.
            unsafe { $crate::pcre2::memory::duplicate(original) }
        })*

        #[unsafe(no_mangle)]
        unsafe extern "C" fn $free(object: *mut $type) {
            // SAFETY: the caller passes null, or gives up an object that this library made.
            unsafe { $crate::pcre2::memory::free(object) }
        }
    };
}
pub(super) use export_lifecycle;

#[unsafe(no_mangle)]
extern "C" fn pcre2_general_context_create_8(
    allocate: Option<Allocate>,
    release: Option<Release>,
    data: *mut c_void,
) -> *mut Allocator {
    let allocator = Allocator { allocate, release, data };
    allocator.boxed(allocator)
}

export_lifecycle!(
    Allocator,
    copy: pcre2_general_context_copy_8,
    free: pcre2_general_context_free_8
);
