//! The ways in which Pawl can be made to run a pattern, and the answer that each gives.

use std::fmt;
use std::ops::Range;

use arbitrary::{Arbitrary, Unstructured};
use pawl::bytes::{Input, Regex, RegexBuilder, Substitution};
use pawl::internals::{Optimisation, Tuning};
use pawl::{CaptureLocations, Engine, Error, Limits, Outcome, Partial};

use crate::case::{Answer, Match, Pattern, Refusal, Reply, Search, Task};
use crate::flags::MatchFlag;

/// So small that the DFA has to empty its cache in the middle of a search.
const TINY_CACHE: usize = 600;

/// A catastrophic case is given up early. Linear patterns are not held to this.
const STEPS: u64 = 200_000;

/// The planner's choice, and each engine that can be forced.
pub const ENGINES: [Engine; 4] = [Engine::Auto, Engine::Dfa, Engine::Pike, Engine::Backtrack];

/// One configuration of the library.
#[derive(Clone, Copy, Default)]
pub struct Variant {
    /// The engine that is forced.
    pub engine: Engine,
    /// Whether the paths for long subjects run on short ones.
    pub eager: bool,
    /// An optimisation that is switched off.
    pub without: Option<Optimisation>,
    /// Whether the DFA's cache holds only a few states.
    pub tiny_cache: bool,
}

impl Variant {
    /// The backtracker, finding one match at a time: a second opinion on nearly everything else.
    pub const PLAIN: Variant = Variant {
        engine: Engine::Backtrack,
        eager: false,
        without: Some(Optimisation::ReadAhead),
        tiny_cache: false,
    };

    /// The planner's choice with its usual thresholds, once the cold start is over.
    pub const WARM: Variant =
        Variant { engine: Engine::Auto, without: Some(Optimisation::ColdStart), ..Variant::PLAIN };

    /// Each engine, with its usual thresholds and with none.
    pub fn engines() -> Vec<Variant> {
        let both =
            |engine| [false, true].map(|eager| Variant { engine, eager, ..Variant::default() });
        ENGINES.into_iter().flat_map(both).collect()
    }

    /// Those, and the DFA with a tiny cache, and each optimisation switched off.
    pub fn all() -> Vec<Variant> {
        let eager = Variant { eager: true, ..Variant::default() };
        let mut variants = Variant::engines();
        variants.extend([
            Variant::WARM,
            Variant { tiny_cache: true, ..Variant::WARM },
            Variant { tiny_cache: true, ..eager },
            Variant { engine: Engine::Dfa, tiny_cache: true, ..Variant::default() },
            Variant { engine: Engine::Pike, without: Some(Optimisation::FoldGuards), ..eager },
            Variant { engine: Engine::Backtrack, without: Some(Optimisation::Memo), ..eager },
        ]);
        variants
            .extend(Optimisation::ALL.iter().map(|&off| Variant { without: Some(off), ..eager }));
        variants
    }

    /// The tuning that this variant stands for.
    pub fn tuning(self) -> Tuning {
        let mut tuning = self.without.into_iter().fold(Tuning::default(), Tuning::without);
        tuning.eager = self.eager;
        tuning
    }

    /// The limits that this variant runs under.
    pub fn limits(self) -> Limits {
        let limits = Limits::default().steps(STEPS);
        if self.tiny_cache { limits.cache_size(TINY_CACHE) } else { limits }
    }

    /// A builder for `pattern`.
    pub fn builder(self, pattern: &Pattern) -> RegexBuilder {
        let mut builder = RegexBuilder::from_bytes(&pattern.text);
        for flag in &pattern.flags {
            builder.option(flag.name()).expect("the builder knows every option of the protocol");
        }
        builder.engine(self.engine).tuning(self.tuning()).limits(self.limits());
        builder
    }
}

