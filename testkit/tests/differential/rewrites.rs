//! The planner's rewrites, proved equivalent for all subjects.

use std::cell::Cell;
use std::rc::Rc;

use pawl::internals::rewrite;
use pawl_testkit::case::{Pattern, Search};
use pawl_testkit::differential::{Check, Finding, parse};
use pawl_testkit::generate::{Focus, all_trees};
use pawl_testkit::proof::{OutOfScope, counterexample};
use pawl_testkit::reference;

use crate::{for_random_cases, setting};

/// Counts the patterns that the planner rewrites, and those for which that was proved right.
#[derive(Default)]
struct Prover {
    rewritten: Cell<usize>,
    proved: Cell<usize>,
}

impl Prover {
    fn prove(&self, pattern: &Pattern) -> Check {
        let Some(before) = parse(pattern) else { return Ok(()) };
        let after = rewrite(&before);
        if (&after.nodes, &after.sets) == (&before.nodes, &before.sets) {
            return Ok(());
        }
        self.rewritten.update(|count| count + 1);
        match counterexample(&before, &after) {
            Ok(Some(search)) => {
                return Err(Finding::new(pattern, &search, "the rewrite changes this"));
            }
            Ok(None) => self.proved.update(|count| count + 1),
            Err(OutOfScope) => {}
        }
        Ok(())
    }

    fn assert_many_were_proved(&self) {
        let (proved, rewritten) = (self.proved.get(), self.rewritten.get());
        println!("proved {proved} of {rewritten} rewritten patterns");
        assert!(3 * proved > rewritten);
    }
}

#[test]
fn rewrites_of_small_patterns_are_equivalent() -> Check {
    let prover = Prover::default();
    for tree in all_trees(setting("PAWL_PATTERN_SIZE", 3)) {
        prover.prove(&Pattern::new(tree.to_string()))?;
    }
    prover.assert_many_were_proved();
    Ok(())
}

#[test]
fn rewrites_of_random_patterns_are_equivalent() {
    let prover = Rc::new(Prover::default());
    let shared = Rc::clone(&prover);
    for_random_cases(Focus::Regular, 40, move |case| shared.prove(&case.pattern()));
    prover.assert_many_were_proved();
}

/// The prover's verdict on two patterns. The reference has to confirm a counterexample.
fn compare(left: &str, right: &str) -> Option<Search> {
    let [left, right] = [left, right].map(|text| parse(&Pattern::new(text)).unwrap());
    let search = counterexample(&left, &right).unwrap()?;
    assert_ne!(reference::run(&left, &search, u32::MAX), reference::run(&right, &search, u32::MAX));
    Some(search)
}

#[test]
fn the_prover_accepts_equivalent_patterns() {
    let pairs = [
        ("a*+b", "a*b"),
        ("(a*+)", "(a*(?!a))"),
        ("(?>a|ab)c", "ac"),
        ("(?:ab|ac)*", "(?:a[bc])*"),
        (r"\ba", r"(?<!\w)a"),
        ("(?=(a+))a", "(?=(a++))a"),
        ("$", r"(?=\n?$)$"),
        ("(a)(?1)", "(a)a"),
    ];
    for (left, right) in pairs {
        assert_eq!(compare(left, right), None, "{left} and {right}");
    }
}

#[test]
fn the_prover_tells_apart_patterns_that_differ_only_slightly() {
    let pairs = [
        ("a|ab", "ab|a"),
        ("(a*)(a*)", "(a*?)(a*)"),
        ("(?:a*|b)*", "(?:a+|b)*"),
        ("(?>a*?)", "a*?"),
        ("(?:(?=(a))|b)+b?", "(?:(?=a())|b)+b?"),
        (r"a\Kb", "(?<=a)b"),
        ("^a", r"\Aa"),
        ("a$", r"a\z"),
        ("a{0,30}b", "a*b"),
    ];
    for (left, right) in pairs {
        assert!(compare(left, right).is_some(), "{left} and {right}");
    }
}
