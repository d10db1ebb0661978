//! One regex on several threads, with caches too small to hold its states.

use pawl::Engine;
use pawl::bytes::{Regex, RegexBuilder};

use super::noise;

fn all_captures(regex: &Regex, subject: &str) -> Vec<Option<std::ops::Range<usize>>> {
    let groups = |found: pawl::bytes::Captures<'_>| -> Vec<_> {
        found.iter().map(|group| group.map(|group| group.range())).collect()
    };
    regex.captures_iter(subject.as_bytes()).flat_map(|found| groups(found.unwrap())).collect()
}

#[test]
fn threads_agree_while_caches_are_evicted() {
    let pattern = "(a[ab]{6})(?=[abc]{2}b)(?>c|cb|bb)(a*)";
    let subject = noise(b"aabbc", 4_000);
    let build =
        |engine| RegexBuilder::new(pattern).engine(engine).dfa_size_limit(2_000).build().unwrap();
    let expected = all_captures(&build(Engine::Backtrack), &subject);
    assert!(expected.len() > 30);
    for regex in [Engine::Auto, Engine::Dfa].map(build) {
        std::thread::scope(|scope| {
            for _ in 0..4 {
                scope.spawn(|| {
                    (0..3).for_each(|_| assert_eq!(all_captures(&regex, &subject), expected))
                });
            }
        });
    }
}
