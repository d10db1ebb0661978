//! The traits that callers may rely on. A type that loses one stops this file from compiling.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::iter::FusedIterator;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;

use pawl::generic::*;

macro_rules! assert_traits {
    ($($type:ty),+ => $($bounds:tt)+) => {{
        fn check<Type: $($bounds)+>() {}
        $(check::<$type>();)+
    }};
}

macro_rules! assert_traits_for_text {
    ($text:ty) => {
        assert_traits!(
            Regex<$text>, RegexBuilder<$text>, RegexSet<$text>, RegexSetBuilder<$text>,
            Input<'_, $text>, Match<'_, $text>, Captures<'_, $text>
            => Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe
        );
        assert_traits!(
            Matches<'_, '_, $text>, CaptureMatches<'_, '_, $text>, Split<'_, '_, $text>,
            SplitN<'_, '_, $text>, SubCaptureMatches<'_, '_, $text>
            => FusedIterator + Debug + Send
        );
        assert_traits!(Search<'_, '_, $text> => Debug + Send);
        assert_traits!(Stream<$text>, SetStream<$text> => Debug + Send + Sync);
        assert_traits!(Regex<$text> => Display + FromStr + TryFrom<String>);
    };
}

const _: fn() = || {
    assert_traits_for_text!(str);
    assert_traits_for_text!([u8]);
    assert_traits!(
        pawl::Error, pawl::PatternError, pawl::RuleError, pawl::TemplateError
        => std::error::Error + Clone + Eq + Send + Sync + 'static
    );
    assert_traits!(
        pawl::CaptureLocations, pawl::SetMatches, pawl::Verdicts, pawl::Explanation, pawl::Limits,
        pawl::PatternInfo<'_>, pawl::ByteTables, pawl::bytes::Skipper
        => Clone + Debug + Send + Sync
    );
    assert_traits!(
        pawl::Guarantee, pawl::Reason, pawl::Limit, pawl::Engine, pawl::Newline, pawl::Dialect
        => Copy + Debug + Eq + Hash
    );
};

#[test]
fn debug_shows_patterns_and_text() {
    let set = pawl::RegexSet::new(["(a)|(b)"]).unwrap();
    assert_eq!(format!("{set:?} {:?}", set.rules()), r#"RegexSet(["(a)|(b)"]) [Regex("(a)|(b)")]"#);
    let found = pawl::bytes::regex!(".").find(b"\xFF").unwrap().unwrap();
    assert_eq!(format!("{found:?}"), r#"Match { start: 0, end: 1, text: "\xff" }"#);
}
