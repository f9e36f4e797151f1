//! Where proofs are found, what is built for them, and what stops a run before any proof.

use crate::package::{Package, Run, manifest};
use std::process::Command;

/// Without `std`, the trait's `sqrt` is the only one.
const BARE: &str = "#![no_std]
#![forbid(unsafe_code)]
#![deny(warnings)]
trait Rough { fn sqrt(self) -> Self; }
impl Rough for f32 { fn sqrt(self) -> f32 { 0.5 * (1.0 + self) } }
#[enclose_macros::proof(x in 0..4 => result <= 2)]
fn root(x: f32) -> f32 { x.sqrt() }
#[cfg(feature = \"extra\")]
#[enclose_macros::proof(x in 0..1 => result <= 1)]
fn extra(x: f32) -> f32 { x }
pub fn twice(n: u8) -> u8 { n * 2 }
";

const BINARY: &str =
    "static GAIN: std::sync::atomic::AtomicU8 = std::sync::atomic::AtomicU8::new(1);
fn main() { GAIN.store(7, std::sync::atomic::Ordering::Relaxed) }
#[enclose_macros::proof(=> result == 1)]
fn gain() -> u8 { GAIN.load(std::sync::atomic::Ordering::Relaxed) }
const FACTOR: u8 = 3;
mod shared;
#[enclose_macros::proof(n in 0..128)]
fn doubled(n: u8) -> u8 { bare::twice(n) }
#[enclose_macros::proof(x in 0..1 => result <= 1)]
fn as_shipped(x: f32) -> f32 { if cfg!(test) { x } else { 2.0 * x } }
#[cfg(test)]
mod tests {
    #[enclose_macros::proof(n in 0..127)]
    fn doubled(n: u8) -> u8 { super::doubled(n) }
}
";

/// A library and a binary of one name both have this.
const SHARED: &str = "#[enclose_macros::proof(n in 0..100)]
fn scaled(n: u8) -> u8 { n * crate::FACTOR }
";

const TEST: &str = "#[enclose_macros::proof(n in 0..9 => result <= 18)]
fn small(n: u8) -> u8 { bare::twice(n) }
#[test]
fn beside() { assert_eq!(small(1), 2); }
";

fn verdicts(run: &Run) -> Vec<String> {
    let mut all = Vec::from_iter(
        run.json().iter().map(|it| format!("{} {}", it["name"], it["verdict"]).replace('"', "")),
    );
    all.sort();
    all
}

#[test]
fn a_workspace_has_proofs_in_libraries_binaries_and_tests() {
    let root = "[workspace]\nmembers = ['bare', 'app']\nresolver = '2'\n[profile.release.package.bare]\noverflow-checks = false\n";
    let package = Package::new(
        "workspace",
        &[
            ("Cargo.toml", root),
            ("bare/Cargo.toml", &manifest("bare", "[features]\nextra = []")),
            ("bare/src/lib.rs", BARE),
            ("app/Cargo.toml", &manifest("app", "bare = { path = '../bare' }")),
            ("app/src/main.rs", BINARY),
            ("app/src/lib.rs", "const FACTOR: u8 = 2;\nmod shared;"),
            ("app/src/shared.rs", SHARED),
            ("app/tests/bounds.rs", TEST),
            (
                "app/examples/shown.rs",
                "#[enclose_macros::proof(x in 0..1)] fn same(x: f32) -> f32 { x } fn main() {}",
            ),
        ],
    );
    // Any command of Cargo brings the lock file up to date.
    let lock = Command::new(env!("CARGO"))
        .args(["update", "--workspace", "--offline"])
        .current_dir(&package.0)
        .output();
    assert!(lock.unwrap().status.success());
    let before = package.files().unwrap();

    let run = package.run(&["--json", "--features", "bare/extra"]);
    let expected = [
        "app::as_shipped refuted",
        "app::doubled refuted",
        "app::gain unsupported",
        "app::shared::scaled proved",
        "app::shared::scaled refuted",
        "app::tests::doubled proved",
        "bare::extra proved",
        "bare::root refuted",
        "bounds::small proved",
        "shown::same proved",
    ];
    assert_eq!(verdicts(&run), expected, "{}", run.stderr);
    assert_eq!(
        verdicts(&package.run(&[
            "--json",
            "-p",
            "app",
            "--features",
            "bare/extra",
            "--test",
            "bounds"
        ])),
        ["bounds::small proved"]
    );
    assert_eq!(verdicts(&package.run(&["--json", "-p", "bare", "--lib"])), ["bare::root refuted"]);
    assert!(package.files().unwrap() == before);
}

