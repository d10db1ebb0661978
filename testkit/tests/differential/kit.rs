//! What the kit offers other people's campaigns.

use arbitrary::Unstructured;
use pawl_testkit::{
    Answer, Campaign, Construct, Contender, Grammar, Pattern, Pawl, Pcre2, Refusal, Search,
    Subjects,
};

fn choices(seed: u64) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    std::iter::repeat_with(|| random.u8(..)).take(768).collect()
}

fn patterns(grammar: Grammar) -> impl Iterator<Item = String> {
    (0..1500).map(move |seed| {
        let case = grammar.case(&mut Unstructured::new(&choices(seed))).unwrap();
        assert!(grammar.admits(&case), "{case:?}");
        case.tree.to_string()
    })
}

/// A parser that is not ours, and has no look-around, references or verbs, is the judge.
#[test]
fn the_basic_grammar_is_within_the_regex_crates() {
    for pattern in patterns(Grammar::BASIC.with(Construct::Lazy).with(Construct::Counted)) {
        assert!(regex_syntax::parse(&pattern).is_ok(), "{pattern}");
    }
}

#[test]
fn a_construct_comes_only_where_it_is_allowed() {
    use Construct::*;
    let signs = [
        (Lazy, "*?"),
        (Counted, "{1,2}"),
        (Atomic, "(?>"),
        (Atomic, "++"),
        (LookAhead, "(?!"),
        (LookBehind, "(?<="),
        (BackReference, r"\g{"),
        (Call, "(?R)"),
        (Conditional, "(?("),
        (Verb, "(*"),
        (Rare, r"\K"),
    ];
    for (construct, sign) in signs {
        assert!(patterns(Grammar::BASIC.with(construct)).any(|it| it.contains(sign)), "{sign}");
        assert_eq!(patterns(Grammar::FULL.without(construct)).find(|it| it.contains(sign)), None);
    }
}

#[test]
fn a_users_atoms_replace_all_others() {
    for pattern in patterns(Grammar::BASIC.atoms(&[("0", "0"), ("[01]", "1")])) {
        assert!(
            !pattern.replace(r"\A", "").replace(r"\z", "").contains(char::is_alphabetic),
            "{pattern}"
        );
    }
}

#[test]
fn a_campaign_counts_only_what_both_answer() {
    struct Silent;
    impl Contender for Silent {
        fn answer(&self, _: &Pattern, _: &Search) -> Answer {
            Err(Refusal::Engine)
        }
    }
    assert_eq!(Campaign::new(Grammar::BASIC, Silent, Pawl).run(1, 100), Ok(0));
    let compared = Campaign::new(Grammar::BASIC, Pcre2, Pawl).run(1, 100).unwrap();
    assert!(compared > 390, "{compared}");
}

#[test]
fn subjects_match_or_nearly_do() {
    for pattern in [r"^[\w.]+@\w+\.(?:com|org)$", r"(*UTF)^(é|\p{Greek}+)-\1$", r"^(\((?1)*\))$"] {
        let subjects = Subjects::new(&Pattern::new(pattern)).unwrap();
        let regex = pawl::bytes::Regex::new(pattern).unwrap();
        let mut distinct = std::collections::HashSet::new();
        for bytes in (0..50).map(choices) {
            let hit = subjects.matching(&mut Unstructured::new(&bytes)).unwrap();
            let miss = subjects.near_miss(&mut Unstructured::new(&bytes)).unwrap();
            assert_eq!((regex.is_match(&hit), regex.is_match(&miss)), (Ok(true), Ok(false)));
            distinct.insert(hit);
        }
        assert!(distinct.len() > 2, "{pattern}: {distinct:?}");
    }
    let hopeless = Subjects::new(&Pattern::new("a(*FAIL)")).unwrap();
    assert!(hopeless.matching(&mut Unstructured::new(&[])).is_err());
}
