//! Replaces matches with a `$name` template, fixed text or what a closure returns.
//!
//! A short template can repeat a long group many times, so the output is measured and paid for
//! piece by piece, before it is copied.

use std::borrow::{Borrow, Cow};

use super::captures::Captures;
use super::search::{Search, gap_before};
use super::text::Text;
use crate::error::Error;
use crate::limits::Limit;
use crate::template::copy_cost;
use crate::template::dollar::{self, Piece};

/// Something that gives the replacement for each match.
///
/// Strings are templates, as [`Captures::expand`] reads them. A closure takes the [`Captures`] and
/// returns text. To implement it for bytes, write `Replacer<[u8]>`.
///
/// ```
/// use pawl::{Captures, Regex};
///
/// let re = Regex::new(r"(\w+) (\w+)")?;
/// assert_eq!(re.replace("ratchet pawl", "$2 $1")?, "pawl ratchet");
/// assert_eq!(re.replace("ratchet pawl", |c: &Captures| c[2].to_uppercase())?, "PAWL");
/// # Ok::<(), pawl::Error>(())
/// ```
pub trait Replacer<T: Text + ?Sized = str> {
    /// Appends the replacement for one match to `output`.
    fn replace_append(&mut self, captures: &Captures<'_, T>, output: &mut T::Owned);

    /// The replacement, if it is the same for every match. The search can then skip the groups.
    fn no_expansion(&mut self) -> Option<Cow<'_, T>> {
        None
    }

    /// The template, if all that this replacer does is to expand one.
    ///
    /// It is then parsed once, and held to the output limit even within one match.
    fn template(&self) -> Option<&T> {
        None
    }

    /// Lends this replacer, so that it can be used again.
    fn by_ref(&mut self) -> ReplacerRef<'_, Self> {
        ReplacerRef(self)
    }
}

macro_rules! templates {
    ($text:ty: $([$($generics:tt)*] $template:ty),*) => {$(
        impl<$($generics)*> Replacer<$text> for $template {
            fn replace_append(
                &mut self,
                captures: &Captures<'_, $text>,
                output: &mut <$text as ToOwned>::Owned,
            ) {
                captures.expand(&self[..], output);
            }

            fn no_expansion(&mut self) -> Option<Cow<'_, $text>> {
                let bytes: &[u8] = self[..].as_ref();
                (!bytes.contains(&b'$')).then(|| Cow::Borrowed(&self[..]))
            }

            fn template(&self) -> Option<&$text> {
                Some(&self[..])
            }
        }
    )*};
}

templates!(str: [] &str, [] String, [] &String, [] Cow<'_, str>, [] &Cow<'_, str>);
templates!([u8]: [] &[u8], [] Vec<u8>, [] &Vec<u8>, [] Cow<'_, [u8]>, [] &Cow<'_, [u8]>);
templates!([u8]: [const N: usize] [u8; N], [const N: usize] &[u8; N]);

impl<T, F, R> Replacer<T> for F
where
    T: Text + ?Sized,
    F: FnMut(&Captures<'_, T>) -> R,
    R: AsRef<T>,
{
    fn replace_append(&mut self, captures: &Captures<'_, T>, output: &mut T::Owned) {
        self(captures).as_ref().push_onto(output);
    }
}

/// A replacement in which `$` is an ordinary character.
///
/// ```
/// let re = pawl::Regex::new("price")?;
/// assert_eq!(re.replace("the price", pawl::NoExpand("$1"))?, "the $1");
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Debug)]
pub struct NoExpand<'s, S: ?Sized = str>(pub &'s S);

impl<S: ?Sized> Clone for NoExpand<'_, S> {
    fn clone(&self) -> Self {
        NoExpand(self.0)
    }
}

impl<T: Text + ?Sized, S: AsRef<T> + ?Sized> Replacer<T> for NoExpand<'_, S> {
    fn replace_append(&mut self, _captures: &Captures<'_, T>, output: &mut T::Owned) {
        self.0.as_ref().push_onto(output);
    }

    fn no_expansion(&mut self) -> Option<Cow<'_, T>> {
        Some(Cow::Borrowed(self.0.as_ref()))
    }
}

/// A borrowed [`Replacer`].
///
/// ```
/// use pawl::{Captures, Regex, Replacer};
///
/// let (re, mut count) = (Regex::new("#")?, 0);
/// let mut number = |_: &Captures| { count += 1; count.to_string() };
/// assert_eq!(re.replace_all("# #", number.by_ref())?, "1 2");
/// assert_eq!(re.replace_all("#", number.by_ref())?, "3");
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Debug)]
pub struct ReplacerRef<'a, R: ?Sized>(&'a mut R);

impl<T: Text + ?Sized, R: Replacer<T> + ?Sized> Replacer<T> for ReplacerRef<'_, R> {
    fn replace_append(&mut self, captures: &Captures<'_, T>, output: &mut T::Owned) {
        self.0.replace_append(captures, output);
    }

    fn no_expansion(&mut self) -> Option<Cow<'_, T>> {
        self.0.no_expansion()
    }

    fn template(&self) -> Option<&T> {
        self.0.template()
    }
}

