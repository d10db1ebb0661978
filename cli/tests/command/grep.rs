//! Which lines `pawl grep` selects, and how it prints them.

use std::io::Write;
use std::process::Stdio;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use crate::sandbox::{PAWL, Sandbox, grep, run};

const FRUIT: &str = "apple pie\nBanana\ncherry apple\n\npineapple\n";
const LOG: &str = include_str!("../../../samples/auth.log");
const RULES: &str = include_str!("../../../samples/alerts.rules");

#[test]
fn the_samples_give_what_the_docs_show() {
    grep(&["-no", r"(?<=rhost=)\S+"], LOG).prints("3:203.0.113.7\n7:scan.example.net\n");
    let sandbox = Sandbox::new().with("log", LOG).with("rules", RULES);
    sandbox.grep(&["-no", "-f", "rules", "--show-rules", "log"]).prints(
        "3:3:root\n4:1:Failed password for root from \n6:2:Invalid user\n\
         8:3:root\n8:4:restart café-api\n10:5:error: error:\n",
    );
}

#[test]
fn selection() {
    grep(&["-P", "apple$"], FRUIT).prints("cherry apple\npineapple\n");
    grep(&["-i", "^b"], FRUIT).prints("Banana\n");
    grep(&["-vn", "apple"], FRUIT).prints("2:Banana\n4:\n");
    grep(&["-w", "apple"], FRUIT).prints("apple pie\ncherry apple\n");
    grep(&["-x", "apple|Banana"], FRUIT).prints("Banana\n");
    grep(&["-m2", "apple"], FRUIT).prints("apple pie\ncherry apple\n");
    grep(&["-e", "pie", "-e", "Ban"], FRUIT).prints("apple pie\nBanana\n");
    grep(&["pie\nBan"], FRUIT).prints("apple pie\nBanana\n");
    grep(&["-c", ""], FRUIT).prints("5\n");
    grep(&["plum"], FRUIT).is("", "", 1);
    grep(&["-q", "pie"], FRUIT).prints("");
}

#[test]
fn a_line_sees_nothing_of_its_neighbours() {
    for pattern in [r"a\sb", r"a[^x]b", r"(?s)a.", r"a(?=\n)", r"(?<=\n)b", r"a\R"] {
        grep(&[pattern], "a\nb\n").is("", "", 1);
    }
    for pattern in [r"\Ab\z", r"(?<!\s)b(?!\s)", r"\Gb", r"(*COMMIT)b"] {
        grep(&["-n", pattern], "a\nb\nc\n").prints("2:b\n");
    }
    grep(&["-n", r"\Aneedle\z"], "a needle\nneedle\nneedles\nneedle")
        .prints("2:needle\n4:needle\n");
}

#[test]
fn whole_words_survive_open_quotes_and_comments() {
    grep(&["-wo", r"\Q-a"], "x -a -ab\n").prints("-a\n");
    grep(&["-wo", "(?x) a b # why"], "abc ab\n").prints("ab\n");
    assert_eq!(grep(&["-w", "a)(b"], "ab\n").status, 2);
}

#[test]
fn fixed_strings_prefer_the_longest() {
    grep(&["-Fo", "-e", "a.", "-e", "a.c"], "abc a.c a.\n").prints("a.c\na.\n");
    grep(&["-Fo", "--show-rules", "-e", "a.", "-e", "a.c"], "a.c a.\n").prints("2:a.c\n1:a.\n");
    grep(&["-Fw", "-e", "a", "-e", "a b"], "a bc\nab\n").prints("a bc\n");
}

#[test]
fn several_patterns_match_like_an_alternation() {
    grep(&["-o", "-e", r"\d+", "-e", r"[a-z]\d", "-e", "a"], "a123\n").prints("a1\n23\n");
    grep(&["--show-rules", "-e", "pie", "-e", "x", "-e", "^a"], FRUIT).prints("1,3:apple pie\n");
}

#[test]
fn prefixes_and_matches_alone() {
    grep(&["-Hnb", "--label=in", "cherry"], FRUIT).prints("in:3:17:cherry apple\n");
    grep(&["-ob", "an"], FRUIT).prints("11:an\n13:an\n");
    grep(&["-o", "x*"], "axxb\nc\n").prints("xx\n");
    grep(&["-o", r"pine\K\w+"], FRUIT).prints("apple\n");
    grep(&["-z", "a\nb$"], "a\nb\0a\nb\n\0").prints("a\nb\0");
}

#[test]
fn context() {
    let text = "a\na\nb\na\nc\nd\ne\na\n";
    grep(&["-n", "-B1", "[be]"], text).prints("2-a\n3:b\n--\n6-d\n7:e\n");
    grep(&["-n1", "c"], text).prints("4-a\n5:c\n6-d\n");
    grep(&["-A0", "[bd]"], text).prints("b\n--\nd\n");
    grep(&["-n", "-m1", "-A2", "a"], text).prints("1:a\n2-a\n3-b\n");
    grep(&["-no", "-A1", "a"], text).prints("1:a\n2:a\n4:a\n--\n8:a\n");
}

