//! Which patterns are promised linear time, and what is said of the others.

use pawl::{Error, Guarantee, PatternErrorKind, Reason, Regex, RegexBuilder};

#[test]
fn everything_regular_is_linear() {
    for pattern in [
        r"(?<=a|bc{1,3})(?!(d)e*)\b",
        r"(?>a|ab)*+c",
        r"a\K\R\X\G",
        r"(?(?=a+b)a|c)",
        r"(?|(a)|(b))(?1)",
        r"(?(DEFINE)(?<unused>a\1(?R)))b(*FAIL)|c",
        r"(?<=\G..)",
        r"(*napla:(a+))b",
    ] {
        let regex = RegexBuilder::new(pattern).require_linear(true).build();
        assert_eq!(regex.unwrap().guarantee(), Guarantee::Linear, "{pattern}");
    }
}

#[test]
fn require_linear_points_at_the_construct() {
    for (pattern, culprit, reason) in [
        (r"(a)+\1b", r"\1", Reason::BackReference),
        (r"x(a(?1)?b)", "(?1)", Reason::Recursion),
        (r"(a)?(?(1)b|c)d", "(?(1)b|c)", Reason::GroupCondition),
        (r"a+(*PRUNE)b", "(*PRUNE)", Reason::Verb),
        (r"a(?C1)b", "(?C1)", Reason::Callout),
        (r"a(*sr:\w+)", r"(*sr:\w+)", Reason::ScriptRun),
        (r"a\Cb", r"\C", Reason::CodeUnit),
        (r"a|(?=\G.*b)", r"(?=\G.*b)", Reason::SearchStartInGroup),
        (r"b(?:(?:ab){9000}){9000}c", "(?:(?:ab){9000}){9000}", Reason::TooLarge),
    ] {
        assert_eq!(Regex::new(pattern).unwrap().guarantee(), Guarantee::Bounded, "{pattern}");
        let Err(Error::Pattern(error)) = RegexBuilder::new(pattern).require_linear(true).build()
        else {
            panic!("{pattern} was accepted");
        };
        assert_eq!(error.kind(), &PatternErrorKind::NotLinear(reason));
        assert_eq!(&pattern[error.span()], culprit);
    }
}
