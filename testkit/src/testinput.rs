//! Reads the `testinput` files of PCRE2's test suite, which are scripts for `pcre2test`.
//!
//! A pattern between delimiters is followed by its modifiers, then by one subject a line up to a
//! blank line. A line with a modifier that a [`Pattern`] or a [`Search`] cannot express is skipped.

use crate::case::{Pattern, Search, Task};
use crate::flags::{Flag, MatchFlag};

/// Modifiers that change what `pcre2test` prints, and not what it finds.
#[rustfmt::skip]
const FOR_DISPLAY: &[&str] = &[
    "", "I", "B", "info", "bincode", "fullbincode", "debug", "mark", "aftertext", "allaftertext", "allcaptures",
    "allusedtext", "startchar", "no_jit", "jit", "jitstack", "copy", "get", "getall", "callout_info", "memory",
    "framesize", "ovector",
];

/// The usable part of one file.
#[derive(Debug, Default)]
pub struct Script {
    /// Each pattern with its searches.
    pub tests: Vec<(Pattern, Vec<Search>)>,
    /// How many patterns were skipped, with all their subjects.
    pub skipped_patterns: usize,
    /// How many subjects of the other patterns were skipped.
    pub skipped_subjects: usize,
}

/// Reads the text of one file.
pub fn read(mut text: &[u8]) -> Script {
    let mut script = Script::default();
    let (mut pattern_defaults, mut subject_defaults) = (Vec::new(), Vec::new());
    while let Some(&first) = text.first() {
        if first == b'#' || first.is_ascii_whitespace() {
            let line = String::from_utf8_lossy(take_line(&mut text));
            match line.split_once(' ').unwrap_or((&line, "")) {
                ("#pattern", list) => update(&mut pattern_defaults, list),
                ("#subject", list) => update(&mut subject_defaults, list),
                ("#forbid_utf", _) => update(&mut pattern_defaults, "never_utf,never_ucp"),
                _ => {}
            }
            continue;
        }
        let source = take_pattern(&mut text);
        let mut modifiers = pattern_defaults.clone();
        update(&mut modifiers, &String::from_utf8_lossy(take_line(&mut text)));
        let lines =
            std::iter::from_fn(|| Some(take_line(&mut text)).filter(|line| !line.is_empty()));
        let lines: Vec<&[u8]> =
            lines.filter(|line| *line != br"\=" && !line.starts_with(br"\= ")).collect();

        let Some((pattern, mut inherited)) = pattern(source, modifiers) else {
            script.skipped_patterns += 1;
            continue;
        };
        inherited.extend_from_slice(&subject_defaults);
        let utf =
            pattern.flags.iter().any(|flag| matches!(flag, Flag::Utf | Flag::MatchInvalidUtf))
                || pattern.text.starts_with(b"(*UTF");
        let searches: Vec<Search> =
            lines.iter().filter_map(|line| search(line, utf, &inherited)).collect();
        script.skipped_subjects += lines.len() - searches.len();
        script.tests.push((pattern, searches));
    }
    script
}

fn take_line<'a>(text: &mut &'a [u8]) -> &'a [u8] {
    let end = text.iter().position(|&byte| byte == b'\n').map_or(text.len(), |at| at + 1);
    text.split_off(..end).unwrap_or_default().trim_ascii()
}

/// Takes a pattern and both its delimiters. A backslash after the second belongs to the pattern.
fn take_pattern(text: &mut &[u8]) -> Vec<u8> {
    let mut end = 1;
    while end < text.len() && text[end] != text[0] {
        end += if text[end] == b'\\' { 2 } else { 1 };
    }
    let mut pattern = text[1..end.min(text.len())].to_vec();
    *text = text.get(end + 1..).unwrap_or_default();
    if let Some(rest) = text.strip_prefix(b"\\") {
        pattern.push(b'\\');
        *text = rest;
    }
    pattern
}

/// Applies a comma-separated `list` to `modifiers`, spelling out the abbreviations.
fn update(modifiers: &mut Vec<String>, list: &str) {
    for item in list.split(',').map(str::trim) {
        if let Some(removed) = item.strip_prefix('-') {
            modifiers.retain(|modifier| modifier != removed);
        } else if item.chars().all(|letter| "BIgimnrsx".contains(letter)) {
            modifiers
                .extend(item.replace("xx", "X").chars().map(|letter| spell(&letter.to_string())));
        } else {
            modifiers.push(spell(item));
        }
    }
}

fn spell(modifier: &str) -> String {
    let name = match modifier {
        "g" => "global",
        "i" => "caseless",
        "m" => "multiline",
        "n" => "no_auto_capture",
        "r" => "caseless_restrict",
        "s" => "dotall",
        "x" => "extended",
        "X" => "extended_more",
        "ps" => "partial_soft",
        "ph" => "partial_hard",
        _ if modifier.starts_with("newline=") || modifier.starts_with("bsr=") => {
            &modifier.to_lowercase()
        }
        _ => modifier,
    };
    name.to_string()
}

