//! Grows pattern trees, leaning towards what is hard for automata: loops that can match nothing,
//! and captures, look-around and atomic groups inside each other.

use arbitrary::{Result, Unstructured};

use super::rarely;
use super::tree::Tree;
use super::vocabulary::*;

/// Counted repeats multiply as they nest, and a fuzzer soon finds a pattern that unrolls to millions
/// of states. This allows `{3,9}` twice.
const MOST_COPIES: usize = 100;

/// How much of the syntax a pattern draws on.
#[derive(Clone, Copy, Eq, PartialEq)]
pub(super) enum Syntax {
    Regular,
    /// That, and many conditions on groups, which the automata can still run.
    GroupConditions,
    /// Verbs, back references and recursion too.
    Irregular,
}

/// What may appear at some point of a pattern.
#[derive(Clone, Copy)]
pub(super) struct Grower {
    theme: Theme,
    syntax: Syntax,
    /// PCRE2 refuses `\K` in look-around.
    in_look: bool,
    /// PCRE2 refuses a look-behind with no longest match.
    bounded: bool,
    /// Whether there are groups to refer to.
    has_groups: bool,
}

/// What a look-around is for. A condition has to be atomic.
enum Role {
    Assertion,
    Condition,
}

impl Grower {
    pub fn new(theme: Theme, syntax: Syntax) -> Grower {
        Grower { theme, syntax, in_look: false, bounded: false, has_groups: false }
    }

    fn is_irregular(self) -> bool {
        self.syntax == Syntax::Irregular
    }

    pub fn pattern(self, u: &mut Unstructured<'_>) -> Result<Tree> {
        let size = *u.choose(&[2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 24])?;
        match self.syntax {
            Syntax::Regular if !rarely(u, 8)? => self.tree(u, size),
            Syntax::Irregular if rarely(u, 10)? => self.doubled_opening(u, size),
            Syntax::GroupConditions => self.tested_group(u, size),
            _ => self.around_a_group(u, size),
        }
    }

    /// `(x)\1` and then anything, which has a scan of its own.
    fn doubled_opening(self, u: &mut Unstructured<'_>, size: usize) -> Result<Tree> {
        let group = Tree::Group("(?<n>", Tree::Atom(*u.choose(self.theme.atoms)?).into());
        let mut reference = Tree::Reference(r"\g{#}", 0);
        if rarely(u, 3)? {
            reference = self.repeat(reference, u)?;
        }
        let rest = Grower { has_groups: true, ..self }.tree(u, size / 2 - 1)?;
        Ok(Tree::Sequence(vec![group, reference, rest]))
    }

    /// `(x)?` and then anything up to a condition, often all inside a loop or a group.
    fn tested_group(self, u: &mut Unstructured<'_>, size: usize) -> Result<Tree> {
        let group = Tree::Group("(?<n>", self.tree(u, size / 4 + 1)?.into());
        let optional = Tree::Repeat(group.into(), u.choose(&["?", "?", "??", "?+", "*"])?);
        let referring = Grower { has_groups: true, ..self };
        let (between, condition) = (referring.tree(u, size / 3)?, referring.conditional(u, size)?);
        let sequence = Tree::Sequence(vec![optional, between, condition]);
        match u.choose_index(4)? {
            0 => self.repeat(sequence, u),
            1 => self.repeat(Tree::Group(u.choose(&["(?>", "("])?, sequence.into()), u),
            _ => Ok(sequence),
        }
    }

    fn around_a_group(self, u: &mut Unstructured<'_>, size: usize) -> Result<Tree> {
        // A group for the rest to refer to. In a regular pattern it calls nothing, so that calls
        // to it can be inlined.
        let referring = Grower { has_groups: true, ..self };
        let body = if self.is_irregular() { referring } else { self }.tree(u, size / 3)?;
        let mut group = Tree::Group("(?<n>", body.into());
        match u.choose_index(6)? {
            0 => group = Tree::Group("(?(DEFINE)", group.into()),
            1 => group = self.repeat(group, u)?,
            _ => {}
        }
        let parts = vec![referring.tree(u, size / 4)?, group, referring.tree(u, size / 2 + 1)?];
        Ok(Tree::Sequence(parts))
    }

