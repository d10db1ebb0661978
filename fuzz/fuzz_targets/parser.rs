//! Any bytes are refused as a pattern exactly when PCRE2 refuses them, and else mean the same.
//!
//! The input is a pattern, a subject and the choice of some options, with a zero byte between them.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use pawl_fuzz::run;
use pawl_testkit::case::{Pattern, Search};
use pawl_testkit::conformance::agrees_with_pcre2;
use pawl_testkit::flags::Flag;

const MOST_OPTIONS: usize = 4;

fuzz_target!(|data: &[u8]| -> Corpus {
    let mut parts = data.splitn(3, |&byte| byte == 0);
    let [text, subject, options] = [(); 3].map(|()| parts.next().unwrap_or_default());
    run(options, |u| {
        let mut pattern = Pattern::new(text);
        while !u.is_empty() && pattern.flags.len() < MOST_OPTIONS {
            pattern.flags.push(*u.choose(Flag::ALL)?);
        }
        agrees_with_pcre2(&pattern, &[Search::new(subject)]).unwrap();
        Ok(())
    })
});
