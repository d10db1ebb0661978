//! The two libraries that have PCRE2's C API: PCRE2 itself, and Pawl's drop-in.
//!
//! Their symbols have the same names, so PCRE2 is linked and the drop-in is loaded at run time.
#![expect(unsafe_code, reason = "the C boundary")]

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::ffi::{CString, c_int, c_void};
use std::ptr::null_mut;
use std::sync::OnceLock;

use pcre2_sys::*;

use crate::Result;

const JIT_STACK: (usize, usize) = (32 << 10, 64 << 20);
const DEFAULT_MATCH_LIMIT: u32 = 10_000_000;

type Code = pcre2_code_8;
type Data = pcre2_match_data_8;
type Context = pcre2_match_context_8;
type General = pcre2_general_context_8;

macro_rules! api {
    ($($field:ident = $symbol:ident($($argument:ty),*) $(-> $result:ty)?;)*) => {
        /// The functions that the benchmark calls.
        pub struct Api {
            $(pub $field: unsafe extern "C" fn($($argument),*) $(-> $result)?,)*
        }

        const LINKED: Api = Api { $($field: $symbol,)* };

        /// # Safety
        ///
        /// `handle` is an open library with PCRE2's API, and is never closed.
        unsafe fn resolve(handle: *mut c_void) -> Option<Api> {
            // SAFETY: each name ends in NUL, and its symbol is null or a function of that type.
            unsafe {
                Some(Api {$(
                    $field: std::mem::transmute::<
                        *mut c_void,
                        Option<unsafe extern "C" fn($($argument),*) $(-> $result)?>,
                    >(libc::dlsym(handle, concat!(stringify!($symbol), "\0").as_ptr().cast()))?,
                )*})
            }
        }
    };
}

api! {
    compile = pcre2_compile_8(
        *const u8, usize, u32, *mut c_int, *mut usize, *mut pcre2_compile_context_8
    ) -> *mut Code;
    jit_compile = pcre2_jit_compile_8(*mut Code, u32) -> c_int;
    code_free = pcre2_code_free_8(*mut Code);
    match_data_create_from_pattern =
        pcre2_match_data_create_from_pattern_8(*const Code, *mut General) -> *mut Data;
    match_data_free = pcre2_match_data_free_8(*mut Data);
    get_ovector_pointer = pcre2_get_ovector_pointer_8(*mut Data) -> *mut usize;
    r#match =
        pcre2_match_8(*const Code, *const u8, usize, usize, u32, *mut Data, *mut Context) -> c_int;
    jit_match = pcre2_jit_match_8(
        *const Code, *const u8, usize, usize, u32, *mut Data, *mut Context
    ) -> c_int;
}

pub trait Library: 'static {
    fn api() -> &'static Api;
    /// The match context for this thread.
    fn context() -> *mut Context;
}

/// The PCRE2 that pcre2-sys bundles.
pub struct Bundled;

thread_local! {
    /// One context for the life of the thread, so that compiling does not pay for the JIT's stack.
    static CONTEXT: *mut Context = new_context();
}

fn new_context() -> *mut Context {
    // SAFETY: null asks for the default allocator, and the context is checked before it is used.
    unsafe {
        let context = pcre2_match_context_create_8(null_mut());
        assert!(!context.is_null(), "out of memory");
        let stack = pcre2_jit_stack_create_8(JIT_STACK.0, JIT_STACK.1, null_mut());
        pcre2_jit_stack_assign_8(context, None, stack.cast());
        pcre2_set_match_limit_8(context, u32::MAX);
        context
    }
}

impl Bundled {
    /// Gives this thread's searches PCRE2's default match limit. At first they have none.
    pub fn limit_matches() {
        // SAFETY: the context is live, and only this thread uses it.
        unsafe { pcre2_set_match_limit_8(Bundled::context(), DEFAULT_MATCH_LIMIT) };
    }
}

impl Library for Bundled {
    #[inline]
    fn api() -> &'static Api {
        &LINKED
    }

    fn context() -> *mut Context {
        CONTEXT.with(|&context| context)
    }
}

/// Pawl's C library, under its default limits. [`DropIn::load`] comes first.
pub struct DropIn;

static LOADED: OnceLock<Api> = OnceLock::new();

impl DropIn {
    /// Opens the library that was built beside this program.
    pub fn load() -> Result<()> {
        let name = format!("{DLL_PREFIX}pawl_pcre{DLL_SUFFIX}");
        let path = std::env::current_exe()?.with_file_name(name);
        let c_path = CString::new(path.as_os_str().as_encoded_bytes())?;
        // SAFETY: the path is a C string, and the library there is our own, which stays open.
        let api = unsafe {
            let handle = libc::dlopen(c_path.as_ptr(), libc::RTLD_NOW | libc::RTLD_LOCAL);
            if handle.is_null() { None } else { resolve(handle) }
        };
        let advice = "build it with `cargo build --release -p pawl-capi`";
        let api = api.ok_or_else(|| format!("cannot load {}; {advice}", path.display()))?;
        LOADED.get_or_init(|| api);
        Ok(())
    }
}

impl Library for DropIn {
    #[inline]
    fn api() -> &'static Api {
        LOADED.get().expect("the library is loaded before it is used")
    }

    fn context() -> *mut Context {
        null_mut()
    }
}
