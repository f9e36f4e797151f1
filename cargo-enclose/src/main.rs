//! `cargo enclose`. The same executable wraps rustc in its builds, and runs the real functions.

use cargo_enclose::arguments::Arguments;
use cargo_enclose::command::{Status, run};
use cargo_enclose::{build, real};
use std::path::Path;
use std::process::ExitCode;

fn main() -> ExitCode {
    let args = Vec::from_iter(std::env::args_os().skip(1));
    let outcome = match (&args[..], std::env::var_os(build::FOLDER)) {
        ([flag, library], _) if flag == real::SERVE => real::serve(Path::new(library)).map(|()| 0),
        (_, Some(folder)) => build::wrap(Path::new(&folder), &args)
            .map(|status| u8::from(!status.success()))
            .map_err(Into::into),
        _ => run(&Arguments::from(&args)).map(|status| status as u8).map_err(Into::into),
    };
    ExitCode::from(outcome.unwrap_or_else(|error| {
        eprintln!("error: {error}");
        Status::BadInput as u8
    }))
}
