//! Which constructs generated cases may have, for engines that know less than all of PCRE2.

use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;

use arbitrary::{Result, Unstructured};

use super::tree::{Atom, Tree};
use super::vocabulary::{THEMES, Theme};
use super::{Case, Focus, bytes_from, rarely};
use crate::case::Task;
use crate::flags::Flag;

/// Something beyond characters, classes, `^`, `$`, groups, `|`, `?`, `*` and `+`.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub enum Construct {
    /// `*?` and its kin.
    Lazy,
    /// `{n,m}`.
    Counted,
    /// `(?>...)` and possessive quantifiers.
    Atomic,
    /// `(?=...)` and `(?!...)`.
    LookAhead,
    /// `(?<=...)` and `(?<!...)`.
    LookBehind,
    /// `\b` and `\B`.
    WordBoundary,
    /// `(?<n>...)`.
    NamedGroup,
    /// `(?i)`, `(?s:...)` and the like.
    InlineOption,
    /// `\g{1}` and `\k<n>`.
    BackReference,
    /// `(?1)`, `(?&n)` and `(?R)`.
    Call,
    /// `(?(...)...|...)`.
    Conditional,
    /// Whatever starts with `(*`, and callouts.
    Verb,
    /// The rest of PCRE2's own syntax: `\K`, `\G`, `\R`, `\X`, `\Q`, `(?|`, `(?[`, `{,n}` and so on.
    Rare,
    /// Compile options, match options and start offsets. Without them, a pattern's options are `utf`
    /// and `ucp`, as in `pawl::Regex`, and every subject is UTF-8.
    Options,
    /// Searches for every match, and not only the first.
    AllMatches,
}

/// The constructs that cases may have, and the atoms that their patterns are made of.
///
/// ```
/// use pawl_testkit::{Construct, Grammar};
///
/// const DIGITS: Grammar = Grammar::BASIC.with(Construct::Lazy).atoms(&[("0", "0"), (r"\d", "7")]);
/// let case = DIGITS.case(&mut arbitrary::Unstructured::new(b"any bytes at all"))?;
/// assert!(!case.tree.to_string().contains("(?="));
/// # Ok::<(), arbitrary::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Grammar {
    constructs: u32,
    atoms: &'static [Atom],
}

const TEXT_FLAGS: [Flag; 2] = [Flag::Utf, Flag::Ucp];

impl Grammar {
    /// Everything that the generator knows.
    pub const FULL: Grammar = Grammar { constructs: u32::MAX, atoms: &[] };
    /// No [`Construct`] at all.
    pub const BASIC: Grammar = Grammar { constructs: 0, atoms: &[] };

    /// This grammar, and `construct`.
    #[must_use]
    pub const fn with(self, construct: Construct) -> Grammar {
        Grammar { constructs: self.constructs | 1 << construct as u32, ..self }
    }

    /// This grammar, but not `construct`.
    #[must_use]
    pub const fn without(self, construct: Construct) -> Grammar {
        Grammar { constructs: self.constructs & !(1 << construct as u32), ..self }
    }

    /// Uses only these characters and classes, each given with some text that it matches.
    #[must_use]
    pub const fn atoms(self, atoms: &'static [Atom]) -> Grammar {
        Grammar { atoms, ..self }
    }

    /// Whether cases may have `construct`.
    pub const fn allows(self, construct: Construct) -> bool {
        self.constructs >> construct as u32 & 1 == 1
    }

    /// The case that the bytes of `u` choose.
    pub fn case(self, u: &mut Unstructured<'_>) -> Result<Case> {
        use Construct::{BackReference, Call, Conditional, Verb};
        let is_irregular =
            [BackReference, Call, Conditional, Verb].iter().any(|&it| self.allows(it));
        let focus = if is_irregular && rarely(u, 2)? { Focus::Irregular } else { Focus::Regular };
        let theme = self.theme(u)?;
        let mut case = Case::grow(u, focus, theme, |tree| self.prune(tree))?;
        if !self.allows(Construct::Options) {
            case.flags = TEXT_FLAGS.into();
        }
        for search in &mut case.searches {
            if !self.allows(Construct::Options) {
                search.subject = String::from_utf8_lossy(&search.subject).into_owned().into();
                (search.start, search.flags) = (0, Vec::new());
            }
            search.task = if self.allows(Construct::AllMatches) { Task::All } else { Task::First };
        }
        Ok(case)
    }

    /// Whether `case` keeps to this grammar. Shrinking can leave it.
    pub fn admits(self, case: &Case) -> bool {
        let is_text = case.flags == TEXT_FLAGS
            && case.searches.iter().all(|search| str::from_utf8(&search.subject).is_ok());
        (is_text || self.allows(Construct::Options)) && self.prune(&case.tree) == case.tree
    }

    fn theme(self, u: &mut Unstructured<'_>) -> Result<Theme> {
        let theme = **u.choose(THEMES)?;
        Ok(if self.atoms.is_empty() { theme } else { Theme { atoms: self.atoms, ..theme } })
    }

    /// What stands in for an atom that is not allowed.
    fn filler(self) -> Atom {
        self.atoms.first().copied().unwrap_or(("a", "a"))
    }

