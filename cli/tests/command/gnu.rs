//! `pawl grep` beside GNU `grep -P`, over combinations of flags, patterns and files.

use crate::sandbox::{PAWL, Sandbox, run};

const RUNS: usize = 3_000;
const TEXT: &str =
    "foo bar\nFoo\n\nfoobar foo_x -foo-\nbaz 12\n \nqux\nthe foo\nfoo\nbar\nnaïve\nend foo";
const FLAGS: &str = "-i -v -w -x -c -l -L -q -n -b -o -h -H -m0 -m1 -m2 -z -a -I -s -Z -r -R \
    -A0 -A1 -B2 -C1 -2 -1n --color=always --no-group-separator --group-separator=~ --label=in \
    --no-ignore-case --include=*.txt --exclude=t* --exclude-dir=deep --directories=skip \
    --binary-files=text --line-num --only-matching --after-context=3";
const PATTERNS: &str = r"foo ^foo$ o* \s [^a-z] \Afoo foo\z (?<!\s)bar foo(?!\s) ^$ ba\K. (o)\1 \d+ -foo \bq none ï. ^ .";
const OPERANDS: &str =
    "|-|text|text dir/a.txt|- text|empty text|binary|text binary|gone text|dir|dir/ text";

#[test]
#[ignore = "needs GNU grep 3.5 or later, built with -P"]
fn output_and_status_are_the_same() {
    let sandbox = Sandbox::new()
        .with("text", TEXT)
        .with("empty", "")
        .with("binary", "foo\nbar\0foo baz\0\n12\n")
        .with("dir/a.txt", "bar\nfoo\n")
        .with("dir/deep/b.txt", "x\n\nfoo foo\n")
        .with("dir/deep/t.c", "foo\n");
    let mut state = 1_u64;
    let mut pick = |list: &'static str, separator: char| {
        state = state * 48_271 % 0x7FFF_FFFF;
        let choices: Vec<&str> = list.split(separator).collect();
        choices[state as usize % choices.len()]
    };
    let mut differences = Vec::new();
    for number in 0..RUNS {
        let mut args: Vec<&str> = (0..number % 6).map(|_| pick(FLAGS, ' ')).collect();
        args.extend(["-P", "-e", pick(PATTERNS, ' ')]);
        args.extend(pick(OPERANDS, '|').split_whitespace());
        let mut gnu = run(&mut sandbox.command("grep", &args), TEXT.as_bytes());
        gnu.err = gnu.err.replace("grep: ", "pawl: ");
        let pawl = run(sandbox.command(PAWL, &["grep"]).args(&args), TEXT.as_bytes());
        if pawl != gnu {
            differences.push(format!("{}\n  GNU:  {gnu:?}\n  pawl: {pawl:?}", args.join(" ")));
        }
    }
    assert!(differences.is_empty(), "{} differ:\n{}", differences.len(), differences.join("\n"));
}
