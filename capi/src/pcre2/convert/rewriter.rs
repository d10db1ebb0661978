//! Reads a foreign pattern, and writes PCRE2's.

use crate::utf8::is_continuation;

pub struct Rewriter<'a> {
    /// What has not been read.
    pub rest: &'a [u8],
    pub output: Vec<u8>,
    is_utf: bool,
}

impl<'a> Rewriter<'a> {
    pub fn new(pattern: &'a [u8], is_utf: bool) -> Rewriter<'a> {
        Rewriter { rest: pattern, output: Vec::new(), is_utf }
    }

    /// Reads one character. Characters compare as their code points do.
    pub fn character(&mut self) -> Option<&'a [u8]> {
        let more = self.rest.iter().skip(1).take_while(|&&it| self.is_utf && is_continuation(it));
        self.rest.split_off(..1 + more.count())
    }

    /// Reads `expected`, if it is next.
    pub fn eat(&mut self, expected: &[u8]) -> bool {
        self.rest.strip_prefix(expected).map(|rest| self.rest = rest).is_some()
    }

    pub fn write(&mut self, text: &[u8]) {
        self.output.extend_from_slice(text);
    }

    /// Writes `character` so that it stands for itself outside a class.
    pub fn write_literal(&mut self, character: &[u8]) {
        self.write_escaped(character, br"\?*+|.^${}[]()");
    }

    /// Writes `character`, after a backslash if it is `special`.
    pub fn write_escaped(&mut self, character: &[u8], special: &[u8]) {
        if matches!(character, [byte] if special.contains(byte)) {
            self.write(br"\");
        }
        self.write(character);
    }
}