#[test]
fn options_are_read_as_getopt_reads_them() {
    let text = "a\nb\nc=d\n-1\ne\n";
    grep(&["-o", "-e=d"], text).prints("=d\n");
    grep(&["-oe="], text).prints("=\n");
    grep(&["-e", "-1"], text).prints("-1\n");
    grep(&["--reg", "-1"], text).prints("-1\n");
    grep(&["--", "-1"], text).prints("-1\n");
    grep(&["-H", "--label", "-n", "b"], text).prints("-n:b\n");
    grep(&["-2", "-1", "c"], text).prints("b\nc=d\n-1\n");
    grep(&["-2n0", "c"], text).prints("3:c=d\n");
    grep(&["-10", "a"], text).prints(text);
    grep(&["-A", "99999999999999999999", "-m", "-1", "1"], text).prints("-1\ne\n");
    grep(&["--color=none", "--binary", "-c", "a$"], "a\r\n").is("0\n", "", 1);
    assert!(grep(&["-A", "-1", "a"], text).err.contains("give a number of lines"));
}

/// Lines without the pattern's literal are passed over in runs, and a count does not stop at each.
#[test]
fn runs_of_lines_are_counted_and_inverted_like_single_ones() {
    let has_word = |number: &usize| number % 1_000 < 40 || number.is_multiple_of(97);
    let line = |number: usize| match number % 5 {
        _ if has_word(&number) => format!("{number} needle\n"),
        1 => format!("{number} needless\n"),
        _ => format!("{number} hay\n"),
    };
    let text = (1..=20_001).map(line).collect::<String>().trim_end().to_owned();
    let others: String =
        (1..=20_001).filter(|n| !has_word(n)).map(|n| format!("{n}:{}", line(n))).collect();
    let count = others.lines().count();
    grep(&["-vnw", "needle"], &text).prints(&others);
    grep(&["-vcw", "needle"], &text).prints(&format!("{count}\n"));
    grep(&["-cw", "needle"], &text).prints(&format!("{}\n", 20_001 - count));
    grep(&["-vcw", "-m70", "needle"], &text).prints("70\n");
    grep(&["-zvcw", "needle"], text.replace('\n', "\0")).prints(&format!("{count}\n"));
}

#[test]
fn colour() {
    let paint = |colour: &str, text: &str| format!("\x1B[{colour}m\x1B[K{text}\x1B[m\x1B[K");
    let expected =
        [paint("32", "1"), paint("36", ":"), "a".into(), paint("01;31", "b"), "c\n".into()];
    grep(&["--color=always", "-n", "b"], "abc\n").prints(&expected.concat());
    grep(&["--color", "b"], "abc\n").prints("abc\n");
    let sandbox = Sandbox::new();
    let mut command = sandbox.command(PAWL, &["grep", "--color=always", "b"]);
    run(command.env("GREP_COLORS", "mt=4:ne"), b"abc\n").prints("a\x1B[4mb\x1B[mc\n");
}

#[test]
fn replacing() {
    grep(&["--replace", "$2 ${first}", r"(?<first>\w+) (\w+)"], FRUIT)
        .prints("pie apple\napple cherry\n");
    grep(&["-o", "--replace", "<$0>", "an"], FRUIT).prints("<an>\n<an>\n");
    grep(&["--replace", ",", r"\B(?=(\d{3})+$)"], "1234567\n").prints("1,234,567\n");
}

#[test]
fn matches_across_lines() {
    grep(&["-Un", r"pie\nBan"], FRUIT).prints("1:apple pie\n2:Banana\n");
    grep(&["-Unv", r"pie\n(?s).*y"], FRUIT).prints("4:\n5:pineapple\n");
    grep(&["-Uo", r"pie$\s^Ban"], FRUIT).prints("pie\nBan\n");
    grep(&["-Un", r"pie\n"], FRUIT).prints("1:apple pie\n");
    grep(&["-U", "--replace", "+", r"pie\nBan"], FRUIT).prints("apple +ana\n");
    grep(&["-Ub", r"b\nc$"], "a\r\nb\r\nc\r\nd\r\n").prints("3:b\r\n6:c\r\n");
}

#[test]
fn unicode_unless_the_locale_is_c() {
    grep(&["-io", r"É\w\b"], "éß\n").prints("éß\n");
    grep(&[r"\d"], "٣\n").is("", "", 1);
    grep(&["--no-unicode", "-o", "^."], "é\n").prints("\\xc3\n");
    let sandbox = Sandbox::new();
    let mut command = sandbox.command(PAWL, &["grep", "-x", ".."]);
    run(command.env("LC_ALL", "C"), "é\n".as_bytes()).prints("é\n");
}

