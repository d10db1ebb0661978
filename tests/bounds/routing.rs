//! The plan says what runs, and the regular pieces of a bounded pattern take no stack.

use pawl::{Engine, Limits, Regex, Stage};

use super::{compile, count_and_trace};

/// The text of each part of `pattern` that runs in `stage`.
fn parts_in(stage: Stage, pattern: &str) -> Vec<&str> {
    let explanation = Regex::new(pattern).unwrap().explain();
    let parts = explanation.parts().iter().filter(|part| part.stage() == stage);
    parts.map(|part| &pattern[part.span()]).collect()
}

#[test]
fn explain_names_the_stage_that_does_the_work() {
    let distinct: String =
        (0x4E00..0x4E00 + 17_000).filter_map(char::from_u32).flat_map(|c| [c, '+', '|']).collect();
    let text = "Sherlock Holmes, 221 Baker Street. ".repeat(3_000);
    for (pattern, stage) in [
        ("Sherlock", Stage::Literals),
        (r"[a-z]+\d*", Stage::Dfa),
        (r"[a-z].{500}[.]", Stage::Backtrack),
        (&format!("(*UTF){distinct}z+"), Stage::Backtrack),
        (r"(\w)\1", Stage::Backtrack),
    ] {
        let regex = compile(pattern, Limits::default());
        assert_eq!(regex.explain().whole().stage(), stage, "{pattern:.20}");
        let (_, trace) = count_and_trace(&regex, &text);
        assert!(trace.steps(stage) > 0, "{pattern:.20}: {trace:?}");
        assert_eq!(trace.steps(Stage::Dfa) > 0, stage == Stage::Dfa, "{pattern:.20}: {trace:?}");
    }
}

#[test]
fn explain_describes_the_pattern_as_it_was_rewritten() {
    assert_eq!(parts_in(Stage::Dfa, "(?>abc)d+"), [""; 0]);
    assert_eq!(parts_in(Stage::Dfa, "(?>ab|a)d+"), ["(?>ab|a)"]);
}

#[test]
fn explain_marks_each_regular_piece() {
    let pattern = r"(\w)(?!.*x)(?>(?:a|bc)+)(a|aa)+\1\2(?:a|ab)*c";
    assert_eq!(parts_in(Stage::Delegate, pattern), ["(?!.*x)", "(?>(?:a|bc)+)", "(?:a|ab)*c"]);
    assert!(parts_in(Stage::Memo, pattern).contains(&"(a|aa)+"));
    let explanation = Regex::new(pattern).unwrap().explain();
    let mut delegated = explanation.parts().iter().filter(|part| part.stage() == Stage::Delegate);
    assert!(delegated.all(|part| part.engine() == Engine::Dfa));
}

#[test]
fn a_regular_stretch_takes_no_frame_for_each_iteration() {
    let limits = Limits::untrusted().memory(2 << 20);
    for (pattern, unit, last, group) in [
        (r"^(a|aa)+\1[bc]$", "a", "b", "a"),
        (r"^(?:a|ab)*(b)\1$", "a", "abb", "b"),
        (r"^(\w+ )*\1$", "k ", "on on ", "on "),
        (r"^(.)(?:\w|k)*?\1$", "-k", "", "-"),
        (r"^(?>(?:(a)|ab|b)*)-\1$", "b", "a-a", "a"),
        (r"^(.)\1(?:a|(b)|ab)*$", "aa", "", "a"),
    ] {
        let text = match unit.strip_prefix('-') {
            Some(unit) => format!("-{}-", unit.repeat(200_000)),
            None => unit.repeat(200_000) + last,
        };
        let found = compile(pattern, limits).captures(text.as_bytes());
        assert_eq!(
            found.map(|it| it.map(|it| it[1].to_vec())),
            Ok(Some(group.into())),
            "{pattern}"
        );
    }
}
