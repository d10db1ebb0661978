//! The ways in which a pattern can be wrong, each with its message and PCRE2's code.

use std::fmt;

use crate::limits::{Limit, Reason};

macro_rules! kinds {
    ($($code:literal $name:ident $message:literal)*) => {
        /// The ways in which a pattern can be wrong.
        ///
        /// ```
        /// use pawl::{Error, PatternErrorKind, Regex};
        ///
        /// let Err(Error::Pattern(error)) = Regex::new("[z-a]") else { unreachable!() };
        /// assert_eq!(error.kind(), &PatternErrorKind::RangeOutOfOrder);
        /// ```
        #[derive(Clone, Debug, Eq, PartialEq)]
        #[non_exhaustive]
        pub enum PatternErrorKind {
            /// The pattern is over a limit.
            Limit(Limit),
            /// Linear time was required, and this construct needs the backtracker.
            NotLinear(Reason),
            /// The dialect has this construct, and Pawl does not run it.
            Unsupported(&'static str),
            $(#[doc = concat!("``", $message, " ``")] $name,)*
        }

        impl PatternErrorKind {
            /// PCRE2's code for this error, or for the nearest that it has.
            pub fn pcre2_code(&self) -> i32 {
                match self {
                    Self::Limit(Limit::Nesting) => 119,
                    Self::Limit(Limit::CompiledSize) => 120,
                    Self::Limit(Limit::PatternLength) => 188,
                    Self::Limit(_) | Self::NotLinear(_) | Self::Unsupported(_) => 186,
                    $(Self::$name => $code,)*
                }
            }

            /// The kind that PCRE2's `code` stands for, if Pawl ever reports it.
            pub fn from_pcre2_code(code: i32) -> Option<PatternErrorKind> {
                use Limit::{CompileWork, CompiledSize, Nesting, PatternLength};
                let limits = [Nesting, CompiledSize, PatternLength, CompileWork].map(Self::Limit);
                limits.into_iter().chain([$(Self::$name),*]).find(|kind| kind.pcre2_code() == code)
            }
        }

        impl fmt::Display for PatternErrorKind {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                match self {
                    Self::Limit(limit) => limit.fmt(f),
                    Self::NotLinear(reason) => write!(f, "linear time is required: {reason}"),
                    Self::Unsupported(what) => write!(f, "Pawl does not support {what}"),
                    $(Self::$name => f.write_str($message),)*
                }
            }
        }
    };
}

// Where two kinds share a code, the first is the one that PCRE2 means by it.
kinds! {
    101 TrailingBackslash r"the pattern ends in a backslash; write \\ to match one"
    102 TrailingControlEscape r"the pattern ends before the character that \c needs"
    103 UnknownEscape "this escape has no meaning"
    104 RepeatOutOfOrder "the minimum of this repeat is above its maximum"
    105 RepeatTooLarge "a repeat count may be at most 65535"
    106 UnclosedClass "this class is never closed with ]"
    107 EscapeInClass "this escape is not a character, so it cannot be in a class"
    108 RangeOutOfOrder "this range ends before it starts"
    109 NothingToRepeat "there is nothing here to repeat"
    111 UnknownFlag "this is not a flag or a kind of group"
    112 PosixOutsideClass "a POSIX class needs a second pair of brackets, as in [[:alpha:]]"
    113 CollatingElement "[.x.] and [=x=] are not available"
    114 UnclosedGroup "this group is never closed with )"
    115 UnknownGroup "there is no such group"
    118 UnclosedComment "this comment is never closed with )"
    122 UnopenedGroup r"this ) closes no group; write \) to match one"
    124 UnclosedCondition "the condition should end here, with )"
    125 UnboundedLookBehind "this look-behind has no bound on its length"
    126 RelativeZero "relative group numbers start at +1 and -1"
    127 TooManyBranches "a conditional group has at most two branches"
    128 AssertionExpected "this condition must be an atomic look-ahead or look-behind"
    129 RelativeNumberExpected "(?+ needs a group number"
    130 UnknownPosixClass "there is no POSIX class with this name"
    134 CodePointTooLarge "a character may be at most FF, or 10FFFF in UTF mode"
    135 LookBehindTooComplex "the look-behinds have too many branches to measure"
    136 CodeUnitInLookBehind r"a look-behind cannot hold \C in UTF mode"
    137 PerlEscape r"this dialect has no \F, \L, \l, \U, \u or \N{name}; a code point is \x{e9}"
    138 CalloutNumberTooLarge "a callout's number may be at most 255"
    139 UnclosedCallout "the callout should end here, with )"
    140 EscapeInVerbName "this escape is not a character, so it cannot be in a verb's name"
    141 MalformedPythonGroup "(?P must go on with <, = or >"
    142 UnclosedName "the name should end here, with its closing delimiter"
    143 DuplicateName "another group has this name; (?J) allows that"
    144 NameStartsWithDigit "a name cannot start with a digit"
    146 MalformedProperty r"a property is one letter or a name in braces, as in \pL or \p{Greek}"
    147 UnknownProperty "there is no Unicode property with this name"
    148 NameTooLong "a name may have at most 128 bytes, or 32 in the pcre1 dialect"
    149 TooManyNames "at most 10000 groups may have names"
    150 SetInRange r"a range needs one character at each end; write \- to match a hyphen"
    151 OctalTooLarge r"an octal escape above \377 needs UTF mode"
    154 BranchInDefine "a DEFINE group has only one branch"
    155 OctalBraceExpected r"\o needs its digits in braces"
    157 MalformedNumberedReference r"\g needs a number, or a name or number in {}, <> or quotes"
    158 UnclosedRecursion "(?R should end here, with )"
    160 UnknownVerb "this is not a verb, nor a setting at the start of the pattern"
    161 GroupNumberTooLarge "a group number may be at most 65535"
    162 NameExpected "a group's name should be here"
    164 OctalDigitExpected "an octal digit or } should be here"
    165 ConflictingNames "groups that share a number must share their name"
    166 MarkNameExpected "a mark needs a name, as in (*MARK:name)"
    167 HexDigitExpected "a hexadecimal digit or } should be here"
    168 MalformedControlEscape r"\c needs a printable ASCII character"
    169 MalformedNamedReference r"\k needs a name in {}, <> or quotes"
    171 NotNewlineInClass r"a class cannot hold \N"
    173 Surrogate "D800 to DFFF are surrogates, not characters"
    174 UtfForbidden "the never_utf option forbids UTF mode"
    175 UcpForbidden "the never_ucp option forbids UCP mode"
    176 VerbNameTooLong "a verb's name may have at most 255 bytes"
    177 UnicodeEscapeTooLarge r"the value of \u may be at most FF, or 10FFFF in UTF mode"
    178 DigitsExpected "this escape has no digits"
    179 MalformedVersion "a version test looks like (?(VERSION>=10.4)...)"
    181 UnclosedCalloutString "this callout's string is never closed"
    182 CalloutDelimiterExpected "a callout takes a number, or a string in quotes or braces"
    183 CodeUnitForbidden r"the never_backslash_c option forbids \C"
    187 LookBehindTooLong "a look-behind may span at most 65535 characters"
    192 OptionWithLiteral "one of the options has no meaning for a literal pattern"
    193 CodePointOutsideUtf r"\N{U+...} needs UTF mode"
    194 MisplacedFlagHyphen "flags may have one hyphen, and none after ^"
    195 UnknownGroupWord "there is no kind of group with this name"
    197 TooManyGroups "a pattern may have at most 65535 capture groups"
    198 BareZeroEscape r"the no_bs0 option forbids \0; write \00 or \x00"
    199 KeepInAssertion r"\K in an assertion needs the allow_lookaround_bsk option"
    200 VariableLookBehindTooLong "a look-behind of varying length is over its limit, 255 by default"
    202 PythonOctalTooLarge r"the python_octal option forbids octal escapes above \377"
    203 CalloutForbidden "the never_callout option forbids callouts"
    204 TurkishWithoutUnicode "Turkish casing needs UTF mode"
    205 TurkishWithoutUtf "Turkish casing needs UTF mode, even with UCP"
    206 TurkishWithRestrict "Turkish casing and caseless_restrict exclude each other"
    207 ClassTooDeep "classes may nest at most 15 deep"
    208 UnknownSetOperator "the operators on sets are ||, &&, -- and ~~"
    209 LeftOperandExpected "this operator has no set before it"
    210 RightOperandExpected "the last operator has no set after it"
    211 MixedSetOperators "different operators need brackets to say which comes first"
    212 UnclosedOuterClass r"this class is never closed; write \[ to match a bracket inside it"
    213 SetOperatorExpected "an operator should come before this"
    214 EmptySetExpression "this expression has no set in it"
    215 UnclosedSetExpression "(?[...] should end here, with )"
    216 BareCharacterInSetExpression "in (?[...]) a character must be escaped or in brackets"
    -3 InvalidUtf8 "the pattern is not valid UTF-8"
    111 CodeBlock "code in a pattern is never run; use a callout, (?C1), or recursion, (?R)"
    125 VariableLookBehind "in this dialect each branch of a look-behind must have one length"
    137 UnknownCharacterName "no character has this name, or the character-names feature is off"
    159 VerbNameForbidden "in this dialect the verb takes no name"
    103 NamedBoundary r"\b{...} and \B{...} are not available"
    103 OctalForbidden "octal escapes are switched off, and this is not a back reference"
    156 BadLineTerminator "the line terminator must be LF, CR or a zero byte"
    117 UnknownFlagLetter "one of the flags is not a letter that this dialect has"
    117 ConflictingFlags "these flags repeat, exclude each other, or are not for this kind of text"
    111 MisplacedFlags "these flags may stand only at the start of the pattern"
    103 MalformedEscape "this escape is cut short, or its value is out of range"
    103 UnescapedSyntax "this character needs a backslash here"
    105 CountTooLarge "this repeat count is too large"
    143 NameInUse "another group that can take part in the same match has this name"
    162 MalformedName "a group's name must be an identifier"
    115 GroupNotClosed "the group must end before this, and before any look-behind around it"
    146 UnbracedProperty r"a property is a name in braces, as in \p{L}"
    107 StringsInNegatedClass "a class that starts with ^ cannot hold strings"
    125 UnequalLookBehind "in this dialect a look-behind must have one length"
    125 NotInLookBehind "in this dialect a look-behind of this kind cannot hold this"
    127 BranchExpected "a conditional group that tests a pattern needs a branch"
    115 AmbiguousCall "several groups have this name, so it cannot be called"
    115 EndlessRecursion "this call can reach itself with no text consumed, or never ends"
}