/// Any combination of the switches, where [`Variant::all`] lists only the likeliest to matter.
impl Arbitrary<'_> for Variant {
    fn arbitrary(u: &mut Unstructured<'_>) -> arbitrary::Result<Variant> {
        let (engine, off) = (*u.choose(&ENGINES)?, *u.choose(Optimisation::ALL)?);
        let (eager, tiny_cache, switches_off): (bool, bool, bool) = u.arbitrary()?;
        Ok(Variant { engine, eager, without: switches_off.then_some(off), tiny_cache })
    }
}

impl fmt::Display for Variant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.engine)?;
        f.write_str(if self.eager { ", eager" } else { "" })?;
        f.write_str(if self.tiny_cache { ", tiny cache" } else { "" })?;
        self.without.map_or(Ok(()), |optimisation| write!(f, ", without {optimisation:?}"))
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Refusal {
        match error {
            Error::Pattern(_) => Refusal::Pattern,
            Error::InvalidUtf8 { .. } | Error::StartOutOfRange | Error::StartInsideCharacter => {
                Refusal::Subject
            }
            // PCRE2 has one set of errors for invalid UTF-8, wherever it stands.
            Error::Template(fault) if fault.kind() == pawl::TemplateErrorKind::InvalidUtf8 => {
                Refusal::Subject
            }
            Error::Limit(_) | Error::RecursionLoop => Refusal::Limit,
            Error::Engine => Refusal::Engine,
            _ => Refusal::Replacement,
        }
    }
}

/// The subject of `search` with its options.
pub fn input(search: &Search) -> Input<'_> {
    Input::new(&search.subject[..])
        .start(search.start)
        .anchored(search.has(MatchFlag::Anchored))
        .end_anchored(search.has(MatchFlag::EndAnchored))
        .not_bol(search.has(MatchFlag::NotBol))
        .not_eol(search.has(MatchFlag::NotEol))
        .not_empty(search.has(MatchFlag::NotEmpty))
        .not_empty_at_start(search.has(MatchFlag::NotEmptyAtStart))
}

/// Does the task of `search`.
pub fn run(regex: &Regex, search: &Search) -> Answer {
    let mut call = regex.search(input(search));
    let mut locations = regex.capture_locations();
    let hardness = if search.has(MatchFlag::PartialHard) { Partial::Hard } else { Partial::Soft };
    let partial = search.is_partial().then_some(hardness);
    let mut matches = Vec::new();
    match search.task {
        Task::Replace { ref template, all } => {
            let replaced = call.substitute(substitution(search, template, all))?;
            return Ok(Reply::Replaced(replaced));
        }
        Task::Ends => {
            let mut ends = Vec::new();
            match call.all_ends(&mut ends, partial)? {
                Outcome::Match { began } => {
                    matches.extend(ends.iter().map(|&end| Match::bare(began..end)))
                }
                Outcome::Partial(span) => return Ok(Reply::Partial(span)),
                _ => {}
            }
        }
        Task::First | Task::All => loop {
            let found =
                match partial.map(|partial| call.partial(&mut locations, partial)).transpose()? {
                    Some(Outcome::Partial(span)) => return Ok(Reply::Partial(span)),
                    Some(outcome) => outcome != Outcome::NoMatch,
                    None => call.captures_read(&mut locations)?.is_some(),
                };
            if found {
                matches
                    .push(Match { groups: groups(&locations), mark: call.mark().map(Vec::from) });
            }
            if !found || search.task == Task::First {
                break;
            }
        },
    }
    Ok(Reply::Matches(matches))
}

/// The span of each group.
pub fn groups(locations: &CaptureLocations) -> Vec<Option<Range<usize>>> {
    locations.iter().map(|group| group.map(|(start, end)| start..end)).collect()
}

fn substitution<'t>(search: &Search, template: &'t [u8], all: bool) -> Substitution<'t> {
    Substitution::new(template)
        .all(all)
        .extended(search.has(MatchFlag::SubstituteExtended))
        .literal(search.has(MatchFlag::SubstituteLiteral))
        .unset_empty(search.has(MatchFlag::SubstituteUnsetEmpty))
        .unknown_unset(search.has(MatchFlag::SubstituteUnknownUnset))
        .replacement_only(search.has(MatchFlag::SubstituteReplacementOnly))
}
