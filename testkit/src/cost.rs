//! Holds searches to the promises about their cost, by counting steps.

use pawl::internals::ir::{Ir, Node, NodeId};
use pawl::{Engine, Error, Guarantee, Limit, Limits};

use crate::case::{Pattern, Search};
use crate::differential::{Check, Finding, parse};
use crate::variant::{Variant, input};

/// Long enough that reading the subject again for each position breaks the linear bound.
const LENGTH: usize = 12_000;

/// A linear pattern may take this many steps for each byte and each node of its unrolled form.
const STEPS_PER_BYTE_AND_NODE: u64 = 12;

/// What even the empty pattern costs, in nodes.
const FIXED_NODES: u64 = 4;

/// The budget under which any pattern has to stop.
const TIGHT_STEPS: u64 = 20_000;

/// Engines count this many steps by themselves before they charge them.
const OVERRUN: u64 = 1 << 16;

/// Stretches the subject of `search`, and checks that all matches of a linear pattern take linear
/// work, and that no pattern runs past a tight budget.
pub fn stays_within_bounds(pattern: &Pattern, search: &Search) -> Check {
    let Some(ir) = parse(pattern) else { return Ok(()) };
    let tight = Limits::untrusted().steps(TIGHT_STEPS).steps_per_byte(0);
    for engine in [Engine::Auto, Engine::Dfa, Engine::Pike, Engine::Backtrack] {
        let Ok(regex) = Variant { engine, ..Variant::default() }.builder(pattern).build() else {
            continue;
        };
        for (shape, subject) in stretched(&search.subject) {
            let long = Search { subject, ..search.clone() };
            let steps_under = |limits| {
                let mut matches = regex.search(input(&long).limits(limits)).captures_iter();
                let error = matches.find_map(Result::err);
                (matches.steps(), error)
            };
            let fail = |problem| {
                Err(Finding::new(pattern, search, format!("{engine:?}, {shape}: {problem}")))
            };

            let (steps, _) = steps_under(&tight);
            if steps > TIGHT_STEPS + OVERRUN {
                return fail(format!("{steps} steps on a budget of {TIGHT_STEPS}"));
            }
            if regex.guarantee() == Guarantee::Linear && engine != Engine::Backtrack {
                let bound = STEPS_PER_BYTE_AND_NODE
                    * (FIXED_NODES + unrolled_size(&ir, ir.root))
                    * LENGTH as u64;
                let metered = Limits::default().meter_linear(true).steps(bound).steps_per_byte(0);
                if let (_, Some(Error::Limit(Limit::Steps))) = steps_under(&metered) {
                    return fail(format!("over the linear bound of {bound} steps"));
                }
            }
        }
    }
    Ok(())
}

/// Long subjects made from a short one, each with its description.
fn stretched(subject: &[u8]) -> [(&'static str, Vec<u8>); 2] {
    let fill = |unit: &[u8]| unit.repeat(LENGTH / unit.len().max(1));
    let first = subject.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
    let (head, tail) = subject.split_at(first.map_or(subject.len().min(1), char::len_utf8));
    [
        ("subject repeated", fill(subject)),
        ("first character repeated", [&fill(head), tail].concat()),
    ]
}

/// The nodes of a regular pattern, with its repeats unrolled and its calls inlined.
fn unrolled_size(ir: &Ir, id: NodeId) -> u64 {
    let mut inside = 0;
    ir[id].for_each_child(|child| inside += unrolled_size(ir, child));
    1 + match ir[id] {
        Node::Repeat(repeat) => inside * u64::from(repeat.max.unwrap_or(repeat.min + 1)),
        Node::Behind { max, .. } => inside * u64::from(max.max(1)),
        Node::Call(group) => unrolled_size(ir, ir.callee(group)),
        _ => inside,
    }
}
