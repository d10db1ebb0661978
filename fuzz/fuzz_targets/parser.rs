//! Any bytes are refused as a pattern exactly when PCRE2 refuses them, and else mean the same.
//!
//! The input is a pattern, a subject and some options, with a zero byte between them. Each byte
//! of the last part picks one option.
#![no_main]

use libfuzzer_sys::fuzz_target;
use pawl_testkit::case::{Pattern, Search};
use pawl_testkit::differential::agrees_with_pcre2;
use pawl_testkit::flags::Flag;

const MOST_OPTIONS: usize = 4;

fuzz_target!(|data: &[u8]| {
    let mut parts = data.splitn(3, |&byte| byte == 0);
    let [text, subject, options] = [(); 3].map(|()| parts.next().unwrap_or_default());
    let flag = |&byte: &u8| Flag::ALL[usize::from(byte) % Flag::ALL.len()];
    let pattern =
        Pattern { text: text.into(), flags: options.iter().take(MOST_OPTIONS).map(flag).collect() };
    agrees_with_pcre2(&pattern, &[Search::new(subject)]).unwrap();
});
