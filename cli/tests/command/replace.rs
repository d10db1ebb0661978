//! `pawl replace`.

use std::fs;
use std::io::{Read, Write};
use std::process::Stdio;

use crate::sandbox::{PAWL, Run, Sandbox, run};

fn replace(args: &[&str], input: impl AsRef<[u8]>) -> Run {
    run(Sandbox::new().command(PAWL, &["replace"]).args(args), input.as_ref())
}

#[test]
fn matches_are_replaced_and_all_else_is_kept() {
    replace(&[r"(?<=rhost=)\S+", "X"], b"\xFF rhost=a.b u\nrhost=c")
        .prints("\\xff rhost=X u\nrhost=X");
    replace(&[r"^(\w+) (?<b>\w+)$", "$b ${1}s$$"], "a b\né d\n").prints("b as$\nd és$\n");
    replace(&["(?s)<.*?>", ""], "a<\n>b").prints("ab");
    replace(&["-i", "-e", "AB", "-e", r"\w", "[$0]"], "cab").prints("[c][ab]");
    replace(&["-F", "a.", "$1"], "a. ab").prints("$1 ab");
    replace(&["^", "x"], "").prints("x");
}

#[test]
fn a_file_keeps_its_encoding_and_its_line_ends() {
    replace(&["^k=.*$", "X"], "\u{FEFF}k=1\r\nk=2\r\n").prints("\u{FEFF}X\r\nX\r\n");
    replace(&["--keep-cr", "k=.*", "X"], "k=1\r\n").prints("X\n");
    replace(&["--encoding", "latin1", "é", "è"], b"caf\xE9").prints("caf\\xe8");
    let wide = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let sandbox =
        Sandbox::new().with("wide", wide("\u{FEFF}k=é\r\nb\r\n")).with("bare", wide("k=1\n"));
    sandbox.pawl(&["replace", "--in-place", "=.*", "=😀", "wide"]).prints("");
    assert_eq!(fs::read(sandbox.path("wide")).unwrap(), wide("\u{FEFF}k=😀\r\nb\r\n"));
    let refused = sandbox.pawl(&["replace", "1", "2", "bare"]);
    assert!(refused.err.contains("--encoding utf-16le") && refused.out.is_empty(), "{refused:?}");
    assert_eq!(replace(&["--encoding", "latin1", "a", "ш"], "a").status, 2);
}

#[test]
fn rules_can_have_their_own_templates() {
    let jsonl = concat!(
        r#"{"pattern": "(\\w)\\w*@", "template": "$1…@"}"#,
        "\n",
        r#"{"pattern": "PIN \\d+", "flags": "i"}"#
    );
    let sandbox = Sandbox::new()
        .with("jsonl", jsonl)
        .with("plain", "ann\n\npin\n")
        .with("slashed", "/ann/i\n")
        .with("text", "ann@home pin 12\n");
    sandbox
        .pawl(&["replace", "--rules-format", "jsonl", "-f", "jsonl", "*", "text"])
        .prints("a…@home *\n");
    sandbox.pawl(&["replace", "-f", "plain", "*", "text"]).prints("*@home * 12\n");
    let doubted = sandbox.pawl(&["replace", "-f", "slashed", "*", "text"]);
    assert_eq!((doubted.status, &*doubted.out), (2, ""));
}

#[test]
fn bad_arguments_are_named_before_anything_is_written() {
    let cases: [(&[&str], &str); 5] = [
        (&["a"], "template is missing"),
        (&["(a)", "$1x"], "the group 1x"),
        (&["a(", "x"], "never closed"),
        (&["--in-place", "a", "x"], "needs files"),
        (&["--window", "1X", "a", "x"], "number of bytes"),
    ];
    for (args, complaint) in cases {
        let run = replace(args, "a");
        assert!(run.err.contains(complaint) && run.out.is_empty() && run.status == 2, "{run:?}");
    }
}

#[test]
fn the_output_stops_before_a_match_that_outgrows_the_window() {
    let run =
        replace(&["--window", "1K", r"key=\w+", "X"], format!("key=a key={}", "s".repeat(2_000)));
    assert!(run.out == "X " && run.err.contains("--window") && run.status == 2, "{run:?}");
}

#[test]
fn a_line_is_passed_on_before_the_next_comes() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command(PAWL, &["replace", r"\d+", "N"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    for _ in 0..2 {
        let mut line = [0; 4];
        child.stdin.as_mut().unwrap().write_all(b"a 12\n").unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut line).unwrap();
        assert_eq!(&line, b"a N\n");
    }
    assert!(child.wait().unwrap().success());
}

#[cfg(unix)]
#[test]
fn in_place_keeps_the_mode_and_changes_nothing_after_an_error() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let long = format!("k=1 k={}", "s".repeat(2_000));
    let sandbox = Sandbox::new().with("good", "k=1\n").with("long", &long);
    fs::set_permissions(sandbox.path("good"), fs::Permissions::from_mode(0o750)).unwrap();
    symlink("good", sandbox.path("link")).unwrap();
    let run = sandbox.pawl(&[
        "replace",
        "--in-place",
        "--window=1K",
        r"k=\w+",
        "X",
        "long",
        "none",
        ".",
        "link",
    ]);
    assert_eq!((run.status, &*run.out, run.err.matches("it is unchanged").count()), (2, "", 3));
    assert_eq!(fs::read_to_string(sandbox.path("long")).unwrap(), long);
    assert_eq!(fs::read_to_string(sandbox.path("good")).unwrap(), "X\n");
    assert_eq!(fs::metadata(sandbox.path("good")).unwrap().permissions().mode() & 0o777, 0o750);
    assert!(sandbox.path("link").is_symlink());
    assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 3);
}
