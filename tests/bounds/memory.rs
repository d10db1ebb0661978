//! Memory as the allocator sees it: the peak of a call, what is kept, and what is reported.

use std::sync::Barrier;

use allocation_counter::measure;
use pawl::bytes::{Regex, RegexBuilder, RegexSetBuilder};
use pawl::{Cache, Limits};
use quickcheck::{Arbitrary, Gen};

use super::{compile, noise};

const KIB: usize = 1 << 10;
const COMPILED: usize = 256 * KIB;
const CACHE: usize = 64 * KIB;
const SCRATCH: usize = 256 * KIB;
/// The pieces of scratch space that are too small to be counted or freed.
const SMALL: usize = 96 * KIB;

fn tight() -> Limits {
    Limits::untrusted()
        .compiled_size(COMPILED)
        .cache_size(CACHE)
        .memory(SCRATCH)
        .steps(150_000)
        .steps_per_byte(0)
}

/// A pattern that is likely to need large tables, stacks or automata.
fn hungry_pattern(random: &mut Gen) -> String {
    const PIECES: &[&str] = &[
        "a",
        "ab|ba|aab",
        "[ab]*",
        "[ab]{12}",
        "(a|b)*",
        "(?:a|ab)+?",
        ".{150}",
        "(?:[ab]b){0,60}",
        r"\b",
        "(?=(.*))",
        "(?=.*c)",
        "(?<=[ab]{3})",
        "(?>(a)|b)*",
        r"(.)\g{-1}",
        r"(\w+).*\g{-1}",
        "(a(?-1)?b)",
        r"\p{L}",
        "$",
        "c",
        "(*SKIP)",
        "(?i:abba)",
    ];
    let count = 1 + usize::arbitrary(random) % 5;
    let pieces = (0..count).map(|_| format!("(?:{})", random.choose(PIECES).unwrap()));
    pieces.collect::<String>() + random.choose(&["", "", "|a"]).unwrap()
}

fn text(random: &mut Gen) -> Vec<u8> {
    let alphabet = *random.choose(&[&b"ab"[..], b"a", b"aaab c"]).unwrap();
    noise(alphabet, *random.choose(&[30, 3_000, 30_000]).unwrap()).into()
}

/// Runs `work`, which returns what it keeps and what that reports, and checks it against the limits.
fn assert_within<T>(what: &str, most_kept: usize, work: impl FnOnce() -> (T, usize)) {
    let mut result = None;
    let counted = measure(|| result = Some(work()));
    let (kept, peak, reported) =
        (counted.bytes_current as usize, counted.bytes_max as usize, result.unwrap().1);
    assert!(kept <= most_kept, "{what}: {kept} bytes are kept");
    // This allocator copies a buffer that grows, and so holds it twice for a moment.
    assert!(peak <= most_kept + 2 * SCRATCH, "{what}: {peak} bytes at the peak");
    assert!(
        4 * kept.abs_diff(reported) <= kept,
        "{what}: {kept} bytes are kept, and {reported} reported"
    );
}

fn for_random(runs: usize, mut check: impl FnMut(&mut Gen)) {
    let seed = std::env::var("PAWL_SEED").map_or(1, |seed| seed.parse().unwrap());
    let mut random = Gen::from_size_and_seed(1 << 20, seed);
    // Tables that all patterns share are built once.
    compile(r"(?i)\p{L}\w\b", Limits::default()).prepare().unwrap();
    (0..runs).for_each(|_| check(&mut random));
}

#[test]
fn a_pattern_stays_within_its_limits_and_reports_what_it_keeps() {
    for_random(120, |random| {
        let (pattern, text) = (hungry_pattern(random), text(random));
        assert_within(&pattern, COMPILED + CACHE + SMALL, || {
            let regex = compile(&pattern, tight());
            regex.captures_iter(&text).for_each(drop);
            _ = regex.is_match(&text);
            let reported = regex.memory_usage();
            (regex, reported)
        });
    });
}

