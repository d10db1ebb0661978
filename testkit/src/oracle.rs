//! PCRE2 10.46 behind a safe interface: the judge of what the right answer is.
#![allow(unsafe_code)] // This module is the C boundary.

use std::ffi::{CStr, c_int};
use std::fmt;
use std::ops::Range;
use std::ptr::{NonNull, null_mut};
use std::str::FromStr;
use std::sync::Once;

use pcre2_sys::*;

use crate::campaign::Contender;
use crate::case::{Answer, Match, Pattern, Refusal, Reply, Search, Task, successive_matches};
use crate::flags::{Bits, MatchFlag};

const VERSION: &str = "10.46";
/// In a comparison, PCRE2 gives up on a catastrophic case after this much work.
pub(crate) const MATCH_LIMIT: u32 = 200_000;
const UNSET: usize = usize::MAX;
/// An internal status that leaks out when a call reaches `(*ACCEPT)` in an assertion's group.
const ACCEPT_WITHOUT_ASSERTION: i32 = -999;
const JIT_STACK_SIZE: usize = 8 << 20;
const DFA_WORKSPACE: usize = 1 << 16;
/// `\C`, invalid UTF-8 and the JIT's vector loads can all read a little outside the text.
const PADDING: usize = 64;

/// One of the ways in which PCRE2 can run a pattern.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Mode {
    /// The interpreter, as most callers use it.
    Interpreter,
    /// The JIT compiler; the interpreter where that declines the pattern or the search.
    Jit,
    /// The interpreter with every optimisation off.
    Unoptimised,
}

impl FromStr for Mode {
    type Err = String;

    fn from_str(name: &str) -> Result<Mode, String> {
        match name {
            "interpreter" => Ok(Mode::Interpreter),
            "jit" => Ok(Mode::Jit),
            "unoptimised" => Ok(Mode::Unoptimised),
            _ => Err(format!("unknown mode {name:?}")),
        }
    }
}

/// An error from PCRE2.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Error {
    /// What is at fault.
    pub blame: Refusal,
    /// PCRE2's code.
    pub code: i32,
    /// The offset in the pattern, subject or template, where PCRE2 gives one.
    pub offset: Option<usize>,
}

impl Error {
    fn from_search(code: i32, offset: Option<usize>) -> Error {
        let blame = match code {
            PCRE2_ERROR_UTF8_ERR21..=PCRE2_ERROR_UTF8_ERR1
            | PCRE2_ERROR_BADOFFSET
            | PCRE2_ERROR_BADUTFOFFSET => Refusal::Subject,
            PCRE2_ERROR_MATCHLIMIT
            | PCRE2_ERROR_DEPTHLIMIT
            | PCRE2_ERROR_HEAPLIMIT
            | PCRE2_ERROR_NOMEMORY
            | PCRE2_ERROR_JIT_STACKLIMIT
            | PCRE2_ERROR_RECURSELOOP => Refusal::Limit,
            PCRE2_ERROR_DFA_WSSIZE..=PCRE2_ERROR_DFA_BADRESTART
            | PCRE2_ERROR_DFA_UINVALID_UTF
            | PCRE2_ERROR_INTERNAL
            | ACCEPT_WITHOUT_ASSERTION
            | PCRE2_ERROR_BADOPTION => Refusal::Engine,
            _ => Refusal::Replacement,
        };
        Error { blame, code, offset }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut buffer = [0; 256];
        // SAFETY: the length given is the buffer's.
        let len =
            unsafe { pcre2_get_error_message_8(self.code, buffer.as_mut_ptr(), buffer.len()) };
        f.write_str(&String::from_utf8_lossy(&buffer[..len.max(0) as usize]))
    }
}

impl std::error::Error for Error {}

/// Something that PCRE2 allocated, with the function that frees it.
struct Owned<T>(NonNull<T>, unsafe extern "C" fn(*mut T));

impl<T> Owned<T> {
    fn new(pointer: *mut T, free: unsafe extern "C" fn(*mut T)) -> Owned<T> {
        Owned(NonNull::new(pointer).expect("PCRE2 is out of memory"), free)
    }

    fn get(&self) -> *mut T {
        self.0.as_ptr()
    }
}