#[test]
fn dialects() {
    grep(&["-o", "a{,2}"], "a{,2}\n").prints("a\n");
    grep(&["-o", "--dialect", "pcre1", "a{,2}"], "a{,2}\n").prints("a{,2}\n");
}

#[test]
fn a_bad_pattern_is_shown_with_its_place() {
    let result = Sandbox::new().with("rules", "fine\n(open\n").grep(&["-f", "rules"]);
    assert!(
        result.err.starts_with("pawl: rules:2: ") && result.err.contains("(open"),
        "{result:?}"
    );
    assert_eq!(result.status, 2);
}

#[test]
fn after_an_empty_match_the_search_moves_on() {
    grep(&["-o", r"\d*|\w+"], "éb 12\n").prints("12\n");
    grep(&["-o", r"\d*|\w+"], b"a\xFF\x801\xC3\n").prints("1\n");
    grep(&["--replace", "X", "b*"], "abc\n").prints("XaXcX\n");
    // Were each step a new call, this would take quadratic time.
    grep(&["--untrusted", "-o", r"(?=\w*!)\d*"], "a".repeat(200_000) + "1!\n").prints("1\n");
}

#[test]
fn a_limit_on_lines_never_cuts_a_match_short() {
    let text = "a\nb\nx\na\nb\na\nb\n";
    grep(&["-Uo", "-m1", r"a\nb"], text).prints("a\nb\n");
    grep(&["-Un", "-m2", r"a\nb\n"], text).prints("1:a\n2:b\n4:a\n5:b\n");
    grep(&["-Un", "-m1", "-A1", r"a\nb"], text).prints("1:a\n2:b\n3-x\n");
}

#[test]
fn a_short_first_line_on_a_pipe_is_answered_at_once() {
    for (line, encoding) in [("\n", "utf-8"), ("a\n", "utf-8"), ("a\n", "latin1")] {
        let mut command =
            Sandbox::new().command(PAWL, &["grep", "-q", "^", "--encoding", encoding]);
        let mut child = command.current_dir("/").stdin(Stdio::piped()).spawn().unwrap();
        let mut pipe = child.stdin.take().unwrap();
        pipe.write_all(line.as_bytes()).unwrap();
        let (sender, status) = mpsc::channel();
        thread::spawn(move || sender.send(child.wait().unwrap()));
        assert!(status.recv_timeout(Duration::from_secs(60)).unwrap().success());
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_closed_stream_is_an_error() {
    let shell = |line: &str| run(&mut Sandbox::new().command("sh", &["-c", line, PAWL]), b"a\n");
    shell(r#""$0" grep a <&-"#).is("", "pawl: (standard input): Bad file descriptor\n", 2);
    shell(r#""$0" grep a >&-"#).is("", "pawl: write error: Bad file descriptor\n", 2);
    shell(r#""$0" grep b >&-"#).is("", "", 1);
    shell(r#""$0" check - <&-"#).is("", "pawl: -: Bad file descriptor\n", 2);
}

#[test]
fn globs_match_characters_and_are_never_refused() {
    let sandbox =
        ["é.c", "[x", "d/a.h"].iter().fold(Sandbox::new(), |it, name| it.with(name, "a\n"));
    for (filter, found) in [
        ("--include=?.c", "é.c\n"),
        ("--include=[é].c", "é.c\n"),
        ("--include=[x", "[x\n"),
        ("--include=*.{h,o}", "d/a.h\n"),
        ("--include=**/*.c", ""),
        ("--include=", ""),
    ] {
        assert_eq!(sandbox.grep(&["-rl", "a", filter]).out, found, "{filter}");
    }
    sandbox.grep(&["-rl", "a", "--exclude-dir=d", "--exclude=", "d/"]).prints("d/a.h\n");
}

#[test]
fn conditions_narrow_what_matches() {
    let text = "a b\r\na B c\na\nb\n";
    grep(&["-n", "a", "--and", "b$"], text).prints("1:a b\r\n");
    grep(&["-io", "a", "--and", "b", "--and-not", "-?c"], text).prints("a\n");
    grep(&["-e", "a", "-e", "b", "--and-not", " ", "-c"], text).prints("2\n");
    grep(&["-v", "a", "--and-not", "c"], text).prints("a B c\nb\n");
    grep(&["-F", "a", "--and", "."], text).is("", "", 1);

    let (hopeless, line) = (r"(*LIMIT_MATCH=9)^(aa+)\1+$", "a".repeat(101));
    let undecided = grep(&["a", "--and-not", hopeless], &line);
    assert!(undecided.err.contains(":1: no answer") && undecided.out.is_empty(), "{undecided:?}");
    grep(&["a", "--and", hopeless, "--and", "b"], &line).is("", "", 1);
}
