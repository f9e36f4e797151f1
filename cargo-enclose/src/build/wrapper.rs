//! Stands between Cargo and rustc.

use super::flags::{CODEGEN, EXECUTABLE, HARNESS, LIBRARY};
use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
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
    let args = &expanded(args.get(1..).unwrap_or_default())?;
    let parts = (
        value(args, "--target", ""),
        value(args, "--crate-name", ""),
        value(args, "--out-dir", ""),
        value(args, "-C", "metadata="),
    );
    let (Some(_), Some(name), Some(out), Some(unit)) = parts else {
        return rustc().args(args).status();
    };

    let (args, mut command) = (&without_lto(args), rustc());
    let types = Vec::from_iter(
        args.windows(2).filter(|pair| pair[0] == "--crate-type").map(|pair| &pair[1]),
    );
    let is_rlib = !types.is_empty() && types.iter().all(|&it| it == "lib" || it == "rlib");
    let mut rest = args.iter();
    while let Some(arg) = rest.next() {
        match arg.to_str() {
            Some("--crate-type") => _ = rest.next(),
            Some("--test") => _ = command.args(["--cfg", "test"]),
            _ => _ = command.arg(arg),
        }
    }
    let mut harness = OsString::from(format!("{HARNESS}="));
    harness.push(folder.join(format!("lib{HARNESS}.rlib")));
    command.args(CODEGEN).args(LIBRARY).args(if is_rlib { &[] } else { EXECUTABLE });
    command.arg("--extern").arg(harness).arg("-L").arg(folder).env(UNIT, unit);
    if !args.iter().any(|arg| arg.to_string_lossy().starts_with("--cap-lints")) {
        command.arg("--cap-lints=allow");
    }
    let status = command.status()?;
    if is_rlib || !status.success() {
        return Ok(status);
    }

    let suffix = value(args, "-C", "extra-filename=").unwrap_or_default();
    let rlib = Path::new(out).join(format!("lib{name}{suffix}.rlib"));
    let expected =
        rustc().args(args).arg("--print=file-names").stderr(Stdio::inherit()).output()?;
    for file in
        String::from_utf8_lossy(&expected.stdout).lines().map(|file| Path::new(out).join(file))
    {
        if file != rlib {
            fs::write(file, format!("{STAND_IN}{}", rlib.display()))?;
        }
    }
    Ok(expected.status)
}

/// Cargo passes a long command line as `@file`, with an argument on each line.
fn expanded(args: &[OsString]) -> io::Result<Vec<OsString>> {
    let mut all = Vec::new();
    for arg in args {
        match arg.to_str().and_then(|arg| arg.strip_prefix('@')) {
            Some(file) => all.extend(fs::read_to_string(file)?.lines().map(OsString::from)),
            None => all.push(arg.clone()),
        }
    }
    Ok(all)
}

/// Only the driver is linked.
fn without_lto(args: &[OsString]) -> Vec<OsString> {
    let is_lto = |arg: &str| arg == "lto" || arg.starts_with("lto=");
    let mut kept: Vec<OsString> = Vec::new();
    for arg in args {
        let text = arg.to_string_lossy();
        if kept.pop_if(|last| last == "-C" && is_lto(&text)).is_none()
            && !text.strip_prefix("-C").is_some_and(is_lto)
        {
            kept.push(arg.clone());
        }
    }
    kept
}
