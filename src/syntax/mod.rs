//! Pattern text to [`Ir`], in three passes, none of which recurses on groups.
//!
//! 1. [`parser`] turns the text into a flat [`ast::Ast`], with options applied and classes as sets.
//! 2. [`look_behind`] measures each look-behind, which may depend on groups further on.
//! 3. [`lower`] resolves references and builds the tree.
//!
//! A pattern with several faults gets the error that PCRE2 gives it, which fixes this order.

mod allowance;
mod ast;
mod dialect;
mod error;
mod hint;
mod kind;
mod line_start;
mod look_behind;
mod lower;
mod names;
mod parser;
mod sets;
mod spell_out;

pub use error::PatternError;
pub use kind::PatternErrorKind;

use std::time::Instant;

use crate::ir::Ir;
use crate::limits::{Budget, Limit, Limits, Watch};
use crate::options::Options;
use allowance::Allowance;
use dialect::Rules;
use error::Fault;

/// Parses `pattern`, within the length, nesting, size and compile-work limits.
#[cfg(any(test, feature = "internals"))]
pub fn parse(pattern: &[u8], options: &Options, limits: &Limits) -> Result<Ir, PatternError> {
    parse_by(pattern, options, limits, None)
}

/// The same, but it stops at `deadline`.
pub(crate) fn parse_by(
    pattern: &[u8],
    options: &Options,
    limits: &Limits,
    deadline: Option<Instant>,
) -> Result<Ir, PatternError> {
    // Spans are 32 bits wide.
    if pattern.len() > limits.pattern_length.min(i32::MAX as usize) {
        return Err(Fault::from(Limit::PatternLength).in_pattern(pattern));
    }
    let allowance =
        Allowance::new(Budget::for_parsing(limits, Watch { deadline, ..Watch::default() }));
    let parse = |options: &Options| run_passes(pattern, options, limits.nesting, &allowance);
    parse(options).map_err(|fault| {
        let others =
            hint::accepting_dialects(pattern, options, &fault, |other| parse(other).is_ok());
        fault.in_pattern(pattern).valid_in(others)
    })
}

fn run_passes(
    pattern: &[u8],
    options: &Options,
    nesting: u32,
    allowance: &Allowance,
) -> Result<Ir, Fault> {
    allowance.work(pattern.len())?;
    let rules = Rules::of(options.dialect);
    let mut ast = parser::parse(pattern, options, rules, nesting, allowance)?;
    if rules.spells_out_references {
        spell_out::spell_out_references(&mut ast, allowance)?;
    }
    let lengths = look_behind::measure(&mut ast, options, rules, allowance)?;
    let mut ir = lower::lower(ast, lengths.as_ref(), rules, allowance)?;
    ir.settings.skips_crlf_gap = line_start::skips_crlf_gap(&ir, pattern);
    Ok(ir)
}
