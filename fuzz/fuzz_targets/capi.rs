//! No sequence of calls to the C library crashes, leaks, or reports an offset outside its subject.
//!
//! The input is a pattern, a subject, a template and a script, with a zero byte between them. The
//! script's allocations can fail, and its callouts change the match context that they run under.
#![no_main]

mod c;

use std::ffi::c_int;
use std::ptr::null_mut;

use c::*;
use libfuzzer_sys::arbitrary::{Result, Unstructured};
use libfuzzer_sys::fuzz_target;

const MOST_CALLS: usize = 24;
/// `AUTO_CALLOUT`, `CASELESS`, `DUPNAMES`, `MULTILINE`, `UCP`, `UTF`, `MATCH_INVALID_UTF`, `ANCHORED`.
const COMPILE_OPTIONS: [u32; 8] = [4, 8, 0x40, 0x400, 1 << 17, 1 << 19, 1 << 26, 1 << 31];
/// `NOTBOL`, `NOTEMPTY`, both kinds of partial match, `COPY_MATCHED_SUBJECT`, `ENDANCHORED`.
const MATCH_OPTIONS: [u32; 6] = [1, 4, 0x10, 0x20, 0x4000, 1 << 29];
/// `GLOBAL`, `EXTENDED`, `UNSET_EMPTY`, `OVERFLOW_LENGTH`, `REPLACEMENT_ONLY`.
const SUBSTITUTE_OPTIONS: [u32; 5] = [0x100, 0x200, 0x400, 0x1000, 1 << 17];

/// What a caller holds. Each object is live, but `code` may be null.
struct Caller<'a> {
    texts: &'a [Box<[u8]>; 4],
    books: &'a Books,
    memory: Object,
    settings: Object,
    context: Object,
    data: Object,
    code: Object,
    /// Whether `data` holds the result of a search with `code`.
    has_result: bool,
}

fuzz_target!(|data: &[u8]| {
    let texts = &parts(data);
    // SAFETY: each object is made before the calls that take it, and freed once after them.
    Books::audit(|books, memory| unsafe {
        let (settings, context) =
            (pcre2_compile_context_create_8(memory), pcre2_match_context_create_8(memory));
        pcre2_set_match_limit_8(context, MATCH_LIMIT);
        let (code, data) = (compile(&texts[0], 0, settings), pcre2_match_data_create_8(3, memory));
        let mut caller =
            Caller { texts, books, memory, settings, context, data, code, has_result: false };
        let mut script = Unstructured::new(&texts[3]);
        for _ in 0..MOST_CALLS.min(script.len() + 1) {
            caller.call(&mut script).expect("choices that run out are taken as zeros");
        }
        pcre2_code_free_8(caller.code);
        pcre2_match_data_free_8(caller.data);
        pcre2_match_context_free_8(context);
        pcre2_compile_context_free_8(settings);
    });
});

/// Any two of `options`, or fewer.
fn some_of(u: &mut Unstructured<'_>, options: &[u32]) -> Result<u32> {
    let mut one = || {
        Ok(options.get(u.choose_index(2 * options.len())?.wrapping_sub(1)).copied().unwrap_or(0))
    };
    Ok(one()? | one()?)
}

extern "C" fn go_on(_: Object, _: Object) -> c_int {
    0
}

extern "C" fn refuse(_: Object, _: Object) -> c_int {
    1
}

extern "C" fn abandon(_: Object, _: Object) -> c_int {
    -1
}

unsafe extern "C" fn meddle(_: Object, context: Object) -> c_int {
    // SAFETY: the data of every callout is its match context.
    unsafe {
        pcre2_set_callout_8(context, None, null_mut());
        pcre2_set_substitute_callout_8(context, None, null_mut())
    }
}

