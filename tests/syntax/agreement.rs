//! Random strings of syntax get PCRE2's verdict: its group count, or its error code and offset.

use pawl::Dialect;
use pawl::internals::ir::{Ir, Node};
use pawl::internals::parse_built;
use pawl_testkit::case::Pattern;
use pawl_testkit::flags::Flag;
use pawl_testkit::oracle::{Mode, Oracle};
use quickcheck::Gen;

use crate::{builder, parse};

const GROUPS: &str = r"
    ( ( ( ) ) ) ) ) ) | | a b é . ^ $ * + ? {2} {0} {1,3} {,2} {2,} (?: (?> (?| (?= (?! (?<= (?<=
    (?<! (?* (?<* (?<n> (?'m' (?P<n> (?P=n) (?P>m) (?&n) (?1) (?-1) (?+1) (?R) \1 \2 \K \g{-1}
    \g<1> \k<n> \R \X \C \b (?(1) (?(n) (?(<m>) (?(R) (?(R1) (?(R&n) (?(DEFINE) (?(?= (?(?<! (?(
    (?(VERSION>=10.4) (?i) (?x) (?J) (?n) (?^) (?-x: (?#c) (?C) (?C1) (?C'x') (*ACCEPT) (*F) (*:m)
    (*THEN:t) (*ACCEPT:a) (*SKIP) (*pla: (*nlb: (*napla: (*sr: (*asr: (*atomic: (*scs:(1)
    (*scs:(<n>, [] [[:<:]] [[:>:]] \Q \E";
const CLASSES: &str = r"
    [ [ [ ] ] ] ] ^ - - - a b z é \d \W \h \b \N \Q \E \n \x41 \8 \pL \P{Lu} \R [:alpha:]
    [:^word:] [:no:] [.a.] [: :] && || -- ~~ & | + ! ( ) (?[ (?[ ]) ]) [a-c] (?i) (?xx) \ \g \k";
const LEXEMES: &str = r"
    \ \ \ \ { { } } ( (? (? (* ) ) < > ' , : = - + ^ & # 0 1 2 7 8 00 377 400 65536 d800 110000 a
    c f g i k l n o p u x C E F L N P Q R U U+ X é _ sc Greek bc MARK pla scs VERSION . UTF CRLF
    LIMIT_MATCH= \x{ \o{ \N{ \u{ \p{ \g{ \g< \k{ (?C (?P (?( (?<";

/// How many patterns each test tries.
fn cases() -> usize {
    std::env::var("PAWL_SYNTAX_CASES").map_or(20_000, |cases| cases.parse().unwrap())
}

fn random_pattern(rng: &mut Gen, pieces: &[&str]) -> Pattern {
    let count = *rng.choose(&[1, 2, 3, 4, 5, 6, 8, 11]).unwrap();
    let mut text: String = (0..count).map(|_| *rng.choose(pieces).unwrap()).collect();
    if *rng.choose(&[true, false]).unwrap() {
        text += &")".repeat(text.matches('(').count().saturating_sub(text.matches(')').count()));
    }
    let common = ["utf", "alt_extended_class", "extended"].map(|name| name.parse().unwrap());
    let mut flags = Vec::new();
    for choices in [&common, Flag::ALL, Flag::ALL] {
        if *rng.choose(&[true, false]).unwrap() {
            flags.push(*rng.choose(choices).unwrap());
        }
    }
    Pattern { text: text.into(), flags }
}

/// Checks that the nodes form one tree, children first, with their spans inside the pattern.
fn assert_well_formed(ir: &Ir, pattern: &Pattern) {
    let mut parents = vec![0; ir.nodes.len()];
    parents[ir.root.index()] = 1;
    for (id, node) in ir.iter() {
        node.for_each_child(|child| parents[child.index()] += if child < id { 1 } else { 2 });
        assert!(pattern.text.get(ir.span(id).range()).is_some(), "{pattern:?}");
    }
    assert!(parents.iter().all(|&count| count == 1), "{pattern:?}");
    for (number, &node) in ir.groups.nodes.iter().enumerate().skip(1) {
        assert!(matches!(ir[node], Node::Capture { group, .. } if group.index() == number));
    }
}

/// How Pawl's verdict on `pattern` differs from PCRE2's, if it does.
pub fn disagreement(pattern: &Pattern) -> Option<String> {
    let ours = parse(pattern).inspect(|ir| assert_well_formed(ir, pattern));
    let ours = ours.map(|ir| ir.groups.count() - 1).map_err(|error| {
        assert!(pattern.text.get(error.span()).is_some(), "{error}");
        (error.pcre2_code(), Some(error.offset()))
    });
    let theirs = Oracle::new(pattern, Mode::Interpreter);
    let theirs = theirs.map(|oracle| oracle.group_count()).map_err(|e| (e.code, e.offset));
    // For too many branches after an assertion or a version test, PCRE2 gives the offset of
    // whichever reference came last.
    let is_stale = ours == Err((127, Some(0))) && matches!(theirs, Err((127, _)));
    let text = pattern.text.escape_ascii();
    (ours != theirs && !is_stale)
        .then(|| format!("{text} {:?}: {ours:?}, not {theirs:?}", pattern.flags))
}

fn check(pieces: &str) {
    let pieces: Vec<&str> = pieces.split_whitespace().chain([" ", "\n"]).collect();
    let mut rng = Gen::from_size_and_seed(16, 1);
    let patterns = (0..cases()).map(|_| random_pattern(&mut rng, &pieces));
    let mut found: Vec<_> = patterns.filter_map(|pattern| disagreement(&pattern)).collect();
    found.sort_by_key(String::len);
    assert!(
        found.is_empty(),
        "{} differ:\n{}",
        found.len(),
        found[..found.len().min(25)].join("\n")
    );
}

#[test]
fn groups_and_references() {
    check(GROUPS);
}

#[test]
fn classes() {
    check(CLASSES);
}

#[test]
fn broken_lexemes() {
    check(LEXEMES);
}

#[test]
fn every_kind_of_piece_together() {
    check(&[GROUPS, CLASSES, LEXEMES].join(" "));
}

#[test]
fn the_other_dialects_give_a_tree_or_an_error() {
    let pieces = [GROUPS, GROUPS, CLASSES, LEXEMES, r"{3,2} \u \L \N{a} \p{Isl}"].join(" ");
    let pieces: Vec<&str> = pieces.split_whitespace().collect();
    let mut rng = Gen::from_size_and_seed(16, 1);
    for dialect in [Dialect::Pcre1, Dialect::Perl].into_iter().cycle().take(cases()) {
        let pattern = random_pattern(&mut rng, &pieces);
        match parse_built(builder(&pattern).dialect(dialect)) {
            Ok(ir) => assert_well_formed(&ir, &pattern),
            Err(error) => assert!(pattern.text.get(error.span()).is_some(), "{error}"),
        }
    }
}

#[test]
fn invalid_utf8() {
    let bytes =
        [b'a', 0x80, 0x90, 0xA0, 0xBF, 0xC0, 0xC2, 0xE0, 0xED, 0xF0, 0xF4, 0xF8, 0xFC, 0xFE];
    let mut rng = Gen::from_size_and_seed(16, 1);
    for length in (1..8).cycle().take(cases()) {
        let text: Vec<u8> = (0..length).map(|_| *rng.choose(&bytes).unwrap()).collect();
        assert_eq!(disagreement(&crate::pattern(text, "utf")), None);
    }
}
