//! Crates that depend on `enclose-macros` alone: one without `std`, and pairs of small programs.
//!
//! A case in `twins/` starts with `=== name: error`, and writes `«a¦b»` where its programs differ.
//! With `a` the guard is false, and must fail to build with that error. With `b` it is true, and
//! must build without a warning.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::LazyLock;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The folder of a package for `bare/lib.rs`.
static PACKAGE: LazyLock<PathBuf> = LazyLock::new(|| {
    let (root, folder) = (Path::new(ROOT), Path::new(env!("CARGO_TARGET_TMPDIR")).join("bare"));
    let (source, macros) = (root.join("tests/kernels/bare/lib.rs"), root.join("enclose-macros"));
    let manifest = format!(
        "[package]\nname = 'bare'\nedition = '2024'\n[lib]\npath = {source:?}\n[workspace]\n\
         [dependencies]\nenclose-macros = {{ path = {macros:?}, optional = true }}\n\
         [features]\nproofs = ['dep:enclose-macros']\n[profile.dev]\ndebug = false\n"
    );
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    fs::copy(root.join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    folder
});

/// The compiled macros.
static MACROS: LazyLock<String> = LazyLock::new(|| {
    let artifacts = build_package("proofs");
    let macros = artifacts.iter().find(|artifact| artifact["target"]["name"] == "enclose_macros");
    macros.unwrap()["filenames"][0].as_str().unwrap().to_owned()
});

/// Builds the package, and returns what Cargo says of each crate in it.
fn build_package(features: &str) -> Vec<serde_json::Value> {
    let output = Command::new(env!("CARGO"))
        .args(["build", "--offline", "--message-format=json-render-diagnostics"])
        .args(["--target-dir", "target", "--features", features])
        .current_dir(&*PACKAGE)
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let lines = String::from_utf8(output.stdout).unwrap();
    let messages =
        lines.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    messages.filter(|message| message["reason"] == "compiler-artifact").collect()
}

/// The compiled macro of `bare/rewrite.rs`.
static REWRITE: LazyLock<PathBuf> = LazyLock::new(|| {
    let library = PACKAGE.join(format!("{DLL_PREFIX}rewrite{DLL_SUFFIX}"));
    let output = rustc()
        .args(["--edition=2021", "--crate-type=proc-macro", "-o"])
        .args([&library, &Path::new(ROOT).join("tests/kernels/bare/rewrite.rs")])
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    library
});

fn rustc() -> Command {
    Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()))
}

fn compile(name: &str, source: &str) -> Output {
    let file = PACKAGE.join(format!("{name}.rs"));
    fs::write(&file, source).unwrap();
    rustc()
        .args(["--edition=2021", "--crate-type=lib", "--emit=metadata", "--out-dir"])
        .arg(PACKAGE.join("target"))
        .args(["--extern", &format!("enclose_macros={}", *MACROS)])
        .args(["--extern", &format!("rewrite={}", REWRITE.display())])
        .arg(file)
        .output()
        .unwrap()
}

/// The program that takes the first choice everywhere, or the second.
fn choose(case: &str, choice: usize) -> String {
    let pieces = case.split(['«', '»']).enumerate();
    pieces
        .map(|(i, text)| if i % 2 == 0 { text } else { text.split('¦').nth(choice).unwrap() })
        .collect()
}

fn check_twins(cases: &str, crate_attributes: &str) {
    let mut failures = Vec::new();
    for case in cases.split("=== ").skip(1) {
        let (header, code) = case.split_once('\n').unwrap();
        let (name, error) = header.split_once(": ").unwrap();
        let imports = "#[allow(unused_imports)] use enclose_macros::{guard, kernels};";
        let [wrong, right] = [0, 1].map(|choice| {
            compile(name, &format!("{crate_attributes}{imports}\n{}", choose(code, choice)))
        });
        let [refusal, warnings] = [&wrong, &right].map(|it| String::from_utf8_lossy(&it.stderr));
        if wrong.status.success() || !refusal.contains(error) {
            failures
                .push(format!("the false guard of {name} does not fail with {error}\n{refusal}"));
        }
        if !right.status.success() || !warnings.is_empty() {
            failures.push(format!("the true guard of {name} does not build cleanly\n{warnings}"));
        }
    }
    assert!(cases.contains("=== ") && failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn a_crate_without_std_has_optional_proofs() {
    assert!(Path::new(&*MACROS).exists());
    assert_eq!(build_package("").len(), 1, "without proofs, the crate has no dependency");
}

#[test]
fn without_std_no_trait_passes_for_a_float_method() {
    check_twins(include_str!("twins/without_std.txt"), "#![no_std]");
}

#[test]
fn a_guard_counts_only_while_its_cfg_is_on() {
    check_twins(include_str!("twins/switches.txt"), "");
}

#[test]
fn numbers_have_the_types_that_rustc_infers() {
    check_twins(include_str!("twins/inference.txt"), "");
}

#[test]
fn names_mean_what_rustc_resolves() {
    check_twins(include_str!("twins/resolution.txt"), "");
}

#[test]
fn values_move_and_alias_as_in_rust() {
    check_twins(include_str!("twins/semantics.txt"), "");
}

#[test]
fn no_reference_is_coerced_unseen() {
    check_twins(include_str!("twins/coercion.txt"), "");
}

#[test]
fn the_float_model_covers_optimised_builds() {
    check_twins(include_str!("twins/optimiser.txt"), "");
}

#[test]
fn a_claim_that_is_false_by_one_rounding_is_refuted() {
    check_twins(include_str!("twins/rounding.txt"), "");
}

#[test]
fn an_equation_admits_just_the_floats_that_meet_it() {
    check_twins(include_str!("twins/equations.txt"), "");
}
