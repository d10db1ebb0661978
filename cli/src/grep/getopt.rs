//! Respells a command line so that clap reads it as GNU grep's `getopt` would.
//!
//! The two differ in three ways. To grep, a run of digits such as `-12` is `--context=12`; the
//! value in `-e=x` is `=x`; and the word after an option that needs a value is that value, even if
//! it starts with a hyphen.

use std::ffi::OsString;

use clap::{Arg, Command};

/// `words` with each short option on its own, and each value joined to its option by `=`.
pub fn respell(grep: &Command, mut words: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut respelled = Vec::new();
    while let Some(word) = words.next() {
        if word == "--" {
            respelled.push(word);
            break;
        }
        // What is not understood here is left for clap to accept or to complain of.
        let Some(Options { options, awaits_value }) = word.to_str().and_then(|it| split(grep, it))
        else {
            respelled.push(word);
            continue;
        };
        respelled.extend(options.into_iter().map(OsString::from));
        if awaits_value && let Some((option, value)) = respelled.last_mut().zip(words.next()) {
            option.push("=");
            option.push(value);
        }
    }
    respelled.extend(words);
    respelled
}

/// The options in one word.
struct Options {
    options: Vec<String>,
    /// The last of them takes the next word as its value.
    awaits_value: bool,
}

fn split(grep: &Command, word: &str) -> Option<Options> {
    match word.strip_prefix("--") {
        Some(name) => {
            let awaits_value = needs_value(long_option(grep, name)?);
            Some(Options { options: vec![word.into()], awaits_value })
        }
        None => split_letters(grep, word.strip_prefix('-').filter(|rest| !rest.is_empty())?),
    }
}

fn split_letters(grep: &Command, mut rest: &str) -> Option<Options> {
    let mut options = Vec::new();
    while let Some(letter) = rest.chars().next() {
        if letter.is_ascii_digit() {
            let number;
            (number, rest) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
            options.push(format!("--context={number}"));
            continue;
        }
        rest = &rest[letter.len_utf8()..];
        if !needs_value(short_option(grep, letter)?) {
            options.push(format!("-{letter}"));
        } else if rest.is_empty() {
            options.push(format!("-{letter}"));
            return Some(Options { options, awaits_value: true });
        } else {
            options.push(format!("-{letter}={rest}"));
            break;
        }
    }
    Some(Options { options, awaits_value: false })
}

fn short_option(grep: &Command, letter: char) -> Option<&Arg> {
    grep.get_arguments().find(|option| {
        let aliases = option.get_all_short_aliases().into_iter().flatten();
        aliases.chain(option.get_short()).any(|short| short == letter)
    })
}

/// The option of this name, or else one whose name starts so.
fn long_option<'c>(grep: &'c Command, name: &str) -> Option<&'c Arg> {
    let find = |fits: &dyn Fn(&str) -> bool| {
        grep.get_arguments().find(|option| {
            option.get_all_aliases().into_iter().flatten().chain(option.get_long()).any(fits)
        })
    };
    find(&|long| long == name).or_else(|| find(&|long| long.starts_with(name)))
}

fn needs_value(option: &Arg) -> bool {
    option.get_action().takes_values() && !option.is_require_equals_set()
}
