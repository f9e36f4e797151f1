//! Packages of a user, written to a scratch folder. They share a target directory.

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::{fs, io};

pub struct Package(pub PathBuf);

pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: output.status.code(), stdout, stderr }
    }
}

impl Run {
    /// Every line of standard output.
    pub fn json(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// The manifest of a package that depends on the macros. Further lines follow that dependency.
pub fn manifest(name: &str, more: &str) -> String {
    let macros = repository().join("enclose-macros");
    format!(
        "[package]\nname = '{name}'\nedition = '2021'\n[dependencies]\nenclose-macros = {{ path = {macros:?} }}\n{more}"
    )
}

impl Package {
    /// One library, in a workspace of its own.
    pub fn library(name: &str, source: &str) -> Self {
        Self::new(name, &[("Cargo.toml", &manifest(name, "[workspace]")), ("src/lib.rs", source)])
    }

    pub fn new(name: &str, files: &[(&str, &str)]) -> Self {
        let scratch = Path::new(env!("CARGO_TARGET_TMPDIR")).join("proofs");
        let package = Self(scratch.join(name));
        package.write(
            ".cargo/config.toml",
            &format!("[build]\ntarget-dir = {:?}\n", scratch.join("target")),
        );
        fs::copy(repository().join("Cargo.lock"), package.0.join("Cargo.lock")).unwrap();
        files.iter().for_each(|(path, text)| package.write(path, text));
        package
    }

    /// A file that is as it should be is left alone, so that nothing is built again.
    pub fn write(&self, path: &str, text: &str) {
        let path = self.0.join(path);
        if fs::read_to_string(&path).ok().as_deref() != Some(text) {
            fs::create_dir_all(path.parent().unwrap())
                .and_then(|()| fs::write(path, text))
                .unwrap();
        }
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cargo-enclose"));
        command
            .args(["enclose", "--offline"])
            .args(arguments)
            .current_dir(&self.0)
            .env_remove("CARGO_TARGET_DIR");
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        self.command(arguments).output().unwrap().into()
    }

    /// The path and the bytes of each of its files.
    pub fn files(&self) -> io::Result<Vec<(PathBuf, Vec<u8>)>> {
        let (mut files, mut folders) = (Vec::new(), vec![self.0.clone()]);
        while let Some(folder) = folders.pop() {
            for entry in fs::read_dir(folder)? {
                let path = entry?.path();
                if path.is_dir() {
                    folders.push(path)
                } else {
                    files.push((path.clone(), fs::read(path)?))
                }
            }
        }
        files.sort();
        Ok(files)
    }
}