impl<T> Drop for Owned<T> {
    fn drop(&mut self) {
        // SAFETY: the pointer came from the allocator that pairs with this function, and is not shared.
        unsafe { (self.1)(self.get()) }
    }
}

/// The interpreter of whichever PCRE2 was linked, with its optimisations off, since they can change answers.
#[derive(Clone, Copy, Debug)]
pub struct Pcre2;

impl Contender for Pcre2 {
    fn answer(&self, pattern: &Pattern, search: &Search) -> Answer {
        let oracle =
            Oracle::of_any_version(pattern, Mode::Unoptimised).map_err(|error| error.blame)?;
        oracle.with_match_limit(MATCH_LIMIT).answer(search)
    }

    fn name(&self) -> String {
        format!("PCRE2 {}", version())
    }
}

/// A pattern compiled by PCRE2.
pub struct Oracle {
    code: Owned<pcre2_code_8>,
    context: Owned<pcre2_match_context_8>,
    jit_stack: Option<Owned<pcre2_jit_stack_8>>,
}

impl Oracle {
    /// Compiles `pattern`. Panics if the PCRE2 that was linked is not the version that Pawl follows.
    pub fn new(pattern: &Pattern, mode: Mode) -> Result<Oracle, Error> {
        static CHECKED: Once = Once::new();
        CHECKED.call_once(|| {
            let version = version();
            assert!(version == VERSION, "PCRE2 {version} is not {VERSION}: set PCRE2_SYS_STATIC=1");
        });
        Oracle::of_any_version(pattern, mode)
    }

    fn of_any_version(pattern: &Pattern, mode: Mode) -> Result<Oracle, Error> {
        let code = compile(pattern, mode)?;
        // SAFETY: null asks for the default allocator.
        let context = unsafe { pcre2_match_context_create_8(null_mut()) };
        let context = Owned::new(context, pcre2_match_context_free_8);
        let mut oracle = Oracle { code, context, jit_stack: None };
        if mode == Mode::Jit {
            oracle.compile_jit();
        }
        Ok(oracle)
    }

    fn compile_jit(&mut self) {
        let kinds = PCRE2_JIT_COMPLETE | PCRE2_JIT_PARTIAL_SOFT | PCRE2_JIT_PARTIAL_HARD;
        // SAFETY: the code and the context are live, and the stack is kept as long as they are.
        unsafe {
            pcre2_jit_compile_8(self.code.get(), kinds);
            let stack = pcre2_jit_stack_create_8(JIT_STACK_SIZE, JIT_STACK_SIZE, null_mut());
            self.jit_stack = Some(Owned::new(stack, pcre2_jit_stack_free_8));
            pcre2_jit_stack_assign_8(self.context.get(), None, stack.cast());
        }
    }

    /// Lowers the match limit, so that a catastrophic case gives up early.
    #[must_use]
    pub fn with_match_limit(self, limit: u32) -> Oracle {
        // SAFETY: the context is live.
        unsafe { pcre2_set_match_limit_8(self.context.get(), limit) };
        self
    }

    /// The number of groups, without group 0.
    pub fn group_count(&self) -> usize {
        let mut count = 0u32;
        // SAFETY: this item of information is a `uint32_t`.
        unsafe {
            pcre2_pattern_info_8(self.code.get(), PCRE2_INFO_CAPTURECOUNT, (&raw mut count).cast())
        };
        count as usize
    }

    /// Does the task of `search`.
    pub fn run(&self, search: &Search) -> Result<Reply, Error> {
        match search.task {
            Task::All => self.find_all(search).map(Reply::Matches),
            Task::First => self.find_at(&search.subject, search.start, match_bits(&search.flags)),
            Task::Ends => self.dfa_match(search),
            Task::Replace { ref template, all } => {
                self.substitute(search, template, all).map(Reply::Replaced)
            }
        }
    }

    /// The same, with only the kind of an error.
    pub fn answer(&self, search: &Search) -> Answer {
        self.run(search).map_err(|error| error.blame)
    }

