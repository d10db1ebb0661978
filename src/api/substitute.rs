//! Replaces matches as `pcre2_substitute` does: its templates, its options and its way of stepping.

use std::fmt;
use std::ops::Range;

use super::captures::CaptureLocations;
use super::search::{Outcome, Search, gap_before};
use super::text::{Quoted, Text};
use crate::backtrack::{Callout, CalloutAction, CalloutHandler};
use crate::error::Error;
use crate::options::Dialect;
use crate::template::{
    Case, CaseHandler, Host, Matched, Output, Stop, Syntax, Template, TemplateErrorKind,
};

/// A template in PCRE2's language with its options, for [`Search::substitute`].
///
/// | in a template | gives |
/// |---|---|
/// | `$1`, `${1}`, `$name`, `${name}`, `$<name>` | the group; an unknown or unset one is an error |
/// | `$&`, `` $` ``, `$'`, `$_` | the match, the text before it, the text after it, the subject |
/// | `$*MARK`, `${*MARK}` | the mark |
/// | `$$` | `$` |
///
/// | if [`extended`](Self::extended) | gives |
/// |---|---|
/// | `${1:-text}` | the group if it is set, else the text |
/// | `${1:+yes:no}` | `yes` if the group is set, else `no` |
/// | `\1`, `\g<1>`, `\g<name>` | the group |
/// | `\n`, `\x{e9}`, `\101`, `\:`, `\Q...\E` | the characters, as in a pattern |
/// | `\U`, `\L` | what follows in upper or lower case, up to `\E` |
/// | `\u`, `\l` | the next character in upper or lower case |
///
/// In [`Dialect::Python`] the template is that of `re.sub` instead: `\1`, `\g<name>` and `\n`.
///
/// ```
/// use pawl::{Regex, Substitution};
///
/// let re = Regex::new(r"(\w+)(!)?")?;
/// let template = Substitution::new(r"${2:+\U:\u}$1").extended(true).all(true);
/// assert_eq!(re.search("please stop!").substitute(template)?, "Please STOP");
/// # Ok::<(), pawl::Error>(())
/// ```
#[must_use]
pub struct Substitution<'a, T: Text + ?Sized> {
    template: &'a T,
    syntax: Syntax,
    all: bool,
    replacement_only: bool,
    max_output: usize,
    first_match: Option<(&'a CaptureLocations, Option<&'a T>)>,
    callout: Option<&'a mut CalloutHandler<'a>>,
    review: Option<&'a mut Reviewer<'a>>,
    change_case: Option<&'a mut CaseHandler<'a>>,
}

type Reviewer<'a> = dyn FnMut(&CaptureLocations, &[u8], usize) -> Decision + 'a;

/// What becomes of one replacement, once it has been [reviewed](Substitution::review).
///
/// ```
/// use pawl::{CaptureLocations, Regex, Substitution, Decision};
///
/// let mut short_only = |_: &CaptureLocations, output: &[u8], start: usize| {
///     if output[start..].len() < 5 { Decision::Keep } else { Decision::Skip }
/// };
/// let bracket = Substitution::new("[$0]").all(true).review(&mut short_only);
/// assert_eq!(Regex::new(r"\d+")?.search("1 234 56").substitute(bracket)?, "[1] 234 [56]");
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
#[non_exhaustive]
pub enum Decision {
    /// It stays.
    Keep,
    /// It is undone.
    Skip,
    /// It is undone, and no more are made.
    Stop,
}

