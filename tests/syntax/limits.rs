//! Patterns that are costly to parse are held to the limits, in bounded memory and stack.

use pawl::internals::parse_built;
use pawl::{Limit, Limits, PatternErrorKind};

use crate::{builder, pattern};

fn verdict(text: &str, limits: Limits) -> Result<(), Limit> {
    let parsed = parse_built(builder(&pattern(text, "utf ucp")).limits(limits));
    parsed.map(drop).map_err(|error| match error.kind() {
        PatternErrorKind::Limit(limit) => *limit,
        _ => panic!("{error}"),
    })
}

/// `head`, and then `item` for one new character after another, up to the untrusted length.
fn filled(head: &str, item: impl Fn(char) -> String) -> String {
    let mut text = head.to_owned();
    let room = |text: &String| text.len() < 120_000;
    let mut chars = '\u{100}'..;
    while room(&text) {
        text += &item(chars.next().unwrap());
    }
    text
}

fn costly_patterns() -> Vec<(String, Result<(), Limit>)> {
    let (size, work) = (Err(Limit::CompiledSize), Err(Limit::CompileWork));
    let doubling: String = (1..400).map(|n| format!("((?{n})(?{n}))")).collect();
    vec![
        (filled("", |_| "a".into()), Ok(())),
        (filled("(?i)", |_| r"[\x{100}-\x{10ffff}\p{L}]".into()), Ok(())),
        (filled("(?i)", |c| format!("[{c}-𞤀]")), work),
        (filled("(?i)", String::from), Ok(())),
        (filled("", |c| format!(r"[\pS{c}]")), size),
        (filled("[", |_| r"\pL\W".into()) + "]", work),
        (filled("(?[[a]", |_| r"^\w".into()) + "])", work),
        (filled("", |_| r"\PL".into()), work),
        (filled("", |_| r"\X".into()), size),
        (filled("", |_| r"\R".into()), size),
        (filled("[", |_| "[:[.[=".into()) + "a]", Ok(())),
        (filled("", |c| format!("(*:{c})")), Ok(())),
        ((0..10_000).map(|n| format!("(?<n{n}>)")).collect(), Ok(())),
        (filled(&"(?J)(?<a>)".repeat(5000), |_| r"\k<a>".into()), size),
        (filled(&"(?J)(?<a>)".repeat(5000), |_| "(*scs:(<a>))".into()), size),
        (format!("(){doubling}(?<=(?400))"), Ok(())),
        (format!("(?|({}))(?<={})", "^".repeat(100_000), "(?1)".repeat(1000)), work),
    ]
}

#[test]
fn costly_patterns_end_within_the_untrusted_limits() {
    for (text, expected) in costly_patterns() {
        let start: String = text.chars().take(40).collect();
        let memory = allocation_counter::measure(|| {
            assert_eq!(verdict(&text, Limits::untrusted()), expected, "{start}");
        });
        assert!(memory.bytes_max < 32 << 20, "{start} took {} bytes", memory.bytes_max);
    }
}

#[test]
fn each_limit_can_be_lowered() {
    let limits = Limits::default();
    for (lowered, limit) in [
        (limits.pattern_length(6), Limit::PatternLength),
        (limits.nesting(1), Limit::Nesting),
        (limits.compiled_size(100), Limit::CompiledSize),
        (limits.compile_work(6), Limit::CompileWork),
    ] {
        assert_eq!(verdict("((abc))", lowered), Err(limit));
    }
    assert_eq!(verdict("((abc))", limits.pattern_length(7).nesting(2)), Ok(()));
}

#[test]
fn no_depth_of_nesting_overflows_a_small_stack() {
    let parse_all = || {
        for opener in ["(", "(?:a|", "(?=", "(?(?=a)", "(*asr:"] {
            let text = opener.repeat(50_000) + &")".repeat(50_000);
            assert_eq!(verdict(&text, Limits::default().nesting(u32::MAX)), Ok(()));
        }
        let look_behinds = "(?<=".repeat(2000) + &")".repeat(2000);
        assert_eq!(verdict(&look_behinds, Limits::default().nesting(u32::MAX)), Ok(()));
        let sets = format!("(?[{}[a]{}])", "(!".repeat(13), ")".repeat(13));
        assert_eq!(verdict(&sets, Limits::default()), Ok(()));
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(parse_all).unwrap().join().unwrap();
}
