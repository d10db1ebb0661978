//! Each question about an Ir, answered in one place.
//!
//! | question | answer | worked out |
//! |---|---|---|
//! | What does a node contain? | [`Traits`] | when the pattern is compiled |
//! | How long and how large is it, where can it start, and is it regular? | [`Facts`] | then too |
//! | Which bytes can begin it, and follow it? | [`FirstSets`], [`FollowSets`] | for the backtracker |
//! | Which groups do conditions test? | [`TestedGroups`] | if there are any |
//! | Which text can an attempt read? | [`Opening`] | for streams, and scans of sets |
//! | Which groups take part in a match? | [`Participation`] | on request |
//! | What does `pcre2_pattern_info` report? | [`Outline`] | on request |

mod facts;
mod first;
mod follow;
mod nodes;
mod opening;
mod outline;
mod participation;
mod required;
mod shape;
mod symbols;
mod tested;
mod traits;

pub(crate) use facts::{Facts, Start};
pub(crate) use first::{FirstSets, View};
pub(crate) use follow::FollowSets;
pub(crate) use nodes::Analysis;
pub(crate) use opening::{Opening, PREFIX};
pub(crate) use outline::{Outline, may_consume_nothing, subject_prefix};
pub(crate) use participation::Participation;
pub(crate) use required::Required;
pub(crate) use shape::{
    groups_are_the_match, has_all_wide, is_guarded, is_one_char, is_peek, look_branches,
    look_order, visit_live_nodes,
};
pub(crate) use symbols::{Next, Symbols};
pub(crate) use tested::{GroupMask, TestedGroups};
pub(crate) use traits::Traits;
