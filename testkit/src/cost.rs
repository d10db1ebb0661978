//! Holds searches to the promises about their cost, by counting steps.

use pawl::bytes::Regex;
use pawl::internals::ir::{Condition, Ir, Node, NodeId, Repeat};
use pawl::{Engine, Guarantee, Limits};

use crate::case::{Pattern, Search};
use crate::differential::{Check, Finding, parse};
use crate::variant::{Variant, input};

/// Long enough that reading the subject again for each position breaks the linear bound.
const LENGTH: usize = 6_000;

/// Up to this many steps for each byte and each node of the unrolled pattern are above suspicion.
const STEPS_PER_BYTE_AND_NODE: u64 = 8;

/// What even the empty pattern costs, in nodes.
const FIXED_NODES: u64 = 4;

/// The budget under which any pattern has to stop.
const TIGHT_STEPS: u64 = 20_000;

/// Engines count this many steps by themselves before they charge them.
const OVERRUN: u64 = 1 << 16;

/// The ways to make a long subject from a short one.
#[derive(Clone, Copy, Debug)]
pub enum Stretch {
    /// Repeats all of it.
    Whole,
    /// Repeats its first character, and keeps the rest as an ending.
    FirstCharacter,
}

impl Stretch {
    /// Every way.
    pub const ALL: [Stretch; 2] = [Stretch::Whole, Stretch::FirstCharacter];

    fn apply(self, search: &Search, length: usize) -> Search {
        let subject = &search.subject[..];
        let first = subject.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
        let (unit, rest) = match (self, first) {
            (Stretch::FirstCharacter, Some(first)) => subject.split_at(first.len_utf8()),
            _ => (subject, &[][..]),
        };
        let subject = [&unit.repeat(length / unit.len().max(1)), rest].concat();
        Search { subject, ..search.clone() }
    }
}

/// Stretches the subject of `search`, and checks that all matches of a linear pattern take linear
/// work, and that no pattern runs past a tight budget.
pub fn stays_within_bounds(
    pattern: &Pattern,
    search: &Search,
    engine: Engine,
    stretch: Stretch,
) -> Check {
    let builder = Variant { engine, ..Variant::default() }.builder(pattern);
    let (Some(ir), Ok(regex)) = (parse(pattern), builder.build()) else { return Ok(()) };
    let steps = |length, budget| steps_within(&regex, &stretch.apply(search, length), budget);
    let fail = |problem| {
        Err(Finding::new(pattern, search, format!("{engine:?}, {stretch:?} stretched: {problem}")))
    };
    let spent = steps(LENGTH, TIGHT_STEPS);
    if spent > TIGHT_STEPS + OVERRUN {
        return fail(format!("far over a budget of {TIGHT_STEPS} steps"));
    }
    let is_promised = regex.guarantee() == Guarantee::Linear && engine != Engine::Backtrack;
    if !is_promised || spent <= TIGHT_STEPS {
        return Ok(());
    }
    let nodes = FIXED_NODES + unrolled_size(&ir, ir.root);
    let usual = STEPS_PER_BYTE_AND_NODE * nodes * LENGTH as u64;
    if steps(LENGTH, usual) <= usual {
        return Ok(());
    }
    // A quarter of the text takes a quarter of linear work, and a sixteenth of quadratic.
    let bound = usual.max(8 * steps(LENGTH / 4, u64::MAX / 8));
    if steps(LENGTH, bound) > bound {
        return fail(format!("over the linear bound of {bound} steps"));
    }
    Ok(())
}

/// The steps that all captures take, or that were taken when `budget` ran out.
fn steps_within(regex: &Regex, search: &Search, budget: u64) -> u64 {
    let limits = Limits::default().meter_linear(true).steps(budget).steps_per_byte(0);
    let mut matches = regex.search(input(search).limits(&limits)).captures_iter();
    matches.by_ref().for_each(drop);
    matches.steps()
}

/// The nodes of a regular pattern, with its repeats unrolled and its calls inlined.
fn unrolled_size(ir: &Ir, id: NodeId) -> u64 {
    let mut inside = 0;
    // What never runs may be recursive.
    match &ir[id] {
        Node::Repeat(Repeat { max: Some(0), .. }) => {}
        Node::Conditional(group) if group.condition == Condition::Never => {
            inside = unrolled_size(ir, group.no)
        }
        Node::Conditional(group) if group.condition == Condition::Always => {
            inside = unrolled_size(ir, group.yes)
        }
        node => node.for_each_child(|child| inside += unrolled_size(ir, child)),
    }
    1 + match ir[id] {
        Node::Repeat(repeat) => inside * u64::from(repeat.max.unwrap_or(repeat.min + 1)),
        Node::Behind { max, .. } => inside * u64::from(max.max(1)),
        Node::Call(group) => unrolled_size(ir, ir.callee(group)),
        _ => inside,
    }
}

#[cfg(test)]
mod tests {
    use pawl::bytes::RegexBuilder;
    use pawl::internals::parse_built;

    use super::unrolled_size;

    #[test]
    fn recursion_that_never_runs_has_no_size() {
        for (pattern, size) in [("a(?R){0}", 3), ("a(?(DEFINE)(b(?1)))", 4)] {
            let ir = parse_built(&RegexBuilder::new(pattern)).unwrap();
            assert_eq!(unrolled_size(&ir, ir.root), size, "{pattern}");
        }
    }
}
