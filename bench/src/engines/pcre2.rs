//! A library with PCRE2's C API: match data reused, a large JIT stack, and no UTF check.
#![expect(unsafe_code, reason = "the C boundary")]

use std::marker::PhantomData;
use std::ptr::null_mut;
use std::slice;

use pcre2_sys::*;

use super::library::{Bundled, Library};
use crate::Result;
use crate::job::{Engine, FirstMatch, Spans};
use crate::workload::Flags;

/// The code of a search that ended without an answer, as at a limit.
#[derive(Debug)]
pub struct SearchError(i32);

impl std::fmt::Display for SearchError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&message(self.0))
    }
}

impl std::error::Error for SearchError {}

/// Owns `code` and `data`.
pub struct Pcre2<const JIT: bool, L: Library = Bundled> {
    code: *mut pcre2_code_8,
    data: *mut pcre2_match_data_8,
    context: *mut pcre2_match_context_8,
    library: PhantomData<L>,
}

impl<const JIT: bool, L: Library> Pcre2<JIT, L> {
    /// The offsets of the next match's groups, up to the last that is set.
    ///
    /// `start` is a character boundary of `text`, which is UTF-8 as every haystack is.
    #[inline]
    fn find(&mut self, text: &[u8], start: usize, options: u32) -> Result<Option<&[usize]>> {
        let search = if JIT { L::api().jit_match } else { L::api().r#match };
        let options = options | PCRE2_NO_UTF_CHECK;
        // SAFETY: the three objects are live, and `text` and `start` are as stated above.
        let code = unsafe {
            search(self.code, text.as_ptr(), text.len(), start, options, self.data, self.context)
        };
        if code == PCRE2_ERROR_NOMATCH {
            return Ok(None);
        }
        let pairs = usize::try_from(code).map_err(|_| SearchError(code))?;
        // SAFETY: a match fills as many pairs as it returns, and `self` stays borrowed.
        Ok(Some(unsafe {
            slice::from_raw_parts((L::api().get_ovector_pointer)(self.data), 2 * pairs)
        }))
    }

    #[inline]
    fn for_each_match(&mut self, text: &[u8], mut visit: impl FnMut(&[usize])) -> Result<()> {
        let (mut at, mut options) = (0, 0);
        while let Some(offsets) = self.find(text, at, options)? {
            visit(offsets);
            at = offsets[1];
            options = if offsets[0] == at { PCRE2_NOTEMPTY_ATSTART } else { 0 };
        }
        Ok(())
    }
}

impl<const JIT: bool, L: Library> Engine for Pcre2<JIT, L> {
    type Text = [u8];
    type Set = Vec<Self>;

    fn compile(pattern: &str, flags: Flags) -> Result<Self> {
        let unicode = if flags.unicode { PCRE2_UTF | PCRE2_UCP | PCRE2_NO_UTF_CHECK } else { 0 };
        let options = unicode | if flags.caseless { PCRE2_CASELESS } else { 0 };
        let (mut error, mut offset) = (0, 0);
        // SAFETY: the pattern is UTF-8 of the given length, and the out-parameters are live.
        let code = unsafe {
            (L::api().compile)(
                pattern.as_ptr(),
                pattern.len(),
                options,
                &mut error,
                &mut offset,
                null_mut(),
            )
        };
        if code.is_null() {
            return Err(message(error).into());
        }
        // SAFETY: `code` is a compiled pattern.
        let data = unsafe { (L::api().match_data_create_from_pattern)(code, null_mut()) };
        assert!(!data.is_null(), "out of memory");
        let engine = Pcre2 { code, data, context: L::context(), library: PhantomData };
        // SAFETY: `code` is a compiled pattern that nothing else uses.
        match if JIT { unsafe { (L::api().jit_compile)(code, PCRE2_JIT_COMPLETE) } } else { 0 } {
            0 => Ok(engine),
            error => Err(message(error).into()),
        }
    }

    fn is_match(&mut self, text: &[u8]) -> Result<bool> {
        Ok(self.find(text, 0, 0)?.is_some())
    }

    fn spans(&mut self, text: &[u8]) -> Result<Spans> {
        let mut spans = Spans::default();
        self.for_each_match(text, |offsets| spans.add(offsets[1] - offsets[0]))?;
        Ok(spans)
    }

    fn groups(&mut self, text: &[u8]) -> Result<u64> {
        let mut groups = 0;
        self.for_each_match(text, |offsets| {
            groups += offsets.iter().step_by(2).filter(|&&start| start != PCRE2_UNSET).count();
        })?;
        Ok(groups as u64)
    }
}

impl<const JIT: bool, L: Library> FirstMatch for Pcre2<JIT, L> {
    #[inline]
    fn first_captures(&mut self, text: &[u8]) -> Result<Option<usize>> {
        Ok(self.find(text, 0, 0)?.map(|offsets| offsets[1]))
    }
}

impl<const JIT: bool, L: Library> Drop for Pcre2<JIT, L> {
    fn drop(&mut self) {
        // SAFETY: `self` owns both, and nothing uses them after this.
        unsafe {
            (L::api().match_data_free)(self.data);
            (L::api().code_free)(self.code);
        }
    }
}

fn message(code: i32) -> String {
    let mut buffer = [0; 256];
    // SAFETY: the buffer has the given length.
    let length = unsafe { pcre2_get_error_message_8(code, buffer.as_mut_ptr(), buffer.len()) };
    String::from_utf8_lossy(&buffer[..usize::try_from(length).unwrap_or(0)]).into_owned()
}
