//! What the command says on standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use pawl::{Error, Limit, PatternErrorKind};

/// The status after an error, as in grep.
pub const TROUBLE: u8 = 2;

/// Prints a message. Unlike `eprintln!`, it does not panic if standard error is closed.
pub fn complain(message: impl Display) {
    _ = io::stderr().write_all(format!("pawl: {message}\n").as_bytes());
}

/// Prints a message, and gives the status for it.
pub fn fail(message: impl Display) -> ExitCode {
    complain(message);
    ExitCode::from(TROUBLE)
}

/// An I/O error in the system's words, without Rust's "(os error 2)".
pub fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    text.split_once(" (os error ").map_or(text.as_str(), |(words, _)| words).to_owned()
}

/// An error of the library, for somebody who cannot call it.
pub fn describe_regex_error(error: &Error) -> String {
    match error {
        Error::Limit(limit) => describe_limit(*limit),
        Error::Pattern(fault) if matches!(fault.kind(), PatternErrorKind::Limit(_)) => {
            describe_refusal(fault.kind())
        }
        _ => error.to_string(),
    }
}

/// Why a pattern was refused, in one line.
pub fn describe_refusal(kind: &PatternErrorKind) -> String {
    match kind {
        PatternErrorKind::Limit(limit) => describe_limit(*limit),
        _ => kind.to_string(),
    }
}

/// What follows the semicolon in the library's message is advice about its Rust API.
fn describe_limit(limit: Limit) -> String {
    limit.to_string().split(';').next().unwrap_or_default().to_owned()
}

/// The message for a failure to write the output. A reader that has seen enough is no failure.
pub fn check_written(written: io::Result<()>) -> Result<(), String> {
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("write error: {}", describe(&error)))
        }
        _ => Ok(()),
    }
}
