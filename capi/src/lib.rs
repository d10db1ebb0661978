//! Pawl behind the C interfaces of PCRE2, its POSIX wrapper and classic PCRE.
//!
//! `include/` declares what is exported, and `docs/c-library.md` is the manual. The safety
//! contract of every exported function is PCRE's: each pointer is null or is what the header says.
//!
//! The folders `pcre2` and `classic`, and `posix`, only translate. They share a `Recipe` that
//! compiles to a `Pattern`, and a `Request` that searches with one; those use PCRE2's option bits
//! and error codes, and nothing of Pawl's but its public API.

#![expect(unsafe_code, reason = "this crate is the C boundary")]

mod all_matches;
mod boundary;
mod cache;
mod classic;
mod exhibits;
mod flags;
mod messages;
mod pattern;
mod pcre2;
mod posix;
mod recipe;
mod search;
mod status;
mod tables;
mod utf8;
