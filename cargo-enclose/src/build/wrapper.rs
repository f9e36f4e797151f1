//! Stands between Cargo and rustc.

use super::flags::{CODEGEN, HARNESS};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::{env, fs, io};

/// This variable holds the build's folder, and tells this command that it is the wrapper.
pub const FOLDER: &str = "ENCLOSE_FOLDER";
/// The user's own wrapper, which still runs.
pub const OUTER: &str = "ENCLOSE_WRAPPER";
/// `#[proof]` exports its function if this is set, and puts it in the symbol.
const UNIT: &str = "ENCLOSE_UNIT";

/// Starts a file that stands for one that Cargo expects. The path of the rlib follows.
pub const STAND_IN: &str = "enclose built this as ";

/// The value that follows a flag, or that follows `prefix` in the argument after one.
fn value<'a>(args: &'a [OsString], flag: &str, prefix: &str) -> Option<&'a str> {
    args.windows(2)
        .filter(|pair| pair[0] == flag)
        .find_map(|pair| pair[1].to_str()?.strip_prefix(prefix))
}

/// Runs rustc, which is the first argument. Build scripts and macros are compiled as they are.
pub fn wrap(folder: &Path, args: &[OsString]) -> io::Result<ExitStatus> {
    let rustc = || {
        let mut words = env::var_os(OUTER).into_iter().chain(args.first().cloned());
        let mut command = Command::new(words.next().unwrap_or_default());
        command.args(words).env_remove(FOLDER);
        command
    };
    let args = args.get(1..).unwrap_or_default();
    let parts = (
        value(args, "--target", ""),
        value(args, "--crate-name", ""),
        value(args, "--out-dir", ""),
        value(args, "-C", "metadata="),
    );
    let (Some(_), Some(name), Some(out), Some(unit)) = parts else {
        return rustc().args(args).status();
    };

    let (mut command, mut rest) = (rustc(), args.iter());
    while let Some(arg) = rest.next() {
        let is_lto =
            |next: &OsString| next.to_str().is_some_and(|it| it == "lto" || it.starts_with("lto="));
        match arg.to_str() {
            Some("--crate-type") => _ = rest.next(),
            Some("-C") if rest.as_slice().first().is_some_and(is_lto) => _ = rest.next(),
            Some("--test") => _ = command.args(["--cfg", "test"]),
            _ => _ = command.arg(arg),
        }
    }
    let mut harness = OsString::from(format!("{HARNESS}="));
    harness.push(folder.join(format!("lib{HARNESS}.rlib")));
    command
        .args(CODEGEN)
        .args(["--crate-type=rlib", "-Clinker-plugin-lto", "--extern"])
        .arg(harness)
        .arg("-L")
        .arg(folder);
    if !args.iter().any(|arg| arg == "--cap-lints") {
        command.arg("--cap-lints=allow");
    }
    let status = command.env(UNIT, unit).status()?;

    let is_rlib =
        |pair: &[OsString]| pair[0] != "--crate-type" || pair[1] == "lib" || pair[1] == "rlib";
    if status.success()
        && !(value(args, "--crate-type", "").is_some() && args.windows(2).all(is_rlib))
    {
        let rlib = PathBuf::from(out).join(format!(
            "lib{name}{}.rlib",
            value(args, "-C", "extra-filename=").unwrap_or_default()
        ));
        let expected = rustc().args(args).arg("--print=file-names").output()?.stdout;
        for file in String::from_utf8_lossy(&expected)
            .lines()
            .map(|file| Path::new(out).join(file))
            .filter(|file| *file != rlib)
        {
            fs::write(file, format!("{STAND_IN}{}", rlib.display()))?;
        }
    }
    Ok(status)
}
