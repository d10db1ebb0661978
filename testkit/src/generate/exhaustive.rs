//! Every small pattern, and every short subject.

use super::tree::{Atom, Tree};

const ATOMS: [Atom; 5] = [("a", "a"), ("b", "b"), (".", "a"), ("$", ""), (r"\K", "")];
const QUANTIFIERS: [&str; 7] = ["*", "+", "?", "*?", "??", "*+", "{1,2}"];
const OPENERS: [&str; 6] = ["(", "(?>", "(?=", "(?!", "(?<=", "(?<!"];

/// Every tree of up to `size` nodes, smallest first.
///
/// A node is an atom, the empty pattern, a quantifier, a group, or the join of two trees by `|`.
/// Putting two trees in sequence is free.
pub fn all_trees(size: usize) -> Vec<Tree> {
    let leaves = ATOMS.into_iter().map(Tree::Atom).chain([Tree::EMPTY]);
    let mut by_size = vec![Vec::new(), leaves.collect()];
    for size in 2..=size {
        let mut trees = Vec::new();
        for body in &by_size[size - 1] {
            trees.extend(
                QUANTIFIERS.map(|quantifier| Tree::Repeat(Box::new(Tree::clone(body)), quantifier)),
            );
            trees.extend(OPENERS.map(|opener| Tree::Group(opener, body.clone().into())));
        }
        // Both joins associate, so the left side need not be a join of the same kind.
        let sequences = pairs(&by_size, size)
            .filter(|[left, right]| !matches!(left, Tree::Sequence(_)) && **right != Tree::EMPTY);
        let branches =
            pairs(&by_size, size - 1).filter(|[left, _]| !matches!(left, Tree::Branches(_)));
        trees.extend(sequences.map(|pair| Tree::Sequence(pair.map(Tree::clone).into())));
        trees.extend(branches.map(|pair| Tree::Branches(pair.map(Tree::clone).into())));
        by_size.push(trees);
    }
    by_size.concat()
}

/// Every two trees with `size` nodes between them.
fn pairs(by_size: &[Vec<Tree>], size: usize) -> impl Iterator<Item = [&Tree; 2]> {
    (1..size).flat_map(move |left_size| {
        let rights = &by_size[size - left_size];
        by_size[left_size]
            .iter()
            .flat_map(move |left| rights.iter().map(move |right| [left, right]))
    })
}

/// Every string over `alphabet` of up to `length` bytes, shortest first.
pub fn all_subjects(alphabet: &[u8], length: usize) -> Vec<Vec<u8>> {
    let longer = |subjects: &Vec<Vec<u8>>| {
        let extend = |subject: &Vec<u8>| {
            alphabet.iter().map(|&byte| [subject, &[byte][..]].concat()).collect::<Vec<_>>()
        };
        Some(subjects.iter().flat_map(extend).collect())
    };
    std::iter::successors(Some(vec![Vec::new()]), longer).take(length + 1).flatten().collect()
}