/// The pattern, and the modifiers that it passes on to its subjects.
fn pattern(mut text: Vec<u8>, modifiers: Vec<String>) -> Option<(Pattern, Vec<String>)> {
    let (mut flags, mut inherited) = (Vec::new(), Vec::new());
    for modifier in modifiers {
        match modifier.parse() {
            Ok(flag) => flags.push(flag),
            Err(_) if modifier == "hex" => text = unhex(&text)?,
            Err(_) => inherited.push(modifier),
        }
    }
    configure(Search::default(), &inherited)?;
    Some((Pattern { text, flags }, inherited))
}

/// Reads pairs of hexadecimal digits, and quoted text.
fn unhex(mut text: &[u8]) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    loop {
        text = text.trim_ascii_start();
        match *text {
            [] => return Some(bytes),
            [quote @ (b'"' | b'\''), ..] => {
                text = &text[1..];
                bytes.extend(take_until(&mut text, quote)?);
            }
            _ => bytes.push(take_number(&mut text, 16, 2)? as u8),
        }
    }
}

fn search(line: &[u8], utf: bool, inherited: &[String]) -> Option<Search> {
    let (mut text, mut subject) = (line, Vec::new());
    let mut modifiers = inherited.to_vec();
    while !text.is_empty() {
        if let Some(list) = text.strip_prefix(br"\=") {
            update(&mut modifiers, str::from_utf8(list).ok()?);
            break;
        }
        subject.extend(take_piece(&mut text, utf)?);
    }
    configure(Search { task: Task::First, ..Search::new(subject) }, &modifiers)
}

fn configure(mut search: Search, modifiers: &[String]) -> Option<Search> {
    let all = modifiers.iter().any(|modifier| modifier == "global");
    for modifier in modifiers {
        match modifier.split_once('=').unwrap_or((modifier, "")) {
            ("offset", offset) => search.start = offset.parse().ok()?,
            // A leading number in brackets is the size of an output buffer.
            ("replace", template) if !template.starts_with('[') => {
                search.task = Task::Replace { template: template.into(), all };
            }
            (name, _) if name == "global" || FOR_DISPLAY.contains(&name) => {}
            (name, _) => search.flags.push(name.parse::<MatchFlag>().ok()?),
        }
    }
    if all && search.task == Task::First {
        search.task = Task::All;
    }
    (search.task == Task::First || !search.is_partial()).then_some(search)
}

/// Takes one byte or one escape of a subject.
fn take_piece(text: &mut &[u8], utf: bool) -> Option<Vec<u8>> {
    let byte = *text.split_off_first()?;
    if byte != b'\\' {
        return Some(vec![byte]);
    }
    if text.first().is_some_and(u8::is_ascii_digit) {
        return encode(take_number(text, 8, 3)?, utf);
    }
    let Some(&escape) = text.split_off_first() else { return Some(Vec::new()) };
    let braced = |text: &mut &[u8], opener: &[u8], radix| {
        *text = text.strip_prefix(opener)?;
        take_number(&mut take_until(text, b'}')?, radix, 11)
    };
    match escape {
        b'x' if text.starts_with(b"{") => encode(braced(text, b"{", 16)?, utf),
        b'x' => encode(take_number(text, 16, 2)?, false),
        b'o' => encode(braced(text, b"{", 8)?, utf),
        b'N' => encode(braced(text, b"{U+", 16)?, true),
        b'[' => {
            let unit = search(take_until(text, b']')?, utf, &[])?.subject;
            Some(unit.repeat(braced(text, b"{", 10)? as usize))
        }
        _ => match b"abefnrtv".iter().position(|&letter| letter == escape) {
            Some(index) => Some(vec![b"\x07\x08\x1B\x0C\n\r\t\x0B"[index]]),
            None => (!escape.is_ascii_alphanumeric()).then(|| vec![escape]),
        },
    }
}

fn encode(value: u32, utf: bool) -> Option<Vec<u8>> {
    if utf {
        Some(char::from_u32(value)?.to_string().into())
    } else {
        Some(vec![value.try_into().ok()?])
    }
}

/// Takes the text up to `end`, and drops `end`.
fn take_until<'a>(text: &mut &'a [u8], end: u8) -> Option<&'a [u8]> {
    let len = text.iter().position(|&byte| byte == end)?;
    Some(&text.split_off(..=len)?[..len])
}

fn take_number(text: &mut &[u8], radix: u32, most_digits: usize) -> Option<u32> {
    let len =
        text.iter().take(most_digits).take_while(|&&byte| char::from(byte).is_digit(radix)).count();
    u32::from_str_radix(str::from_utf8(text.split_off(..len)?).ok()?, radix).ok()
}
