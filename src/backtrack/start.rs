//! Which start positions are worth an attempt.
//!
//! Verbs, callouts and partial matching can tell that a start was skipped: `(*COMMIT)abc` matches
//! `xabc` only because PCRE2 goes straight to the `a`. For them, starts are skipped as PCRE2 skips
//! them. Any other search skips all that cannot match.

use super::inst::ClassId;
use super::recipe::{Purpose, Recipe};
use crate::analysis::{Analysis, FirstSets, Next, Symbols, Traits, View};
use crate::ir::{Ir, Node, NodeId};
use crate::limits::{Budget, Limit};
use crate::prefilter::{ByteFinder, frequency};
use crate::subject::Subject;
use crate::tuning::{Optimisation, Tuning};

/// Above this share of typical text, a vector scan would stop too often to pay.
const SPARSE: f32 = 0.25;
/// So few are sparse whichever they are.
const FEW_BYTES: usize = 2;
/// The kinds of character that a start can come after, as bits. A byte above ASCII has both.
const AFTER_WORD: u8 = 1;
const AFTER_OTHER: u8 = 2;
/// For each byte, which kinds of character it may be the end of.
static KINDS: [u8; 256] = {
    let (mut kinds, mut byte) = ([AFTER_WORD | AFTER_OTHER; 256], 0u8);
    while byte.is_ascii() {
        let is_word = byte.is_ascii_alphanumeric() || byte == b'_';
        kinds[byte as usize] = if is_word { AFTER_WORD } else { AFTER_OTHER };
        byte += 1;
    }
    kinds
};

/// What is known about where a match starts.
#[derive(Debug, Default)]
pub(super) struct Starts {
    /// Only the first start can match.
    pub(super) anchored: bool,
    pub(super) filter: Option<Box<Filter>>,
    /// The pattern opens with a run of this class. If an attempt fails, so do all inside the run.
    pub(super) leading_run: Option<ClassId>,
    /// Whether a start may be skipped merely because it cannot match.
    pub(super) takes_prefilter: bool,
}

impl Starts {
    /// `exact` is what fast code knows can come first.
    pub(super) fn new(
        ir: &Ir,
        analysis: &Analysis,
        Recipe { purpose, tuning, .. }: Recipe<'_>,
        exact: Option<Next>,
        budget: &mut Budget<'_>,
    ) -> Result<Starts, Limit> {
        let (facts, has_verbs) = (&analysis[ir.root], analysis.has(ir.root, Traits::VERB));
        let skips_freely = matches!(purpose, Purpose::Cold | Purpose::Fast) && !has_verbs;
        let mut as_pcre2 = |view| {
            let firsts = match ir.settings.no_start_optimize || skips_freely {
                true => None,
                false => FirstSets::new(ir, analysis, view, budget)?,
            };
            Ok(firsts.map(|firsts| firsts.at_start()))
        };
        // PCRE2's "first code unit", which it looks for even through verbs.
        let literal = as_pcre2(View::LiteralStarts)?.filter(|next| next.symbols().is_one_literal());
        let next = match purpose {
            _ if literal.is_some() => literal,
            Purpose::Cold | Purpose::Fast => {
                exact.filter(|_| tuning.allows(Optimisation::Lookahead))
            }
            Purpose::Partial | Purpose::Observed => as_pcre2(View::Starts)?,
        };
        let anchored = facts.start.is_anchored() && (skips_freely || !facts.tests_before_anchor);
        let mut filter = next.and_then(|next| Filter::new(next, ir.settings.utf, tuning));
        if let Some(filter) = &mut filter {
            filter.is_doubled = skips_freely && opens_with_double(ir);
        }
        Ok(Starts { anchored, filter, leading_run: None, takes_prefilter: skips_freely })
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.filter.as_ref().map_or(0, |_| size_of::<Filter>())
    }
}

/// The character or set of the unbounded repeat that opens the pattern, where what comes after the
/// repeat cannot tell where it began.
pub(super) fn leading_run(ir: &Ir, traits: Traits) -> Option<NodeId> {
    let mut node = ir.root;
    while !traits.intersects(Traits::VERB) {
        node = match &ir[node] {
            Node::Concat(items) => items[0],
            Node::Capture { body, .. } if !traits.intersects(Traits::REFERENCE) => *body,
            Node::Repeat(repeat) if repeat.max.is_none() => {
                return matches!(ir[repeat.body], Node::Char(_) | Node::Set(_))
                    .then_some(repeat.body);
            }
            _ => break,
        };
    }
    None
}

