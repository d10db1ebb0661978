//! Spells out a back reference to a group that can capture only a few texts, which makes it regular.
//!
//! `(["']).*?\1`, the commonest back reference by far, becomes `(").*?"|(').*?'`, where both groups
//! have the same number. The matches and their order stay the same.

use std::ops::Range;

use super::allowance::Allowance;
use super::ast::{Ast, Group, Token};
use super::error::Fault;
use crate::ir::{Greed, GroupId, Span};

const MOST_TEXTS: usize = 8;
/// How many tokens the copies may add to a pattern.
const MOST_GROWTH: usize = 2_000;
/// Each group that is tried costs a pass over the tokens.
const MOST_TRIES: usize = 32;

type Text = Vec<u32>;

/// Spells out the references of `ast` that allow it.
pub(super) fn spell_out_references(ast: &mut Ast<'_>, allowance: &Allowance) -> Result<(), Fault> {
    if ast.references.is_empty() || ast.tokens.iter().any(|(it, _)| matches!(it, Token::Call(_))) {
        return Ok(());
    }
    let (most_tokens, mut tries) = (ast.tokens.len() + MOST_GROWTH, 0);
    // From right to left, so that what is copied has been dealt with.
    for open in (0..ast.tokens.len()).rev() {
        let Token::Open(Group::Capture(group)) = ast.tokens[open].0 else { continue };
        let Some((texts, close)) = texts_of(ast, open) else { continue };
        tries += 1;
        if tries > MOST_TRIES {
            break;
        }
        allowance.work(4 * ast.tokens.len())?;
        let Some(end) = end_of_use(ast, group, close, &texts) else { continue };
        if ast.tokens.len() + (end - open) * texts.len() <= most_tokens {
            let copies = copies(ast, group, open, close + 1..end, &texts);
            allowance.work(4 * copies.len())?;
            ast.tokens.splice(open..end, copies);
        }
    }
    Ok(())
}

/// The texts that the group at `open` matches, best first, and its closing token, if they are few.
fn texts_of(ast: &Ast<'_>, open: usize) -> Option<(Vec<Text>, usize)> {
    let (mut texts, mut branch) = (Vec::new(), vec![Text::new()]);
    let mut tokens =
        ast.tokens.iter().map(|&(token, _)| token).zip(0..).skip(open + 1).take(16).peekable();
    loop {
        let (token, index) = tokens.next()?;
        let mut choices: Vec<Option<u32>> = match token {
            Token::Char(c) => vec![Some(c)],
            Token::Set(set) => {
                let chars =
                    ast.sets.get(set).ranges().iter().flat_map(|&(first, last)| first..=last);
                chars.take(MOST_TEXTS + 1).map(Some).collect()
            }
            Token::Bar | Token::Close => {
                texts.append(&mut std::mem::replace(&mut branch, vec![Text::new()]));
                if token == Token::Close {
                    return (texts.len() > 1).then_some((texts, index));
                }
                continue;
            }
            _ => return None,
        };
        if let Some((Token::Repeat(count), _)) =
            tokens.next_if(|(it, _)| matches!(it, Token::Repeat(_)))
        {
            ((count.min, count.max(), count.greed) == (0, Some(1), Greed::Greedy)).then_some(())?;
            choices.push(None);
        }
        (texts.len() + branch.len() * choices.len() <= MOST_TEXTS).then_some(())?;
        let longer =
            |text: &Text| Vec::from_iter(choices.iter().map(|c| [text, c.as_slice()].concat()));
        branch = branch.iter().flat_map(longer).collect();
    }
}

fn refers_to(ast: &Ast<'_>, token: Token, group: GroupId) -> bool {
    matches!(token, Token::BackRef(id) if ast.resolve(id).is_ok_and(|groups| groups.contains(&group)))
}

/// The end of the last item that refers to `group`, if all that do follow its `close` in the same
/// branch and can be spelt out.
fn end_of_use(ast: &Ast<'_>, group: GroupId, close: usize, texts: &[Text]) -> Option<usize> {
    let has_no_case = texts.iter().flatten().all(|&c| c < 0x80 && !(c as u8).is_ascii_alphabetic());
    // For each open group, whether it is in a look-behind, where the order or the lengths would change.
    let mut behind: Vec<bool> = Vec::new();
    let (mut depth, mut is_in_branch, mut is_used, mut end) = (0, false, false, None);
    for (index, &(token, _)) in ast.tokens.iter().enumerate() {
        let is_behind = behind.last() == Some(&true);
        match token {
            Token::Open(open) => behind.push(is_behind || open.is_look_behind()),
            Token::Repeat(_) if index == close + 1 => return None,
            Token::Bar | Token::Close if is_in_branch && behind.len() == depth => {
                is_in_branch = false
            }
            Token::BackRef(id) if refers_to(ast, token, group) => {
                let is_exact = has_no_case || ast.references[id.index()].caseless.is_none();
                let is_alone = ast.resolve(id).is_ok_and(|groups| groups.len() == 1);
                is_used = (is_in_branch && !is_behind && is_exact && is_alone).then_some(true)?;
            }
            _ => {}
        }
        behind.pop_if(|_| token == Token::Close);
        if index == close {
            (depth, is_in_branch) = (behind.len(), true);
        }
        let is_repeated = matches!(ast.tokens.get(index + 1), Some((Token::Repeat(_), _)));
        if is_used && behind.len() == depth && !is_repeated {
            (is_used, end) = (false, Some(index + 1));
        }
    }
    end
}

/// A branch for each of `texts`: the group at `open` with that text, and then the tokens in `rest`.
fn copies(
    ast: &Ast<'_>,
    group: GroupId,
    open: usize,
    rest: Range<usize>,
    texts: &[Text],
) -> Vec<(Token, Span)> {
    let (opening, closing) = (ast.tokens[open], ast.tokens[rest.start - 1]);
    let last = ast.tokens[rest.end - 1].1;
    let mut copies = vec![(Token::Open(Group::Plain), opening.1)];
    for text in texts {
        let spelt = |open: Token, first: Span, last: Span| {
            let chars =
                text.iter().map(move |&c| (Token::Char(c), Span { end: last.end, ..first }));
            [(open, first)].into_iter().chain(chars).chain([(Token::Close, last)])
        };
        copies.extend(spelt(opening.0, opening.1, closing.1));
        for &(token, span) in &ast.tokens[rest.clone()] {
            match refers_to(ast, token, group) {
                true => copies.extend(spelt(Token::Open(Group::Plain), span, span)),
                false => copies.push((token, span)),
            }
        }
        copies.push((Token::Bar, Span { start: last.end, end: last.end }));
    }
    copies.pop();
    copies.push((Token::Close, last));
    copies
}
