//! Globs, as in a shell or in git's ignore files.
//!
//! A `*` takes as little as it can and is never tried again, which keeps the pattern from
//! backtracking far: what follows it commits the match or, after a `**`, is an atomic group.

use super::rewriter::Rewriter;
use crate::status::{self, Status};

/// The names of POSIX's classes, each with the separators that are in it.
const CLASSES: [(&str, &[u8]); 14] = [
    ("alnum", b""),
    ("alpha", b""),
    ("ascii", br"/\."),
    ("blank", b""),
    ("cntrl", b""),
    ("digit", b""),
    ("graph", br"/\."),
    ("lower", b""),
    ("print", br"/\."),
    ("punct", br"/\."),
    ("space", b""),
    ("upper", b""),
    ("word", b""),
    ("xdigit", b""),
];

/// A dialect of globs.
#[derive(Clone, Copy)]
pub struct Glob {
    pub separator: u8,
    pub escape: Option<u8>,
    /// Wildcards match the separator too.
    pub wild_separator: bool,
    /// `**` crosses separators.
    pub star_star: bool,
}

impl Glob {
    pub fn convert(self, text: &mut Rewriter<'_>) -> Result<(), Status> {
        let whole = text.rest;
        let floats = whole.starts_with(b"*") && self.wild_separator
            || whole.starts_with(b"**") && self.star_star;
        text.write(if floats { b"(?s)" } else { br"(?s)\A" });
        let (mut after_star_star, mut in_atomic_group) = (false, false);
        loop {
            let before = whole[..whole.len() - text.rest.len()].last().copied();
            let stars = text.rest.iter().take_while(|&&byte| byte == b'*').count();
            if stars == 0 {
                let Some(character) = text.character() else { break };
                self.item(text, character)?;
                continue;
            }
            text.rest = &text.rest[stars..];
            if std::mem::take(&mut in_atomic_group) {
                text.write(b")");
            }
            let is_star_star = stars > 1 && self.star_star;
            if text.rest.is_empty() && (is_star_star || self.wild_separator) {
                return Ok(());
            } else if is_star_star {
                after_star_star = true;
                self.star_star(text, before);
            } else if before.is_some() {
                in_atomic_group = after_star_star;
                text.write(if after_star_star { b"(?>" } else { b"(*COMMIT)" });
                self.star(text);
            } else if !self.wild_separator {
                self.star(text);
            }
        }
        text.write(if in_atomic_group { br"\z)" } else { br"\z" });
        Ok(())
    }

    fn item(self, text: &mut Rewriter<'_>, character: &[u8]) -> Result<(), Status> {
        match character {
            b"?" => self.any(text),
            b"[" => self.bracket(text)?,
            _ if self.is_escape(character) => {
                let escaped = text.character().ok_or(status::CONVERT_SYNTAX)?;
                text.write_literal(escaped);
            }
            _ => text.write_literal(character),
        }
        Ok(())
    }

    fn is_escape(self, character: &[u8]) -> bool {
        character == self.escape.as_slice()
    }

    /// Writes the separator between two pieces of pattern.
    fn around_separator(self, text: &mut Rewriter<'_>, before: &[u8], after: &[u8]) {
        text.write(before);
        text.write_literal(&[self.separator]);
        text.write(after);
    }

    fn any(self, text: &mut Rewriter<'_>) {
        if self.wild_separator {
            text.write(b".")
        } else {
            self.around_separator(text, b"[^", b"]")
        }
    }

    fn star(self, text: &mut Rewriter<'_>) {
        self.any(text);
        text.write(if text.rest.is_empty() { b"*+" } else { b"*?" });
    }

    /// As a whole component of the path, `**` also stands for none. It came after the byte `before`.
    fn star_star(self, text: &mut Rewriter<'_>, before: Option<u8>) {
        let is_component = before.is_none_or(|byte| byte == self.separator)
            && (self.escape.is_some_and(|escape| text.eat(&[escape, self.separator]))
                || text.eat(&[self.separator]));
        match (before, is_component) {
            (None, true) => self.around_separator(text, br"(?:\A|", b")"),
            (None, false) => {}
            (Some(_), true) => self.around_separator(text, b"(*COMMIT)(?:.*?", b")??"),
            (Some(_), false) => text.write(b"(*COMMIT).*?"),
        }
    }

    /// Converts a bracket expression, whose `[` has been read.
    fn bracket(self, text: &mut Rewriter<'_>) -> Result<(), Status> {
        let is_negated = text.eat(b"!") || text.eat(b"^");
        match (is_negated, self.wild_separator) {
            (true, false) => self.around_separator(text, b"[^", b""),
            (true, true) => text.write(b"[^"),
            (false, _) => text.write(b"["),
        }
        let has_separator = self.members(text)?;
        text.write(b"]");
        if has_separator && !is_negated && !self.wild_separator {
            self.around_separator(text, b"(?<!", b")");
        }
        Ok(())
    }

    /// Converts the rest of a bracket expression, and says whether the separator is a member.
    fn members(self, text: &mut Rewriter<'_>) -> Result<bool, Status> {
        let (separator, mut has_separator) = (&[self.separator][..], false);
        // The character that a range could start from.
        let mut low = text.eat(b"]").then_some(&b"]"[..]);
        text.write(if low.is_some() { br"\]" } else { b"" });
        loop {
            let mut character = text.character().ok_or(status::UNCLOSED_CLASS)?;
            if character == b"]" {
                return Ok(has_separator);
            }
            if character == b"["
                && let Some(separators) = copy_named_class(text)
            {
                (low, has_separator) =
                    (None, has_separator || separators.contains(&self.separator));
                continue;
            }
            let from = low.take().filter(|_| character == b"-" && !text.rest.starts_with(b"]"));
            if from.is_some() {
                text.write(b"-");
                let high = text.character().filter(|_| !text.rest.is_empty());
                character = high.ok_or(status::UNCLOSED_CLASS)?;
            }
            if self.is_escape(character) {
                character = text.character().ok_or(status::UNCLOSED_CLASS)?;
            } else if from.is_some() && character == b"[" && text.rest.starts_with(b":") {
                return Err(status::CONVERT_SYNTAX);
            }
            match from {
                Some(from) if from > character => return Err(status::CONVERT_SYNTAX),
                Some(_) => {}
                None => low = Some(character),
            }
            has_separator |= (from.unwrap_or(character)..=character).contains(&separator);
            text.write_escaped(character, br"[]\-");
        }
    }
}

/// Copies a class such as `[:alpha:]`, whose `[` has been read, and gives the separators in it.
fn copy_named_class(text: &mut Rewriter<'_>) -> Option<&'static [u8]> {
    let rest = text.rest.strip_prefix(b":")?;
    let (after, (name, separators)) = CLASSES.iter().find_map(|class| {
        Some((rest.strip_prefix(class.0.as_bytes())?.strip_prefix(b":]")?, class))
    })?;
    text.rest = after;
    text.write(format!("[:{name}:]").as_bytes());
    Some(separators)
}
