//! The `enclose` command, run as a user runs it.

mod input;
mod optima;
mod pavings;
mod plots;
mod results;
mod rocq;
mod systems;
#[cfg(unix)]
mod terminal;
mod warnings;

use serde_json::Value;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

/// Plain intervals never close the gap here, so only a budget or an interrupt ends the search.
const ENDLESS: [&str; 4] = [
    "x in 0..3, y in 0..3, z in 0..3 => sin(x*y + z)^2 + cos(x*y + z)^2",
    "--method=interval",
    "--max-boxes=1e15",
    "--threads=1",
];

#[derive(Debug)]
struct Run {
    status: i32,
    out: String,
    err: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let [out, err] = [output.stdout, output.stderr].map(|s| String::from_utf8(s).unwrap());
        Self { status: output.status.code().expect("no death by a signal"), out, err }
    }
}

impl Run {
    #[track_caller]
    fn json(&self) -> Value {
        assert_eq!(self.out.lines().count(), 1, "{self:?}");
        serde_json::from_str(&self.out).unwrap()
    }

    #[track_caller]
    fn assert_refused(&self, words: &str) {
        assert!(self.status == 2 && self.out.is_empty() && self.err.contains(words), "{self:?}");
    }
}

fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_enclose"));
    command.args(arguments).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn run(arguments: &[&str]) -> Run {
    command(arguments).output().unwrap().into()
}

fn json(arguments: &[&str]) -> Value {
    run(&[&["--json"], arguments].concat()).json()
}

/// Runs with `--json`, and with these bytes on standard input.
fn feed(bytes: &[u8]) -> Run {
    let mut child = command(&["--json", "--file", "-"]).stdin(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(bytes).unwrap();
    child.wait_with_output().unwrap().into()
}

/// An empty folder for one test.
fn folder(name: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    if path.exists() {
        fs::remove_dir_all(&path).unwrap();
    }
    fs::create_dir_all(&path).unwrap();
    path
}
