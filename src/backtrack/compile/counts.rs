//! Counted repeats as one instruction, so that their cost does not grow with the count.

use smallvec::SmallVec;

use super::{Compiler, Task};
use crate::analysis::{Next, Traits, is_one_char};
use crate::backtrack::class::Class;
use crate::backtrack::inst::{
    ClassId, Follow, Inst, Pc, Periodic, PeriodicId, Reg, Run, SymbolsId, UNBOUNDED,
};
use crate::byte_set::ByteSet;
use crate::ir::{Greed, Node, NodeId, Repeat};

/// With fewer iterations than this, a loop is as quick.
const LEAST_COUNT: usize = 8;
/// Each class of a periodic run has a phase of its own, in which the text is read once.
const LONGEST_PERIOD: u32 = 16;
/// The most nodes that are looked at for one repeat.
const MOST_NODES: usize = 48;

/// A body that is nothing but characters and sets, each with its count, and perhaps captures.
type Fixed = SmallVec<[(NodeId, u32); 8]>;

impl Compiler<'_> {
    /// `(?:x+)*`, `(?:x{2,5}){40}` and their kin as one repeat of `x`, which has the same ends in the
    /// same order, but each once.
    pub(super) fn flattened(&self, outer: &Repeat) -> Repeat {
        let nest = |repeat: &Repeat| match self.ir[repeat.body] {
            Node::Repeat(inner) if self.looks_ahead || self.simplifies => Some(inner),
            _ => None,
        };
        let nest: SmallVec<[Repeat; 4]> =
            std::iter::successors(Some(*outer), nest).take(4).collect();
        let run = nest.into_iter().rev().map(Some).reduce(|inner, outer| product(inner?, outer?));
        run.flatten().filter(|run| is_one_char(self.ir, run.body)).unwrap_or(*outer)
    }

    /// Emits `repeat` as a periodic run, if it is one.
    pub(super) fn periodic(&mut self, repeat: &Repeat, after: Next) -> bool {
        let Some(fixed) = self.periodic_body(repeat) else { return false };
        // Each iteration sets the same groups, so only the last has to.
        let peels = self.has(repeat.body, Traits::CAPTURE);
        let less = |count: u32| count.saturating_sub(peels.into());
        let (min, max) = (less(repeat.min), repeat.max.map_or(UNBOUNDED, less));
        let inst = match fixed[..] {
            [(item, count)] if min == max => {
                let (Some(class), Some(min)) = (self.class(item), times(min, count)) else {
                    return false;
                };
                Inst::Possessive(Run { class, min, max: min, follow: Follow::ANYTHING })
            }
            _ if fixed.iter().map(|&(_, count)| u64::from(count)).sum::<u64>()
                > LONGEST_PERIOD.into() =>
            {
                return false;
            }
            _ => {
                let items = fixed.iter().flat_map(|&(item, count)| (0..count).map(move |_| item));
                let classes = items.filter_map(|item| self.class(item)).collect();
                let follow = self.admitting(if peels { Next::ALL } else { after });
                let is_outermost = self.is_outermost();
                self.code.periodics.push(Periodic { classes, min, max, follow, is_outermost });
                Inst::Periodic(PeriodicId::new(self.code.periodics.len() - 1))
            }
        };
        let (first, second) = (self.label(), self.label());
        let optional = Inst::Split { first, second, admitted: [SymbolsId::ALL; 2] };
        self.schedule([
            Task::AskMemo,
            Task::Emit(optional).only_if(peels && repeat.min == 0),
            Task::Label(first),
            Task::Emit(inst),
            Task::Node(repeat.body).only_if(peels),
            Task::Join(second),
        ]);
        true
    }

    /// Whether `repeat` is of `\X`, and may take its plain ASCII all at once.
    pub(super) fn strides_over_clusters(&self, repeat: &Repeat) -> bool {
        self.simplifies
            && !self.remembers
            && !self.is_leftward
            && self.ir.clusters.binary_search(&repeat.body).is_ok()
    }

    /// Schedules that. See [`Inst::Clusters`].
    pub(super) fn cluster_stride(&mut self, repeat: &Repeat, counter: Reg, exit: Pc) {
        let utf = self.ir.settings.utf;
        let singles = if utf { ByteSet::ASCII } else { ByteSet::ALL } & !ByteSet::single(b'\r');
        let class = ClassId::new(self.code.classes.len());
        self.code.classes.push(Class::of_bytes(singles.into(), utf));
        let max =
            if repeat.greed == Greed::Lazy { repeat.min } else { repeat.max.unwrap_or(UNBOUNDED) };
        let run = Run { class, min: repeat.min, max, follow: Follow::ANYTHING };
        self.schedule([
            Task::Emit(Inst::Clusters { counter }),
            Task::Emit(Inst::Greedy { run, keeps_ascii: false, is_outermost: false }),
            Task::Emit(Inst::Jump(exit)),
        ]);
    }

    fn periodic_body(&self, repeat: &Repeat) -> Option<Fixed> {
        let count = repeat.max.unwrap_or(repeat.min) as usize;
        let suits = self.simplifies
            && !self.is_leftward
            && count >= self.code.tuning.threshold(LEAST_COUNT).max(2)
            && (repeat.greed != Greed::Lazy || repeat.max == Some(repeat.min))
            // The memo has to see each iteration of a loop that can take the whole subject.
            && (repeat.max.is_some() || !self.remembers);
        suits.then(|| self.fixed(repeat.body)).flatten()
    }

    fn fixed(&self, body: NodeId) -> Option<Fixed> {
        let (mut fixed, mut pending) = (Fixed::new(), SmallVec::<[NodeId; 8]>::from_slice(&[body]));
        for _ in 0..MOST_NODES {
            let Some(node) = pending.pop() else { return Some(fixed) };
            let (item, count) = match self.ir[node] {
                Node::Char(_) | Node::Set(_) => (node, 1),
                Node::Repeat(Repeat { body, min: min @ 1.., max, .. })
                    if max == Some(min) && is_one_char(self.ir, body) =>
                {
                    (body, min)
                }
                Node::Capture { body, .. } => {
                    pending.push(body);
                    continue;
                }
                Node::Concat(ref items) if items.len() < MOST_NODES => {
                    pending.extend(items.iter().rev().copied());
                    continue;
                }
                _ => return None,
            };
            match fixed.last_mut() {
                Some((last, total)) if self.ir[*last] == self.ir[item] => {
                    *total = total.checked_add(count)?
                }
                _ => fixed.push((item, count)),
            }
        }
        None
    }
}

/// One repeat for `outer` around `inner`, if the lengths that they can take together have no gaps.
fn product(inner: Repeat, outer: Repeat) -> Option<Repeat> {
    let is_exact = |repeat: Repeat| repeat.max == Some(repeat.min);
    let is_greedy = |repeat: Repeat| repeat.greed == Greed::Greedy || is_exact(repeat);
    let max = match (inner.max, outer.max) {
        (Some(0), _) | (_, Some(0)) => return None,
        (Some(a), Some(b)) => Some(times(a, b)?),
        _ => None,
    };
    let greed = if outer.greed == Greed::Possessive { Greed::Possessive } else { Greed::Greedy };
    let fits = is_greedy(inner)
        && (is_greedy(outer) || greed == Greed::Possessive)
        && (inner.min <= 1 || is_exact(outer));
    fits.then_some(Repeat { min: times(inner.min, outer.min)?, max, greed, ..inner })
}

fn times(a: u32, b: u32) -> Option<u32> {
    a.checked_mul(b).filter(|&count| count < UNBOUNDED)
}
