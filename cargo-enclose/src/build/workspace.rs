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
    let compiler = Compiler::new(&metadata.target_directory, &metadata.workspace_root)?;
    let path = compiler.folder.join("lock");
    let lock = File::create(&path).map_err(failed(&path))?;
    if let Err(TryLockError::WouldBlock) = lock.try_lock() {
        eprintln!("waiting for another `cargo enclose` in this target directory");
        lock.lock().map_err(failed(&path))?;
    }
    compiler.compile_harness()?;

    // What ships is built on its own, as the dependencies of tests may turn on features.
    let flags = |is_late: bool| {
        let targets =
            selection.targets.iter().filter(|target| matches!(target.0, "lib" | "bin") != is_late);
        Vec::from_iter(
            targets.flat_map(|(kind, name)| [format!("--{kind}")].into_iter().chain(name.clone())),
        )
    };
    let rounds = match selection.targets.is_empty() {
        true => [Some(Vec::new()), Some(Vec::from(["--tests", "--examples"].map(String::from)))],
        false => [false, true].map(|is_late| Some(flags(is_late)).filter(|it| !it.is_empty())),
    };
    let (mut crates, mut targets) = (Vec::<Linked>::new(), Vec::new());
    for (flags, is_late) in rounds.into_iter().zip([false, true]) {
        let (Some(flags), mut built) = (flags, Built::default()) else { continue };
        compile(selection, &flags, (command, &compiler.folder, &compiler.host), &mut built)?;
        built.units.sort_by_key(|unit| unit.is_test);
        for unit in
            built.units.iter().filter(|unit| (unit.is_test || unit.target.is_example()) == is_late)
        {
            let (symbols, shipped) =
                (symbols(&unit.rlib)?, targets.iter().position(|it| *it == unit.target));
            let known = BTreeSet::from_iter(
                shipped.iter().flat_map(|&place| &crates[place].symbols).map(|it| key(it)),
            );
            if symbols.iter().any(|symbol| !known.contains(key(symbol))) {
                crates.push(Linked {
                    shipped,
                    ..compiler.link(&unit.rlib, symbols, &built.search_paths)?
                });
                targets.push(unit.target.clone());
            }
        }
    }
    Ok(Build { crates, root: metadata.workspace_root, _lock: lock })
}