#[test]
fn so_do_a_set_and_its_stream() {
    const RULES: usize = 12;
    for_random(16, |random| {
        let (rules, text) =
            (Vec::from_iter((0..RULES).map(|_| hungry_pattern(random))), text(random));
        let is_streamed = bool::arbitrary(random);
        assert_within(&format!("{rules:?}"), 2 * COMPILED + 4 * CACHE + RULES * 16 * KIB, || {
            let set = RegexSetBuilder::new(&rules).limits(tight()).build().unwrap();
            if is_streamed {
                let mut stream = set.stream();
                text.chunks(4_096).for_each(|chunk| stream.feed(chunk));
                stream.finish();
            } else {
                _ = set.verdicts(&text);
            }
            let reported = set.memory_usage();
            (set, reported)
        });
    });
}

#[test]
fn so_does_the_open_stream_of_a_pattern() {
    for_random(40, |random| {
        let (pattern, text) = (hungry_pattern(random), text(random));
        assert_within(&pattern, COMPILED + CACHE + SMALL + 2 * text.len(), || {
            let regex = compile(&pattern, tight());
            let mut stream = regex.stream();
            text.chunks(1_000).for_each(|chunk| _ = stream.feed(chunk));
            let reported = regex.memory_usage() + stream.buffer_size();
            (stream, reported)
        });
    });
}

#[test]
fn scratch_space_ends_with_its_call() {
    let text = "a".repeat(20_000);
    for pattern in
        ["(?=(.*))(?=(.*))(?=(.*))a", r"^(?:(a)|b)*\1$", "(a|b)*", r"^(?:(a)|a(b)?)*\1\2[bc]"]
    {
        let regex = RegexBuilder::new(pattern)
            .limits(Limits::untrusted().steps(3_000_000))
            .build()
            .unwrap();
        let counted = measure(|| regex.captures_iter(text.as_bytes()).for_each(drop));
        assert!(counted.bytes_current < SMALL as i64, "{pattern}: {counted:?}");
        assert!(counted.bytes_max > 2 * SMALL as u64, "{pattern}: {counted:?}");
    }
}

/// Searches on `threads` threads at once.
fn search_together(regex: &Regex, text: &str, threads: usize) {
    let all_searching = Barrier::new(threads);
    let search = || {
        let mut matches = regex.find_iter(text.as_bytes());
        matches.next();
        all_searching.wait();
    };
    std::thread::scope(|scope| (0..threads).for_each(|_| _ = scope.spawn(search)));
}

#[test]
fn the_caches_of_all_threads_are_reported_and_can_be_cleared() {
    let (regex, text) = (compile("a[ab]{7}(?:c|$)", Limits::default()), noise(b"ab", 5_000));
    regex.prepare().unwrap();
    let bare = regex.memory_usage();
    search_together(&regex, &text, 1);
    let one = regex.memory_usage() - bare;
    search_together(&regex, &text, 8);
    assert!(one > 10 * KIB && regex.memory_usage() - bare >= 8 * one);
    regex.clear_caches();
    assert!(regex.memory_usage() - bare < one);
    assert_eq!(
        regex.find(text.as_bytes()),
        compile(regex.as_str(), Limits::default()).find(text.as_bytes())
    );
}

#[test]
fn a_cache_that_the_caller_owns_serves_any_pattern_or_set() {
    let (text, mut cache) = (noise(b"ab", 50_000) + "c", Cache::new());
    let patterns =
        ["a[ab]{7}c", r"(a|b)\1c", "[^ab]"].map(|pattern| compile(pattern, Limits::default()));
    let set = pawl::bytes::RegexSet::from_iter(patterns.clone());
    for regex in patterns.iter().cycle().take(6) {
        let found = regex.search_in(&mut cache, &text).find();
        assert_eq!(found, compile(regex.as_str(), Limits::default()).find(text.as_bytes()));
        assert_eq!(regex.cache_memory_usage(), 0);
    }
    assert!(set.verdicts_in(&mut cache, &text).unwrap().matched(2).unwrap());
    assert_eq!(set.cache_memory_usage(), 0);
    let held = cache.memory_usage() as i64;
    assert!((measure(|| cache.clear()).bytes_current + held).abs() <= held / 4);
}

#[test]
fn thousands_of_open_iterators_each_have_a_cache() {
    let regex = compile(r"\w+", Limits::default());
    let mut open = Vec::from_iter((0..3_000).map(|_| regex.find_iter(b"one two")));
    for word in [&b"one"[..], b"two"] {
        assert!(open.iter_mut().all(|matches| matches.next().unwrap().unwrap().as_bytes() == word));
    }
}
