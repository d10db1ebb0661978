//! A line whose search runs out of budget is named, and is never taken for a match or a miss.

use crate::sandbox::{Sandbox, grep};

/// It lowers its own budget, so that the test is quick.
const COSTLY: &str = r"(*LIMIT_MATCH=5000)^(aa+)\1+$";

fn text() -> String {
    format!("aaaa\n{}\naaaaa\naaaaaa\n", "a".repeat(10_007))
}

#[test]
fn the_search_goes_on_after_an_undecided_line() {
    let message = "pawl: (standard input):2: no answer: the search ran out of steps\n";
    grep(&["-n", COSTLY], text()).is("1:aaaa\n4:aaaaaa\n", message, 2);
    grep(&["-nv", COSTLY], text()).is("3:aaaaa\n", message, 2);
    grep(&["-cs", COSTLY], text()).is("2\n", message, 2);
}

#[test]
fn under_untrusted_the_message_says_how_to_get_more() {
    let result = grep(&["--untrusted", COSTLY], text());
    assert!(result.err.ends_with("steps; the limits are higher without --untrusted\n"));
}

#[test]
fn an_undecided_file_is_not_listed_as_clean() {
    let result = grep(&["-L", COSTLY], "a".repeat(10_007));
    assert_eq!((&*result.out, result.status), ("", 2));
}

#[test]
fn an_undecided_rule_leaves_the_others_their_answers() {
    let sandbox = Sandbox::new().with("rules", format!("{COSTLY}\na{{7}}\n")).with("text", text());
    let message = "pawl: text:2: no answer for the rule at rules:1: the search ran out of steps\n";
    sandbox.grep(&["-cf", "rules", "text"]).is("3\n", message, 2);
}

#[test]
fn a_line_names_only_its_first_few_undecided_rules() {
    let sandbox =
        Sandbox::new().with("rules", format!("{COSTLY}\n").repeat(8)).with("text", text());
    let cause = "the search ran out of steps";
    let named = |rule| format!("pawl: text:2: no answer for the rule at rules:{rule}: {cause}\n");
    let messages = (1..=5).map(named).collect::<String>() + "pawl: text:2: no answer for 3 more\n";
    sandbox.grep(&["-cf", "rules", "text"]).is("2\n", &messages, 2);
}

#[test]
fn a_timeout_leaves_a_line_undecided() {
    let (pattern, text) = (r"^(aa+)\1+$", "a".repeat(1_000_003));
    let message = "pawl: (standard input):1: no answer: the search took longer than --timeout\n";
    grep(&["--timeout", "0.001ms", pattern], text).is("", message, 2);
    grep(&["--timeout", "600s", pattern], "aaaa\n").prints("aaaa\n");
    assert!(grep(&["--timeout", "soon", "a"], "").err.contains("such as 2s"));
}

#[test]
fn untrusted_refuses_a_huge_pattern() {
    let sandbox =
        Sandbox::new().with("rules", format!("(?#{})a", " ".repeat(200_000))).with("text", "a\n");
    sandbox.grep(&["-f", "rules", "text"]).prints("a\n");
    let message = "pawl: rules:1: the pattern is too long\n";
    sandbox.grep(&["--untrusted", "-f", "rules", "text"]).is("", message, 2);
}

#[test]
fn untrusted_takes_many_plain_strings() {
    let string = |number: u32| format!("{number:05}").repeat(40) + "\n";
    let strings: String = (0..1_000).map(string).collect();
    let sandbox = Sandbox::new().with("strings", strings).with("text", string(789));
    sandbox.grep(&["--untrusted", "-cFf", "strings", "text"]).prints("1\n");
}

#[test]
fn a_hostile_linear_pattern_gets_its_answer() {
    grep(&["--untrusted", "-c", r"^(?=.*!)(\w+\s?)*$"], "ab ".repeat(9_999) + "!").is("0\n", "", 1);
}
