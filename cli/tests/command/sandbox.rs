//! A scratch directory to run the command in.

use std::fs::{self, File};
use std::io::{Seek, Write};
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

pub const PAWL: &str = env!("CARGO_BIN_EXE_pawl");

pub struct Sandbox(TempDir);

/// What a command printed, with invalid UTF-8 as `\xNN`, and its status.
#[derive(Debug, PartialEq)]
pub struct Run {
    pub out: String,
    pub err: String,
    pub status: i32,
}

impl Run {
    #[track_caller]
    pub fn is(&self, out: &str, err: &str, status: i32) {
        assert_eq!((&*self.out, &*self.err, self.status), (out, err, status));
    }

    /// It printed `out`, complained of nothing, and succeeded.
    #[track_caller]
    pub fn prints(&self, out: &str) {
        self.is(out, "", 0);
    }
}

impl Sandbox {
    pub fn new() -> Sandbox {
        Sandbox(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Sandbox {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    pub fn command(&self, program: &str, args: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(args).current_dir(&self.0).env("LC_ALL", "C.UTF-8");
        command.env_remove("GREP_COLOR").env_remove("GREP_COLORS");
        command
    }

    pub fn pawl(&self, args: &[&str]) -> Run {
        run(&mut self.command(PAWL, args), b"")
    }

    pub fn grep(&self, args: &[&str]) -> Run {
        self.pawl(&[&["grep"], args].concat())
    }
}

/// Runs `pawl grep` on `input`.
pub fn grep(args: &[&str], input: impl AsRef<[u8]>) -> Run {
    run(Sandbox::new().command(PAWL, &["grep"]).args(args), input.as_ref())
}

pub fn run(command: &mut Command, input: &[u8]) -> Run {
    let mut stdin: File = tempfile::tempfile().unwrap();
    stdin.write_all(input).and_then(|()| stdin.rewind()).unwrap();
    let output = command.stdin(stdin).output().unwrap();
    let text = |bytes: &[u8]| {
        bytes
            .utf8_chunks()
            .map(|it| it.valid().to_owned() + &it.invalid().escape_ascii().to_string())
            .collect()
    };
    Run {
        out: text(&output.stdout),
        err: text(&output.stderr),
        status: output.status.code().unwrap(),
    }
}
