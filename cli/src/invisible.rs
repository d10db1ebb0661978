//! Characters in a rule that must match though its author cannot see them, as editors and pasting
//! leave them.

use std::fmt;

use crate::rules::Rule;

/// Something unseen, at a byte offset in a rule.
pub struct Invisible {
    pub offset: usize,
    /// `None` for white space at the end.
    character: Option<char>,
}

/// For each rule of a file in turn, the first such thing in it.
pub fn find(rules: &[Rule]) -> impl Iterator<Item = Option<Invisible>> {
    let mut padding = Padding::default();
    rules.iter().for_each(|rule| padding.add(rule));
    rules.iter().map(move |rule| in_rule(rule, padding.is_everywhere()))
}

/// Finds the first such thing in a file whose rules come one by one, and its line.
#[derive(Default)]
pub struct First {
    padding: Padding,
    /// If a space at the end is meant, and if it is not.
    found: [Option<(usize, Invisible)>; 2],
}

impl First {
    pub fn add(&mut self, rule: &Rule) {
        self.padding.add(rule);
        for (found, padded) in self.found.iter_mut().zip([false, true]) {
            if found.is_none() && !(padded && self.padding.has_gap) {
                *found = in_rule(rule, padded).map(|invisible| (rule.written.line, invisible));
            }
        }
    }

    pub fn get(&self) -> Option<&(usize, Invisible)> {
        self.found[usize::from(self.padding.is_everywhere())].as_ref()
    }
}

/// Real rules often end in one space and mean it, but not all the rules of a file.
#[derive(Clone, Copy, Default)]
struct Padding {
    rules: usize,
    has_gap: bool,
}

impl Padding {
    fn add(&mut self, rule: &Rule) {
        self.rules += 1;
        self.has_gap |= !rule.written.pattern.ends_with(b" ");
    }

    fn is_everywhere(self) -> bool {
        self.rules > 2 && !self.has_gap
    }
}

fn in_rule(Rule { written: rule, is_delimited, .. }: &Rule, padded: bool) -> Option<Invisible> {
    // In JSON a control character is spelled out.
    let is_unseen = |c: char| is_invisible(c) && (rule.column.is_some() || !c.is_control());
    let pattern = str::from_utf8(&rule.pattern).ok()?;
    if let Some((offset, c)) = pattern.char_indices().find(|&(_, c)| is_unseen(c)) {
        return Some(Invisible { offset, character: Some(c) });
    }
    let offset = pattern.trim_end_matches([' ', '\t']).len();
    match &pattern[offset..] {
        _ if *is_delimited => None,
        "" => None,
        " " if !padded => None,
        _ => Some(Invisible { offset, character: None }),
    }
}

fn is_invisible(c: char) -> bool {
    c != '\t' && c.is_control() || matches!(c, '\u{A0}' | '\u{200B}' | '\u{FEFF}') || is_accent(c)
}

/// With the letter before it, it looks like the single character that most text has instead.
fn is_accent(c: char) -> bool {
    matches!(c, '\u{300}'..='\u{36F}')
}

impl Invisible {
    /// How to write it so that it shows.
    pub fn remedy(&self) -> String {
        match self.character {
            Some(c) => format!("if it is meant, write \\x{{{:x}}}", u32::from(c)),
            None => "if that is meant, write [ ] or \\t".into(),
        }
    }
}

impl fmt::Display for Invisible {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.character {
            Some(c) if is_accent(c) => {
                write!(f, "U+{:04X} is an accent apart from its letter", u32::from(c))
            }
            Some(c) => write!(f, "U+{:04X} is invisible", u32::from(c)),
            None => f.write_str("the rule ends in white space"),
        }
    }
}
