//! Standard input and output, which fail if they were closed when the command started.
//!
//! Rust's runtime puts `/dev/null` in place of a closed stream before `main`. A filter would then
//! read nothing, or write to nobody, and call that success.

use std::io::{self, StdinLock, StdoutLock, Write};
use std::sync::atomic::AtomicI32;
use std::sync::atomic::Ordering::Relaxed;

/// For each of the two descriptors, the system's error for it, or 0.
static ERRORS: [AtomicI32; 2] = [const { AtomicI32::new(0) }; 2];

#[cfg(any(target_os = "linux", target_os = "freebsd"))]
#[expect(unsafe_code, reason = "only a constructor runs before the runtime does")]
#[used]
#[unsafe(link_section = ".init_array")]
static PROBE: extern "C" fn() = {
    extern "C" fn probe() {
        for (descriptor, error) in (0..).zip(&ERRORS) {
            // SAFETY: `F_GETFD` takes no pointer, and changes nothing.
            if unsafe { libc::fcntl(descriptor, libc::F_GETFD) } == -1 {
                error.store(libc::EBADF, Relaxed);
            }
        }
    }
    probe
};

fn check(descriptor: usize) -> io::Result<()> {
    match ERRORS[descriptor].load(Relaxed) {
        0 => Ok(()),
        code => Err(io::Error::from_raw_os_error(code)),
    }
}

pub fn input() -> io::Result<StdinLock<'static>> {
    check(0).map(|()| io::stdin().lock())
}

pub fn output() -> Output {
    Output(io::stdout().lock())
}

/// As in grep, a closed output is an error only once there is something to write.
pub struct Output(StdoutLock<'static>);

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        check(1).and_then(|()| self.0.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
