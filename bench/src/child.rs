//! Runs one case in a copy of this program, capped in address space and wall-clock time.
#![expect(unsafe_code, reason = "the caps are system calls")]

use std::io::{self, Read, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, Stdio};
use std::ptr::null_mut;
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Result;

const ADDRESS_SPACE: libc::rlim_t = 4 << 30;

/// Why a child has no answer.
#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    TimedOut,
    /// It crashed, or ran out of address space.
    Died,
    /// It reported this error.
    Error(String),
}

impl std::fmt::Display for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Failure::TimedOut => "timed out",
            Failure::Died => "died",
            Failure::Error(message) => message,
        })
    }
}

/// Hands `question` to the hidden `command`. The outer error is for a child that cannot start.
pub fn ask<A: DeserializeOwned>(
    command: &str,
    question: &impl Serialize,
    time: Duration,
) -> Result<Result<A, Failure>> {
    let question = serde_json::to_vec(question)?;
    let mut child = Command::new(std::env::current_exe()?);
    child.arg(command).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    // SAFETY: `cap` makes only system calls, which is allowed between fork and exec.
    let mut child = unsafe { child.pre_exec(move || cap(time)) }.spawn()?;
    // A child that dies before it has read everything says so by its status.
    let _ = child.stdin.take().ok_or("the child has no input")?.write_all(&question);
    let output = child.wait_with_output()?;
    Ok(match output.status.signal() {
        Some(libc::SIGALRM) => Err(Failure::TimedOut),
        _ if !output.status.success() => Err(Failure::Died),
        _ => serde_json::from_slice::<Result<A, String>>(&output.stdout)?.map_err(Failure::Error),
    })
}

/// Both caps outlive `exec`, and the timer's signal ends the process.
fn cap(time: Duration) -> io::Result<()> {
    let space = libc::rlimit { rlim_cur: ADDRESS_SPACE, rlim_max: ADDRESS_SPACE };
    let timer = libc::itimerval {
        it_interval: libc::timeval { tv_sec: 0, tv_usec: 0 },
        it_value: libc::timeval { tv_sec: time.as_secs() as _, tv_usec: time.subsec_micros() as _ },
    };
    // SAFETY: both structures are live, and the old timer is not asked for.
    let is_capped = unsafe {
        libc::setrlimit(libc::RLIMIT_AS, &space) == 0
            && libc::setitimer(libc::ITIMER_REAL, &timer, null_mut()) == 0
    };
    if is_capped { Ok(()) } else { Err(io::Error::last_os_error()) }
}

/// The child's side of [`ask`].
pub fn serve<Q: DeserializeOwned, A: Serialize>(answer: fn(Q) -> Result<A>) -> Result<()> {
    let mut question = Vec::new();
    io::stdin().read_to_end(&mut question)?;
    let answer = answer(serde_json::from_slice(&question)?).map_err(|error| error.to_string());
    Ok(serde_json::to_writer(io::stdout(), &answer)?)
}
