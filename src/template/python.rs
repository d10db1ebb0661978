//! Compiles a template of Python's `re.sub` to the operations that PCRE2's have.

use super::TemplateErrorKind::{BadEscape, UnknownGroup};
use super::escape::Cursor;
use super::{Op, Reference, TemplateError};
use crate::ir::GroupId;

/// The operations of the template under `cursor`, or its first fault alone.
pub(super) fn compile(mut cursor: Cursor<'_>) -> Vec<Op<'_>> {
    let ops = std::iter::from_fn(|| {
        let (start, rest) = (cursor.at, cursor.rest());
        if cursor.eat(br"\") {
            return Some(escape(&mut cursor));
        }
        cursor.at += memchr::memchr(b'\\', rest).unwrap_or(rest.len());
        (cursor.at > start).then_some(Ok(Op::Text(start..cursor.at)))
    });
    ops.collect::<Result<_, _>>().unwrap_or_else(|error| vec![Op::Fail(error)])
}

/// What follows a backslash.
fn escape<'a>(cursor: &mut Cursor<'a>) -> Result<Op<'a>, TemplateError> {
    let c = match *cursor.rest() {
        [b'0', ..] | [b'1'..=b'7', b'0'..=b'7', b'0'..=b'7', ..] => {
            cursor.digits(8, 3).filter(|&c| c <= 0xFF)
        }
        [b'1'..=b'9', ..] => return numbered(cursor.digits(10, 2), cursor),
        [b'g', b'<', ..] => return bracketed(cursor),
        [letter, ..] if letter.is_ascii_alphabetic() => {
            cursor.at += 1;
            b"abtnvfr".iter().position(|&known| known == letter).map(|index| 0x07 + index as u32)
        }
        // Before any other character but itself, a backslash stays.
        [_, ..] => {
            cursor.eat(br"\");
            Some(b'\\'.into())
        }
        [] => None,
    };
    c.map(Op::Char).ok_or_else(|| cursor.error(BadEscape))
}

/// `g<1>` or `g<name>`.
fn bracketed<'a>(cursor: &mut Cursor<'a>) -> Result<Op<'a>, TemplateError> {
    cursor.at += "g<".len();
    let rest = cursor.rest();
    let name = &rest[..memchr::memchr(b'>', rest).ok_or_else(|| cursor.error(BadEscape))?];
    cursor.at += name.len() + 1;
    let name = str::from_utf8(name).unwrap_or_default();
    let number = match name.bytes().all(|byte| byte.is_ascii_digit()) {
        true => name.parse().ok(),
        false => cursor.host.ir.groups.named(name).next().map(|group| group.0),
    };
    numbered(number, cursor)
}

fn numbered<'a>(number: Option<u32>, cursor: &Cursor<'a>) -> Result<Op<'a>, TemplateError> {
    let group = number.map(GroupId).filter(|group| group.index() < cursor.host.ir.groups.count());
    group.map(|group| Op::Group(Reference::Number(group))).ok_or_else(|| cursor.error(UnknownGroup))
}
