//! PCRE2's error codes. The shared code speaks these; the other two APIs translate them.

use std::ffi::c_int;
use std::ops::RangeInclusive;

/// Negative for a failed search or call, above 100 for a refused pattern.
pub type Status = c_int;

pub const NO_MATCH: Status = -1;
pub const PARTIAL: Status = -2;
/// The 21 ways for UTF-8 to be wrong.
pub const BAD_UTF8: RangeInclusive<Status> = -23..=-3;
pub const BAD_DATA: Status = -29;
pub const BAD_MAGIC: Status = -31;
pub const BAD_OFFSET: Status = -33;
pub const BAD_OPTION: Status = -34;
pub const BAD_UTF_OFFSET: Status = -36;
pub const DFA_BAD_RESTART: Status = -38;
pub const DFA_UNSUPPORTED_FUNCTION: Status = -41;
pub const DFA_UNSUPPORTED_ITEM: Status = -42;
pub const DFA_WORKSPACE_SIZE: Status = -43;
pub const INTERNAL: Status = -44;
pub const JIT_BAD_OPTION: Status = -45;
pub const MATCH_LIMIT: Status = -47;
pub const NO_MEMORY: Status = -48;
pub const NO_SUBSTRING: Status = -49;
pub const NO_UNIQUE_SUBSTRING: Status = -50;
pub const NULL: Status = -51;
pub const RECURSION_LOOP: Status = -52;
pub const DEPTH_LIMIT: Status = -53;
pub const UNAVAILABLE: Status = -54;
pub const UNSET: Status = -55;
pub const BAD_OFFSET_LIMIT: Status = -56;
pub const BAD_SUBSTITUTION_PATTERN: Status = -60;
pub const TOO_MANY_REPLACEMENTS: Status = -61;
pub const BAD_SERIALIZED_DATA: Status = -62;
pub const HEAP_LIMIT: Status = -63;
pub const CONVERT_SYNTAX: Status = -64;
pub const DFA_UNSUPPORTED_INVALID_UTF: Status = -66;
pub const INVALID_OFFSET: Status = -67;

pub const COMPILED: Status = 100;
pub const BACKSLASH_AT_END: Status = 101;
pub const UNCLOSED_CLASS: Status = 106;
pub const NULL_PATTERN: Status = 116;
pub const BAD_COMPILE_OPTIONS: Status = 117;
pub const COMPILE_NO_MEMORY: Status = 121;
pub const BAD_NEWLINE_OPTIONS: Status = 156;
pub const PATTERN_TOO_LONG: Status = 188;
pub const COMPILE_INTERNAL: Status = 189;
pub const BAD_LITERAL_OPTIONS: Status = 192;
pub const COMPILED_TOO_LARGE: Status = 201;
pub const LAST_COMPILE_ERROR: Status = 216;
