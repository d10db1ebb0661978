//! Expands a compiled template for one match, into output that is metered before it is copied.

use super::case::{Case, CaseHandler, Casing};
use super::{Op, Reference, Template, TemplateError, TemplateErrorKind, copy_cost};
use crate::limits::Limit;
use crate::subject::UNSET;
use crate::utf8;

/// Why an expansion ended early.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Stop {
    Limit(Limit),
    Fault(TemplateError),
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Stop {
        Stop::Limit(limit)
    }
}

impl From<TemplateError> for Stop {
    fn from(error: TemplateError) -> Stop {
        Stop::Fault(error)
    }
}

/// The steps that changing the case of `bytes` bytes costs.
fn case_cost(bytes: usize) -> usize {
    4 + 2 * bytes
}

/// A match, as a template sees it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Matched<'a> {
    pub(crate) subject: &'a [u8],
    /// At least those of group 0, which lie in order within the subject.
    pub(crate) slots: &'a [usize],
    pub(crate) mark: Option<&'a [u8]>,
}

impl<'a> Matched<'a> {
    /// The text of the first of the groups that is set.
    fn text(
        &self,
        groups: Reference<'_>,
        output: &mut Output<'_>,
    ) -> Result<Option<&'a [u8]>, Stop> {
        let text = |group: usize| {
            let &[start, end] = self.slots.as_chunks().0.get(group)?;
            (start != UNSET).then(|| self.subject.get(start..end).unwrap_or_default())
        };
        Ok(match groups {
            Reference::Number(group) => text(group.index()),
            Reference::Name(groups) => {
                (output.charge)(groups.len())?;
                groups.iter().find_map(|(_, group)| text(group.index()))
            }
        })
    }
}

/// The result of a substitution so far, with its limits.
pub(crate) struct Output<'a> {
    pub(crate) bytes: &'a mut Vec<u8>,
    pub(crate) most_bytes: usize,
    pub(crate) charge: &'a mut dyn FnMut(usize) -> Result<(), Limit>,
}

impl Output<'_> {
    pub(crate) fn push(&mut self, text: &[u8]) -> Result<(), Stop> {
        if self.bytes.len() + text.len() > self.most_bytes {
            return Err(Limit::OutputSize.into());
        }
        (self.charge)(copy_cost(text.len()))?;
        self.bytes.extend_from_slice(text);
        Ok(())
    }
}

impl Template<'_> {
    pub(crate) fn expand(
        &self,
        matched: Matched<'_>,
        output: &mut Output<'_>,
        mut handler: Option<&mut CaseHandler<'_>>,
    ) -> Result<(), Stop> {
        // The casing in force, and where in the output it began.
        let mut casing = (None, 0);
        let mut next = 0;
        while let Some(op) = self.ops.get(next) {
            next += 1;
            let encoded;
            let text: &[u8] = match *op {
                Op::Text(ref range) => &self.source[range.clone()],
                Op::Char(c) => {
                    encoded = utf8::encode(c, self.host.ir.settings.utf);
                    &encoded
                }
                Op::Group(groups) => matched.text(groups, output)?.unwrap_or_default(),
                Op::SetGroup(groups, offset) => {
                    matched.text(groups, output)?.ok_or(TemplateErrorKind::UnsetGroup.at(offset))?
                }
                Op::BeforeMatch => &matched.subject[..matched.slots[0]],
                Op::AfterMatch => &matched.subject[matched.slots[1]..],
                Op::Subject => matched.subject,
                Op::Mark => matched.mark.unwrap_or_default(),
                Op::Casing(new) => {
                    self.apply(casing, output, handler.as_deref_mut())?;
                    casing = (new, output.bytes.len());
                    &[]
                }
                Op::SkipIfUnset(groups, _) if matched.text(groups, output)?.is_some() => &[],
                Op::SkipIfUnset(_, count) | Op::Skip(count) => {
                    next += count;
                    &[]
                }
                Op::Fail(error) => return Err(error.into()),
            };
            output.push(text)?;
        }
        self.apply(casing, output, handler)
    }

    /// Changes the case of the output from `start` on. A caller's handler sees it as one text,
    /// since the case of a letter can depend on its neighbours.
    fn apply(
        &self,
        (casing, start): (Option<Casing>, usize),
        output: &mut Output<'_>,
        mut handler: Option<&mut CaseHandler<'_>>,
    ) -> Result<(), Stop> {
        let Some(casing) = casing.filter(|_| start < output.bytes.len()) else { return Ok(()) };
        let text = output.bytes.split_off(start);
        (output.charge)(case_cost(text.len()))?;
        let stretches = match casing {
            Casing::All(case) => [(&text[..], Some(case)), (&[], None)],
            Casing::First(first, rest) => {
                let is_tail =
                    |&&byte: &&u8| self.host.ir.settings.utf && utf8::is_continuation(byte);
                let (head, tail) = text.split_at(1 + text[1..].iter().take_while(is_tail).count());
                [(head, Some(first)), (tail, rest)]
            }
        };
        for (text, case) in stretches.into_iter().filter(|(text, _)| !text.is_empty()) {
            self.append(text, case, output.bytes, handler.as_deref_mut())?;
        }
        // Some letters are longer in their other case.
        output.push(&[])
    }

    fn append(
        &self,
        text: &[u8],
        case: Option<Case>,
        bytes: &mut Vec<u8>,
        handler: Option<&mut CaseHandler<'_>>,
    ) -> Result<(), Stop> {
        match (case, handler) {
            (None, _) => bytes.extend_from_slice(text),
            (Some(case), None) => self.host.change_case(text, case, bytes),
            (Some(case), Some(handler)) => {
                if !handler(text, case, bytes) {
                    return Err(TemplateErrorKind::CaseChange.at(self.source.len()).into());
                }
            }
        }
        Ok(())
    }
}
