//! The ECMAScript, Oniguruma and Python dialects against the reference and their real engines.

mod case;
mod generate;
mod known;
mod model;
mod vocabulary;

pub use case::Case;
pub use generate::random_case;
pub use model::Model;
use pawl::internals::parse_built;
use pawl::{Engine, Guarantee, PatternErrorKind};
use serde_json::Value;

use crate::case::{Answer, Refusal, Search, is_decided};
use crate::protocol::write_answer;
use crate::reference;
use crate::variant::{Variant, run};

const REFERENCE_FUEL: u32 = 30_000;

/// What came of comparing one search with a model, short of a fault.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub enum Verdict {
    /// Both gave the same matches or the same text.
    SameAnswer,
    /// Both refused the pattern or the template.
    SameError,
    /// One of them reached a limit, or the model's answer has no form in UTF-8.
    Undecided,
    /// Pawl refused a construct by name.
    Unsupported,
    /// They differ in this way, which `docs/dialects.md` lists.
    Listed(&'static str),
}

/// Checks that every variant of Pawl gives the answers of the reference semantics.
pub fn check_engines(case: &Case, variants: &[Variant]) -> Result<(), String> {
    let Ok(ir) = parse_built(&case.builder(Variant::default())) else { return Ok(()) };
    let reference =
        |search| ("the reference".to_owned(), reference::run(&ir, search, REFERENCE_FUEL));
    let mut heard: Vec<(String, Answer)> = case.searches.iter().map(reference).collect();
    for &variant in variants {
        let Ok(regex) = case.builder(variant).build() else { continue };
        let is_promised =
            regex.guarantee() == Guarantee::Linear && variant.engine != Engine::Backtrack;
        for (search, (who, expected)) in case.searches.iter().zip(&mut heard) {
            let answer = run(&regex, search);
            let is_excused = !is_decided(&answer) && !is_promised;
            if is_decided(&answer) && !is_decided(expected) {
                (*who, *expected) = (variant.to_string(), answer);
            } else if !is_excused && (answer != *expected || !is_decided(&answer)) {
                let (request, ours, theirs) =
                    (case.request(search), write_answer(&answer), write_answer(expected));
                return Err(format!("{request}\n  {variant}: {ours}\n  {who}: {theirs}"));
            }
        }
    }
    Ok(())
}

/// Checks that Pawl gives the answers of `model`, and says how each search went.
pub fn check_model(case: &Case, model: &mut Model) -> Result<Vec<Verdict>, String> {
    let builder = case.builder(Variant::default());
    let (regex, ir) = (builder.build(), parse_built(&builder));
    if ir.as_ref().is_err_and(|error| matches!(error.kind(), PatternErrorKind::Unsupported(_))) {
        return Ok(vec![Verdict::Unsupported]);
    }
    // One search is enough to hear that a pattern is refused.
    let searches = &case.searches[if regex.is_ok() { 0 } else { case.searches.len() - 1 }..];
    let responses = model.ask(&Vec::from_iter(searches.iter().map(|search| case.request(search))));
    let compare = |(search, theirs): (&Search, Value)| {
        let answer = regex.as_ref().map_or(Err(Refusal::Pattern), |regex| run(regex, search));
        let ours = write_answer(&answer);
        Ok(match theirs["error"]["kind"].as_str() {
            _ if !is_decided(&answer) => Verdict::Undecided,
            Some("limit" | "engine") => Verdict::Undecided,
            Some(_) if ours == theirs => Verdict::SameError,
            None if ours == theirs => Verdict::SameAnswer,
            _ => Verdict::Listed(
                known::known_difference(
                    case,
                    ir.as_ref().ok(),
                    search,
                    theirs["error"]["kind"] == "pattern",
                )
                .ok_or_else(|| {
                    format!("{}\n  Pawl: {ours}\n  the model: {theirs}", case.request(search))
                })?,
            ),
        })
    };
    searches.iter().zip(responses).map(compare).collect()
}

/// The `fault` that `check` finds in `case`, as it shows in the smallest case that can be found.
pub fn shrink(
    mut case: Case,
    mut fault: String,
    mut check: impl FnMut(&Case) -> Result<(), String>,
) -> String {
    let mut fails = |case: Case| check(&case).err().map(|fault| (case, fault));
    while let Some(smaller) = case.smaller().into_iter().find_map(&mut fails) {
        (case, fault) = smaller;
    }
    fault
}
