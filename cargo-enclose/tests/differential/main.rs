//! Holds the model of generated functions against their compiled code.
//!
//! `ENCLOSE_SEEDS=a..b` runs the seeds from `a` to below `b`, and `ENCLOSE_ONLY=f,g` only those
//! functions.

mod compare;
mod generate;
mod values;

use cargo_enclose::build::{Selection, build};
use cargo_enclose::discover::discover;
use compare::{Tally, compare};
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::{env, fs};

const COMMAND: &str = env!("CARGO_BIN_EXE_cargo-enclose");

fn seeds() -> Range<u64> {
    let Ok(text) = env::var("ENCLOSE_SEEDS") else { return 0..1 };
    let ends = text.split_once("..").and_then(|(a, b)| a.parse().ok().zip(b.parse().ok()));
    ends.map(|(a, b)| a..b).expect("ENCLOSE_SEEDS is as in 0..10")
}

/// Leaves a file that has this text alone, so that Cargo builds nothing again.
fn write(path: &Path, text: &str) {
    if !fs::read_to_string(path).is_ok_and(|old| old == text) {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
}

/// Writes a crate with these functions, and gives its manifest.
fn write_crate(functions: &[(String, String)]) -> PathBuf {
    let repository = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("proofs/differential");
    let manifest = format!(
        "[package]\nname = \"differential\"\nedition = \"2024\"\n\n\
         [dependencies]\nenclose-macros.path = {:?}\n\n[workspace]\n",
        repository.join("enclose-macros")
    );
    let sources = String::from_iter(functions.iter().map(|(_, source)| format!("\n{source}")));
    let fixed = [include_str!("prelude.rs.txt"), include_str!("regressions.rs.txt")].join("\n");
    write(&folder.join("Cargo.toml"), &manifest);
    write(&folder.join(".cargo/config.toml"), "build.target-dir = \"../target\"\n");
    write(&folder.join("src/lib.rs"), &(fixed + &sources));
    fs::copy(repository.join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    folder.join("Cargo.toml")
}

#[test]
fn the_model_agrees_with_the_compiled_code() {
    let (mut tally, mut faults) = (Tally::default(), 0);
    let only = env::var("ENCLOSE_ONLY").ok();
    for seed in seeds() {
        let functions = generate::functions(seed);
        let manifest = write_crate(&functions);
        // Cargo looks for its configuration from the working directory up, and not from the
        // manifest.
        let config = manifest.with_file_name(".cargo/config.toml");
        let [manifest, config] = [manifest, config].map(|path| path.display().to_string());
        let common = ["--offline", "--manifest-path", &manifest, "--config", &config];
        let selection = Selection {
            common: common.map(String::from).into(),
            targets: vec![("lib", None)],
            ..Selection::default()
        };
        let built = build(&selection, COMMAND.as_ref()).unwrap();
        let proofs = discover(&built, COMMAND.as_ref(), "").unwrap().proofs;
        assert!(proofs.len() >= functions.len());
        for proof in &proofs {
            let name = proof.description.name.rsplit("::").next().unwrap();
            if only.as_ref().is_some_and(|only| !only.split(',').any(|it| it == name)) {
                continue;
            }
            let outcome = catch_unwind(AssertUnwindSafe(|| compare(proof, seed, &mut tally)));
            if let Err(what) = outcome.unwrap_or_else(|_| Err("the model panics".to_owned())) {
                let source = functions.iter().find(|it| it.0 == name).map_or("", |it| &it.1);
                eprintln!("seed {seed}, {name}: {what}\n{source}");
                faults += 1;
            }
        }
    }
    eprintln!("{tally:?}");
    assert_eq!(faults, 0, "so many functions differ from their models");
    if only.is_none() {
        assert!(tally.returns >= 60 * tally.functions, "too few runs return");
        assert!(tally.panics >= tally.functions, "too few runs panic");
        assert!(10 * tally.exact >= 9 * tally.returns, "too few results are exact");
    }
}
