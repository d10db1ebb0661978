//! The real engine of a dialect, as a co-process. The scripts are in `testkit/models`.

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use pawl::Dialect;
use serde_json::Value;

/// A running model.
pub struct Model {
    child: Child,
    responses: BufReader<ChildStdout>,
}

impl Model {
    /// Starts the model of `dialect`. `PAWL_MODELS` names the prefix where Node 24 and Oniguruma
    /// 6.9.10 are installed, and `python3` must be CPython 3.11.
    pub fn start(dialect: Dialect) -> Model {
        let prefix = || PathBuf::from(std::env::var_os("PAWL_MODELS").expect("PAWL_MODELS is set"));
        let script = |name| Path::new(env!("CARGO_MANIFEST_DIR")).join("models").join(name);
        let (program, arguments) = match dialect {
            Dialect::Ecmascript => (prefix().join("bin/node"), vec![script("ecmascript.js")]),
            Dialect::Oniguruma => {
                ("python3".into(), vec![script("oniguruma.py"), prefix().join("lib/libonig.so")])
            }
            Dialect::Python => ("python3".into(), vec![script("cpython.py")]),
            _ => panic!("{dialect} has no model here"),
        };
        let mut command = Command::new(&program);
        let child = command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child = child.unwrap_or_else(|error| panic!("{}: {error}", program.display()));
        let responses = BufReader::new(child.stdout.take().expect("it is piped"));
        Model { child, responses }
    }

    /// The responses to a few batch requests, all of which must fit in a pipe.
    pub fn ask(&mut self, requests: &[Value]) -> Vec<Value> {
        let lines: String = requests.iter().map(|request| format!("{request}\n")).collect();
        let input = self.child.stdin.as_mut().expect("it is piped");
        input.write_all(lines.as_bytes()).expect("the model is running");
        let mut read = |request: &Value| {
            let mut line = String::new();
            let response =
                self.responses.read_line(&mut line).ok().and(serde_json::from_str(&line).ok());
            response.unwrap_or_else(|| panic!("the model stopped at {request}"))
        };
        requests.iter().map(&mut read).collect()
    }
}

impl Drop for Model {
    fn drop(&mut self) {
        // Waiting closes its input, at which it ends.
        _ = self.child.wait();
    }
}
