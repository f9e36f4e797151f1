//! The flags of rustc. They come after the user's own, so that they win.

/// For every crate of the target.
pub const CODEGEN: &[&str] = &[
    "-Copt-level=3",
    "-Coverflow-checks=on",
    "-Cdebuginfo=line-tables-only",
    "-Cembed-bitcode=yes",
    // Vectors of LLVM's own making would only hide the scalar code.
    "-Cno-vectorize-slp",
    "-Cno-vectorize-loops",
];

/// For a crate that Cargo builds.
pub const LIBRARY: &[&str] = &["--crate-type=rlib", "-Clinker-plugin-lto"];

/// For one that is an executable to Cargo. As a library it would lose `main` and its tests, and a
/// static that only those change would become a constant. With this, rustc makes no symbol
/// internal.
pub const EXECUTABLE: &[&str] = &["-Clink-dead-code"];

/// For the link. It runs no pass but the one that drops what no proof reaches. That drops the code
/// which changes a static too, and any further pass might take the static for a constant.
pub const LINK: &[&str] = &[
    "--crate-type=cdylib",
    "--emit=llvm-ir,link",
    "-Clto=fat",
    "-Ccodegen-units=1",
    "-Cno-prepopulate-passes",
    "-Cpasses=globaldce",
];

/// For the harness and the driver. Crates of either strategy can be linked to that.
pub const OWN: &[&str] = &["--edition=2024", "--cap-lints=allow", "-Cpanic=abort"];

/// The crate that `#[proof]` calls.
pub const HARNESS: &str = "enclose_harness";
