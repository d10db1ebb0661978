//! What can be wrong with a PCRE2 template.

use std::fmt;

/// What is wrong with the template of a [`Substitution`](crate::Substitution), and where.
///
/// ```
/// use pawl::{Error, Regex, Substitution, TemplateErrorKind};
///
/// let result = Regex::new("a(b)?")?.search("a").substitute(Substitution::new("<$1>"));
/// let Err(Error::Template(error)) = result else { unreachable!() };
/// assert_eq!((error.kind(), error.offset()), (TemplateErrorKind::UnsetGroup, 3));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct TemplateError {
    kind: TemplateErrorKind,
    offset: usize,
}

impl TemplateError {
    /// What is wrong.
    pub fn kind(&self) -> TemplateErrorKind {
        self.kind
    }

    /// How far the template had been read, in bytes, as PCRE2 reports it.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// PCRE2's code for this error. It has many for invalid UTF-8, and this gives one of them.
    pub fn pcre2_code(&self) -> i32 {
        match self.kind {
            TemplateErrorKind::BadReference | TemplateErrorKind::TooDeep => -35,
            TemplateErrorKind::UnknownGroup => -49,
            TemplateErrorKind::UnavailableGroup => -54,
            TemplateErrorKind::UnsetGroup => -55,
            TemplateErrorKind::BadEscape => -57,
            TemplateErrorKind::MissingBrace => -58,
            TemplateErrorKind::BadConditional => -59,
            TemplateErrorKind::CaseChange => -69,
            TemplateErrorKind::InvalidUtf8 => -23,
        }
    }
}

impl fmt::Display for TemplateError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "bad replacement at byte {}: {}", self.offset, self.kind)
    }
}

impl std::error::Error for TemplateError {}

/// The ways in which a template can be wrong.
///
/// ```
/// assert!(pawl::TemplateErrorKind::MissingBrace.to_string().contains('}'));
/// ```
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
#[non_exhaustive]
pub enum TemplateErrorKind {
    /// A `$` begins no reference.
    BadReference,
    /// The pattern has no such group.
    UnknownGroup,
    /// The group took no part in the match.
    UnsetGroup,
    /// An escape is malformed, or stands for no character or group.
    BadEscape,
    /// A `${` is not closed.
    MissingBrace,
    /// The colon of `${name:` is followed by neither `+` nor `-`.
    BadConditional,
    /// Conditionals are nested more than ten deep.
    TooDeep,
    /// The caller's own change of case failed.
    CaseChange,
    /// The pattern is in UTF mode, and the template is not UTF-8.
    InvalidUtf8,
    /// The group is beyond those that the caller made available.
    UnavailableGroup,
}

impl TemplateErrorKind {
    pub(crate) fn at(self, offset: usize) -> TemplateError {
        TemplateError { kind: self, offset }
    }
}

impl fmt::Display for TemplateErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::BadReference => "$ must begin a reference to a group; write $$ for a dollar sign",
            Self::UnknownGroup => "the pattern has no such group",
            Self::UnavailableGroup => "there is no room for this group",
            Self::UnsetGroup => "this group took no part in the match",
            Self::BadEscape => "this escape stands for no character or group",
            Self::MissingBrace => "${ has no closing }",
            Self::BadConditional => "the colon must be followed by + or -",
            Self::TooDeep => "conditionals are nested more than ten deep",
            Self::CaseChange => "the case could not be changed",
            Self::InvalidUtf8 => "the template is not valid UTF-8",
        })
    }
}
