//! Long lists of strings are searched apart from the patterns, and give the same output.

use std::fmt::Write;

use super::sandbox::Sandbox;

const TEXT: &[u8] =
    b"cat\ncatalog of CATS\nthe dog.com cat\xFF\r\nCAF\xC3\x89 a|b dogxcom\n\nconcat 42\nnone\n";

/// `rules`, and after them enough strings that occur nowhere to make a list.
fn padded(rules: &str) -> String {
    (0..300).fold(rules.to_owned(), |mut list, number| {
        writeln!(list, "absent-{number}").unwrap();
        list
    })
}

#[test]
fn strings_that_never_match_change_nothing() {
    let strings = "cat\ncatalog\ndog.com\ncafé\na|b\ncat\nof\n";
    let patterns = "cat\n\\d+\ncatalog|dog\\.com|the\nlog o.\ncafé\na\\|b\ncat\nne$\n";
    let outputs: &[&[&str]] = &[
        &["-n"],
        &["-c"],
        &["-v"],
        &["-ob"],
        &["-oi"],
        &["-ow"],
        &["-x"],
        &["-Uxn"],
        &["-Uo"],
        &["-zc"],
        &["-i", "--no-unicode"],
        &["-i", "--show-rules"],
        &["-o", "--show-rules"],
        &["--replace", "<$0>"],
        &["-o", "--untrusted"],
    ];
    for (kind, rules) in [("-aF", strings), ("-a", patterns), ("-aF", "cat\n\n")] {
        let sandbox = |rules: &str| Sandbox::new().with("text", TEXT).with("rules", rules);
        let (short, long) = (sandbox(rules), sandbox(&padded(rules)));
        for &output in outputs {
            let args = [output, &[kind, "-f", "rules", "text"]].concat();
            let short = short.grep(&args);
            assert!(short.status == 0 || output == ["-v"], "{short:?}");
            assert_eq!(long.grep(&args), short, "{kind} {output:?}");
        }
    }
}

#[test]
fn a_bad_pattern_among_the_strings_is_named_by_its_line() {
    let run = Sandbox::new().with("rules", padded("") + "a(b\n").grep(&["-f", "rules"]);
    assert!(run.err.contains("rules:301: ") && run.status == 2, "{run:?}");
}

#[test]
fn a_list_may_be_larger_than_any_pattern() {
    let list: String = (0..4500).map(|number| format!("{number:04000}\n")).collect();
    let text = format!("{0:04000}\n{1:04000}\n", 4499, 4500);
    let sandbox = Sandbox::new().with("list", list).with("text", text);
    sandbox.grep(&["-cxF", "-f", "list", "text"]).prints("1\n");
}
