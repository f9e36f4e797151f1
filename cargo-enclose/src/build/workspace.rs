//! The steps of a build.

use super::cargo::{Built, Selection, compile, metadata};
use super::link::{Compiler, Linked, failed, key, symbols};
use std::collections::BTreeSet;
use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};

pub struct Build {
    pub crates: Vec<Linked>,
    /// What the paths of source files start from.
    pub root: PathBuf,
    /// No other run changes the libraries while this is open.
    _lock: File,
}

/// `command` is this executable.
pub fn build(selection: &Selection, command: &Path) -> Result<Build, String> {
    let metadata = metadata(selection)?;
    let compiler = Compiler::new(&metadata.target_directory)?;
    let path = compiler.folder.join("lock");
    let lock = File::create(&path).map_err(failed(&path))?;
    if let Err(TryLockError::WouldBlock) = lock.try_lock() {
        eprintln!("waiting for another `cargo enclose` in this target directory");
        lock.lock().map_err(failed(&path))?;
    }
    compiler.compile_harness()?;

    // What ships is built on its own, as the dependencies of tests may turn on features.
    let flags = |is_test: bool| {
        let targets = selection.targets.iter().filter(|target| (target.0 == "test") == is_test);
        Vec::from_iter(
            targets.flat_map(|(kind, name)| [format!("--{kind}")].into_iter().chain(name.clone())),
        )
    };
    let rounds = match selection.targets.is_empty() {
        true => [Some(Vec::new()), Some(vec!["--tests".to_owned()])],
        false => [false, true].map(|is_test| Some(flags(is_test)).filter(|it| !it.is_empty())),
    };
    let (mut crates, mut shipped) = (Vec::new(), BTreeSet::new());
    for (targets, is_test) in rounds.into_iter().zip([false, true]) {
        let (Some(targets), mut built) = (targets, Built::default()) else { continue };
        compile(selection, &targets, (command, &compiler.folder, &compiler.host), &mut built)?;
        for unit in built.units.iter().filter(|unit| unit.is_test == is_test) {
            let symbols = symbols(&unit.rlib)?;
            let is_new = |symbol: &String| !(is_test && shipped.contains(key(symbol)));
            if symbols.iter().any(is_new) {
                shipped.extend(
                    symbols.iter().filter(|_| !is_test).map(|symbol| key(symbol).to_owned()),
                );
                crates.push(compiler.link(&unit.rlib, symbols, &built.native_paths)?);
            }
        }
    }
    Ok(Build { crates, root: metadata.workspace_root, _lock: lock })
}
