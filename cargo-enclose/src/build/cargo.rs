//! Runs Cargo, and reads what it has built.

use super::wrapper::{FOLDER, OUTER, STAND_IN};
use serde::Deserialize;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

/// What to build, in Cargo's own flags.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    /// Those that every command of Cargo takes, such as `--manifest-path` and `--locked`.
    pub common: Vec<String>,
    /// Those that choose packages and features.
    pub packages: Vec<String>,
    /// Kinds of targets with their names, such as `("test", Some("accuracy"))`. None means all.
    pub targets: Vec<(&'static str, Option<String>)>,
}

#[derive(Deserialize)]
pub struct Metadata {
    pub target_directory: PathBuf,
    pub workspace_root: PathBuf,
}

/// A crate that has been compiled for the target.
pub struct Unit {
    pub rlib: PathBuf,
    pub target: Target,
    pub is_test: bool,
}

#[derive(Default)]
pub struct Built {
    pub units: Vec<Unit>,
    /// The arguments of `-L` that lead to every crate, and those that build scripts ask for.
    pub search_paths: Vec<String>,
}

#[derive(Deserialize)]
#[serde(tag = "reason", rename_all = "kebab-case")]
enum Message {
    CompilerArtifact { target: Target, profile: Profile, filenames: Vec<PathBuf> },
    BuildScriptExecuted { linked_paths: Vec<String> },
}

#[derive(Clone, Deserialize, PartialEq)]
pub struct Target {
    name: String,
    kind: Vec<String>,
    src_path: PathBuf,
}

impl Target {
    pub fn is_example(&self) -> bool {
        self.kind == ["example"]
    }
}

#[derive(Deserialize)]
struct Profile {
    test: bool,
}

fn cargo(subcommand: &str, selection: &Selection) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.arg(subcommand).args(&selection.common).stdin(Stdio::null());
    command
}

pub fn metadata(selection: &Selection) -> Result<Metadata, String> {
    let output = cargo("metadata", selection)
        .args(["--no-deps", "--format-version=1"])
        .stderr(Stdio::inherit())
        .output();
    let output = output.map_err(|error| format!("cannot run cargo: {error}"))?;
    serde_json::from_slice(&output.stdout)
        .map_err(|_| "cargo finds no package that it can read here".to_owned())
}

/// Builds some targets. Cargo shows its progress and the compiler's messages itself.
pub fn compile(
    selection: &Selection,
    targets: &[String],
    (wrapper, folder, host): (&Path, &Path, &str),
    built: &mut Built,
) -> Result<(), String> {
    let mut command = cargo("build", selection);
    command.args(&selection.packages).args(targets);
    // Cargo puts what was asked for in its target directory, and all else in its build directory,
    // whose layout is its own affair. The user's own choice of that would be shared with their
    // other builds.
    let asked_for = folder.join("target");
    command.args(["--release", "--message-format=json-render-diagnostics", "--target", host]);
    command.arg("--target-dir").arg(&asked_for).env("CARGO_BUILD_BUILD_DIR", folder.join("build"));
    command.env("RUSTC_WRAPPER", wrapper).env(FOLDER, folder).env("CARGO_INCREMENTAL", "0");
    command
        .envs(env::var_os("RUSTC_WRAPPER").filter(|it| !it.is_empty()).map(|outer| (OUTER, outer)));
    let mut child = command
        .stdout(Stdio::piped())
        .spawn()
        .map_err(|error| format!("cannot run cargo: {error}"))?;
    let mut writers = BTreeMap::<PathBuf, BTreeSet<PathBuf>>::new();
    for line in
        BufReader::new(child.stdout.take().expect("it is piped")).lines().map_while(Result::ok)
    {
        match serde_json::from_str(&line) {
            Ok(Message::CompilerArtifact { target, profile, filenames }) => {
                built.search_paths.extend(filenames.iter().filter_map(|file| search_path(file)));
                let mut own =
                    filenames.iter().filter(|it| profile.test || it.starts_with(&asked_for));
                if is_chosen(selection, &target)
                    && let Some((file, rlib)) = own.find_map(|file| Some((file, rlib_for(file)?)))
                {
                    writers.entry(file.clone()).or_default().insert(target.src_path.clone());
                    built.units.push(Unit { rlib, target, is_test: profile.test });
                }
            }
            Ok(Message::BuildScriptExecuted { linked_paths }) => {
                built.search_paths.extend(linked_paths)
            }
            _ => {}
        }
    }
    if !child.wait().is_ok_and(|status| status.success()) {
        return Err("the build failed".to_owned());
    }
    // Cargo only warns of this, and the proofs of all but one would be missed.
    match writers.values().find(|sources| sources.len() > 1) {
        Some(sources) => Err(format!(
            "Cargo builds {} into one file: rename one, or choose a package with `-p`",
            Vec::from_iter(sources.iter().map(|it| it.display().to_string())).join(" and ")
        )),
        None => Ok(()),
    }
}

fn is_chosen(selection: &Selection, target: &Target) -> bool {
    let has_kind = |kind: &str| target.kind.iter().any(|own| own.ends_with(kind));
    let is_named = |name: &Option<String>| {
        name.as_ref().is_none_or(|name| *name == target.name || name.contains(['*', '?']))
    };
    selection.targets.is_empty()
        || selection.targets.iter().any(|(kind, name)| has_kind(kind) && is_named(name))
}

/// Cargo's messages hold only paths in UTF-8.
fn search_path(file: &Path) -> Option<String> {
    Some(format!("dependency={}", file.parent()?.to_str()?))
}

/// The file itself if it is an rlib, or the one that it stands for.
fn rlib_for(file: &Path) -> Option<PathBuf> {
    if file.extension().is_some_and(|extension| extension == "rlib") {
        return Some(file.to_owned());
    }
    let mut text = String::new();
    fs::File::open(file).ok()?.take(1 << 16).read_to_string(&mut text).ok()?;
    text.strip_prefix(STAND_IN).map(PathBuf::from)
}
