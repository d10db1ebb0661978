//! Backtracking control verbs and their names.

use super::escape::Escape;
use super::{Flags, Kind, Parser, Result};
use crate::ir::{MarkId, Verb};
use crate::syntax::ast::{Group, Token};
use crate::unicode::Class;
use crate::utf8;

const LONGEST_NAME: usize = 255;

impl<'p> Parser<'p> {
    /// Reads a `*` and the word after it.
    pub(super) fn starred_word(&mut self) -> Result<&'p [u8]> {
        self.at += "*".len();
        let rest = self.rest();
        let length = rest.iter().take_while(|&&byte| self.is_in(Class::Word, byte)).count();
        self.at += length;
        if length > self.rules.longest_name {
            Err(self.fault(Kind::NameTooLong))
        } else {
            Ok(&rest[..length])
        }
    }

    /// Reads a verb, after its `(`.
    pub(super) fn verb(&mut self) -> Result<()> {
        let word = self.starred_word()?;
        let verb: fn(Option<MarkId>) -> Option<Token> = match word {
            _ if !matches!(self.peek(), Some(b':' | b')')) => {
                return Err(self.fault(Kind::UnknownVerb));
            }
            b"" | b"MARK" => |name| Some(Token::Verb(Verb::Mark(name?))),
            b"ACCEPT" => |_| Some(Token::Verb(Verb::Accept)),
            b"F" | b"FAIL" => |_| Some(Token::Fail),
            b"COMMIT" => |name| Some(Token::Verb(Verb::Commit(name))),
            b"PRUNE" => |name| Some(Token::Verb(Verb::Prune(name))),
            b"SKIP" => |name| Some(Token::Verb(Verb::Skip(name))),
            b"THEN" => |name| Some(Token::Verb(Verb::Then(name))),
            _ => return Err(self.fault(Kind::UnknownVerb)),
        };
        let has_name = self.eat(b':') && self.peek() != Some(b')');
        let name = if has_name { Some(self.verb_name()?) } else { None };
        let token = verb(name).ok_or_else(|| self.fault(Kind::MarkNameExpected))?;
        let stands_alone = matches!(token, Token::Fail | Token::Verb(Verb::Accept));
        if has_name && !self.rules.newer_constructs && (stands_alone || word == b"COMMIT") {
            return Err(self.fault(Kind::VerbNameForbidden));
        }
        self.at += ")".len();
        if let Some(name) = name.filter(|_| stands_alone) {
            self.push(Token::Verb(Verb::Mark(name)));
        }
        self.push(token);
        Ok(())
    }

    /// Reads a verb's name, up to the `)`.
    fn verb_name(&mut self) -> Result<MarkId> {
        let start = self.at;
        let mut name = Vec::new();
        loop {
            let has_escapes = self.options.alt_verbnames;
            let has_layout = has_escapes && !self.own.quoting && self.flags.has(Flags::EXTENDED);
            if has_escapes && self.skip_quote_mark() || has_layout && self.skip_layout() {
                continue;
            }
            match self.peek() {
                None => return Err(self.fault(Kind::UnknownVerb)),
                Some(b')') if !self.own.quoting => break,
                Some(b'\\') if has_escapes && !self.own.quoting => {
                    self.escape_in_name(&mut name)?
                }
                Some(_) => {
                    let from = self.at;
                    self.next_char();
                    name.extend(&self.pattern[from..self.at]);
                }
            }
        }
        if self.at - start > LONGEST_NAME {
            return Err(self.fault(Kind::VerbNameTooLong));
        }
        self.allowance.keep(size_of::<Box<[u8]>>() + name.len())?;
        let marks = &mut self.ast.marks;
        Ok(*self.own.mark_ids.entry(name).or_insert_with_key(|name| {
            marks.push(name[..].into());
            MarkId::new(marks.len() - 1)
        }))
    }

    fn escape_in_name(&mut self, name: &mut Vec<u8>) -> Result<()> {
        self.at += 1;
        match self.escape(false)? {
            Escape::Char(c) => name.extend(utf8::encode(c, self.ast.settings.utf)),
            Escape::LiteralUBrace => name.extend(b"u{"),
            _ => return Err(self.fault(Kind::EscapeInVerbName)),
        }
        Ok(())
    }

    /// If `(*ACCEPT)` came last, puts it in a group with its mark, for a quantifier to apply to.
    pub(super) fn group_accept(&mut self) {
        let tokens = &mut self.ast.tokens;
        if let Some(&(Token::Verb(Verb::Accept), span)) = tokens.last() {
            let parts = tokens.iter().rev().take_while(|(_, other)| *other == span).count();
            tokens.insert(tokens.len() - parts, (Token::Open(Group::Plain), span));
            tokens.push((Token::Close, span));
        }
    }
}
