//! `\R`, `\X` and the dot under CRLF, spelt out in simpler nodes.
//!
//! `\R` and `\X` never give back what they matched. They are written so that at most one path can
//! succeed, with possessive repeats of one set and guards on one character, which a DFA runs at
//! full speed. An atomic group around them would say the same and cost more.

use super::tree::Tree;
use crate::ir::{Anchor, Greed, Look, Node, Repeat, Side, Span};
use crate::limits::Limit;
use crate::syntax::ast::{Ast, Token};
use crate::syntax::sets::Sets;
use crate::unicode::{CharSet, Class, GraphemeSets};
use Shape::{All, Char, Either, InsideFlag, Loop, Maybe, Not, One, Run};

const CR: u32 = 0x0D;
const LF: u32 = 0x0A;
const JOINER: u32 = 0x200D;

/// A fixed piece of pattern.
#[derive(Clone, Copy)]
enum Shape<'a> {
    Char(u32),
    One(&'a CharSet),
    InsideFlag,
    /// `x?+`.
    Maybe(&'a Shape<'a>),
    /// `[set]*+`.
    Run(&'a CharSet),
    /// `(?:x)*`.
    Loop(&'a Shape<'a>),
    /// `(?!x)`.
    Not(&'a Shape<'a>),
    All(&'a [Shape<'a>]),
    Either(&'a [Shape<'a>]),
}

static NOTHING: CharSet = CharSet::from_static(&[]);

/// Always holds, but looks at the next character. In PCRE2 any `\X` that ends with the subject
/// makes a partial match, even one that nothing could extend.
const PEEK: Shape = Not(&One(&NOTHING));
const CR_AND_ANY_LF: Shape = All(&[Char(CR), Maybe(&Char(LF))]);

/// The node for `token`. Its children are added to `tree`, all with the token's span.
pub(super) fn expand(
    token: Token,
    span: Span,
    tree: &mut Tree,
    ast: &mut Ast<'_>,
) -> Result<Node, Limit> {
    let any = Class::Any.unicode().up_to(ast.sets.max);
    let without_cr = |set: &CharSet| set.difference(&CharSet::from_static(&[(CR, CR)]));
    let vertical = Class::Vertical.unicode().up_to(ast.sets.max);
    let mut writer = Writer { tree, sets: &mut ast.sets, span };
    match token {
        Token::NotCrLf => writer.node(All(&[Not(&All(&[Char(CR), Char(LF)])), One(&any)])),
        Token::LineBreak if ast.settings.bsr_any_crlf => {
            writer.node(Either(&[CR_AND_ANY_LF, Char(LF)]))
        }
        Token::LineBreak => writer.node(Either(&[CR_AND_ANY_LF, One(&without_cr(&vertical))])),
        Token::Grapheme if ast.settings.utf => writer.grapheme(GraphemeSets::get()),
        // No other two characters below 256 join.
        Token::Grapheme => {
            writer.node(All(&[Either(&[CR_AND_ANY_LF, One(&without_cr(&any))]), PEEK]))
        }
        Token::EmptyClass => writer.node(One(&NOTHING)),
        _ => unreachable!("every other token has a node of its own"),
    }
}

struct Writer<'a, 'p> {
    tree: &'a mut Tree,
    sets: &'a mut Sets<'p>,
    span: Span,
}

impl Writer<'_, '_> {
    /// Unicode's rules as PCRE2 has them: a flag takes no tail, nothing is prepended to an emoji,
    /// and Indic conjuncts are split.
    fn grapheme(&mut self, sets: &'static GraphemeSets) -> Result<Node, Limit> {
        let emoji = All(&[One(&sets.pictograph), Run(&sets.extend)]);
        let joined_emoji = All(&[
            emoji,
            Loop(&All(&[Char(JOINER), emoji])),
            Either(&[All(&[Char(JOINER), Not(&One(&sets.pictograph))]), Not(&Char(JOINER))]),
            Run(&sets.tail),
        ]);
        let flag = All(&[
            One(&sets.regional),
            Either(&[All(&[InsideFlag, Maybe(&One(&sets.regional))]), Not(&InsideFlag)]),
        ]);
        let syllable = All(&[
            Run(&sets.leading),
            Either(&[All(&[One(&sets.open), Run(&sets.vowel)]), One(&sets.closed)]),
            Run(&sets.trailing),
        ]);
        let base = Either(&[
            One(&sets.plain),
            syllable,
            All(&[One(&sets.leading), Run(&sets.leading), Not(&One(&sets.nucleus))]),
            All(&[One(&sets.trailing), Run(&sets.trailing)]),
        ]);
        let cluster = Either(&[
            All(&[Run(&sets.prepend), Either(&[All(&[base, Run(&sets.tail)]), flag])]),
            All(&[One(&sets.prepend), Run(&sets.prepend), Not(&One(&sets.after_prepend))]),
            joined_emoji,
            CR_AND_ANY_LF,
            One(&sets.control),
        ]);
        self.node(All(&[cluster, PEEK]))
    }

    /// Recurses only as deep as the shapes in this file nest.
    fn node(&mut self, shape: Shape<'_>) -> Result<Node, Limit> {
        let mut child = |shape: &Shape<'_>| {
            let node = self.node(*shape)?;
            Ok(self.tree.add(node, self.span))
        };
        let repeat = |body, max, greed| Node::Repeat(Repeat::new(body, 0, max, greed));
        Ok(match shape {
            Char(c) => Node::Char(c),
            One(set) => Node::Set(self.sets.intern(set.clone())?),
            InsideFlag => Node::Anchor(Anchor::InsideFlag),
            Maybe(body) => repeat(child(body)?, Some(1), Greed::Possessive),
            Run(set) => repeat(child(&One(set))?, None, Greed::Possessive),
            Loop(body) => repeat(child(body)?, None, Greed::Greedy),
            Not(body) => Node::Look(Look {
                side: Side::Ahead,
                negated: true,
                atomic: true,
                body: child(body)?,
            }),
            All(parts) => Node::Concat(parts.iter().map(child).collect::<Result<_, Limit>>()?),
            Either(parts) => {
                Node::Alternation(parts.iter().map(child).collect::<Result<_, Limit>>()?)
            }
        })
    }
}