macro_rules! flags {
    ($($(#[$doc:meta])* $name:ident => $($field:ident).+,)*) => {$(
        $(#[$doc])*
        pub fn $name(mut self, yes: bool) -> Self {
            self.$($field).+ = yes;
            self
        }
    )*};
}

impl<'a, T: Text + ?Sized> Substitution<'a, T> {
    /// Replaces the first match with `template`.
    pub fn new(template: &'a T) -> Self {
        Substitution {
            template,
            syntax: Syntax::default(),
            all: false,
            replacement_only: false,
            max_output: usize::MAX,
            first_match: None,
            callout: None,
            review: None,
            change_case: None,
        }
    }

    flags! {
        /// Replaces every match.
        #[doc(alias = "global")]
        all => all,
        /// Reads escapes, changes of case and conditionals in the template.
        extended => syntax.extended,
        /// Takes the template as plain text.
        literal => syntax.literal,
        /// Gives nothing for an unset group, instead of an error.
        unset_empty => syntax.unset_empty,
        /// Takes a group that the pattern does not have as unset.
        unknown_unset => syntax.unknown_unset,
        /// Leaves out the text around the matches.
        replacement_only => replacement_only,
    }

    /// Lets the template use only the groups below `count`, as a small ovector does in PCRE2.
    pub fn available_groups(mut self, count: usize) -> Self {
        self.syntax.available_groups = Some(count);
        self
    }

    /// Stops with [`Limit::OutputSize`](crate::Limit::OutputSize) as soon as the result would have
    /// more than `bytes` bytes. The limits of the search hold too.
    pub fn max_output(mut self, bytes: usize) -> Self {
        self.max_output = bytes;
        self
    }

    /// Takes the first match from an earlier search of the same subject. If group 0 is unset,
    /// there is none.
    pub fn first_match(mut self, locations: &'a CaptureLocations, mark: Option<&'a T>) -> Self {
        self.first_match = Some((locations, mark));
        self
    }

    /// Calls `callout` at each `(?C)` of the pattern.
    pub fn callout(mut self, callout: &'a mut impl FnMut(&Callout<'_>) -> CalloutAction) -> Self {
        self.callout = Some(callout);
        self
    }

    /// Calls `review` after each replacement, with the groups of the match, the output so far and
    /// the offset in it at which the replacement starts. [`Decision`] has an example.
    pub fn review(
        mut self,
        review: &'a mut impl FnMut(&CaptureLocations, &[u8], usize) -> Decision,
    ) -> Self {
        self.review = Some(review);
        self
    }

    /// Leaves `\U` and its kin to `change`, which appends the text in that case and returns
    /// whether it could. [`Case`] has an example.
    pub fn change_case(
        mut self,
        change: &'a mut impl FnMut(&[u8], Case, &mut Vec<u8>) -> bool,
    ) -> Self {
        self.change_case = Some(change);
        self
    }
}

impl<T: Text + ?Sized> fmt::Debug for Substitution<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Substitution")
            .field("template", &Quoted(self.template.raw()))
            .field("syntax", &self.syntax)
            .field("all", &self.all)
            .finish_non_exhaustive()
    }
}

impl<T: Text + ?Sized> Search<'_, '_, T> {
    /// The subject with matches replaced as `pcre2_substitute` does it.
    ///
    /// # Errors
    ///
    /// Besides those of any search, [`Error::Template`] once a match reaches a fault in the
    /// template.
    pub fn substitute(&mut self, substitution: Substitution<'_, T>) -> Result<T::Owned, Error> {
        if self.regex.program().ir().settings.utf
            && !self.valid_utf8
            && let Err(error) = str::from_utf8(substitution.template.raw())
        {
            return Err(TemplateErrorKind::InvalidUtf8.at(error.valid_up_to()).into());
        }
        let locations = self.regex.capture_locations();
        let run = Run { search: self, substitution, locations, output: Vec::new(), copied_to: 0 };
        run.finish().map(T::from_raw_owned)
    }
}

/// A substitution in progress.
struct Run<'s, 'r, 'h, 'a, T: Text + ?Sized> {
    search: &'s mut Search<'r, 'h, T>,
    substitution: Substitution<'a, T>,
    locations: CaptureLocations,
    output: Vec<u8>,
    /// The subject before this has been dealt with.
    copied_to: usize,
}

impl<'r, 'a, T: Text + ?Sized> Run<'_, 'r, '_, 'a, T> {
    fn finish(mut self) -> Result<Vec<u8>, Error> {
        if let Some(first) = self.first_match()? {
            self.replace_from(first)?;
        } else if self.search.regex.options().dialect == Dialect::Python
            && let Some(fault) = self.compile()?.leading_fault()
        {
            return Err(fault.into());
        }
        self.copy(self.copied_to..self.search.haystack.raw().len())?;
        Ok(self.output)
    }

    fn first_match(&mut self) -> Result<Option<Range<usize>>, Error> {
        let Some((locations, _)) = self.substitution.first_match else { return self.find() };
        self.locations.clone_from(locations);
        Ok(locations.get(0).map(|(start, end)| start..end))
    }

    fn find(&mut self) -> Result<Option<Range<usize>>, Error> {
        let callout = self.substitution.callout.as_deref_mut();
        let outcome = self.search.next_outcome(&mut self.locations, None, callout)?;
        let span = self.locations.get(0).filter(|_| outcome != Outcome::NoMatch);
        Ok(span.map(|(start, end)| start..end))
    }

