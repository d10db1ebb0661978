//! Replaces the matches of a set or of a stream, where the rule decides what takes their place.

use std::borrow::Borrow;

use super::captures::Captures;
use super::replace::NoExpand;
use super::search::gap_before;
use super::text::Text;
use crate::error::Error;
use crate::exec::Wanted;
use crate::limits::{Budget, Limit, Limits, Watch};
use crate::template::{copy_cost, dollar};

/// Something that gives the replacement for each match of a set, or of a stream.
///
/// A string is a template for all rules, as [`Captures::expand`] reads it, and [`PerRule`] has one for
/// each. A closure takes the index of the rule and the [`Captures`], and returns text.
///
/// ```
/// use pawl::{Captures, PerRule, RegexSet};
///
/// let set = RegexSet::new([r"\w+@(\w+)", r"\d{4}"])?;
/// let text = "ann@home 1234";
/// assert_eq!(set.replace_all(text, "***")?, "*** ***");
/// assert_eq!(set.replace_all(text, PerRule(["?@$1", "PIN"]))?, "?@home PIN");
/// let hide = |rule: usize, groups: &Captures| format!("{rule}:{}", groups[0].len());
/// assert_eq!(set.replace_all(text, hide)?, "0:8 1:4");
/// # Ok::<(), pawl::Error>(())
/// ```
pub trait SetReplacer<T: Text + ?Sized = str> {
    /// Appends the replacement for one match of `rule` to `output`.
    fn replace_append(&mut self, rule: usize, captures: &Captures<'_, T>, output: &mut T::Owned);

    /// The template for `rule`, if all that this replacer does is to expand one.
    ///
    /// It is then held to the output limit even within one match.
    fn template(&self, _rule: usize) -> Option<&T> {
        None
    }

    /// Whether it looks at any group but the whole match. If not, the search can skip them.
    fn needs_groups(&self) -> bool {
        true
    }

    /// The number of rules that it is made for, unless any will do.
    fn rule_count(&self) -> Option<usize> {
        None
    }
}

/// A template for each rule of a set, in order: an array, a slice or a `Vec`.
///
/// With more or fewer, replacing fails with [`Error::TemplateCount`]. [`SetReplacer`] has an example.
#[derive(Clone, Debug)]
pub struct PerRule<L>(pub L);

macro_rules! templates {
    ($text:ty: $([$($generics:tt)*] $template:ty),*) => {$(
        impl<$($generics)*> SetReplacer<$text> for $template {
            fn replace_append(
                &mut self,
                _rule: usize,
                captures: &Captures<'_, $text>,
                output: &mut <$text as ToOwned>::Owned,
            ) {
                captures.expand(&self[..], output);
            }

            fn template(&self, _rule: usize) -> Option<&$text> {
                Some(&self[..])
            }

            fn needs_groups(&self) -> bool {
                AsRef::<[u8]>::as_ref(&self[..]).contains(&b'$')
            }
        }
    )*};
}

templates!(str: [] &str, [] String, [] &String);
templates!([u8]: [] &[u8], [] Vec<u8>, [] &Vec<u8>, [const N: usize] &[u8; N]);

macro_rules! lists {
    ($([$($generics:tt)*] $list:ty),*) => {$(
        impl<T: Text + ?Sized, S: AsRef<T>, $($generics)*> SetReplacer<T> for PerRule<$list> {
            fn replace_append(&mut self, rule: usize, captures: &Captures<'_, T>, output: &mut T::Owned) {
                captures.expand(self.0[rule].as_ref(), output);
            }

            fn template(&self, rule: usize) -> Option<&T> {
                self.0.get(rule).map(S::as_ref)
            }

            fn rule_count(&self) -> Option<usize> {
                Some(self.0.len())
            }
        }
    )*};
}

lists!([] Vec<S>, [] &Vec<S>, [] &[S], [const N: usize] [S; N], [const N: usize] &[S; N]);

impl<T, F, R> SetReplacer<T> for F
where
    T: Text + ?Sized,
    F: FnMut(usize, &Captures<'_, T>) -> R,
    R: AsRef<T>,
{
    fn replace_append(&mut self, rule: usize, captures: &Captures<'_, T>, output: &mut T::Owned) {
        self(rule, captures).as_ref().push_onto(output);
    }
}

impl<T: Text + ?Sized, S: AsRef<T> + ?Sized> SetReplacer<T> for NoExpand<'_, S> {
    fn replace_append(&mut self, _rule: usize, _captures: &Captures<'_, T>, output: &mut T::Owned) {
        self.0.as_ref().push_onto(output);
    }

    fn needs_groups(&self) -> bool {
        false
    }
}

/// Some of the subject, and the offset at which that begins.
type Piece<'t> = (&'t [u8], usize);

