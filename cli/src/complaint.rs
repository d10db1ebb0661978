//! What the command says on standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use pawl::{Error, PatternErrorKind};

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

/// An error of the library. A pattern that is over a limit is too large to quote.
pub fn describe_regex_error(error: &Error) -> String {
    match error {
        Error::Pattern(fault) if matches!(fault.kind(), PatternErrorKind::Limit(_)) => {
            fault.kind().to_string()
        }
        _ => error.to_string(),
    }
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
