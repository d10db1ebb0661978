//! Files, directories and pipes, and text as people save it.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::sandbox::{PAWL, Sandbox, grep, run};

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

/// `text` in each form that needs no option.
fn saved_forms(text: &str) -> [Vec<u8>; 6] {
    let (marked, crlf) = (format!("\u{FEFF}{text}"), text.replace('\n', "\r\n"));
    [
        text.trim_end().into(),
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&format!("\u{FEFF}{crlf}"), u16::to_le_bytes),
        crlf.into(),
    ]
}

#[test]
fn every_form_of_text_and_of_rules_gives_the_same_matches() {
    for (text, rules) in
        saved_forms("café\ncafés\nthé vert\n").into_iter().zip(saved_forms("café\nth.*\n"))
    {
        let sandbox = Sandbox::new().with("text", text).with("rules", rules);
        sandbox.grep(&["-nox", "-f", "rules", "text"]).prints("1:café\n3:thé vert\n");
        sandbox.grep(&["-o", r"^.|[^ ]+$", "-m1", "text"]).prints("c\nafé\n");
    }
}

#[test]
fn a_cr_is_printed_and_can_be_searched_for() {
    grep(&["a$"], "a\r\n").prints("a\r\n");
    grep(&["-n", r"\r$"], "a\nb\r\n").prints("2:b\r\n");
    grep(&[r"^[^\r]+$"], "a\r\n").prints("a\r\n");
    grep(&["--keep-cr", "a$"], "a\r\n").is("", "", 1);
}

#[test]
fn lines_that_end_in_cr_alone_split_rules_and_are_named_in_text() {
    let sandbox = Sandbox::new().with("old", "a\rb\r").with("new", "b\n");
    sandbox.grep(&["-xf", "old", "new"]).prints("b\n");
    assert!(
        sandbox.grep(&["^b", "old"]).err.starts_with("pawl: old: warning: lines seem to end in CR")
    );
}

#[test]
fn an_invalid_byte_matches_nothing_wherever_it_is() {
    let line = |at: usize| [&b"a".repeat(at)[..], b"\xFF", &b"a".repeat(40 - at), b"\n"].concat();
    let text: Vec<u8> = (0..=40).flat_map(line).collect();
    grep(&["-c", "[^a]"], &text).is("0\n", "", 1);
    grep(&["-c", "a{20}"], &text).prints("41\n");
}

#[test]
fn offsets_count_a_utf8_mark() {
    grep(&["-ob", "^a"], "\u{FEFF}a\n").prints("3:a\n");
}

#[test]
fn code_pages_are_named_and_never_guessed() {
    let advice = "not valid UTF-8; if the file is in a code page, name it with --encoding\n";
    let sandbox = Sandbox::new().with("old", b"tea\ncaf\xE9\n").with("new", "café\n");
    sandbox.grep(&["--encoding", "latin1", "-f", "new", "old"]).prints("café\n");
    sandbox.grep(&["--encoding", "latin1", "-cf", "old", "old"]).prints("2\n");
    sandbox.grep(&["café", "old"]).is("", &format!("pawl: old:2: warning: {advice}"), 1);
    sandbox.grep(&["-f", "old", "new"]).is("", &format!("pawl: old:2: {advice}"), 2);
    sandbox.grep(&["caf", "old"]).prints("caf\\xe9\n");
}

#[test]
fn unmarked_utf16_and_utf32_are_named() {
    let sandbox =
        Sandbox::new().with("a", utf16("one\n", u16::to_le_bytes)).with("b", b"\xFF\xFE\0\0");
    let advice = "this looks like UTF-16 without a byte-order mark; use --encoding utf-16le\n";
    sandbox.grep(&["one", "a"]).is("", &format!("pawl: a: warning: {advice}"), 1);
    sandbox.grep(&["-f", "a"]).is("", &format!("pawl: a: {advice}"), 2);
    sandbox.grep(&["--encoding", "utf-16le", "-f", "a", "a"]).prints("one\n");
    sandbox.grep(&["x", "b"]).is(
        "",
        "pawl: b: UTF-32 is not supported; convert the file to UTF-8\n",
        2,
    );
}

#[test]
fn an_empty_rule_matches_everything_and_no_rule_nothing() {
    let sandbox = Sandbox::new().with("text", "a\nb\n").with("blank", "a\n\n").with("none", "");
    let warning = "pawl: blank:2: warning: an empty rule matches every line\n";
    sandbox.grep(&["-f", "blank", "text"]).is("a\nb\n", warning, 0);
    sandbox.grep(&["-sf", "blank", "text"]).prints("a\nb\n");
    sandbox.grep(&["-f", "none", "text"]).is("", "", 1);
    sandbox.grep(&["-vf", "none", "text"]).prints("a\nb\n");
}

#[test]
fn the_first_unseen_character_of_a_rule_file_is_named() {
    let sandbox = Sandbox::new()
        .with("text", "a b\n")
        .with("pasted", "c\na\u{A0}b\nb\u{200B}\n")
        .with("padded", "b \nc \nd \n")
        .with("meant", "a \nc\nd\n");
    let warning = |what: &str| format!("pawl: {what}, and it has to match\n");
    let pasted = warning("pasted:2: warning: U+00A0 is invisible");
    sandbox.grep(&["-f", "pasted", "text"]).is("", &pasted, 1);
    let padded = warning("padded:1: warning: the rule ends in white space");
    sandbox.grep(&["-f", "padded", "text"]).is("", &padded, 1);
    sandbox.grep(&["-sf", "padded", "text"]).is("", "", 1);
    sandbox.grep(&["-f", "meant", "text"]).prints("a b\n");
}

