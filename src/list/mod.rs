//! Long lists of literals, such as blocklists, at a cost that hardly grows with the list.
//!
//! An automaton for a list has a state for each of its bytes, and a lazy DFA has all its literals
//! in every state. Here a literal costs one hash entry for each eight bytes. A `filter` of a few
//! bits a literal rules out most positions, and at the others the `trie` is walked. Both see the
//! text through a `fold`, which takes the case out, and a `frame` tests the ends of a match.
//!
//! A position takes at most one walk, so a search is linear. Its worst case is the subject's length
//! times the longest literal's, over eight. Aho-Corasick has no such factor, but it takes several
//! times the memory, knows only ASCII's cases, and cannot be built under a budget.
//!
//! `search` puts those together. `recognise` finds a list in one pattern, and `keys` one among the
//! rules of a set.

mod filter;
mod fold;
mod frame;
mod keys;
mod recognise;
mod search;
mod trie;
mod words;

pub(crate) use self::fold::Fold;
pub(crate) use self::frame::Frame;
pub(crate) use self::keys::{KeyId, Keys, Place};
pub(crate) use self::recognise::recognise;
pub(crate) use self::search::{List, Occurrence, Preference};
pub(crate) use self::words::{WordId, Words};
