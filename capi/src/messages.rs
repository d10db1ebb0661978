//! A sentence for each of PCRE2's error codes, since C callers keep the code and not the error.

use std::ffi::{CStr, CString};
use std::sync::LazyLock;

use pawl::PatternErrorKind;

use crate::status::{self, Status};

/// What `status` means, if it is a code at all.
pub fn message(status: Status) -> Option<&'static CStr> {
    about_a_call(status).or_else(|| about_compiling(status)).or_else(|| about_syntax(status))
}

/// The parser's own words.
fn about_syntax(status: Status) -> Option<&'static CStr> {
    static MESSAGES: LazyLock<Vec<Option<CString>>> = LazyLock::new(|| {
        let words = |code| CString::new(PatternErrorKind::from_pcre2_code(code)?.to_string()).ok();
        (0..=status::LAST_COMPILE_ERROR).map(words).collect()
    });
    MESSAGES.get(usize::try_from(status).ok()?)?.as_deref()
}

/// Refusals that the parser never makes, or for which its advice is about the Rust API.
fn about_compiling(status: Status) -> Option<&'static CStr> {
    Some(match status {
        100 => c"the pattern compiled",
        116 => c"the pattern is a null pointer",
        117 => c"an option bit has no meaning",
        119 | 184 => c"groups nest too deeply",
        120 | 186 => c"the pattern is too large to compile",
        121 => c"there is no memory for the compiled pattern",
        132 | 145 | 196 => c"this needs Unicode support",
        133 => c"the caller's guard refused to nest deeper",
        137 => c"Perl's \\F, \\L, \\l, \\U, \\u and \\N{name} cannot be used",
        156 => c"the newline options do not agree",
        172 => c"the callout's string is too long",
        185 => c"this library cannot run \\C",
        188 => c"the pattern is longer than the limit",
        191 => c"surrogate escapes cannot be allowed in UTF-16",
        201 => c"the compiled pattern is larger than the limit",
        110 | 123 | 131 | 152 | 153 | 163 | 170 | 180 | 189 | 190 => {
            c"a fault in the library stopped the compiler"
        }
        _ => return None,
    })
}

fn about_a_call(status: Status) -> Option<&'static CStr> {
    Some(match status {
        -1 => c"the pattern does not match",
        -2 => c"the subject ends in the middle of a match",
        -7..=-3 => c"invalid UTF-8: the text ends inside a character",
        -12..=-8 => c"invalid UTF-8: a character lacks a continuation byte",
        -14..=-13 => c"invalid UTF-8: a character has more than four bytes",
        -15 => c"invalid UTF-8: a character is above U+10FFFF",
        -16 => c"invalid UTF-8: a surrogate is encoded",
        -21..=-17 => c"invalid UTF-8: a character has more bytes than it needs",
        -22 => c"invalid UTF-8: a continuation byte follows no first byte",
        -23 => c"invalid UTF-8: the bytes FE and FF cannot occur",
        -26..=-24 => c"invalid UTF-16",
        -28..=-27 => c"invalid UTF-32",
        -29 => c"an argument has a value that is not allowed",
        -30 => c"the patterns were compiled with different tables",
        -31 => c"this was not made by this library",
        -32 => c"the pattern was compiled for another width of code unit",
        -33 => c"the start offset is past the end of the subject",
        -34 => c"an option is unknown, or cannot be used here",
        -35 => c"the replacement is malformed",
        -36 => c"the start offset is inside a character",
        -37 => c"a callout ended the search",
        -38 => c"the workspace holds no partial match to go on from",
        -39 => c"recursion is too deep for a search for all matches",
        -40 | -42 => c"a search for all matches cannot run this pattern",
        -41 => c"a search for all matches has no named groups",
        -43 => c"the workspace is too small",
        -44 | -65 => c"a fault in the library stopped the call",
        -45 => c"a JIT option is unknown",
        -46 => c"the JIT stack is full",
        -47 => c"the search ran out of steps; raise the match limit",
        -48 => c"there is not enough memory, or the buffer is too small",
        -49 => c"there is no such group",
        -50 => c"several groups have this name",
        -51 => c"an argument is a null pointer",
        -52 => c"a group calls itself without consuming anything",
        -53 => c"the search backtracks too deeply; raise the depth limit",
        -54 => c"the match data has no room for this group",
        -55 => c"this group or value is not set",
        -56 => c"an offset limit needs a pattern compiled with PCRE2_USE_OFFSET_LIMIT",
        -57 => c"this escape cannot be used in a replacement",
        -58 => c"a ${ in the replacement is never closed",
        -59 => c"${name: must be followed by + or -",
        -60 => c"a match ends before it starts, or starts before the last one ended",
        -61 => c"there are too many replacements to count",
        -62 => c"the saved patterns are damaged",
        -63 => c"the search ran out of scratch memory; raise the heap limit",
        -64 => c"the pattern to convert is malformed",
        -66 => c"a search for all matches cannot skip invalid UTF-8",
        -67 => c"the match data holds an offset outside the subject",
        -68 => c"the JIT cannot run this pattern",
        -69 => c"the case callout failed",
        -70 => c"the result of replacing is too large",
        _ => return None,
    })
}