/// Whether the pattern opens with a character and a reference to it, as `(.)\1+` does.
fn opens_with_double(ir: &Ir) -> bool {
    let mut node = ir.root;
    while let Node::Capture { body, .. } = ir[node] {
        node = body;
    }
    let Node::Concat(items) = &ir[node] else { return false };
    let Node::Capture { group, body } = ir[items[0]] else { return false };
    let second = match ir[items[1]] {
        Node::Repeat(repeat) if repeat.min > 0 => repeat.body,
        _ => items[1],
    };
    matches!(ir[body], Node::Char(_) | Node::Set(_))
        && matches!(&ir[second], Node::BackRef { groups, caseless: None } if **groups == [group])
}

/// A test of the bytes on both sides of a start.
#[derive(Debug)]
pub(super) struct Filter {
    /// For each byte, after which kinds of character a match may start with it.
    allowed: [u8; 256],
    /// A match may start at the end of the subject.
    at_end: bool,
    is_one_literal: bool,
    /// A match starts with the same character twice.
    is_doubled: bool,
    /// Finds the allowed bytes, if they are rare.
    scan: Option<ByteFinder>,
}

impl Filter {
    pub(super) fn new(mut next: Next, utf: bool, tuning: Tuning) -> Option<Box<Filter>> {
        if next == Next::ALL {
            return None;
        }
        if utf {
            next = next & Next::of(!Symbols::CONTINUATION);
        }
        let (word, other) =
            (next.after_word.bytes().to_table(), next.after_other.bytes().to_table());
        let mut allowed = word;
        allowed
            .iter_mut()
            .zip(other)
            .for_each(|(kinds, other)| *kinds = *kinds * AFTER_WORD + other * AFTER_OTHER);
        let members = next.symbols().bytes();
        let is_sparse = members.len() <= FEW_BYTES || frequency(members) < SPARSE;
        Some(Box::new(Filter {
            allowed,
            is_one_literal: next.symbols().is_one_literal(),
            is_doubled: false,
            at_end: next.symbols().admits(None),
            scan: is_sparse.then(|| ByteFinder::new(members, tuning)),
        }))
    }

    /// Whether a match may start at the end of the subject.
    pub(super) fn admits_end(&self) -> bool {
        self.at_end
    }

    /// Whether every match starts with the same character, in one case or both.
    pub(super) fn is_one_literal(&self) -> bool {
        self.is_one_literal
    }

    /// The first position in `from..to` at which a match may start. The range is not empty, and
    /// does not include the end of the subject.
    #[inline(always)]
    pub(super) fn find(&self, subject: &Subject<'_>, mut from: usize, to: usize) -> Option<usize> {
        if self.is_doubled {
            return self.find_double(subject, from, to);
        }
        let bytes = &subject.bytes[..to];
        let kind_before = |at: usize| {
            if at > subject.floor { KINDS[usize::from(bytes[at - 1])] } else { AFTER_OTHER }
        };
        let Some(scan) = &self.scan else {
            let mut before = kind_before(from);
            let found = bytes[from..].iter().position(|&byte| {
                let kind = std::mem::replace(&mut before, KINDS[usize::from(byte)]);
                self.allowed[usize::from(byte)] & kind != 0
            });
            return found.map(|offset| from + offset);
        };
        loop {
            from += scan.find(&bytes[from..])?;
            // Inside a word most of what follows is refused too, and a new scan would be wasted.
            while let Some(&byte) = bytes.get(from)
                && self.allowed[usize::from(byte)] != 0
            {
                if self.allowed[usize::from(byte)] & kind_before(from) != 0 {
                    return Some(from);
                }
                from += 1;
            }
        }
    }

    /// The same for a doubled character. One of several bytes is not compared, and always passes.
    #[inline(never)]
    fn find_double(&self, subject: &Subject<'_>, from: usize, to: usize) -> Option<usize> {
        let is_double = |(&first, &second): (&u8, &u8)| {
            (first == second || (subject.utf && !first.is_ascii()))
                && self.allowed[usize::from(first)] != 0
        };
        let mut pairs = subject.bytes[from..to].iter().zip(&subject.bytes[from + 1..]);
        pairs.position(is_double).map(|offset| from + offset)
    }
}
