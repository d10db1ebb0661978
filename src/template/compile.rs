//! Compiles a PCRE2 template to operations, with its group names resolved.
//!
//! The branches of a conditional are first scanned for their ends and then compiled, so each byte
//! is read once for each conditional around it. [`DEEPEST`] bounds that, and the recursion.

use super::TemplateErrorKind::{
    BadConditional, BadEscape, BadReference, MissingBrace, TooDeep, UnavailableGroup, UnknownGroup,
};
use super::escape::{Cursor, Escape};
use super::{Host, Op, Reference, Syntax, Template, TemplateError, python};
use crate::ir::GroupId;
use crate::options::Dialect;
use crate::unicode::name_as_text;

/// How many conditionals may be open at once. It is PCRE2's limit.
const DEEPEST: usize = 10;

impl<'a> Template<'a> {
    pub(crate) fn compile(source: &'a [u8], syntax: Syntax, host: Host<'a>) -> Template<'a> {
        let mut compiler = Compiler { syntax, ops: Vec::new(), depth: 0, ends_quoted: false };
        let mut cursor = Cursor { host, text: source, at: 0 };
        if host.options.dialect == Dialect::Python && !syntax.literal {
            return Template { host, source, ops: python::compile(cursor), ends_quoted: false };
        }
        if syntax.quoted {
            let op = compiler.quote(&mut cursor);
            compiler.ops.push(op);
        }
        if syntax.literal {
            compiler.ops.push(Op::Text(0..source.len()));
        } else {
            compiler.text(cursor);
        }
        Template { host, source, ops: compiler.ops, ends_quoted: compiler.ends_quoted }
    }

    /// The fault that comes before anything else in the template, as any in one of Python's does.
    pub(crate) fn leading_fault(&self) -> Option<TemplateError> {
        if let Some(&Op::Fail(error)) = self.ops.first() { Some(error) } else { None }
    }
}

struct Compiler<'a> {
    syntax: Syntax,
    ops: Vec<Op<'a>>,
    depth: usize,
    ends_quoted: bool,
}

/// A group as the template writes it.
#[derive(Clone, Copy)]
enum Written<'a> {
    Number(u32),
    Name(&'a [u8]),
}

impl<'a> Compiler<'a> {
    /// Compiles the template or a branch, up to its end or its first fault.
    fn text(&mut self, mut cursor: Cursor<'a>) {
        while !cursor.rest().is_empty() {
            if let Err(error) = self.item(&mut cursor) {
                return self.ops.push(Op::Fail(error));
            }
        }
    }

    fn item(&mut self, cursor: &mut Cursor<'a>) -> Result<(), TemplateError> {
        let extended = self.syntax.extended;
        let op = if cursor.eat(b"${") {
            return self.braced(cursor);
        } else if cursor.eat(b"$") {
            self.dollar(cursor)?
        } else if extended && cursor.eat(br"\") {
            self.escape(cursor)?
        } else {
            let start = cursor.at;
            let is_plain = |&&byte: &&u8| byte != b'$' && !(extended && byte == b'\\');
            cursor.at += cursor.rest().iter().take_while(is_plain).count();
            Op::Text(start..cursor.at)
        };
        self.ops.push(op);
        Ok(())
    }

