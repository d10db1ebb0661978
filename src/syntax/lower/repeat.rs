//! Quantifiers, which each family of dialects reads in its own way.

use super::{Kind, Lowering, is_assertion};
use crate::ir::{Condition, EmptyIteration, Greed, GroupId, Node, NodeId, Repeat, Side, Span};
use crate::syntax::ast::{Quantifier, Token};
use crate::syntax::dialect::Repeats;
use crate::syntax::error::Fault;

impl Lowering<'_> {
    /// Applies the quantifier at `index` to the last orphan.
    pub(super) fn repeat(&mut self, quantifier: Quantifier, index: usize) -> Result<(), Fault> {
        let Quantifier { min, greed, .. } = quantifier;
        let (body, max) = (self.tree.pop_orphan(), quantifier.max());
        let span = Span { start: self.tree.span(body).start, end: self.tokens[index].1.end };
        let repeat = Repeat::new(body, min, max, greed);
        let node = match self.rules.repeats {
            _ if (min, max) == (1, Some(1)) && greed != Greed::Possessive => body,
            Repeats::Pcre => {
                self.pcre_repeat(repeat, self.tokens[index - 1].0 == Token::Close, span)
            }
            Repeats::Ecmascript => self.ecmascript_repeat(repeat, span)?,
            Repeats::Oniguruma => self.oniguruma_repeat(repeat, span)?,
            Repeats::Python => self.python_repeat(repeat, span),
        };
        self.tree.adopt(node);
        Ok(())
    }

    fn pcre_repeat(&mut self, mut repeat: Repeat, follows_group: bool, span: Span) -> NodeId {
        let Repeat { body, min, max, greed, .. } = repeat;
        match self.tree.node(body) {
            // A group that only defines others matches nothing, however often.
            Node::Conditional(conditional)
                if conditional.condition == Condition::Never
                    && *self.tree.node(conditional.no) == Node::Empty =>
            {
                return body;
            }
            // PCRE2 makes only the loop possessive, and not the calls that must come before it.
            call @ Node::Call(_)
                if greed == Greed::Possessive && min > 1 && max.is_none() && !follows_group =>
            {
                let (call, calls) =
                    (call.clone(), Repeat { max: Some(min), greed: Greed::Greedy, ..repeat });
                self.tree.push_orphan(Node::Repeat(calls), span);
                (repeat.body, repeat.min) = (self.tree.add(call, self.tree.span(body)), 0);
            }
            _ if follows_group && is_assertion(self.last_closed) => {
                repeat.max = max.or(Some(min + 1));
                if self.rules.assertions_run_once {
                    (repeat.min, repeat.max) = (min.min(1), repeat.max.min(Some(1)));
                }
                if (repeat.min, repeat.max) == (1, Some(1)) && greed != Greed::Possessive {
                    return body;
                }
            }
            _ => {}
        }
        self.tree.add(Node::Repeat(repeat), span)
    }

    /// An iteration starts with the groups inside it unset, and an optional one may not be empty.
    fn ecmascript_repeat(&mut self, mut repeat: Repeat, span: Span) -> Result<NodeId, Fault> {
        let body = self.tree.extent(repeat.body);
        let can_be_stale = body.may_skip_group || body.has_reference;
        if can_be_stale && repeat.max.is_none_or(|max| max > 1) && !body.groups().is_empty() {
            let unset = |group| self.tree.add(Node::Unset(GroupId(group)), span);
            let mut items: Vec<_> = body.groups().map(unset).collect();
            let is_leftward = self.innermost_look_side()? == Some(Side::Behind);
            items.insert(if is_leftward { 0 } else { items.len() }, repeat.body);
            repeat.body = self.tree.add(Node::Concat(items.into()), span);
        }
        if body.min == 0 && repeat.max != Some(repeat.min) {
            repeat.empty = EmptyIteration::Fails;
        }
        Ok(self.tree.add(Node::Repeat(repeat), span))
    }

    fn python_repeat(&mut self, mut repeat: Repeat, span: Span) -> NodeId {
        // Not even the iterations that are required can take from each other.
        if repeat.greed == Greed::Possessive && repeat.min > 1 {
            repeat.body = self.tree.add(Node::Atomic(repeat.body), span);
        }
        self.repeat_until_empty(repeat, span)
    }

    /// A repeat that any optional iteration ends if it is empty.
    fn repeat_until_empty(&mut self, mut repeat: Repeat, span: Span) -> NodeId {
        let body = self.tree.extent(repeat.body);
        let differs_from_pcre = match repeat.max {
            None => repeat.min > 0 && body.shows_its_path(),
            Some(max) => max - repeat.min > 1,
        };
        if body.min == 0 && differs_from_pcre {
            repeat.empty = EmptyIteration::EndsRepeat;
        }
        self.tree.add(Node::Repeat(repeat), span)
    }

    fn oniguruma_repeat(&mut self, outer: Repeat, span: Span) -> Result<NodeId, Fault> {
        let is_possessive = outer.greed == Greed::Possessive;
        let plain =
            Repeat { greed: if is_possessive { Greed::Greedy } else { outer.greed }, ..outer };
        let merged = match *self.tree.node(outer.body) {
            Node::Repeat(inner) if inner.greed != Greed::Possessive => {
                self.merge(plain, inner, span)?
            }
            _ => plain,
        };
        if is_possessive && merged.greed == Greed::Lazy {
            let lazy = self.settling_repeat(merged, span)?;
            return Ok(self.tree.add(Node::Atomic(lazy), span));
        }
        self.settling_repeat(
            if is_possessive { Repeat { greed: outer.greed, ..merged } } else { merged },
            span,
        )
    }

    /// What Oniguruma makes of one repeat directly inside another.
    fn merge(&mut self, outer: Repeat, inner: Repeat, span: Span) -> Result<Repeat, Fault> {
        let written = |sign: &str, body| {
            let greed = if sign.len() > 1 { Greed::Lazy } else { Greed::Greedy };
            let (min, max) = (sign.starts_with('+').into(), sign.starts_with('?').then_some(1));
            Repeat::new(body, min, max, greed)
        };
        let sign = |of: Repeat| {
            let is_same = |it: Repeat| (it.min, it.max, it.greed) == (of.min, of.max, of.greed);
            ["?", "*", "+", "??", "*?", "+?"]
                .into_iter()
                .find(|sign| is_same(written(sign, of.body)))
        };
        let merged = match (sign(inner), sign(outer)) {
            (Some("*" | "+"), None) if outer.greed == Greed::Greedy && outer.max > Some(1) => {
                return Ok(Repeat { max: Some(outer.min.max(1)), ..outer });
            }
            (None, _) if inner.max == Some(inner.min) && outer.max == Some(outer.min) => {
                let count = inner.min.checked_mul(outer.min).filter(|&n| n < i32::MAX as u32);
                let count = count.ok_or(Fault::new(Kind::CountTooLarge, span, span.range().end))?;
                return Ok(Repeat { min: count, max: Some(count), ..inner });
            }
            (None, _) | (_, None) => return Ok(outer),
            (Some("?"), Some("+?")) | (Some("+"), Some("??")) | (Some("+?"), Some("?")) => {
                return Ok(outer);
            }
            (Some("*"), Some("??" | "*?")) | (Some("+"), Some("*?")) => {
                let body = self.settling_repeat(written("+", inner.body), span)?;
                return Ok(written("??", body));
            }
            (Some("?"), Some("*" | "+"))
            | (Some("+"), Some("?" | "*"))
            | (Some("+?"), Some("*")) => "*",
            (Some("?"), Some("??")) => "??",
            (Some("+?"), Some("+")) => "+",
            (Some("?" | "??" | "+?"), Some("*?"))
            | (Some("??"), Some("*" | "+" | "+?"))
            | (Some("+?"), Some("??")) => "*?",
            (Some(own), _) => own,
        };
        Ok(written(merged, inner.body))
    }

    /// In Oniguruma an iteration that changes a group which is read outside its loop does not count
    /// as empty. Each such group can change once without text, so the loop goes round that often at a time.
    fn settling_repeat(&mut self, repeat: Repeat, span: Span) -> Result<NodeId, Fault> {
        let body = self.tree.extent(repeat.body);
        if body.min > 0 || repeat.max.is_some() || repeat.min > 1 || self.ast.references.is_empty()
        {
            return Ok(self.repeat_until_empty(repeat, span));
        }
        self.allowance.work(body.groups().len())?;
        let is_outside = |(first, last)| first < span.start || last >= span.end;
        let is_watched =
            |&group: &u32| self.captures[group as usize].read_at.is_some_and(is_outside);
        let watched = body.groups().filter(is_watched).count();
        if watched == 0 {
            return Ok(self.repeat_until_empty(repeat, span));
        }
        let greed = if repeat.greed == Greed::Lazy { Greed::Lazy } else { Greed::Greedy };
        let round = Repeat { min: 1, max: Some(watched as u32 + 1), greed, ..repeat };
        let body = self.tree.add(Node::Repeat(round), span);
        Ok(self.tree.add(Node::Repeat(Repeat { body, ..repeat }), span))
    }
}
