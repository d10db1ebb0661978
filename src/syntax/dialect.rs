//! How the dialects differ, besides having four grammars, in one table. `docs/dialects.md` has
//! examples.

use crate::options::Dialect;

/// The rules of one dialect.
pub(super) struct Rules {
    /// `{,n}` is a quantifier, and blanks may stand inside braces.
    pub loose_braces: bool,
    /// `{3,2}` never matches, and is not an error.
    pub impossible_repeats: bool,
    /// `^`, `$`, `\b` and their kin can take a quantifier.
    pub repeatable_anchors: bool,
    /// An assertion runs at most once, whatever its quantifier.
    pub assertions_run_once: bool,
    /// An escaped letter with no meaning is that letter, and a bare `\x` is a zero byte.
    pub lenient_escapes: bool,
    /// `\8` and `\9` are digits unless that many groups came before.
    pub escaped_high_digits: bool,
    /// `\l`, `\u`, `\L`, `\U` and `\F` change case, and `\N{name}` is a character.
    pub string_escapes: bool,
    /// The hyphen of `[\w-a]` is literal.
    pub hyphen_after_set: bool,
    /// The hyphen of `[a-\w]` is literal.
    pub hyphen_before_set: bool,
    /// What came after PCRE 8.39: `(?[...])`, `(*pla:...)` and its kin, string callouts, version
    /// tests, `\N{U+...}`, names outside ASCII, more leading settings, and more uses of verbs.
    pub newer_constructs: bool,
    /// `(?-i-s)` is the same as `(?-is)`.
    pub many_flag_hyphens: bool,
    /// Names may repeat with no option set.
    pub duplicate_names: bool,
    /// The longest name of a group.
    pub longest_name: usize,
    /// Nothing backtracks into a call, or into a group that refers to itself.
    pub atomic_recursion: bool,
    /// A call leaves its captures behind. It must be to one group, and must be able to end.
    pub calls_capture: bool,
    /// After an empty match, the next search starts a character later.
    pub steps_over_empty_match: bool,
    /// A reference to a group with few texts is spelt out. In PCRE, verbs, callouts, partial
    /// matches and the pattern's description could tell.
    pub spells_out_references: bool,
    pub look_behind: LookBehind,
    pub repeats: Repeats,
    /// `\K` is allowed in an assertion with no option set.
    pub keep_in_assertions: bool,
    /// `(?{...})` and `(??{...})` are recognised, to be refused.
    pub code_blocks: bool,
    /// `\b{wb}` and its kin are recognised, to be refused.
    pub named_boundaries: bool,
    /// Whose names and meanings Unicode properties have.
    pub properties: Dialect,
}

/// The lengths that a look-behind may have, and how it is matched.
#[derive(Clone, Copy, Eq, PartialEq)]
pub(super) enum LookBehind {
    /// Any up to a limit, from the longest down.
    Bounded,
    /// One for each branch.
    FixedBranches,
    /// One for all of it.
    OneLength,
    /// Any, from the shortest up.
    ShortestFirst,
    /// Any: it is matched from its end to its start.
    RightToLeft,
}

/// Whose rules hold for empty iterations, for the groups in a repeat, and for nested repeats.
#[derive(Clone, Copy, Eq, PartialEq)]
pub(super) enum Repeats {
    Pcre,
    Ecmascript,
    Oniguruma,
    Python,
}

impl Rules {
    pub fn of(dialect: Dialect) -> &'static Rules {
        match dialect {
            Dialect::Pcre2 => &PCRE2,
            Dialect::Pcre1 => &PCRE1,
            Dialect::Perl => &PERL,
            Dialect::Ecmascript => &ECMASCRIPT,
            Dialect::Oniguruma => &ONIGURUMA,
            Dialect::Python => &PYTHON,
        }
    }
}

const PCRE2: Rules = Rules {
    loose_braces: true,
    impossible_repeats: false,
    repeatable_anchors: false,
    assertions_run_once: false,
    lenient_escapes: false,
    escaped_high_digits: false,
    string_escapes: false,
    hyphen_after_set: false,
    hyphen_before_set: false,
    newer_constructs: true,
    many_flag_hyphens: false,
    duplicate_names: false,
    longest_name: 128,
    atomic_recursion: false,
    calls_capture: false,
    spells_out_references: false,
    steps_over_empty_match: false,
    look_behind: LookBehind::Bounded,
    repeats: Repeats::Pcre,
    keep_in_assertions: false,
    code_blocks: false,
    named_boundaries: false,
    properties: Dialect::Pcre2,
};

const PCRE1: Rules = Rules {
    loose_braces: false,
    assertions_run_once: true,
    lenient_escapes: true,
    escaped_high_digits: true,
    hyphen_after_set: true,
    newer_constructs: false,
    many_flag_hyphens: true,
    longest_name: 32,
    atomic_recursion: true,
    look_behind: LookBehind::FixedBranches,
    keep_in_assertions: true,
    properties: Dialect::Pcre1,
    ..PCRE2
};

const PERL: Rules = Rules {
    impossible_repeats: true,
    repeatable_anchors: true,
    lenient_escapes: true,
    string_escapes: true,
    hyphen_after_set: true,
    hyphen_before_set: true,
    duplicate_names: true,
    code_blocks: true,
    named_boundaries: true,
    properties: Dialect::Perl,
    ..PCRE2
};

// The grammars of these three have no use for the rules on PCRE's syntax.

const ECMASCRIPT: Rules = Rules {
    look_behind: LookBehind::RightToLeft,
    repeats: Repeats::Ecmascript,
    spells_out_references: true,
    steps_over_empty_match: true,
    ..PCRE2
};

const ONIGURUMA: Rules = Rules {
    calls_capture: true,
    steps_over_empty_match: true,
    look_behind: LookBehind::ShortestFirst,
    repeats: Repeats::Oniguruma,
    spells_out_references: true,
    keep_in_assertions: true,
    ..PCRE2
};

const PYTHON: Rules = Rules {
    look_behind: LookBehind::OneLength,
    repeats: Repeats::Python,
    spells_out_references: true,
    ..PCRE2
};
