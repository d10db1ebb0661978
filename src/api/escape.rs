//! Turns text into a pattern that matches it.

/// A pattern that matches exactly `text`. It can stand under `(?x)`, or inside a class.
///
/// Outside UTF mode that holds only for ASCII text, since the pattern is then read byte by byte.
///
/// ```
/// assert_eq!(pawl::escape("1+1 = 2?"), r"1\+1\ =\ 2\?");
/// ```
pub fn escape(text: &str) -> String {
    let mut pattern = String::with_capacity(text.len());
    // At the start of a class these would be taken for POSIX's `[:name:]` and `[=x=]`.
    if text.starts_with([':', '=']) {
        pattern.push('\\');
    }
    for c in text.chars() {
        if needs_escape(c) {
            pattern.push('\\');
        }
        pattern.push(c);
    }
    pattern
}

fn needs_escape(c: char) -> bool {
    // Beyond ASCII these are the characters that `(?x)` skips in UTF mode.
    regex_syntax::is_meta_character(c)
        || matches!(
            c,
            '\t'..='\r' | ' ' | '\u{85}' | '\u{200E}' | '\u{200F}' | '\u{2028}' | '\u{2029}'
        )
}
