//! Calls that could take long, each with a different way to spend the time.

use crate::corpus::fill;

const MB: usize = 1_000_000;

/// The call that is given the deadline. What comes before it is not timed.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Call {
    /// All matches with their captures, on a pattern that has not searched before.
    Search,
    /// Feeding a stream the subject in one piece, and finishing it.
    Stream,
    /// The verdicts of a set that has not searched before.
    Set,
    SetStream,
    Compile,
    CompileSet,
    /// Building a set of plain strings.
    BuildList,
}

pub struct Case {
    pub name: &'static str,
    pub call: Call,
    /// PCRE2's names.
    pub options: &'static [&'static str],
    pub patterns: fn() -> Vec<String>,
    pub subject: fn() -> Vec<u8>,
}

const UNICODE: &[&str] = &["utf", "ucp"];
const CASELESS_UNICODE: &[&str] = &["utf", "ucp", "caseless"];
const ANY_BYTES: &[&str] = &["utf", "ucp", "match_invalid_utf"];

fn one(pattern: impl Into<String>) -> Vec<String> {
    vec![pattern.into()]
}

/// `count` rules, each with its number in place of the `#` in `template`.
fn rules(template: &str, count: usize) -> Vec<String> {
    (0..count).map(|number| template.replace('#', &number.to_string())).collect()
}

fn run(unit: &str, length: usize, ending: &str) -> Vec<u8> {
    (fill(unit, length) + ending).into()
}

fn random(letters: &[u8], length: usize) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..length).map(|_| letters[rng.usize(..letters.len())]).collect()
}

fn prose() -> Vec<u8> {
    random(b"etaoinshrdluq x1  ", MB)
}

/// Long enough that the automata are built for it.
fn greeting() -> Vec<u8> {
    run("hello k", 200_000, "")
}

fn words(count: usize) -> Vec<String> {
    let letters = random(b"etaoinshrdlu", count * 7);
    letters.chunks(7).map(|word| String::from_utf8_lossy(word).into_owned()).collect()
}

fn distinct_classes() -> Vec<String> {
    one(('\u{E000}'..).take(2000).map(|extra| format!(r"[\p{{L}}{extra}]")).collect::<String>())
}

macro_rules! cases {
    ($($name:literal: $call:ident, $options:expr, $patterns:expr, $subject:expr;)*) => {
        pub const ALL: &[Case] = &[$(Case {
            name: $name,
            call: Call::$call,
            options: $options,
            patterns: || $patterns,
            subject: || $subject,
        },)*];
    };
}

