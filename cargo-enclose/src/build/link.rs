//! Runs rustc itself: for the harness, and to link a crate with proofs.

use super::flags::{CODEGEN, EXECUTABLE, HARNESS, IR, LIBRARY, LINK, OWN, RUNNABLE};
use std::collections::BTreeSet;
use std::ffi::OsString;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const HARNESS_SOURCE: &str = include_str!("../../harness/harness.rs");
const DRIVER_SOURCE: &str = include_str!("../../harness/driver.rs");

/// A proof's symbol is this, the word of its crate, `_`, and a key of so many hexadecimal digits.
const PREFIX: &str = "enclose_proof_";
const KEY_DIGITS: usize = 24;

/// A crate with proofs, linked with all that they call.
#[derive(Clone, Debug)]
pub struct Linked {
    pub library: PathBuf,
    pub ir: PathBuf,
    pub symbols: BTreeSet<String>,
    /// For a build for tests, the place among the others of the same crate as it ships.
    pub shipped: Option<usize>,
}

pub struct Compiler {
    /// Its own, within the user's target directory.
    pub folder: PathBuf,
    pub host: String,
}

fn rustc() -> Command {
    Command::new(env::var_os("RUSTC").unwrap_or_else(|| "rustc".into()))
}

fn run(command: &mut Command) -> Result<String, String> {
    let output = command.output().map_err(|error| format!("cannot run rustc: {error}"))?;
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    if output.status.success() {
        Ok(text(&output.stdout))
    } else {
        Err(text(&output.stderr) + "the build failed")
    }
}

/// A word for a folder's name.
fn digest(value: impl Hash) -> String {
    format!("{:016x}", BuildHasherDefault::<DefaultHasher>::new().hash_one(value))
}

pub fn failed(path: &Path) -> impl Fn(std::io::Error) -> String {
    move |error| format!("{}: {error}", path.display())
}

/// The key of a symbol. It is the same in a crate and in its build for tests.
pub fn key(symbol: &str) -> &str {
    &symbol[symbol.len() - KEY_DIGITS..]
}

/// The symbols of the proofs in an rlib, whose metadata names each that it exports.
pub fn symbols(rlib: &Path) -> Result<BTreeSet<String>, String> {
    let bytes = fs::read(rlib).map_err(failed(rlib))?;
    let symbol = |start: usize| {
        let rest = &bytes[start + PREFIX.len()..];
        let unit = rest.iter().position(|byte| !byte.is_ascii_hexdigit())?;
        let key = rest.get(unit..=unit + KEY_DIGITS)?.strip_prefix(b"_")?;
        let whole = &bytes[start..start + PREFIX.len() + unit + 1 + KEY_DIGITS];
        key.iter().all(u8::is_ascii_hexdigit).then(|| String::from_utf8_lossy(whole).into_owned())
    };
    Ok(memchr::memmem::find_iter(&bytes, PREFIX).filter_map(symbol).collect())
}

impl Compiler {
    /// Cargo does not know of the wrapper's flags or the harness, so the folder is named after
    /// them. It is also named after the workspace: in a shared target directory, Cargo would take
    /// the build of one checkout for that of another.
    pub fn new(target_directory: &Path, workspace: &Path) -> Result<Self, String> {
        let version = run(rustc().arg("-vV"))?;
        let host = version
            .lines()
            .find_map(|line| line.strip_prefix("host: "))
            .ok_or("rustc does not tell its host")?;
        let flags = [CODEGEN, EXECUTABLE, IR, LIBRARY, LINK, OWN, RUNNABLE];
        let own = (env!("CARGO_PKG_VERSION"), flags, HARNESS_SOURCE, DRIVER_SOURCE);
        let folder = target_directory.join("enclose").join(digest((&version, own, workspace)));
        fs::create_dir_all(&folder).map_err(failed(&folder))?;
        Ok(Self { folder, host: host.to_owned() })
    }

    fn compile(&self, name: &str, source: &str) -> Result<Command, String> {
        let (path, mut command) = (self.folder.join(format!("{name}.rs")), rustc());
        fs::write(&path, source).map_err(failed(&path))?;
        command.arg(path).args(["--target", &self.host]).args(OWN).args(CODEGEN);
        Ok(command)
    }

    pub fn compile_harness(&self) -> Result<(), String> {
        let rlib = self.folder.join(format!("lib{HARNESS}.rlib"));
        if !rlib.exists() {
            run(self
                .compile(HARNESS, HARNESS_SOURCE)?
                .args(["--crate-type=rlib", "-o"])
                .arg(rlib))?;
        }
        Ok(())
    }

    fn compile_driver(
        &self,
        rlib: &Path,
        search_paths: &[String],
        flags: &[&str],
        folder: &Path,
    ) -> Result<String, String> {
        let (mut command, mut proofs) =
            (self.compile("driver", DRIVER_SOURCE)?, OsString::from("proofs="));
        proofs.push(rlib);
        command.args(LINK).args(flags).arg("--out-dir").arg(folder);
        command.arg("--extern").arg(proofs).arg("-L").arg(&self.folder);
        // There is a path for each crate, which may be too many for a command line.
        let (list, mut argument) = (folder.join("arguments"), OsString::from("@"));
        fs::write(&list, String::from_iter(search_paths.iter().map(|path| format!("-L{path}\n"))))
            .map_err(failed(&list))?;
        argument.push(list);
        command.arg(argument);
        // A crate with a panic handler of its own cannot be linked with that of `std`.
        run(&mut command).or_else(|error| match error.contains("`panic_impl`") {
            true => run(command.args(["--cfg", "bare"])),
            false => Err(error),
        })
    }

    /// Links an rlib, unless that has been done since it was built.
    pub fn link(
        &self,
        rlib: &Path,
        symbols: BTreeSet<String>,
        search_paths: &[String],
    ) -> Result<Linked, String> {
        // A library and a binary may have one name.
        let name = rlib.file_stem().unwrap_or_default().display();
        let folder = self.folder.join("linked").join(format!("{name}-{}", digest(rlib)));
        let library =
            folder.join(format!("{}driver{}", env::consts::DLL_PREFIX, env::consts::DLL_SUFFIX));
        let (ir, stamp) = (folder.join("driver.ll"), folder.join("stamp"));
        let built = format!(
            "{:?} {symbols:?}",
            fs::metadata(rlib).and_then(|it| it.modified()).map_err(failed(rlib))?
        );
        if fs::read_to_string(&stamp).ok().as_ref() != Some(&built) {
            fs::create_dir_all(&folder)
                .and_then(|()| fs::write(&stamp, ""))
                .map_err(failed(&folder))?;
            self.compile_driver(rlib, search_paths, IR, &folder)?;
            self.compile_driver(rlib, search_paths, RUNNABLE, &folder)?;
            fs::write(&stamp, built).map_err(failed(&stamp))?;
        }
        Ok(Linked { library, ir, symbols, shipped: None })
    }
}
