//! Searches a text for one pattern or for the `rules` of a set, a stretch at a time.
//!
//! Each `round` searches the text so far with the ordinary engines. What it finds stands unless the
//! attempt was *open*: it read up to the end, so that more text could change its result. The
//! `horizon` tells where each rule's open attempts can begin at the earliest, and from there the
//! rule's `lane` makes partial matches, which tell exactly. The first open attempt is the *frontier*.
//! The next round starts there, and only look-behind needs the text before it.
//!
//! `scan` merges the lanes' matches into `hits`. It serves `whole` texts, where rounds keep each rule
//! to the stretches in which the shared scan saw its literals, and streams of `matches`. A stream of
//! `verdicts` needs no positions, so the DFA can take an open attempt over and let the `window`
//! `slide` on. A `meter` holds all the rounds to one budget.

mod hits;
mod lane;
mod matches;
mod meter;
mod round;
mod rules;
mod scan;
mod slide;
mod verdicts;
mod whole;
mod window;

pub(crate) use self::hits::{Hit, Wanted};
pub(crate) use self::matches::{MatchStream, Settled};
pub(crate) use self::meter::Shares;
pub(crate) use self::rules::{Rules, Session};
pub(crate) use self::scan::Overlap;
pub(crate) use self::verdicts::VerdictStream;
pub(crate) use self::whole::Finder;
pub(crate) use self::window::Alarm;