fn claiming(most: u8) -> String {
    format!(
        "#[enclose_macros::proof(n in 0..9 => result <= {most})] fn f(n: u8) -> u8 {{ n }} fn main() {{}}"
    )
}

#[test]
fn targets_that_overwrite_each_other_are_refused_together_and_proved_apart() {
    let package = Package::new(
        "namesakes",
        &[
            ("Cargo.toml", "[workspace]\nmembers = ['a', 'b']\nresolver = '2'"),
            ("a/Cargo.toml", &manifest("a", "")),
            ("a/examples/demo.rs", &claiming(8)),
            ("b/Cargo.toml", &manifest("b", "")),
            ("b/examples/demo.rs", &claiming(9)),
        ],
    );
    let run = package.run(&["--example", "demo"]);
    assert!(run.status == Some(2) && run.stderr.contains("into one file"), "{}", run.stderr);
    for (name, status) in [("a", 1), ("b", 0)] {
        assert_eq!(package.run(&["-p", name, "--example", "demo"]).status, Some(status));
    }
}

#[test]
fn checkouts_that_share_a_target_directory_share_no_build() {
    let manifest = manifest("twin", "[workspace]");
    let [older, newer] = [("older", 8), ("newer", 9)].map(|(name, most)| {
        Package::new(name, &[("Cargo.toml", &manifest), ("src/lib.rs", &claiming(most))])
    });
    assert_eq!([newer, older].map(|it| it.run(&["--lib"]).status), [Some(0), Some(1)]);
}

#[test]
fn a_crate_may_have_a_panic_handler_of_its_own() {
    let source = "#![no_std]
        #[panic_handler] fn halt(_: &core::panic::PanicInfo) -> ! { loop {} }
        #[enclose_macros::proof(n in 0..127 => result <= 254)] fn twice(n: u8) -> u8 { n * 2 }";
    let manifest = manifest("handler", "[workspace]\n[profile.release]\npanic = 'abort'");
    let package = Package::new("handler", &[("Cargo.toml", &manifest), ("src/lib.rs", source)]);
    assert_eq!(verdicts(&package.run(&["--json", "--lib"])), ["handler::twice proved"]);
}

#[test]
fn bad_input_is_status_2_with_its_cause_and_each_edit_is_built() {
    let package = Package::library("bad", "");
    let ranges =
        "#[enclose_macros::proof(x in 0..1)] fn first(x: f32, y: [f32; 2]) -> f32 { x + y[1] }
        #[enclose_macros::proof(n in 0.2..0.8)] fn second(n: u8) {}
        #[enclose_macros::proof(n in 0..9 => result <= ulp(result))] fn third(n: u8) -> u8 { n }
        const K: f32 = 3.0;
        #[enclose_macros::proof(K in 0..1)] fn fourth() -> f32 { K }";
    for (source, causes) in [
        ("pub fn f() {}", &["no proof found"][..]),
        (
            "#[enclose_macros::proof(x in 0..1)] fn f(x: f32) -> u8 { x }",
            &["mismatched types", "the build failed"],
        ),
        ("#[enclose_macros::proof(x in 0..1)] fn f<T>(x: T) -> T { x }", &["`f` is generic"]),
        ("#[enclose_macros::proof(x in 0..1)] fn f(x: impl Copy) {}", &["`f` is generic"]),
        (
            "#[enclose_macros::proof(x in 0..1, finite = all)] fn f(x: f32) {}",
            &["only `result` in a proof"],
        ),
        (
            ranges,
            &[
                "`y[0]` has no range",
                "src/lib.rs:1\n",
                "no value of its type",
                "which is no float",
                "`K` is 3.0, which is outside",
            ],
        ),
    ] {
        package.write("src/lib.rs", source);
        let run = package.run(&["--lib", "--json"]);
        assert!(run.status == Some(2) && run.stdout.is_empty(), "{source}");
        assert!(causes.iter().all(|cause| run.stderr.contains(cause)), "{source}\n{}", run.stderr);
    }
}
