//! POSIX's basic and extended regular expressions.

use super::rewriter::Rewriter;
use crate::status::{self, Status};

pub fn convert(text: &mut Rewriter<'_>, is_extended: bool) -> Result<(), Status> {
    // To POSIX a line feed is an ordinary character.
    text.write(b"(*NUL)");
    let mut context = Context { is_extended, ..Context::default() };
    while let Some(character) = text.character() {
        match *character {
            [b'['] => {
                copy_bracket(text)?;
                context.has_item = true;
            }
            [b'\\'] => match text.character().ok_or(status::BACKSLASH_AT_END)? {
                &[operator @ (b'(' | b')' | b'{' | b'}' | b'1'..=b'9')] if !is_extended => {
                    text.write_escaped(&[operator], b"123456789");
                    context.operator = Some(operator);
                }
                literal => context.write_literal(text, literal),
            },
            [b'*'] if context.operator == Some(b'*') => {}
            [byte] if context.is_operator(byte) => context.write_operator(text, byte),
            _ => context.write_literal(text, character),
        }
    }
    Ok(())
}

/// What decides whether a character is an operator.
#[derive(Default)]
struct Context {
    is_extended: bool,
    /// The operator that came last, unless a literal has come since.
    operator: Option<u8>,
    open_groups: usize,
    is_anchored: bool,
    /// Something has come that a `*` could repeat.
    has_item: bool,
}

impl Context {
    fn is_operator(&self, byte: u8) -> bool {
        let opens_group = self.operator == Some(b'(');
        match byte {
            b'.' | b'$' => true,
            b'(' | b'?' | b'+' | b'{' | b'}' | b'|' => self.is_extended,
            b')' => self.is_extended && self.open_groups > 0,
            b'*' => self.is_extended || self.has_item && !opens_group,
            b'^' => self.is_extended || opens_group || !self.has_item && !self.is_anchored,
            _ => false,
        }
    }

    fn write_operator(&mut self, text: &mut Rewriter<'_>, byte: u8) {
        match byte {
            b'(' => self.open_groups += 1,
            b')' => self.open_groups -= 1,
            b'^' => (self.is_anchored, self.has_item) = (true, false),
            b'.' | b'$' => self.has_item = true,
            _ => {}
        }
        self.operator = Some(byte);
        text.write(&[byte]);
    }

    fn write_literal(&mut self, text: &mut Rewriter<'_>, character: &[u8]) {
        (self.operator, self.has_item) = (None, true);
        text.write_literal(character);
    }
}

/// Copies a bracket expression, whose `[` has been read. A backslash in it is no escape.
fn copy_bracket(text: &mut Rewriter<'_>) -> Result<(), Status> {
    text.write(b"[");
    for opening in [b"^", b"]"] {
        if text.eat(opening) {
            text.write(opening);
        }
    }
    let (mut saw_bracket, mut in_name) = (false, false);
    loop {
        let character = text.character().ok_or(status::UNCLOSED_CLASS)?;
        text.write_escaped(character, br"\");
        match *character {
            [b']'] => return Ok(()),
            [b'a'..=b'z'] if in_name => {}
            [b':'] if in_name && text.eat(b"]") => {
                text.write(b"]");
                in_name = false;
            }
            [b':'] if saw_bracket => (saw_bracket, in_name) = (false, true),
            [b'['] => (saw_bracket, in_name) = (true, false),
            _ => in_name = false,
        }
    }
}