    /// What follows a `$`, other than a brace.
    fn dollar(&self, cursor: &mut Cursor<'a>) -> Result<Op<'a>, TemplateError> {
        let symbol = match cursor.rest().first() {
            Some(b'$') => Op::Char(b'$'.into()),
            Some(b'&') => Op::Group(Reference::Number(GroupId(0))),
            Some(b'`') => Op::BeforeMatch,
            Some(b'\'') => Op::AfterMatch,
            Some(b'_') => Op::Subject,
            Some(b'*') => return special(cursor, b""),
            Some(b'<') => {
                let name = angled_name(cursor).ok_or_else(|| cursor.error(BadReference))?;
                return self.insert(Written::Name(name), cursor);
            }
            _ => return self.insert(self.written(cursor)?, cursor),
        };
        cursor.at += 1;
        Ok(symbol)
    }

    /// What follows `${`.
    fn braced(&mut self, cursor: &mut Cursor<'a>) -> Result<(), TemplateError> {
        let op = if cursor.rest().starts_with(b"*") {
            special(cursor, b"}")?
        } else {
            let group = self.written(cursor)?;
            if self.syntax.extended && cursor.rest().len() > 2 && cursor.eat(b":") {
                return self.conditional(group, cursor);
            }
            if !cursor.eat(b"}") {
                return Err(cursor.error(MissingBrace));
            }
            self.insert(group, cursor)?
        };
        self.ops.push(op);
        Ok(())
    }

    /// `+set:unset}` or `-default}`.
    fn conditional(
        &mut self,
        group: Written<'_>,
        cursor: &mut Cursor<'a>,
    ) -> Result<(), TemplateError> {
        let (if_set, if_unset) = if cursor.eat(b"+") {
            let if_set = branch(cursor, b":}")?;
            cursor.eat(b":");
            (Some(if_set), branch(cursor, b"}")?)
        } else if cursor.eat(b"-") {
            (None, branch(cursor, b"}")?)
        } else {
            return Err(cursor.error(BadConditional));
        };
        cursor.eat(b"}");
        let group = self.resolve(group, cursor)?;

        let test = self.ops.len();
        self.ops.push(Op::Skip(0));
        match if_set {
            Some(text) => self.nested(text, cursor),
            None => self.ops.push(Op::Group(group)),
        }
        let skip = self.ops.len();
        self.ops.push(Op::Skip(0));
        self.nested(if_unset, cursor);
        self.ops[test] = Op::SkipIfUnset(group, skip - test);
        self.ops[skip] = Op::Skip(self.ops.len() - skip - 1);
        Ok(())
    }

    fn nested(&mut self, branch: Cursor<'a>, after: &Cursor<'a>) {
        if self.depth == DEEPEST {
            return self.ops.push(Op::Fail(after.error(TooDeep)));
        }
        self.depth += 1;
        self.text(branch);
        self.depth -= 1;
    }

    fn escape(&mut self, cursor: &mut Cursor<'a>) -> Result<Op<'a>, TemplateError> {
        Ok(match cursor.escape().ok_or_else(|| cursor.error(BadEscape))? {
            Escape::Char(c) => Op::Char(c),
            Escape::Casing(casing) => Op::Casing(casing),
            Escape::Quote => self.quote(cursor),
            Escape::Group(number) => self.insert(Written::Number(number), cursor)?,
            Escape::NamedGroup => {
                let name = angled_name(cursor).ok_or_else(|| cursor.error(BadEscape))?;
                self.insert(Written::Name(name), cursor)?
            }
        })
    }

    fn quote(&mut self, cursor: &mut Cursor<'a>) -> Op<'a> {
        let text = cursor.quoted();
        self.ends_quoted = text.end == cursor.at;
        Op::Text(text)
    }

    /// Reads a number or a name.
    fn written(&self, cursor: &mut Cursor<'a>) -> Result<Written<'a>, TemplateError> {
        let mut ahead = *cursor;
        let Some(number) = ahead.digits(10, usize::MAX) else {
            return cursor.name().map(Written::Name).ok_or_else(|| cursor.error(BadReference));
        };
        let highest = cursor.host.ir.groups.count() as u32 - 1;
        if number > highest && ahead.at - cursor.at > 1 && !self.syntax.unknown_unset {
            // The fault is at the digit that makes the number too high, but never at the first.
            let second = cursor.at + 1;
            cursor.number_up_to(10, highest);
            return Err(UnknownGroup.at(second.max(cursor.at - 1)));
        }
        *cursor = ahead;
        Ok(Written::Number(number))
    }

    /// The operation that inserts the text of `group`.
    fn insert(&self, group: Written<'_>, cursor: &Cursor<'a>) -> Result<Op<'a>, TemplateError> {
        let group = self.resolve(group, cursor)?;
        Ok(if self.syntax.unset_empty { Op::Group(group) } else { Op::SetGroup(group, cursor.at) })
    }

    fn resolve(
        &self,
        group: Written<'_>,
        cursor: &Cursor<'a>,
    ) -> Result<Reference<'a>, TemplateError> {
        let groups = &cursor.host.ir.groups;
        let is_available = |group: usize| self.syntax.available_groups.is_none_or(|it| group < it);
        let named = match group {
            Written::Number(number) if (number as usize) < groups.count() => {
                return match is_available(number as usize) {
                    true => Ok(Reference::Number(GroupId(number))),
                    false => Err(cursor.error(UnavailableGroup)),
                };
            }
            Written::Number(_) => &[],
            Written::Name(name) => {
                let name = name_as_text(name);
                let start = groups.names.partition_point(|(other, _)| **other < *name);
                let end = groups.names.partition_point(|(other, _)| **other <= *name);
                &groups.names[start..end]
            }
        };
        if named.is_empty() && !self.syntax.unknown_unset {
            return Err(cursor.error(UnknownGroup));
        }
        match named.iter().take_while(|(_, group)| is_available(group.index())).count() {
            0 if !named.is_empty() => Err(cursor.error(UnavailableGroup)),
            available => Ok(Reference::Name(&named[..available])),
        }
    }
}

/// `<name>`.
fn angled_name<'a>(cursor: &mut Cursor<'a>) -> Option<&'a [u8]> {
    cursor.eat(b"<");
    cursor.name().filter(|_| cursor.eat(b">"))
}

/// `*MARK`, the only name with a star, and then `close`.
fn special<'a>(cursor: &mut Cursor<'a>, close: &[u8]) -> Result<Op<'a>, TemplateError> {
    cursor.eat(b"*");
    let name = cursor.name().ok_or_else(|| cursor.error(BadReference))?;
    if !cursor.eat(close) {
        return Err(cursor.error(MissingBrace));
    }
    if name == b"MARK" { Ok(Op::Mark) } else { Err(cursor.error(BadReference)) }
}

/// Moves to the first of `ends` that is not nested, quoted or escaped, and returns the text passed.
fn branch<'a>(cursor: &mut Cursor<'a>, ends: &[u8]) -> Result<Cursor<'a>, TemplateError> {
    let start = cursor.at;
    let mut open_braces = 0_usize;
    loop {
        let &byte = cursor.rest().first().ok_or_else(|| cursor.error(MissingBrace))?;
        if open_braces == 0 && ends.contains(&byte) {
            return Ok(Cursor { text: &cursor.text[..cursor.at], at: start, ..*cursor });
        }
        cursor.at += 1;
        match byte {
            b'}' => open_braces -= 1,
            b'$' if cursor.eat(b"{") => open_braces += 1,
            b'\\' => match cursor.escape() {
                Some(Escape::Quote) => drop(cursor.quoted()),
                Some(_) => {}
                None => return Err(BadEscape.at(cursor.at - 1)),
            },
            _ => {}
        }
    }
}
