//! Random cases in a dialect: nested patterns for its semantics, and jumbles for its syntax.

use pawl::Dialect;
use quickcheck::Gen;

use super::case::Case;
use super::vocabulary::{COMMON, RARE_CHARS, TEMPLATE_PIECES, Vocabulary};
use crate::case::{Search, Task};

const SEARCHES: usize = 4;

/// A random case.
pub fn random_case(source: &mut Gen, dialect: Dialect) -> Case {
    let mut writer = Writer { source, own: Vocabulary::of(dialect), uses_rare_chars: false };
    writer.uses_rare_chars = writer.one_in(3);
    let is_jumble = writer.one_in(4);
    let pattern = match is_jumble {
        true => writer.several(7, |writer| writer.pick(|words| words.scraps).into()),
        false => writer.alternation(3),
    };
    let is_python = dialect == Dialect::Python;
    let search = |index| {
        let subject = writer.subject(if is_jumble { &pattern } else { "" }, index);
        let task = if is_python && index == 0 { writer.replacement() } else { Task::All };
        Search { task, ..Search::new(subject) }
    };
    let searches = (0..SEARCHES).map(search).collect();
    let flags = writer.pick(|words| words.flags).replace('-', "");
    Case { dialect, pattern, flags, is_bytes: is_python && writer.one_in(8), searches }
}

struct Writer<'a> {
    source: &'a mut Gen,
    own: &'static Vocabulary,
    uses_rare_chars: bool,
}

impl Writer<'_> {
    fn below(&mut self, bound: usize) -> usize {
        *self.source.choose(&Vec::from_iter(0..bound)).expect("the bound is above zero")
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    fn pick(&mut self, list: fn(&Vocabulary) -> &'static str) -> &'static str {
        let words: Vec<_> =
            [&COMMON, self.own].map(list).iter().flat_map(|l| l.split_whitespace()).collect();
        words[self.below(words.len())]
    }

    fn char_of(&mut self, text: &str) -> String {
        text.chars().nth(self.below(text.chars().count())).into_iter().collect()
    }

    /// From one to `most` pieces.
    fn several(&mut self, most: usize, mut piece: impl FnMut(&mut Self) -> String) -> String {
        (0..=self.below(most)).map(|_| piece(self)).collect()
    }

    fn alternation(&mut self, depth: u32) -> String {
        let mut text = self.branch(depth);
        while self.one_in(4) {
            text = format!("{text}|{}", self.branch(depth));
        }
        text
    }

    fn branch(&mut self, depth: u32) -> String {
        if self.one_in(12) { String::new() } else { self.several(3, |writer| writer.item(depth)) }
    }

    fn item(&mut self, depth: u32) -> String {
        let atom = match self.below(20) {
            0 | 1 => return self.pick(|words| words.assertions).into(),
            2 if self.one_in(2) => self.pick(|words| words.references).into(),
            3..10 if depth > 0 => {
                format!("{}{})", self.pick(|words| words.openers), self.alternation(depth - 1))
            }
            10..13 if self.uses_rare_chars => {
                let members =
                    self.several(4, |writer| writer.pick(|words| words.class_members).into());
                format!("[{}{members}]", if self.one_in(3) { "^" } else { "" })
            }
            13..16 if self.uses_rare_chars => self.char_of(RARE_CHARS),
            _ if self.uses_rare_chars => self.pick(|words| words.atoms).into(),
            _ => self.char_of("aaabbc."),
        };
        let is_look_around = ["(?=", "(?!", "(?<=", "(?<!"].iter().any(|it| atom.starts_with(it));
        match self.one_in(if is_look_around { 20 } else { 2 }) {
            true => atom + self.pick(|words| words.quantifiers),
            false => atom,
        }
    }

    /// A subject. That of a jumble is made from the pattern, since much of it stands for itself.
    fn subject(&mut self, jumble: &str, index: usize) -> String {
        if !jumble.is_empty() && index > 1 {
            return if index == 2 { jumble.into() } else { jumble.replace('\\', "") };
        }
        let letter = |writer: &mut Self| match writer.uses_rare_chars && writer.one_in(2) {
            _ if !jumble.is_empty() && writer.one_in(2) => writer.char_of(jumble),
            true => writer.char_of(RARE_CHARS),
            false => writer.char_of("aaaabbbcA1\n"),
        };
        if self.one_in(20) { String::new() } else { self.several(8, letter) }
    }

    fn replacement(&mut self) -> Task {
        let pieces: Vec<_> = TEMPLATE_PIECES.split_whitespace().collect();
        let template = self.several(3, |writer| pieces[writer.below(pieces.len())].into());
        Task::Replace { template: template.into(), all: !self.one_in(4) }
    }
}