impl Caller<'_> {
    unsafe fn call(&mut self, u: &mut Unstructured<'_>) -> Result<()> {
        let Caller { memory, settings, context, code, .. } = *self;
        let callouts: [Option<Callout>; 5] =
            [None, Some(go_on), Some(refuse), Some(abandon), Some(meddle)];
        // SAFETY: the objects are live, and each of these functions takes a null `code`.
        unsafe {
            match u.choose_index(16)? {
                0..3 => self.search(u)?,
                3 => self.substitute(u)?,
                4 => self.read_groups(u.int_in_range(0..=4)?),
                5 => self.replace_code(compile(
                    &self.texts[0],
                    some_of(u, &COMPILE_OPTIONS)?,
                    settings,
                )),
                6 => self.replace_code(pcre2_code_copy_8(code)),
                7 => self.save_and_load(),
                8 => self.replace_data(pcre2_match_data_create_8(u.int_in_range(0..=5)?, memory)),
                9 => _ = pcre2_set_callout_8(context, *u.choose(&callouts)?, context),
                10 => _ = pcre2_set_substitute_callout_8(context, *u.choose(&callouts)?, context),
                11 => _ = pcre2_set_depth_limit_8(context, u.arbitrary::<u8>()?.into()),
                12 => _ = pcre2_set_newline_8(settings, u.int_in_range(0..=7)?),
                13 => _ = pcre2_jit_compile_8(code, u.int_in_range(0..=8)?),
                14 => _ = pcre2_callout_enumerate_8(code, go_on, null_mut()),
                _ => self.books.fails_in.set(u.int_in_range(1..=3)?),
            }
        }
        Ok(())
    }

    unsafe fn replace_code(&mut self, code: Object) {
        // SAFETY: the old pattern is not used again.
        unsafe { pcre2_code_free_8(self.code) };
        (self.code, self.has_result) = (code, false);
    }

    unsafe fn replace_data(&mut self, data: Object) {
        if !data.is_null() {
            // SAFETY: the old block is not used again.
            unsafe { pcre2_match_data_free_8(self.data) };
            (self.data, self.has_result) = (data, false);
        }
    }

    unsafe fn search(&mut self, u: &mut Unstructured<'_>) -> Result<()> {
        let Caller { code, data, context, texts: [_, subject, ..], .. } = *self;
        let (text, length) = (subject.as_ptr(), subject.len());
        let (start, options) = (u.int_in_range(0..=length + 1)?, some_of(u, &MATCH_OPTIONS)?);
        let mut workspace = vec![0; *u.choose(&[0, 0, 0, 19, 20, 100])?];
        // SAFETY: the objects are live, and each length is that of its buffer.
        unsafe {
            let status = match workspace.len() {
                0 => pcre2_match_8(code, text, length, start, options, data, context),
                count => pcre2_dfa_match_8(
                    code,
                    text,
                    length,
                    start,
                    options,
                    data,
                    context,
                    workspace.as_mut_ptr(),
                    count,
                ),
            };
            check_offsets(status, data, length);
            self.has_result = status >= 0;
        }
        Ok(())
    }

    unsafe fn substitute(&mut self, u: &mut Unstructured<'_>) -> Result<()> {
        let Caller { code, data, context, texts: [_, subject, template, _], .. } = *self;
        let (options, data) = (some_of(u, &SUBSTITUTE_OPTIONS)?, *u.choose(&[null_mut(), data])?);
        let mut output = vec![1; u.int_in_range(0..=200)?];
        let mut length = output.len();
        // SAFETY: the objects are live, and each length is that of its buffer.
        let status = unsafe {
            pcre2_substitute_8(
                code,
                subject.as_ptr(),
                subject.len(),
                0,
                options,
                data,
                context,
                template.as_ptr(),
                template.len(),
                output.as_mut_ptr(),
                &mut length,
            )
        };
        assert!(status < 0 || output[length] == 0, "the output has no terminator");
        self.has_result = false;
        Ok(())
    }

    unsafe fn read_groups(&self, group: u32) {
        let (mut text, mut length, mut list, mut lengths) = (null_mut(), 0, null_mut(), null_mut());
        // SAFETY: the pattern and the subject of the result are live, and a success fills the results.
        unsafe {
            if self.has_result
                && pcre2_substring_get_bynumber_8(self.data, group, &mut text, &mut length) == 0
            {
                assert_eq!(*text.add(length), 0);
                pcre2_substring_free_8(text);
            }
            if self.has_result
                && pcre2_substring_list_get_8(self.data, &mut list, &mut lengths) == 0
            {
                pcre2_substring_list_free_8(list);
            }
        }
    }

    unsafe fn save_and_load(&mut self) {
        let (mut bytes, mut size, mut loaded) = (null_mut(), 0, null_mut());
        // SAFETY: only what was saved is loaded.
        unsafe {
            if pcre2_serialize_encode_8(&self.code, 1, &mut bytes, &mut size, self.memory) == 1 {
                let may_fail = self.books.fails_in.get() > 0;
                let status = pcre2_serialize_decode_8(&mut loaded, 1, bytes, self.memory);
                assert!(status == 1 || may_fail, "what was saved does not load: {status}");
                pcre2_serialize_free_8(bytes);
                self.replace_code(loaded);
            }
        }
    }
}
