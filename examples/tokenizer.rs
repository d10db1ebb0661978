//! Splits source text into tokens with one pattern, whose named groups are the kinds of token.
//!
//! ```text
//! cargo run --example tokenizer -- 'total = price * 1.08 /* tax */ + "n/a"'
//! ```

use std::process::ExitCode;

use pawl::{Input, RegexBuilder};

const SAMPLE: &str = r#"total = round(price * 1.08) /* tax */ + "n/a""#;

// `\K` drops the space before a token, and look-ahead tells a call from a variable.
const TOKEN: &str = r#"
    \s*+ \K
    (?: (?<comment>  /\* (?s:.*?) \*/ )
      | (?<number>   \d++ (?: \. \d++ )?+ (?! \w ) )
      | (?<string>   " (?: [^"\\]++ | \\. )*+ " )
      | (?<function> [\p{L}_] \w*+ (?= \s*+ \( ) )
      | (?<name>     [\p{L}_] \w*+ )
      | (?<operator> [-+*/=<>(),;] )
    )"#;

/// The kind and the text of each token.
fn tokenize(source: &str) -> Result<Vec<(String, &str)>, Box<dyn std::error::Error>> {
    let token = RegexBuilder::new(TOKEN).ignore_whitespace(true).require_linear(true).build()?;
    let kinds: Vec<_> = token.capture_names().collect();

    // Each match is anchored at the end of the last, so nothing is skipped unseen. One search and
    // one buffer serve them all.
    let mut search = token.search(Input::new(source).anchored(true));
    let mut groups = token.capture_locations();
    let (mut tokens, mut end) = (Vec::new(), 0);
    while let Some(found) = search.captures_read(&mut groups)? {
        let kind = kinds.iter().zip(groups.iter()).find_map(|(name, span)| span.and(*name));
        tokens.push((kind.unwrap_or_default().to_owned(), found.as_str()));
        end = found.end();
    }
    match source[end..].trim_start() {
        "" => Ok(tokens),
        rest => Err(format!("no token starts at byte {}", source.len() - rest.len()).into()),
    }
}

fn main() -> ExitCode {
    let source = std::env::args().nth(1).unwrap_or_else(|| SAMPLE.into());
    match tokenize(&source) {
        Ok(tokens) => {
            tokens.iter().for_each(|(kind, text)| println!("{kind:9} {text}"));
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

#[test]
fn names_each_token() {
    let tokens = tokenize(r#"f (π, 1.5) /* * */ "a\"b" "#).unwrap();
    let tokens: Vec<_> = tokens.iter().map(|(kind, text)| format!("{kind} {text}")).collect();
    let expected = r#"function f|operator (|name π|operator ,|number 1.5|operator )|comment /* * */|string "a\"b""#;
    assert_eq!(tokens.join("|"), expected);
}

#[test]
fn stops_at_what_is_no_token() {
    assert_eq!(tokenize("a = 1x").unwrap_err().to_string(), "no token starts at byte 4");
}