    /// Every match. A partial match ends the list, and is left out.
    fn find_all(&self, search: &Search) -> Result<Vec<Match>, Error> {
        let (options, text) = (match_bits(&search.flags), str::from_utf8(&search.subject));
        successive_matches(search.start, |start, after_empty| {
            // Checking again would also hide the text before `start` from a nested look-behind.
            let is_valid = text.is_ok_and(|text| text.is_char_boundary(start));
            let unchecked = if is_valid && start != search.start { PCRE2_NO_UTF_CHECK } else { 0 };
            let not_empty = if after_empty { PCRE2_NOTEMPTY_ATSTART } else { 0 };
            match self.find_at(&search.subject, start, options | unchecked | not_empty)? {
                Reply::Matches(mut found) => Ok(found.pop()),
                _ => Ok(None),
            }
        })
    }

    fn find_at(&self, subject: &[u8], start: usize, options: u32) -> Result<Reply, Error> {
        let data = MatchData::new(self.group_count() + 1);
        let padded = padded(subject);
        // SAFETY: every pointer is live, and the length is within the subject's buffer.
        let status = unsafe {
            pcre2_match_8(
                self.code.get(),
                padded[PADDING..].as_ptr(),
                subject.len(),
                start,
                options,
                data.0.get(),
                self.context.get(),
            )
        };
        data.outcome(status, |set| {
            let mut groups = data.spans(set);
            groups.resize(self.group_count() + 1, None);
            vec![Match { groups, mark: data.mark() }]
        })
    }

    /// What `pcre2_dfa_match` gives: every match at the first start that has one, longest first.
    fn dfa_match(&self, search: &Search) -> Result<Reply, Error> {
        let data = MatchData::new(search.subject.len() + 2);
        let padded = padded(&search.subject);
        let mut workspace: Vec<c_int> = vec![0; DFA_WORKSPACE];
        // SAFETY: every pointer is live, and each length is within its buffer.
        let status = unsafe {
            pcre2_dfa_match_8(
                self.code.get(),
                padded[PADDING..].as_ptr(),
                search.subject.len(),
                search.start,
                match_bits(&search.flags),
                data.0.get(),
                self.context.get(),
                workspace.as_mut_ptr(),
                workspace.len(),
            )
        };
        data.outcome(status, |set| {
            let mut spans = data.spans(set);
            // An end that two paths reach is listed twice.
            spans.dedup();
            spans.into_iter().flatten().map(Match::bare).collect()
        })
    }

    /// What `pcre2_substitute` gives, for the first match or for `all`.
    fn substitute(&self, search: &Search, template: &[u8], all: bool) -> Result<Vec<u8>, Error> {
        let global = if all { PCRE2_SUBSTITUTE_GLOBAL } else { 0 };
        let options = match_bits(&search.flags) | global | PCRE2_SUBSTITUTE_OVERFLOW_LENGTH;
        let (subject, replacement) = (padded(&search.subject), padded(template));
        let mut output = vec![0; 256];
        loop {
            let mut len = output.len();
            // SAFETY: every pointer is live or allowed to be null, and each length is within its buffer.
            let code = unsafe {
                pcre2_substitute_8(
                    self.code.get(),
                    subject[PADDING..].as_ptr(),
                    search.subject.len(),
                    search.start,
                    options,
                    null_mut(),
                    self.context.get(),
                    replacement[PADDING..].as_ptr(),
                    template.len(),
                    output.as_mut_ptr(),
                    &mut len,
                )
            };
            match code {
                0.. => return Ok(output[..len].to_vec()),
                PCRE2_ERROR_NOMEMORY if len != UNSET && len > output.len() => output.resize(len, 0),
                _ => return Err(Error::from_search(code, (len != UNSET).then_some(len))),
            }
        }
    }
}

fn padded(text: &[u8]) -> Vec<u8> {
    [&[0; PADDING], text, &[0; PADDING]].concat()
}

fn match_bits(flags: &[MatchFlag]) -> u32 {
    flags.iter().fold(0, |bits, flag| bits | flag.bits())
}