    /// `tree`, with each construct that is not allowed replaced by its body.
    fn prune(self, tree: &Tree) -> Tree {
        let is_allowed = match tree {
            Tree::Group("(?<n>", body) if !self.allows(Construct::NamedGroup) => {
                return Tree::Group("(", self.prune(body).into());
            }
            Tree::Atom(atom) if self.atoms.contains(atom) => true,
            Tree::Atom((_, sample)) if !self.atoms.is_empty() && !sample.is_empty() => false,
            Tree::Atom((text, _)) | Tree::Group(text, _) | Tree::Reference(text, _) => {
                self.allows_syntax(text)
            }
            Tree::Repeat(_, quantifier) => self.allows_quantifier(quantifier),
            Tree::Conditional(parts) => {
                self.allows(Construct::Conditional)
                    && !matches!(parts[0], Tree::Group(text, _) | Tree::Reference(text, _) if !self.allows_syntax(text))
            }
            Tree::Sequence(_) | Tree::Branches(_) => true,
        };
        match tree.parts() {
            [] if is_allowed => tree.clone(),
            [] => Tree::Atom(self.filler()),
            parts if is_allowed => {
                tree.with_parts(parts.iter().map(|part| self.prune(part)).collect())
            }
            [_, yes, _] | [yes, ..] => self.prune(yes),
        }
    }

    fn allows_syntax(self, text: &str) -> bool {
        let has = |markers: &[&str]| markers.iter().any(|marker| text.contains(marker));
        MARKERS.iter().all(|&(construct, markers)| self.allows(construct) || !has(markers))
    }

    fn allows_quantifier(self, text: &str) -> bool {
        let needs = [
            (Construct::Counted, text.starts_with('{')),
            (Construct::Rare, text.starts_with("{,")),
            (Construct::Lazy, text[1..].ends_with('?')),
            (Construct::Atomic, text[1..].ends_with('+')),
        ];
        needs.into_iter().all(|(construct, is_needed)| !is_needed || self.allows(construct))
    }
}

/// How each construct shows in the vocabulary. There, `#` stands for the number of a group.
#[rustfmt::skip]
const MARKERS: &[(Construct, &[&str])] = &[
    (Construct::Atomic, &["(?>", "(*asr:"]),
    (Construct::LookAhead, &["(?=", "(?!", "(*napla:"]),
    (Construct::LookBehind, &["(?<=", "(?<!", "(*naplb:"]),
    (Construct::WordBoundary, &[r"\b", r"\B"]),
    (Construct::NamedGroup, &["<n>", "(?&n)"]),
    (Construct::InlineOption, &["(?i", "(?m", "(?s", "(?U"]),
    (Construct::BackReference, &[r"\g", r"\k"]),
    (Construct::Call, &["(?#)", "(?&", "(?R)", "(R)", "(R#)", "(DEFINE)"]),
    (Construct::Conditional, &["(DEFINE)"]),
    (Construct::Verb, &["(*", "(?C"]),
    (Construct::Rare, &[
        r"\K", r"\G", r"\Z", r"\R", r"\X", r"\C", r"\N", r"\h", r"\v", r"\V", r"\Q", r"\1", "(?|", "(?[", "(?#c",
        "[[:", "VERSION",
    ]),
];

/// A grammar as a type, which is how `Arbitrary` can be told of one.
pub trait Restriction: 'static {
    /// The grammar.
    const GRAMMAR: Grammar;
}

/// A [`Case`] that keeps to the grammar of `R`, also as it is shrunk.
///
/// ```
/// use pawl_testkit::{Construct, Grammar, Restriction, Within};
///
/// struct Lazy;
/// impl Restriction for Lazy {
///     const GRAMMAR: Grammar = Grammar::BASIC.with(Construct::Lazy);
/// }
///
/// fn compiles(case: Within<Lazy>) -> bool {
///     pawl::Regex::new(&case.tree.to_string()).is_ok()
/// }
/// quickcheck::quickcheck(compiles as fn(_) -> bool);
/// ```
pub struct Within<R>(Case, PhantomData<R>);

impl<R> Deref for Within<R> {
    type Target = Case;

    fn deref(&self) -> &Case {
        &self.0
    }
}

impl<R> Clone for Within<R> {
    fn clone(&self) -> Self {
        Within(self.0.clone(), PhantomData)
    }
}

impl<R> fmt::Debug for Within<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<R: Restriction> arbitrary::Arbitrary<'_> for Within<R> {
    fn arbitrary(u: &mut Unstructured<'_>) -> Result<Self> {
        Ok(Within(R::GRAMMAR.case(u)?, PhantomData))
    }
}

impl<R: Restriction> quickcheck::Arbitrary for Within<R> {
    fn arbitrary(source: &mut quickcheck::Gen) -> Self {
        let bytes = bytes_from(|| quickcheck::Arbitrary::arbitrary(source));
        Unstructured::new(&bytes).arbitrary().expect("no list of choices is empty")
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let simpler = self.0.simpler().into_iter().filter(|case| R::GRAMMAR.admits(case));
        Box::new(simpler.map(|case| Within(case, PhantomData)))
    }
}

struct Unrestricted;

impl Restriction for Unrestricted {
    const GRAMMAR: Grammar = Grammar::FULL;
}

impl arbitrary::Arbitrary<'_> for Case {
    fn arbitrary(u: &mut Unstructured<'_>) -> Result<Case> {
        Grammar::FULL.case(u)
    }
}

impl quickcheck::Arbitrary for Case {
    fn arbitrary(source: &mut quickcheck::Gen) -> Case {
        <Within<Unrestricted> as quickcheck::Arbitrary>::arbitrary(source).0
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Case>> {
        Box::new(self.simpler().into_iter())
    }
}
