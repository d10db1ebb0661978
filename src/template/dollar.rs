//! Splits a template in the style of the regex crate: `$1`, `$name`, `${name}` and `$$`.
//!
//! No such template is invalid. A `$` that begins no reference stands for itself.

use std::ops::Range;

use memchr::{memchr, memrchr};

/// A stretch of a template.
#[derive(Clone, Debug, Eq, PartialEq)]
pub(crate) enum Piece<'t> {
    /// These bytes of the template, as they are.
    Text(Range<usize>),
    Number(usize),
    Name(&'t str),
}

/// The pieces of `template`, in time linear in its length.
pub(crate) fn pieces(template: &[u8]) -> impl Iterator<Item = Piece<'_>> {
    // Past the last `}` no search for one is made, or `${${${...` would be quadratic.
    let braces_end = memrchr(b'}', template).map_or(0, |last| last + 1);
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = at;
        let (piece, len) = match &template[start..] {
            [] => return None,
            [b'$', b'$', ..] => (Piece::Text(start..start + 1), 2),
            [b'$', b'{', rest @ ..] if start < braces_end => {
                let len = memchr(b'}', rest)?;
                (reference(&rest[..len]), len + 3)
            }
            [b'$', rest @ ..] if rest.first().is_some_and(is_name_byte) => {
                let len = rest.iter().take_while(|byte| is_name_byte(byte)).count();
                (reference(&rest[..len]), len + 1)
            }
            [_, rest @ ..] => {
                let len = 1 + memchr(b'$', rest).unwrap_or(rest.len());
                (Piece::Text(start..start + len), len)
            }
        };
        at += len;
        Some(piece)
    })
}

fn is_name_byte(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || *byte == b'_'
}

fn reference(name: &[u8]) -> Piece<'_> {
    // No group has the empty name, which therefore stands in for one that is not UTF-8.
    let name = str::from_utf8(name).unwrap_or_default();
    name.parse().map_or(Piece::Name(name), Piece::Number)
}