fn compile(pattern: &Pattern, mode: Mode) -> Result<Owned<pcre2_code_8>, Error> {
    let (mut main, mut extra, mut newline, mut bsr) = (0, 0, PCRE2_NEWLINE_LF, PCRE2_BSR_UNICODE);
    for flag in &pattern.flags {
        match flag.bits() {
            Bits::Main(bits) => main |= bits,
            Bits::Extra(bits) => extra |= bits,
            Bits::Newline(value) => newline = value,
            Bits::Bsr(value) => bsr = value,
        }
    }
    // Versions before 10.45 have no `pcre2_set_optimize`. A literal refuses two of these options.
    if mode == Mode::Unoptimised {
        let repeats = PCRE2_NO_AUTO_POSSESS | PCRE2_NO_DOTSTAR_ANCHOR;
        main |= PCRE2_NO_START_OPTIMIZE | if main & PCRE2_LITERAL == 0 { repeats } else { 0 };
    }
    let padded = padded(&pattern.text);
    let (mut code, mut offset) = (0, 0);
    // SAFETY: the context is live throughout, and the length is within the pattern's buffer.
    let compiled = unsafe {
        let context =
            Owned::new(pcre2_compile_context_create_8(null_mut()), pcre2_compile_context_free_8);
        pcre2_set_compile_extra_options_8(context.get(), extra);
        pcre2_set_newline_8(context.get(), newline);
        pcre2_set_bsr_8(context.get(), bsr);
        let text = padded[PADDING..].as_ptr();
        pcre2_compile_8(text, pattern.text.len(), main, &mut code, &mut offset, context.get())
    };
    if compiled.is_null() {
        return Err(Error { blame: Refusal::Pattern, code, offset: Some(offset) });
    }
    Ok(Owned::new(compiled, pcre2_code_free_8))
}

fn version() -> String {
    let mut buffer = [0u8; 64];
    // SAFETY: the version needs at most 24 bytes.
    unsafe { pcre2_config_8(PCRE2_CONFIG_VERSION, buffer.as_mut_ptr().cast()) };
    let version = CStr::from_bytes_until_nul(&buffer).unwrap_or_default().to_string_lossy();
    version.split(' ').next().unwrap_or_default().into()
}

/// The block in which PCRE2 reports one search.
struct MatchData(Owned<pcre2_match_data_8>);

impl MatchData {
    fn new(pairs: usize) -> MatchData {
        // SAFETY: null asks for the default allocator.
        let data = unsafe { pcre2_match_data_create_8(pairs as u32, null_mut()) };
        MatchData(Owned::new(data, pcre2_match_data_free_8))
    }

    /// Reads the result of the search that returned `status`. `read` gets the number of pairs set.
    fn outcome(
        &self,
        status: c_int,
        read: impl FnOnce(usize) -> Vec<Match>,
    ) -> Result<Reply, Error> {
        match status {
            0 => {
                // SAFETY: the block is live. This status says that every pair was used.
                let pairs = unsafe { pcre2_get_ovector_count_8(self.0.get()) };
                Ok(Reply::Matches(read(pairs as usize)))
            }
            1.. => Ok(Reply::Matches(read(status as usize))),
            PCRE2_ERROR_NOMATCH => Ok(Reply::Matches(Vec::new())),
            PCRE2_ERROR_PARTIAL => Ok(Reply::Partial(self.spans(1).remove(0).unwrap_or_default())),
            code @ PCRE2_ERROR_UTF8_ERR21..=PCRE2_ERROR_UTF8_ERR1 => {
                // SAFETY: the block is live, and a UTF error sets this offset.
                Err(Error::from_search(code, Some(unsafe { pcre2_get_startchar_8(self.0.get()) })))
            }
            code => Err(Error::from_search(code, None)),
        }
    }

    fn spans(&self, set: usize) -> Vec<Option<Range<usize>>> {
        // SAFETY: `outcome` only passes a number of pairs that the search wrote.
        let offsets = unsafe {
            std::slice::from_raw_parts(pcre2_get_ovector_pointer_8(self.0.get()), 2 * set)
        };
        offsets.chunks(2).map(|pair| (pair[0] != UNSET).then(|| pair[0]..pair[1])).collect()
    }

    fn mark(&self) -> Option<Vec<u8>> {
        // SAFETY: a mark points into the live compiled pattern, just after a byte with its length.
        unsafe {
            let mark = pcre2_get_mark_8(self.0.get());
            (!mark.is_null())
                .then(|| std::slice::from_raw_parts(mark, *mark.sub(1) as usize).to_vec())
        }
    }
}