cases! {
    "compile/many-boundaries": Compile, &[], one(r"\b".repeat(60_000)), Vec::new();
    "compile/long-caseless": Compile, CASELESS_UNICODE, one("k".repeat(128_000)), Vec::new();
    "compile/distinct-classes": Compile, CASELESS_UNICODE, distinct_classes(), Vec::new();
    "compile/wide-ranges": Compile, CASELESS_UNICODE, one(rules(r"[\x{1#}-\x{10ffff}]", 5000).concat()), Vec::new();
    "compile/named-groups": Compile, &[], one(rules(r"(?<n#>a)\k<n#>", 5000).concat()), Vec::new();
    "compile/look-behinds": Compile, &[], one(rules(r"(a{#})(?<=(?1)b{1,9})", 1900).concat()), Vec::new();
    "compile/words": Compile, CASELESS_UNICODE, one(words(300_000).join("|")), Vec::new();
    "compile/set-of-words": CompileSet, &["caseless"], words(100_000), Vec::new();
    "compile/set-of-classes": CompileSet, UNICODE, rules(r"[a-m]\w{#}[n-z]\W\d+", 2000), Vec::new();
    "compile/set-of-urls": CompileSet, &[], rules(r"https?://example\.com/item/#\b", 1000), Vec::new();
    "compile/literal-set": BuildList, &[], rules("customer-#-x", 1_000_000), Vec::new();
    "hostile/dfa-blow-up": Search, &[], one("[ab]*a[ab]{20}[cd]"), [random(b"ab", 5 * MB), "!c".into()].concat();
    "hostile/many-threads": Search, &[], one("(?:[ab]|xy)*a(?:[ab]|xy){2000}[cd]"), [random(b"ab", MB), "!c".into()].concat();
    "hostile/all-matches": Search, &[], one(".*[^A-Z]|[A-Z]"), run("A", 20 * MB, "");
    "hostile/long-captures": Search, &[], one("^(?:(a)|(b)|(ab))*$"), random(b"ab", 20 * MB);
    "hostile/look-ahead-tables": Search, &[], one("(?=.*alpha)(?=.*omega)"), run("x", 50 * MB, "alpha\nomega");
    "hostile/look-ahead-captures": Search, &[], one("(?=(.*))(?=(.*))(?=(.*))a"), run("a", MB, "");
    "hostile/atomic": Search, &[], one("(?>(?:a|ab)+)+[cd]"), run("a", 20 * MB, "!c");
    "hostile/backward-walk": Search, &[], one(r"\w+\s*$"), run("a", 100 * MB, "");
    "hostile/long-scan": Search, &[], one("needle"), run("needl ", 200 * MB, "");
    "hostile/graphemes": Search, UNICODE, one(r"\X"), run("🇫🇷", 10 * MB, "");
    "hostile/script-run": Search, UNICODE, one(r"(*sr:\d+)$"), run("1", 10 * MB, "x");
    "hostile/back-reference": Search, &[], one(r"^(a|aa)+\1[bc]$"), run("a", 5 * MB, "!b");
    "hostile/long-reference": Search, CASELESS_UNICODE, one(r"^(.+)\1+\d"), run("é", 20 * MB, "!1");
    "hostile/recursion": Search, &[], one(r"\((?:[^()]|(?R))*\)x"), run("(", 2 * MB, ")!x");
    "utf8/checking": Search, UNICODE, one(r"\d"), run("é", 200 * MB, "");
    "utf8/invalid": Search, ANY_BYTES, one(r"\w"), vec![0xFF; 50 * MB];
    "utf8/fragments": Search, ANY_BYTES, one(r"\w\d"), b"a\xFF".repeat(10 * MB);
    "utf8/invalid-set": Set, ANY_BYTES, rules(r"\w{2}#?", 100), vec![0xFF; 5 * MB];
    "build/many-boundaries": Search, &[], one(r"\b".repeat(20_000) + &"(?:a|b)".repeat(16)), greeting();
    "build/many-dots": Search, &[], one(".".repeat(60_000)), greeting();
    "build/long-caseless": Search, CASELESS_UNICODE, one("k".repeat(64_000)), greeting();
    "build/distinct-classes": Search, UNICODE, distinct_classes(), greeting();
    "build/nested-counts": Search, &[], one(r"q\w*x1$|(?:.{1000}){60}"), prose();
    "build/counted-group": Search, UNICODE, one(r"\w(?:\w\d|\s){0,10000}!"), run("a1", MB, " !");
    "build/many-groups": Search, &[], one(r"(\w)?".repeat(5000)), greeting();
    "build/many-guards": Search, &[], one(rules(r"(?!\w*#x)", 2000).concat()), greeting();
    "build/words": Search, CASELESS_UNICODE, one(words(15_000).join("|")), prose();
    "set/nested-counts": Set, &[], rules(r"q\w*x#$|(?:.{1000}){60}", 300), prose();
    "set/counted-groups": Set, &[], rules(r"\w(?:\w\d){0,20000}!#?", 1000), run("a1", MB, " !");
    "set/back-references": Set, &[], rules(r"(\w+).*(\w+).*\1\2[!#]", 8), run("ab", MB, " !");
    "set/words": Set, &["caseless"], words(50_000), prose();
    "set/literals-and-classes": Set, UNICODE, words(10_000).iter().map(|word| format!(r"\b{word}\w*\d")).collect(), prose();
    "set/no-literals": Set, &[], rules(r"[a-m]\w{#}[n-z]\W\W\W\W\W\W\W", 500), prose();
    "stream/dfa-blow-up": Stream, &[], one("[ab]*a[ab]{20}[cd]"), random(b"ab", 5 * MB);
    "stream/plain": Stream, UNICODE, one(r"\w\d"), run("é", 100 * MB, "");
    "stream/buffering": Stream, &[], one(r"(\w+) \1x"), run("ab cd ", 40 * MB, "x");
    "stream/large": Stream, &[], one("(?:.{1000}){60}!"), prose();
    "stream/set": SetStream, &[], rules(r"q\w*x#$|(?:.{1000}){60}", 100), prose();
}