/// A replacement in progress. Offsets are in the whole subject.
pub(super) struct Rewrite<R> {
    replacer: R,
    rules: usize,
    limits: Limits,
    /// The subject before this has been dealt with.
    copied_to: usize,
    written: usize,
    /// The steps that earlier budgets have paid.
    pub(super) spent: u64,
}

impl<R> Rewrite<R> {
    pub(super) fn new(replacer: R, rules: usize, limits: Limits) -> Self {
        Rewrite { replacer, rules, limits, copied_to: 0, written: 0, spent: 0 }
    }

    pub(super) fn wanted<T: Text + ?Sized>(&self) -> Wanted
    where
        R: SetReplacer<T>,
    {
        if self.replacer.needs_groups() { Wanted::Groups } else { Wanted::Spans }
    }

    /// The budget for expanding templates on a subject of `len` bytes, if they fit the rules.
    pub(super) fn budget<'h, T: Text + ?Sized>(
        &self,
        len: usize,
        watch: Watch<'h>,
    ) -> Result<Budget<'h>, Error>
    where
        R: SetReplacer<T>,
    {
        if self.replacer.rule_count().is_some_and(|count| count != self.rules) {
            return Err(Error::TemplateCount);
        }
        let mut budget = Budget::new(&self.limits, len).watched(watch);
        let left = budget.most_steps().saturating_sub(self.spent);
        budget.set_most_steps(if self.limits.meter_linear { left } else { u64::MAX });
        Ok(budget)
    }

    /// Copies the subject up to `end`, unless that has been dealt with.
    pub(super) fn copy(
        &mut self,
        (text, offset): Piece<'_>,
        end: usize,
        output: &mut Vec<u8>,
    ) -> Result<(), Limit> {
        if self.copied_to < end {
            let from = std::mem::replace(&mut self.copied_to, end);
            self.push(&text[from - offset..end - offset], end, output)?;
        }
        Ok(())
    }

    /// Copies the subject up to a match in `piece`, and replaces that. The output may grow as it
    /// may for a subject of `len` bytes.
    pub(super) fn replace<T: Text + ?Sized>(
        &mut self,
        piece: Piece<'_>,
        len: usize,
        (rule, captures): (usize, &Captures<'_, T>),
        output: &mut Vec<u8>,
        budget: &mut Budget<'_>,
    ) -> Result<(), Error>
    where
        R: SetReplacer<T>,
    {
        let ((text, offset), found) = (piece, captures.get_match());
        let gap = gap_before(self.copied_to, offset + found.start(), offset + found.end())?;
        let (most, mut written) = (len.saturating_add(self.limits.output_size), self.written);
        let mut push = |text: &[u8]| {
            written = written.saturating_add(text.len());
            if written > most {
                return Err(Limit::OutputSize);
            }
            budget.charge(copy_cost(text.len())).map(|()| output.extend_from_slice(text))
        };
        push(&text[gap.start - offset..gap.end - offset])?;
        if let Some(template) = self.replacer.template(rule) {
            let mut pieces = dollar::pieces(template.raw());
            pieces.try_for_each(|piece| push(captures.piece(template, &piece).raw()))?;
            budget.charge(template.raw().len() / 4)?;
        } else {
            let mut replacement = T::Owned::default();
            self.replacer.replace_append(rule, captures, &mut replacement);
            push(Borrow::<T>::borrow(&replacement).raw())?;
        }
        (self.copied_to, self.written) = (offset + found.end(), written);
        Ok(())
    }

    fn push(&mut self, text: &[u8], len: usize, output: &mut Vec<u8>) -> Result<(), Limit> {
        self.written += text.len();
        if self.written > len.saturating_add(self.limits.output_size) {
            return Err(Limit::OutputSize);
        }
        output.extend_from_slice(text);
        Ok(())
    }
}
