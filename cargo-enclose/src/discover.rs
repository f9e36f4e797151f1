//! The proofs of a build.

use crate::build::Build;
use crate::contract::{Contract, Description, Refusal};
use crate::ir::Module;
use crate::prove::Proof;
use crate::real::{Death, Process, Program};
use crate::report::located;
use std::path::Path;
use std::sync::Arc;

#[derive(Default)]
pub struct Found {
    /// In the order of their names.
    pub proofs: Vec<Proof>,
    /// How many others the filter has left out.
    pub filtered: usize,
}

/// Those whose names hold `filter`. It fails with a message for each whose attribute is wrong.
pub fn discover(build: &Build, command: &Path, filter: &str) -> Result<Found, String> {
    let (mut found, mut errors, mut places) = (Found::default(), Vec::new(), Vec::<Vec<_>>::new());
    for linked in &build.crates {
        let program = Program { command: command.to_owned(), library: linked.library.clone() };
        let (mut process, mut module) = (Process::new(&program, "", &|| false), None);
        let (mut shipped, mut own) =
            (linked.shipped.map_or(Vec::new(), |it| places[it].clone()), Vec::new());
        for symbol in &linked.symbols {
            let description = process.describe(symbol).map_err(|death| match death {
                Death::Broken(what) => format!("cannot load {}: {what}", linked.library.display()),
                death => format!("cannot load {}: {death:?}", linked.library.display()),
            })?;
            // A crate's build for tests has its other proofs again. They count as they ship.
            let Description { name, file, line, text, .. } = description.clone();
            let place = (name, file, line, text);
            if let Some(twin) = shipped.iter().position(|other| *other == place) {
                shipped.swap_remove(twin);
                continue;
            }
            own.push(place);
            if !description.name.contains(filter) {
                found.filtered += 1;
                continue;
            }
            let contract = match Contract::new(&description) {
                Ok(contract) => Ok(contract),
                Err(Refusal::Unsupported(what)) => Err(what),
                Err(Refusal::BadInput(message)) => {
                    errors.push(located(&description, &build.root, "error", &message));
                    continue;
                }
            };
            let module = Arc::clone(match &module {
                Some(module) => module,
                None => module.insert(Arc::new(read(&linked.ir)?)),
            });
            found.proofs.push(Proof {
                description,
                contract,
                symbol: symbol.clone(),
                module,
                program: program.clone(),
            });
        }
        places.push(own);
    }
    if !errors.is_empty() {
        errors.iter().for_each(|error| eprintln!("{error}\n"));
        return Err("nothing is proved, as an attribute is wrong".to_owned());
    }
    found.proofs.sort_by(|a, b| {
        (&a.description.name, a.description.line).cmp(&(&b.description.name, b.description.line))
    });
    Ok(found)
}

/// Reads a module. LLVM writes it in ASCII, but for the names in its comments.
pub fn read(path: &Path) -> Result<Module, String> {
    let bytes = std::fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?;
    Ok(Module::new(
        String::from_utf8(bytes)
            .unwrap_or_else(|it| String::from_utf8_lossy(it.as_bytes()).into_owned()),
    ))
}