    fn compile<'t>(&mut self) -> Result<Template<'t>, Error>
    where
        'r: 't,
        'a: 't,
    {
        let (regex, source) = (self.search.regex, self.substitution.template.raw());
        let host = Host { ir: regex.program().ir(), options: regex.options() };
        self.search.pay_to_parse(self.substitution.template)?;
        Ok(Template::compile(source, self.substitution.syntax, host))
    }

    fn replace_from(&mut self, mut span: Range<usize>) -> Result<(), Error> {
        let mut template = self.compile()?;
        let mut origin = self.search.start;
        loop {
            gap_before(origin, span.start, span.end)?;
            if self.replace(&template, span.clone())? == Decision::Stop || !self.substitution.all {
                return Ok(());
            }
            let Some(next) = self.next_match(span, &mut origin)? else { return Ok(()) };
            span = next;
            if template.ends_quoted != self.substitution.syntax.quoted {
                self.substitution.syntax.quoted = template.ends_quoted;
                template = self.compile()?;
            }
        }
    }

    fn replace(&mut self, template: &Template<'_>, span: Range<usize>) -> Result<Decision, Error> {
        let subject = self.search.haystack.raw();
        if span.end > subject.len() {
            return Err(Error::MatchOutOfOrder);
        }
        self.copy(self.copied_to..span.start)?;
        self.copied_to = span.end;

        let start = self.output.len();
        let mark = match self.substitution.first_match.take() {
            Some((_, mark)) => mark.map(T::raw),
            None => self.search.searcher.mark(),
        };
        let matched = Matched { subject, slots: &self.locations.slots, mark };
        let handler = self.substitution.change_case.as_deref_mut();
        write(self.search, &mut self.output, self.substitution.max_output, |output| {
            template.expand(matched, output, handler)
        })?;

        let review = self.substitution.review.as_deref_mut();
        let decision =
            review.map_or(Decision::Keep, |review| review(&self.locations, &self.output, start));
        if decision != Decision::Keep {
            self.output.truncate(start);
            self.copy(span)?;
        }
        Ok(decision)
    }

    /// The match after `previous`, whose search started at `origin`; and the start of its own.
    ///
    /// After an empty match PCRE2 tries for a longer one at the same place, and failing that starts
    /// afresh one character on. `\G`, anchoring and CRLF can tell this from an iterator's rule,
    /// which is what the other dialects keep to.
    fn next_match(
        &mut self,
        previous: Range<usize>,
        origin: &mut usize,
    ) -> Result<Option<Range<usize>>, Error> {
        let at = previous.end;
        if !self.search.regex.options().dialect.is_pcre() {
            *origin = at;
            return self.find();
        }
        let stuck = std::mem::replace(origin, at) == at;
        if !stuck {
            self.search.searcher.resume_at(at);
            let found = self.find()?;
            if found != Some(previous) {
                return Ok(found);
            }
        }
        self.search.searcher.retry_at(at);
        if let Some(found) = self.find()? {
            // Only `\K` in look-around can match here again with no progress.
            return if found.end > at { Ok(Some(found)) } else { Err(Error::MatchOutOfOrder) };
        }
        let Some(next) = self.search.after_character(at) else { return Ok(None) };
        *origin = next;
        self.search.searcher.resume_at(next);
        self.find()
    }

    /// Copies text that is not replaced, if that is wanted.
    fn copy(&mut self, range: Range<usize>) -> Result<(), Error> {
        if self.substitution.replacement_only {
            return Ok(());
        }
        let text = &self.search.haystack.raw()[range];
        write(self.search, &mut self.output, self.substitution.max_output, |output| {
            output.push(text)
        })
    }
}

/// Lets `writer` add to `bytes`, within the limits of `search`.
fn write<T: Text + ?Sized>(
    search: &mut Search<'_, '_, T>,
    bytes: &mut Vec<u8>,
    max_output: usize,
    writer: impl FnOnce(&mut Output<'_>) -> Result<(), Stop>,
) -> Result<(), Error> {
    let most_bytes = search.most_output().min(max_output);
    let charge = &mut |steps| search.searcher.charge(steps);
    writer(&mut Output { bytes, most_bytes, charge }).map_err(|stop| match stop {
        Stop::Limit(limit) => limit.into(),
        Stop::Fault(error) => error.into(),
    })
}
