//! The time of each proof after the build, and the cost of reading a long module.
//!
//! `cargo bench -p cargo-enclose --bench proofs [-- FOLDER]` takes the proofs of the package in
//! that folder, or else those of the command's tests.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/command/package.rs"]
mod package;

use cargo_enclose::build::{Selection, build};
use cargo_enclose::command::prove_all;
use cargo_enclose::discover::{discover, read};
use cargo_enclose::prove::{Limits, Verdict};
use std::error::Error;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};
use std::{env, fs};

const LINES: usize = 430_000;
const TIMEOUT: Duration = Duration::from_secs(20);

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Vec::from_iter(env::args().skip(1).filter(|argument| argument != "--bench"));
    let folder = match &arguments[..] {
        [flag, module] if flag == "--read" => return time_reading(Path::new(module)),
        [folder] => PathBuf::from(folder),
        _ => {
            package::Package::library(
                "verdicts",
                include_str!("../tests/command/sources/verdicts.rs"),
            )
            .0
        }
    };
    env::set_current_dir(folder)?;
    let command = Path::new(env!("CARGO_BIN_EXE_cargo-enclose"));
    let build =
        build(&Selection { targets: vec![("lib", None)], ..Selection::default() }, command)?;
    let proofs = discover(&build, command, "")?.proofs;

    static NEVER: AtomicBool = AtomicBool::new(false);
    let mut times = Vec::new();
    prove_all(
        &proofs,
        &Limits { timeout: TIMEOUT, threads: 1, interrupted: &NEVER },
        |proof, verdict, time| {
            println!(
                "{:50}{:12}{:8.3} s",
                proof.description.name,
                verdict.name(),
                time.as_secs_f64()
            );
            times.push((time, matches!(verdict, Verdict::Refuted(_))));
        },
    );
    times.sort();
    for (which, with_refuted) in [("all", true), ("those not refuted", false)] {
        let times = Vec::from_iter(times.iter().filter(|it| with_refuted || !it.1).map(|it| it.0));
        println!(
            "median of {which}: {:.3?} ({} proofs)",
            times.get(times.len() / 2).unwrap_or(&Duration::ZERO),
            times.len()
        );
    }

    // A process of its own shows the memory.
    let long = Path::new(env!("CARGO_TARGET_TMPDIR")).join("long.ll");
    lengthen(&fs::read_to_string(&build.crates.first().ok_or("no proof")?.ir)?, &long)?;
    Command::new(env::current_exe()?).arg("--read").arg(long).status()?;
    Ok(())
}

/// Writes a module again and again, with other names each time.
fn lengthen(module: &str, path: &Path) -> std::io::Result<()> {
    let mut file = fs::File::create(path)?;
    let copies = 0..LINES.div_ceil(module.lines().count());
    copies
        .into_iter()
        .try_for_each(|copy| file.write_all(module.replace("@_", &format!("@_{copy}")).as_bytes()))
}

fn time_reading(path: &Path) -> Result<(), Box<dyn Error>> {
    let start = Instant::now();
    let (module, time) = (read(path)?, start.elapsed());
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))
        .map_or("not measured here", str::trim);
    assert!(module.has_usual_layout());
    let text = fs::read_to_string(path)?;
    println!(
        "reading {} lines, {} MB: {time:.3?}, peak memory {peak}",
        text.lines().count(),
        text.len() / 1_000_000
    );
    Ok(())
}
