//! A set against its rules run one by one.

use pawl::bytes::{Regex, RegexSetBuilder};

use crate::case::Search;
use crate::differential::{Check, Finding};
use crate::generate::Case;
use crate::variant::{Variant, input};

/// Makes a set of the patterns of `cases`, and checks it on the searches of them all.
pub fn set_agrees_with_its_rules(cases: &[Case], variant: Variant) -> Check {
    let compile =
        |case: &Case| Some((case.pattern(), variant.builder(&case.pattern()).build().ok()?));
    let (patterns, rules): (Vec<_>, Vec<Regex>) = cases.iter().filter_map(compile).unzip();
    let mut builder = RegexSetBuilder::new([""; 0]);
    for rule in &rules {
        builder.push(rule.clone());
    }
    let set = builder
        .tuning(variant.tuning())
        .limits(variant.limits())
        .build()
        .expect("each rule compiled");

    let check = |search: &Search| {
        let fail = |rule: usize, problem: String| {
            let all: Vec<_> = rules.iter().map(Regex::as_str).collect();
            Err(Finding::new(
                &patterns[rule],
                search,
                format!("{variant}: {problem}\n  in the set {all:?}"),
            ))
        };
        let alone: Vec<_> = rules.iter().map(|rule| rule.is_match_with(input(search))).collect();
        let verdicts = set.verdicts(input(search));
        for (rule, alone) in alone.iter().enumerate() {
            if let (Ok(alone), Ok(verdicts)) = (alone, &verdicts)
                && verdicts.matched(rule) == Ok(!alone)
            {
                return fail(rule, format!("only by itself is it {alone} that this rule matches"));
            }
        }
        let Ok(alone) = alone.into_iter().collect::<Result<Vec<bool>, _>>() else { return Ok(()) };
        let first = alone.iter().position(|&matched| matched);
        match (set.first_match_with(input(search)), set.is_match_with(input(search))) {
            (Ok(found), Ok(any)) if found == first && any == first.is_some() => Ok(()),
            (Err(pawl::Error::Limit(_)), _) | (_, Err(pawl::Error::Limit(_))) => Ok(()),
            _ if rules.is_empty() => Ok(()),
            found => {
                fail(first.unwrap_or(0), format!("the first match is {first:?}, not {found:?}"))
            }
        }
    };
    cases.iter().flat_map(|case| &case.searches).try_for_each(check)
}
