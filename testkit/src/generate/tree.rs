//! A pattern as a tree, which can be printed, shrunk, and asked for text that it might match.

use std::fmt::{self, Write};

use arbitrary::{Result, Unstructured};

/// A piece of syntax with no parts, and some text that it matches.
pub type Atom = (&'static str, &'static str);

/// A pattern. It prints as PCRE2 syntax, and is nearly always valid.
#[derive(Clone, Debug, Eq, PartialEq)]
pub enum Tree {
    /// A character, a class, an anchor, a verb or an option setting.
    Atom(Atom),
    /// Its parts in order.
    Sequence(Vec<Tree>),
    /// Its parts as branches.
    Branches(Vec<Tree>),
    /// A body with a quantifier.
    Repeat(Box<Tree>, &'static str),
    /// A body between an opener such as `(?=` and a closing parenthesis.
    Group(&'static str, Box<Tree>),
    /// An atom in which `#` stands for the number of a group: this one, modulo how many there are.
    Reference(&'static str, usize),
    /// A conditional group: its condition with the parentheses, then its two branches.
    Conditional(Box<[Tree; 3]>),
}

impl Tree {
    /// The pattern that matches the empty string.
    pub const EMPTY: Tree = Tree::Sequence(Vec::new());

    pub(super) fn parts(&self) -> &[Tree] {
        match self {
            Tree::Atom(_) | Tree::Reference(..) => &[],
            Tree::Sequence(parts) | Tree::Branches(parts) => parts,
            Tree::Repeat(body, _) | Tree::Group(_, body) => std::slice::from_ref(body),
            Tree::Conditional(parts) => &parts[..],
        }
    }

    pub(super) fn with_parts(&self, mut parts: Vec<Tree>) -> Tree {
        match self {
            Tree::Atom(_) | Tree::Reference(..) => self.clone(),
            Tree::Sequence(_) | Tree::Branches(_) if parts.len() == 1 => parts.remove(0),
            Tree::Sequence(_) => Tree::Sequence(parts),
            Tree::Branches(_) => Tree::Branches(parts),
            Tree::Repeat(_, quantifier) => Tree::Repeat(parts.remove(0).into(), quantifier),
            Tree::Group(opener, _) => Tree::Group(opener, parts.remove(0).into()),
            Tree::Conditional(_) => Tree::Conditional(parts.try_into().expect("three parts")),
        }
    }

    /// How many group numbers the tree takes.
    fn group_count(&self) -> usize {
        match self {
            Tree::Group("(?|", body) if matches!(**body, Tree::Branches(_)) => {
                body.parts().iter().map(Tree::group_count).max().unwrap_or(0)
            }
            Tree::Group("(" | "(?<n>", body) => 1 + body.group_count(),
            _ => self.parts().iter().map(Tree::group_count).sum(),
        }
    }

    /// The most copies of any one atom that unrolling the repeats makes.
    pub(super) fn copies(&self) -> usize {
        let inside = self.parts().iter().map(Tree::copies).max().unwrap_or(1);
        let Tree::Repeat(_, quantifier) = self else { return inside };
        let counts = quantifier.split(['{', ',', '}']).filter_map(|count| count.parse().ok());
        inside * counts.fold(1, usize::max)
    }

    /// Trees that are a little simpler than this one, the simplest first.
    pub fn simpler(&self) -> Vec<Tree> {
        let parts = self.parts();
        let mut simpler = Vec::from_iter((*self != Tree::EMPTY).then_some(Tree::EMPTY));
        simpler.extend_from_slice(parts);
        match self {
            Tree::Sequence(_) | Tree::Branches(_) if parts.len() > 1 => {
                let without = |i| self.with_parts([&parts[..i], &parts[i + 1..]].concat());
                simpler.extend((0..parts.len()).map(without));
            }
            Tree::Atom((text, _)) if *text != "a" => simpler.push(Tree::Atom(("a", "a"))),
            Tree::Repeat(body, quantifier) if quantifier.len() > 1 => {
                simpler.extend(["?", "*", "+"].map(|plain| Tree::Repeat(body.clone(), plain)));
            }
            _ => {}
        }
        for (index, part) in parts.iter().enumerate() {
            let replace =
                |new| self.with_parts([&parts[..index], &[new], &parts[index + 1..]].concat());
            simpler.extend(part.simpler().into_iter().map(replace));
        }
        simpler
    }

    /// Appends text that the tree has a fair chance of matching.
    pub(super) fn sample(&self, u: &mut Unstructured<'_>, text: &mut Vec<u8>) -> Result<()> {
        match self {
            Tree::Atom((_, sample)) => text.extend(sample.bytes()),
            Tree::Reference(..) => {
                text.extend_from_within(text.len().saturating_sub(u.choose_index(3)?)..)
            }
            Tree::Sequence(parts) => parts.iter().try_for_each(|part| part.sample(u, text))?,
            Tree::Branches(_) | Tree::Conditional(_) => u.choose(self.parts())?.sample(u, text)?,
            Tree::Repeat(body, _) => {
                (0..*u.choose(&[1, 0, 1, 2, 2, 3])?).try_for_each(|_| body.sample(u, text))?;
            }
            Tree::Group("(?!" | "(?<!", _) if u.ratio(3, 4)? => {}
            Tree::Group(_, body) => body.sample(u, text)?,
        }
        Ok(())
    }

    fn write(&self, groups: usize, out: &mut impl Write) -> fmt::Result {
        let number = |text: &str, n: usize| text.replace('#', &(n % groups.max(1) + 1).to_string());
        match self {
            Tree::Atom((text, _)) => out.write_str(text),
            Tree::Reference(text, n) => out.write_str(&number(text, *n)),
            Tree::Sequence(parts) => {
                parts.iter().try_for_each(|part| part.write_branch(groups, out))
            }
            Tree::Branches(parts) => parts.iter().enumerate().try_for_each(|(index, part)| {
                out.write_str(if index > 0 { "|" } else { "" })?;
                part.write(groups, out)
            }),
            Tree::Repeat(body, quantifier) => {
                if body.takes_quantifier() {
                    body.write(groups, out)?
                } else {
                    body.enclose("(?:", groups, out)?
                }
                out.write_str(quantifier)
            }
            Tree::Group(opener, body) => body.enclose(&number(opener, 0), groups, out),
            Tree::Conditional(parts) => {
                out.write_str("(?")?;
                parts[0].write(groups, out)?;
                parts[1].write_branch(groups, out)?;
                out.write_str(if parts[2] == Tree::EMPTY { "" } else { "|" })?;
                parts[2].write_branch(groups, out)?;
                out.write_str(")")
            }
        }
    }

    /// Writes the tree with no `|` at its top level.
    fn write_branch(&self, groups: usize, out: &mut impl Write) -> fmt::Result {
        match self {
            Tree::Branches(_) => self.enclose("(?:", groups, out),
            _ => self.write(groups, out),
        }
    }

    fn enclose(&self, opener: &str, groups: usize, out: &mut impl Write) -> fmt::Result {
        out.write_str(opener)?;
        self.write(groups, out)?;
        out.write_str(")")
    }

    fn takes_quantifier(&self) -> bool {
        match self {
            Tree::Atom((text, sample)) => {
                sample.chars().count() == 1
                    || text.len() == 2 && text.starts_with('\\') && !sample.is_empty()
            }
            Tree::Group(..) | Tree::Reference(..) | Tree::Conditional(_) => true,
            Tree::Sequence(_) | Tree::Branches(_) | Tree::Repeat(..) => false,
        }
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(self.group_count(), f)
    }
}