    /// A tree of about `size` nodes.
    fn tree(self, u: &mut Unstructured<'_>, size: usize) -> Result<Tree> {
        Ok(match size {
            0 => Tree::EMPTY,
            1 if rarely(u, 16)? => self.repeat(self.leaf(u)?, u)?,
            1 => self.leaf(u)?,
            _ => match u.choose_index(20)? {
                0..6 => Tree::Sequence(self.trees(u, size, 1)?),
                6..9 => Tree::Branches(self.trees(u, size, 0)?),
                9..14 => self.repeat(self.tree(u, size - 1)?, u)?,
                14..17 => self.group(u, size)?,
                17 | 18 => self.look(u, size, Role::Assertion)?,
                _ => self.conditional(u, size)?,
            },
        })
    }

    /// Two or more trees that share `size` between them, and have at least `least` each.
    fn trees(self, u: &mut Unstructured<'_>, mut size: usize, least: usize) -> Result<Vec<Tree>> {
        let mut trees = Vec::new();
        for _ in 0..*u.choose(&[1, 1, 2, 3])? {
            let share = u.int_in_range(least..=(size * 2 / 3).max(1))?;
            size = size.saturating_sub(share);
            trees.push(self.tree(u, share)?);
        }
        trees.push(self.tree(u, size.max(least))?);
        Ok(trees)
    }

    fn leaf(self, u: &mut Unstructured<'_>) -> Result<Tree> {
        let refers = self.has_groups && !self.bounded;
        let atom = match u.choose_index(15)? {
            8 | 9 => (*u.choose(ZERO_WIDTH)?, ""),
            10 | 11 if self.is_irregular() => (*u.choose(VERBS)?, ""),
            12..15 if self.is_irregular() && refers => {
                return Ok(Tree::Reference(u.choose(REFERENCES)?, u.choose_index(4)?));
            }
            12..15 if refers => return Ok(Tree::Atom(("(?&n)", "a"))),
            _ => *u.choose(self.theme.atoms)?,
        };
        let is_refused = (self.in_look && atom.0 == r"\K") || (self.bounded && atom.0 == r"\X");
        Ok(Tree::Atom(if is_refused { self.theme.atoms[0] } else { atom }))
    }

    /// `body` with a quantifier, unless that would make too many copies.
    fn repeat(self, body: Tree, u: &mut Unstructured<'_>) -> Result<Tree> {
        let quantifiers = if self.bounded || rarely(u, 3)? { BOUNDED_QUANTIFIERS } else { LOOPS };
        let repeat = Tree::Repeat(body.clone().into(), u.choose(quantifiers)?);
        Ok(if repeat.copies() > MOST_COPIES { body } else { repeat })
    }

    fn group(self, u: &mut Unstructured<'_>, size: usize) -> Result<Tree> {
        if self.is_irregular() && rarely(u, 8)? {
            let body = Grower { in_look: true, ..self }.tree(u, size - 1)?;
            return Ok(Tree::Group(u.choose(IRREGULAR_GROUPS)?, body.into()));
        }
        Ok(Tree::Group(u.choose(GROUPS)?, self.tree(u, size - 1)?.into()))
    }

    fn look(self, u: &mut Unstructured<'_>, size: usize, role: Role) -> Result<Tree> {
        let bounded = rarely(u, 3)?;
        let (openers, non_atomic) =
            if bounded { (LOOK_BEHINDS, "(*naplb:") } else { (LOOK_AHEADS, "(*napla:") };
        let opener = match role {
            Role::Assertion if rarely(u, 8)? => non_atomic,
            _ => u.choose(openers)?,
        };
        let mut body = Grower { in_look: true, bounded, ..self }.tree(u, size - 1)?;
        if rarely(u, 4)? {
            body = Tree::Group("(", body.into());
        }
        Ok(Tree::Group(opener, body.into()))
    }

    fn conditional(self, u: &mut Unstructured<'_>, size: usize) -> Result<Tree> {
        let condition = match self.syntax {
            Syntax::GroupConditions => Tree::Reference("(#)", u.choose_index(4)?),
            Syntax::Irregular if !rarely(u, 3)? => {
                Tree::Reference(u.choose(CONDITIONS)?, u.choose_index(4)?)
            }
            _ => self.look(u, (size / 3 + 2).min(size), Role::Condition)?,
        };
        let (yes, no) = (self.tree(u, size / 3 + 1)?, self.tree(u, size / 3)?);
        Ok(Tree::Conditional(Box::new([condition, yes, no])))
    }
}
