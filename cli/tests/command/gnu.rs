//! `pawl grep` beside GNU `grep -P`, over generated flags, patterns, globs and trees.
//!
//! What docs/command.md lists as different is not generated.

use std::os::unix::fs::symlink;

use crate::sandbox::{PAWL, Sandbox, run};

const TEXT: &str =
    "foo bar\nFoo\n\nfoobar foo_x -foo-\nbaz 12\n \nqux\nthe foo\nfoo\nbar\nnaïve\nend foo";
const FLAGS: &str = "-i -v -w -x -c -l -L -q -n -b -o -o -h -H -m0 -m1 -m2 -z -a -I -s -Z -r -R \
    -A0 -A1 -B2 -C1 -2 -1n --color=always --no-group-separator --group-separator=~ --label=in \
    --no-ignore-case --include=*.txt --exclude=t* --exclude-dir=deep --directories=skip \
    --binary-files=text --line-num --only-matching --after-context=3 --color=always";
const PATTERNS: &str = r"foo ^foo$ o* \s [^a-z] \Afoo foo\z (?<!\s)bar foo(?!\s) ^$ ba\K. (o)\1 \d+ -foo \bq none ï. ^ . \d*|f\w+ o*? |foo \b|a. f?\K|ï.";
const OPERANDS: &str =
    "|-|text|text dir/a.txt|- text|empty text|binary|text binary|gone text|dir|dir/ text";
const COLOURS: &str = "| | |GREP_COLOR=1;32|GREP_COLOR=red|GREP_COLORS=mt=4:ne|GREP_COLORS=ms=7:fn=|\
    GREP_COLORS=ln=1:se=x:bn=2|GREP_COLOR=5 GREP_COLORS=mc=3|GREP_COLOR=5 GREP_COLORS=mt=3";

const NAMES: &str = "a.c b.c é.c ab.h .c x [x a-b ] a\\b A.C *";
const DIRECTORIES: &str = "| |d/|d/|e/|d/e/|é/|d/.h/";
const GLOB_PIECES: &str = r"* * * ** ? ? .c .c a b é d e x / . [ ] [é] [a-c] [!a] [^é] [c-a] [] [[:alpha:]] [[:upper:]] [[:no:]] - \ \* [\]] d/ {";
const ROOTS: &str = "|.|./|d|d/|d//|./d|d/e|d e|a.c|d/a.c é.c|./x link|gone";

/// A seeded source of choices.
struct Dice(u64);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0 * 48_271 % 0x7FFF_FFFF;
        self.0 as usize % bound
    }

    fn pick(&mut self, list: &'static str, separator: char) -> &'static str {
        let choices: Vec<&str> = list.split(separator).collect();
        choices[self.below(choices.len())].trim()
    }

    fn glob(&mut self) -> String {
        (0..self.below(4)).map(|_| self.pick(GLOB_PIECES, ' ')).collect()
    }

    /// A few files that all match, and links to a file, to a directory, upwards and to nothing.
    fn tree(&mut self) -> Sandbox {
        let mut sandbox = Sandbox::new().with("d/e/a.c", "foo\n").with("a.c", "foo\n");
        for _ in 0..12 {
            let path = [self.pick(DIRECTORIES, '|'), self.pick(NAMES, ' ')].concat();
            sandbox = sandbox.with(&path, "foo\n");
        }
        for (link, target) in [("link", "d"), ("l.c", "a.c"), ("d/up", ".."), ("d/no.h", "gone")] {
            if self.below(2) == 0 {
                symlink(target, sandbox.path(link)).unwrap();
            }
        }
        sandbox
    }
}

/// How the two differ on this command line, if they do.
fn difference(sandbox: &Sandbox, args: &[&str], variables: &str) -> Option<String> {
    let variables = || variables.split_whitespace().filter_map(|it| it.split_once('='));
    let mut gnu = run(sandbox.command("grep", args).envs(variables()), TEXT.as_bytes());
    gnu.err = gnu.err.replace("grep: ", "pawl: ");
    let pawl = run(sandbox.command(PAWL, &["grep"]).args(args).envs(variables()), TEXT.as_bytes());
    let variables = Vec::from_iter(variables());
    (pawl != gnu).then(|| format!("{args:?} {variables:?}\n  GNU:  {gnu:?}\n  pawl: {pawl:?}"))
}

fn assert_none(differences: &[String]) {
    assert!(differences.is_empty(), "{} differ:\n{}", differences.len(), differences.join("\n"));
}

#[test]
#[ignore = "needs GNU grep 3.8 or later, built with -P"]
fn flags_and_patterns_give_the_same_output_and_status() {
    let sandbox = Sandbox::new()
        .with("text", TEXT)
        .with("empty", "")
        .with("binary", "foo\nbar\0foo baz\0\n12\n")
        .with("dir/a.txt", "bar\nfoo\n")
        .with("dir/deep/b.txt", "x\n\nfoo foo\n")
        .with("dir/deep/t.c", "foo\n");
    let (mut dice, mut differences) = (Dice(1), Vec::new());
    for number in 0..3_000 {
        let mut args: Vec<&str> = (0..number % 6).map(|_| dice.pick(FLAGS, ' ')).collect();
        args.extend(["-P", "-e", dice.pick(PATTERNS, ' ')]);
        args.extend(dice.pick(OPERANDS, '|').split_whitespace());
        differences.extend(difference(&sandbox, &args, dice.pick(COLOURS, '|')));
    }
    assert_none(&differences);
}

#[test]
#[ignore = "needs GNU grep 3.8 or later, built with -P"]
fn globs_choose_the_same_files() {
    let (mut dice, mut differences) = (Dice(2), Vec::new());
    for _ in 0..60 {
        let sandbox = dice.tree();
        for _ in 0..50 {
            let filter = |dice: &mut Dice| {
                format!("--{}={}", dice.pick("include exclude exclude-dir", ' '), dice.glob())
            };
            let filters: Vec<String> = (0..=dice.below(2)).map(|_| filter(&mut dice)).collect();
            let mut args = vec![dice.pick("-rl -rl -Rl -Rl -l", ' '), "-P", "foo"];
            args.extend(filters.iter().map(String::as_str));
            args.extend(dice.pick(ROOTS, '|').split_whitespace());
            // glibc lets two such wildcards match the two bytes of `é`.
            let may_split = filters.iter().any(|it| it.matches(['?', '[']).count() > 1);
            let locale = if may_split || dice.below(3) == 0 { "LC_ALL=C" } else { "" };
            differences.extend(difference(&sandbox, &args, locale));
        }
    }
    assert_none(&differences);
}
