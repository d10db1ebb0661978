//! Differential tests of other people's engines, translators and sanitisers.

use std::cell::Cell;

use arbitrary::Unstructured;

use crate::case::{Answer, Pattern, Search, is_decided};
use crate::differential::{Check, Finding, parse};
use crate::generate::{Case, Grammar, bytes_from};
use crate::protocol::write_answer;
use crate::variant::{Variant, run};

/// Anything that answers searches: an engine, or a translator or sanitiser with an engine behind it.
///
/// ```
/// use pawl_testkit::{Answer, Campaign, Contender, Grammar, Pattern, Pawl, Search};
///
/// /// A translator with a fault: PCRE2's `$` also holds before a final newline.
/// struct EndOfText;
///
/// impl Contender for EndOfText {
///     fn answer(&self, pattern: &Pattern, search: &Search) -> Answer {
///         let text = String::from_utf8_lossy(&pattern.text).replace('$', r"\z");
///         Pawl.answer(&Pattern { text: text.into(), ..pattern.clone() }, search)
///     }
/// }
///
/// let difference = Campaign::new(Grammar::BASIC, EndOfText, Pawl).run(1, 10_000).unwrap_err();
/// assert!(difference.contains(r#""pattern":"$""#), "{difference}");
/// ```
pub trait Contender {
    /// Does the task of `search`. `Refusal::Engine` and `Refusal::Limit` decline it, and are no difference.
    fn answer(&self, pattern: &Pattern, search: &Search) -> Answer;

    /// What a report calls it.
    fn name(&self) -> String {
        std::any::type_name::<Self>().rsplit("::").next().unwrap_or_default().into()
    }
}

/// Pawl, as its planner runs it.
#[derive(Clone, Copy, Debug)]
pub struct Pawl;

impl Contender for Pawl {
    fn answer(&self, pattern: &Pattern, search: &Search) -> Answer {
        run(&Variant::default().builder(pattern).build()?, search)
    }
}

/// Two contenders, and the grammar that both know.
pub struct Campaign<A, B> {
    grammar: Grammar,
    contenders: (A, B),
    compared: Cell<usize>,
}

impl<A: Contender, B: Contender> Campaign<A, B> {
    /// A campaign that holds `first` against `second`.
    pub fn new(grammar: Grammar, first: A, second: B) -> Self {
        Campaign { grammar, contenders: (first, second), compared: Cell::new(0) }
    }

    /// Tries so many random cases, which `seed` determines. Returns how many searches both contenders
    /// have answered so far, or a report on the first difference, shrunk.
    pub fn run(&self, seed: u64, cases: usize) -> Result<usize, String> {
        let mut random = fastrand::Rng::with_seed(seed);
        (0..cases).try_for_each(|_| self.fuzz(&bytes_from(|| random.u8(..))))?;
        Ok(self.compared.get())
    }

    /// Tries the one case that a fuzzer's input chooses. A difference is shrunk.
    pub fn fuzz(&self, input: &[u8]) -> Result<(), String> {
        let case = self.grammar.case(&mut Unstructured::new(input));
        case.expect("no list of choices is empty").check(|case| self.compare(case))
    }

    fn compare(&self, case: &Case) -> Check {
        let ((first, second), pattern) = (&self.contenders, case.pattern());
        // A few generated patterns refer to a group that is not there, and shrinking makes more.
        if !self.grammar.admits(case) || parse(&pattern).is_none() {
            return Ok(());
        }
        for search in &case.searches {
            let answers = [first.answer(&pattern, search), second.answer(&pattern, search)];
            if !answers.iter().all(is_decided) {
                continue;
            } else if answers[0] != answers[1] {
                let [one, other] = answers.map(|answer| write_answer(&answer));
                let problem = format!("{}: {one}\n  {}: {other}", first.name(), second.name());
                return Err(Finding::new(&pattern, search, problem));
            }
            self.compared.update(|count| count + 1);
        }
        Ok(())
    }
}