impl<'h, T: Text + ?Sized> Search<'_, 'h, T> {
    /// The whole subject, with the next match replaced.
    pub fn replace(&mut self, replacer: impl Replacer<T>) -> Result<Cow<'h, T>, Error> {
        self.replacen(1, replacer)
    }

    /// The whole subject, with every further match replaced.
    pub fn replace_all(&mut self, replacer: impl Replacer<T>) -> Result<Cow<'h, T>, Error> {
        self.replacen(0, replacer)
    }

    /// The whole subject, with the next `limit` matches replaced, or all if it is 0.
    pub fn replacen(
        &mut self,
        limit: usize,
        mut replacer: impl Replacer<T>,
    ) -> Result<Cow<'h, T>, Error> {
        let mut rewrite = Rewrite {
            matches_left: if limit == 0 { usize::MAX } else { limit },
            most_output: self.most_output(),
            search: self,
            output: T::Owned::default(),
            copied_to: None,
        };
        if let Some(text) = replacer.no_expansion() {
            rewrite.with_text(&text)?;
        } else if let Some(template) = replacer.template() {
            rewrite.with_template(template)?;
        } else {
            rewrite.with_replacer(&mut replacer)?;
        }
        rewrite.finish()
    }
}

/// A replacement in progress.
struct Rewrite<'s, 'r, 'h, T: Text + ?Sized> {
    search: &'s mut Search<'r, 'h, T>,
    output: T::Owned,
    most_output: usize,
    matches_left: usize,
    /// The end of the last match, once there has been one.
    copied_to: Option<usize>,
}

impl<'h, T: Text + ?Sized> Rewrite<'_, '_, 'h, T> {
    fn with_text(&mut self, text: &T) -> Result<(), Error> {
        while self.matches_left > 0
            && let Some(found) = self.search.find()?
        {
            self.cut_out(found.start(), found.end())?;
            self.push(text)?;
        }
        Ok(())
    }

    fn with_template(&mut self, template: &T) -> Result<(), Error> {
        let Some(mut captures) = self.search.captures()? else { return Ok(()) };
        self.search.pay_to_parse(template)?;
        let groups = self.search.regex.groups();
        // Looking up a name costs its length and its duplicates, whether or not they are set.
        let mut lookups = 0;
        let pieces: Vec<Piece<'_>> = dollar::pieces(template.raw()).collect();
        for piece in &pieces {
            if let Piece::Name(name) = piece {
                let cost = name.len() + groups.named(name).count();
                self.search.searcher.charge(cost)?;
                lookups += cost;
            }
        }
        loop {
            self.cut_out(captures.get_match().start(), captures.get_match().end())?;
            self.search.searcher.charge(lookups)?;
            pieces.iter().try_for_each(|piece| self.push(captures.piece(template, piece)))?;
            if !self.advance(&mut captures)? {
                return Ok(());
            }
        }
    }

    fn with_replacer(&mut self, replacer: &mut impl Replacer<T>) -> Result<(), Error> {
        let Some(mut captures) = self.search.captures()? else { return Ok(()) };
        loop {
            self.cut_out(captures.get_match().start(), captures.get_match().end())?;
            let before = self.len();
            replacer.replace_append(&captures, &mut self.output);
            self.pay(before, self.len().saturating_sub(before))?;
            if !self.advance(&mut captures)? {
                return Ok(());
            }
        }
    }

    /// Reuses `captures` for the next match, if one is wanted and there is one.
    fn advance(&mut self, captures: &mut Captures<'h, T>) -> Result<bool, Error> {
        if self.matches_left == 0 || self.search.captures_read(&mut captures.locations)?.is_none() {
            return Ok(false);
        }
        captures.mark = self.search.searcher.mark().map(Box::from);
        Ok(true)
    }

    /// Copies the text before a match, and skips the match.
    fn cut_out(&mut self, start: usize, end: usize) -> Result<(), Error> {
        let gap = gap_before(self.copied_to.replace(end).unwrap_or(0), start, end)?;
        self.matches_left -= 1;
        self.push(self.search.haystack.slice(gap))
    }

    fn finish(mut self) -> Result<Cow<'h, T>, Error> {
        let haystack = self.search.haystack;
        let Some(end) = self.copied_to else { return Ok(Cow::Borrowed(haystack)) };
        self.push(haystack.slice(end..haystack.raw().len()))?;
        Ok(Cow::Owned(self.output))
    }

    fn push(&mut self, text: &T) -> Result<(), Error> {
        self.pay(self.len(), text.raw().len())?;
        text.push_onto(&mut self.output);
        Ok(())
    }

    /// Pays for `added` bytes of output after `len` others.
    fn pay(&mut self, len: usize, added: usize) -> Result<(), Error> {
        if len + added > self.most_output {
            return Err(Limit::OutputSize.into());
        }
        Ok(self.search.searcher.charge(copy_cost(added))?)
    }

    fn len(&self) -> usize {
        Borrow::<T>::borrow(&self.output).raw().len()
    }
}