#[test]
fn binary_files() {
    let data = "a\nb\0a\n";
    grep(&["a"], data).is("", "pawl: (standard input): binary file matches\n", 0);
    grep(&["-a", "b"], data).prints("b\0a\n");
    grep(&["-c", "^a"], data).prints("2\n");
    grep(&["-I", "a"], data).is("", "", 1);
}

#[test]
fn several_files() {
    let sandbox = Sandbox::new().with("a", "x\nx\n").with("b", "y\n");
    sandbox.grep(&["-c", "x", "a", "b"]).prints("a:2\nb:0\n");
    sandbox.grep(&["-h", ".", "a", "b"]).prints("x\nx\ny\n");
    sandbox.grep(&["-lZ", "x", "a", "b"]).prints("a\0");
    sandbox.grep(&["-L", "x", "a", "b"]).prints("b\n");
    run(&mut sandbox.command(PAWL, &["grep", "y", "-", "b"]), b"y")
        .prints("(standard input):y\nb:y\n");
}

#[test]
fn directories() {
    let sandbox =
        Sandbox::new().with("src/.a.rs", "x\n").with("src/b.c", "x\n").with("out/c.rs", "x\n");
    sandbox.grep(&["-r", "--include=*.rs", "--exclude-dir=out", "x"]).prints("src/.a.rs:x\n");
    sandbox.grep(&["-rl", "--exclude=*.rs", "x", "."]).prints("./src/b.c\n");
    sandbox.grep(&["-rl", "--include=*.rs", "--exclude=.*", "x"]).prints("out/c.rs\n");
    sandbox.grep(&["-r", "x", "src/b.c"]).prints("x\n");
    sandbox.grep(&["-d", "skip", "x", "src"]).is("", "", 1);
}

#[cfg(unix)]
#[test]
fn an_unreadable_file_is_named_and_the_search_goes_on() {
    let sandbox = Sandbox::new().with("dir/a", "x\n");
    let errors = "pawl: gone: No such file or directory\npawl: dir: Is a directory\n";
    sandbox.grep(&["x", "gone", "dir", "dir/a"]).is("dir/a:x\n", errors, 2);
    sandbox.grep(&["-s", "x", "gone", "dir/a"]).is("dir/a:x\n", "", 2);
    sandbox.grep(&["-qs", "x", "gone", "dir/a"]).prints("");
    std::os::unix::fs::symlink("gone", sandbox.path("dir/link")).unwrap();
    sandbox.grep(&["-r", "x", "dir"]).prints("dir/a:x\n");
    sandbox.grep(&["-R", "x", "dir"]).is(
        "dir/a:x\n",
        "pawl: dir/link: No such file or directory\n",
        2,
    );
}

#[cfg(unix)]
#[test]
fn a_loop_of_links_is_only_a_warning() {
    let sandbox = Sandbox::new().with("dir/a", "x\n");
    std::os::unix::fs::symlink(".", sandbox.path("dir/self")).unwrap();
    let warning = "pawl: dir/self: warning: recursive directory loop\n";
    sandbox.grep(&["-R", "x", "dir"]).is("dir/a:x\n", warning, 0);
    sandbox.grep(&["-R", "x"]).is("dir/a:x\n", warning, 0);
}

#[test]
fn the_output_is_not_searched() {
    let sandbox = Sandbox::new().with("log", "x\n");
    let log = File::options().append(true).open(sandbox.path("log")).unwrap();
    let mut command = sandbox.command(PAWL, &["grep", "x", "log"]);
    run(command.stdout(log), b"").is("", "pawl: log: input file is also the output\n", 2);

    let log = || File::options().read(true).append(true).open(sandbox.path("log")).unwrap();
    let output = sandbox.command(PAWL, &["grep", "x"]).stdin(log()).stdout(log()).output().unwrap();
    assert_eq!(output.stderr, b"pawl: (standard input): input file is also the output\n");
    assert_eq!(std::fs::read(sandbox.path("log")).unwrap(), b"x\n");
}

#[test]
fn a_closed_pipe_is_silent() {
    let sandbox = Sandbox::new().with("long", "a line that fills the pipe\n".repeat(20_000));
    let mut command = sandbox.command(PAWL, &["grep", "line", "long"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    BufReader::new(child.stdout.take().unwrap()).skip_until(b'\n').unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn lines_and_context_cross_buffers() {
    let text: String = (1..=30_000).map(|number| format!("line {number}\n")).collect();
    let long = "x".repeat(200_000);
    grep(&["-n", "-B1", "line 29999"], &text).prints("29998-line 29998\n29999:line 29999\n");
    grep(&["-c", r"e \d*000$"], &text).prints("30\n");
    grep(&["-nob", "xy"], format!("a\n{long}y\n")).prints("2:200001:xy\n");
}
