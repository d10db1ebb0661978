//! A set against its rules run one by one.

use pawl::bytes::{Regex, RegexSet, RegexSetBuilder};
use pawl::{Engine, Error, Guarantee};

use crate::case::{Pattern, Refusal, Search};
use crate::differential::{Check, Finding};
use crate::generate::Case;
use crate::variant::{Variant, input};

/// Makes a set of the patterns of `cases`, and checks it on the first search of each.
pub fn set_agrees_with_its_rules(cases: &[Case], variant: Variant) -> Check {
    let compile = |pattern| Some((variant.builder(&pattern).build().ok()?, pattern));
    let (rules, patterns): (Vec<Regex>, Vec<Pattern>) =
        cases.iter().map(Case::pattern).filter_map(compile).unzip();
    if rules.is_empty() {
        return Ok(());
    }
    let mut builder = RegexSetBuilder::new([""; 0]);
    for rule in &rules {
        builder.push(rule.clone());
    }
    builder.tuning(variant.tuning()).limits(variant.limits());
    let set = builder.build().expect("each rule compiled");
    for search in cases.iter().filter_map(|case| case.searches.first()) {
        if let Some((rule, problem)) = disagreement(&set, &rules, search, variant.engine) {
            let problem = format!("{variant}: {problem}\n  rule {rule} of {patterns:?}");
            return Err(Finding::new(&patterns[rule], search, problem));
        }
    }
    Ok(())
}

/// A rule that `set` is wrong about, and how.
fn disagreement(
    set: &RegexSet,
    rules: &[Regex],
    search: &Search,
    engine: Engine,
) -> Option<(usize, String)> {
    let may_run_out =
        |rule: &Regex| rule.guarantee() != Guarantee::Linear || engine == Engine::Backtrack;
    let alone: Vec<_> = rules.iter().map(|rule| rule.is_match_with(input(search))).collect();
    let verdicts = set.verdicts(input(search));
    for (rule, alone) in alone.iter().enumerate() {
        let in_set = verdicts.as_ref().and_then(|verdicts| verdicts.matched(rule));
        let is_same = match (alone.as_ref(), in_set) {
            (Ok(&alone), Ok(in_set)) => alone == in_set,
            // The set's shortcuts can spare a bounded rule, and it shares a budget with the others.
            (Err(Error::Limit(_) | Error::RecursionLoop), _) | (_, Err(Error::Limit(_))) => {
                may_run_out(&rules[rule])
            }
            (Err(alone), Err(in_set)) => Refusal::from(alone.clone()) == in_set.clone().into(),
            (Ok(_), Err(_)) | (Err(_), Ok(_)) => false,
        };
        if !is_same {
            return Some((rule, format!("is_match is {alone:?} alone, and {in_set:?} in the set")));
        }
    }
    let alone: Vec<bool> = alone.into_iter().collect::<Result<_, _>>().ok()?;
    let first = alone.iter().position(|&matched| matched);
    match (set.first_match_with(input(search)), set.is_match_with(input(search))) {
        (Ok(found), Ok(any)) if found == first && any == first.is_some() => None,
        (Err(Error::Limit(_)), _) | (_, Err(Error::Limit(_))) if rules.iter().any(may_run_out) => {
            None
        }
        found => Some((first.unwrap_or(0), format!("the first match is {first:?}, not {found:?}"))),
    }
}
