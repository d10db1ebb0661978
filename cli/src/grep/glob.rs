//! Globs as `fnmatch` reads them for grep, with `{a,b}` besides, compiled to patterns.
//!
//! Every glob is valid. A `*` matches slashes too, and a bracket that is never closed is itself.

use std::fmt::Write;

use pawl::bytes::{Regex, RegexBuilder};

const CLASSES: &str = "alnum alpha blank cntrl digit graph lower print punct space upper xdigit";
const NOTHING: &str = "(?!)";

/// A glob that matches a whole name, or all of it after some slash.
pub struct Glob {
    /// For a name in UTF-8, if that is how characters are encoded.
    characters: Option<Regex>,
    bytes: Regex,
}

impl Glob {
    pub fn new(glob: &[u8], unicode: bool) -> Result<Glob, pawl::Error> {
        let compile = |units: Vec<char>, unicode: bool| {
            let whole = [false, true].map(|braces| translate(&units, braces)).join("|");
            let pattern = format!(r"(?s)(?:\A|/(?!/))(?:{whole})\z");
            RegexBuilder::new(&pattern).unicode(unicode).build()
        };
        let text = str::from_utf8(glob).ok().filter(|_| unicode);
        Ok(Glob {
            characters: text.map(|text| compile(text.chars().collect(), true)).transpose()?,
            bytes: compile(glob.iter().copied().map(char::from).collect(), false)?,
        })
    }

    pub fn matches(&self, name: &[u8]) -> bool {
        let characters = self.characters.as_ref().filter(|_| str::from_utf8(name).is_ok());
        // The pattern is linear and the name is valid for it, so there is always an answer.
        characters.unwrap_or(&self.bytes).is_match(name) == Ok(true)
    }
}

/// The pattern for `glob`. If `braces` are choices, they have to pair up.
fn translate(mut glob: &[char], braces: bool) -> String {
    let (mut pattern, mut depth) = (String::new(), 0);
    while let Some(&next) = glob.split_off_first() {
        match next {
            '*' => pattern += ".*",
            '?' => pattern += ".",
            '[' if let Some((class, rest)) = bracket(glob) => {
                (pattern, glob) = (pattern + &class, rest)
            }
            '{' if braces => (pattern, depth) = (pattern + "(?:", depth + 1),
            '}' if depth > 0 => (pattern, depth) = (pattern + ")", depth - 1),
            ',' if depth > 0 => pattern += "|",
            '\\' => write_literal(&mut pattern, *glob.split_off_first().unwrap_or(&next)),
            _ => write_literal(&mut pattern, next),
        }
    }
    if depth == 0 { pattern } else { NOTHING.into() }
}

fn write_literal(pattern: &mut String, c: char) {
    _ = write!(pattern, r"\x{{{:x}}}", u32::from(c));
}

/// The pattern for a bracket expression whose `[` has been read, and what follows it.
fn bracket(mut glob: &[char]) -> Option<(String, &[char])> {
    let is_negated = matches!(glob, ['!' | '^', ..]);
    glob = &glob[is_negated.into()..];
    let (mut members, mut is_first) = (String::new(), true);
    // An unknown class fails every character that no member before it has matched.
    let mut before_fault = None;
    while std::mem::take(&mut is_first) || *glob.first()? != ']' {
        if let Some((name, rest)) = named_class(glob) {
            if !CLASSES.split(' ').any(|known| known == name) {
                before_fault.get_or_insert(members.len());
            }
            (members, glob) = (format!("{members}[:{name}:]"), rest);
            continue;
        }
        let low = member(&mut glob)?;
        let mut high = low;
        if matches!(glob, ['-', next, ..] if *next != ']') {
            glob = &glob[1..];
            high = member(&mut glob)?;
        }
        if low <= high {
            write_literal(&mut members, low);
            members.push('-');
            write_literal(&mut members, high);
        }
    }
    members.truncate(before_fault.unwrap_or(members.len()));
    let class = match (is_negated, members.is_empty()) {
        (true, _) if before_fault.is_some() => NOTHING.into(),
        (false, true) => NOTHING.into(),
        (true, true) => ".".into(),
        (false, false) => format!("[{members}]"),
        (true, false) => format!("[^{members}]"),
    };
    Some((class, &glob[1..]))
}

fn member(glob: &mut &[char]) -> Option<char> {
    match *glob.split_off_first()? {
        '\\' => glob.split_off_first().copied(),
        c => Some(c),
    }
}

/// The name in a leading `[:name:]`, and what follows it.
fn named_class(glob: &[char]) -> Option<(String, &[char])> {
    let inside = glob.strip_prefix(&['[', ':'])?;
    let (name, rest) =
        inside.split_at(inside.iter().take_while(|c| c.is_ascii_lowercase()).count());
    Some((name.iter().collect(), rest.strip_prefix(&[':', ']'])?))
}
