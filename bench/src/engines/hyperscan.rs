//! Hyperscan as rule engines deploy it: one database in single-match mode.
//!
//! A rule that it rejects is compiled in prefilter mode, and PCRE2's JIT confirms each hit. A rule
//! that it rejects even so runs on PCRE2 for every line.
#![expect(unsafe_code, reason = "the C boundary")]

use std::ffi::{CStr, CString, c_char, c_int, c_uint, c_ulonglong, c_void};
use std::ptr::{null, null_mut};

use super::pcre2::Pcre2;
use crate::Result;
use crate::job::{Engine, RuleSet};
use crate::workload::Flags;

const CASELESS: c_uint = 1;
const SINGLE_MATCH: c_uint = 8;
const ALLOW_EMPTY: c_uint = 16;
const UTF8_AND_UCP: c_uint = 32 | 64;
const PREFILTER: c_uint = 128;
const BLOCK_MODE: c_uint = 1;

#[repr(C)]
struct CompileError {
    message: *const c_char,
    expression: c_int,
}

type OnMatch = extern "C" fn(c_uint, c_ulonglong, c_ulonglong, c_uint, &mut Vec<c_uint>) -> c_int;

#[link(name = "hs")]
#[expect(improper_ctypes, reason = "the vector of hits is only passed through")]
unsafe extern "C" {
    fn hs_compile_multi(
        expressions: *const *const c_char,
        flags: *const c_uint,
        ids: *const c_uint,
        elements: c_uint,
        mode: c_uint,
        platform: *const c_void,
        database: *mut *mut c_void,
        error: *mut *mut CompileError,
    ) -> c_int;
    fn hs_free_compile_error(error: *mut CompileError) -> c_int;
    fn hs_free_database(database: *mut c_void) -> c_int;
    fn hs_alloc_scratch(database: *const c_void, scratch: *mut *mut c_void) -> c_int;
    fn hs_free_scratch(scratch: *mut c_void) -> c_int;
    fn hs_scan(
        database: *const c_void,
        data: *const u8,
        length: c_uint,
        flags: c_uint,
        scratch: *mut c_void,
        on_match: OnMatch,
        hits: &mut Vec<c_uint>,
    ) -> c_int;
}

/// Owns a database and its scratch space.
struct Database {
    database: *mut c_void,
    scratch: *mut c_void,
}

impl Database {
    /// Each rule is a pattern with its flags, and is reported by its index.
    fn new(rules: &[(CString, c_uint)]) -> Result<Database> {
        let (patterns, flags): (Vec<_>, Vec<_>) =
            rules.iter().map(|(pattern, flags)| (pattern.as_ptr(), *flags)).unzip();
        let count = c_uint::try_from(rules.len())?;
        let ids: Vec<c_uint> = (0..count).collect();
        let mut this = Database { database: null_mut(), scratch: null_mut() };
        let mut error = null_mut();
        // SAFETY: the three arrays have `count` elements, and the patterns end in a zero byte. A
        // failure sets `error`, which is read before it is freed.
        unsafe {
            let (patterns, flags, ids) = (patterns.as_ptr(), flags.as_ptr(), ids.as_ptr());
            let database = &raw mut this.database;
            if hs_compile_multi(
                patterns,
                flags,
                ids,
                count,
                BLOCK_MODE,
                null(),
                database,
                &mut error,
            ) != 0
            {
                let message = CStr::from_ptr((*error).message).to_string_lossy().into_owned();
                hs_free_compile_error(error);
                return Err(message.into());
            }
            check(hs_alloc_scratch(this.database, &mut this.scratch))?;
        }
        Ok(this)
    }

    fn scan(&mut self, text: &[u8], hits: &mut Vec<c_uint>) -> Result<()> {
        extern "C" fn record(
            id: c_uint,
            _start: c_ulonglong,
            _end: c_ulonglong,
            _flags: c_uint,
            hits: &mut Vec<c_uint>,
        ) -> c_int {
            hits.push(id);
            0
        }
        let length = c_uint::try_from(text.len())?;
        // SAFETY: the scratch was made for this database, and `text` is UTF-8 as every haystack is.
        check(unsafe {
            hs_scan(self.database, text.as_ptr(), length, 0, self.scratch, record, hits)
        })
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        // SAFETY: `self` owns both, and null is allowed.
        unsafe {
            hs_free_scratch(self.scratch);
            hs_free_database(self.database);
        }
    }
}

fn check(code: c_int) -> Result<()> {
    if code == 0 { Ok(()) } else { Err(format!("Hyperscan error {code}").into()) }
}

pub(super) struct Hyperscan {
    database: Database,
    /// For each rule of the database, the pattern that must confirm a hit, if one must.
    confirmations: Vec<Option<Pcre2<true>>>,
    rejected: Vec<Pcre2<true>>,
    hits: Vec<c_uint>,
}

impl RuleSet for Hyperscan {
    type Text = [u8];

    fn compile(rules: &[&str], flags: Flags) -> Result<Self> {
        let mut exact = SINGLE_MATCH | ALLOW_EMPTY;
        exact |= if flags.caseless { CASELESS } else { 0 };
        exact |= if flags.unicode { UTF8_AND_UCP } else { 0 };
        let (mut accepted, mut confirmations, mut rejected) = (Vec::new(), Vec::new(), Vec::new());
        for &rule in rules {
            let pattern = CString::new(rule)?;
            let compiles = |&mode: &c_uint| Database::new(&[(pattern.clone(), mode)]).is_ok();
            match [exact, exact | PREFILTER].into_iter().find(compiles) {
                Some(mode) => {
                    let confirmation = (mode != exact).then(|| Pcre2::compile(rule, flags));
                    confirmations.push(confirmation.transpose()?);
                    accepted.push((pattern, mode));
                }
                None => rejected.push(Pcre2::compile(rule, flags)?),
            }
        }
        Ok(Hyperscan {
            database: Database::new(&accepted)?,
            confirmations,
            rejected,
            hits: Vec::new(),
        })
    }

    fn matching(&mut self, text: &[u8]) -> Result<u64> {
        self.hits.clear();
        self.database.scan(text, &mut self.hits)?;
        let mut count = self.rejected.matching(text)?;
        for &hit in &self.hits {
            let confirmation = self.confirmations[hit as usize].as_mut();
            count += u64::from(confirmation.map_or(Ok(true), |rule| rule.is_match(text))?);
        }
        Ok(count)
    }
}
