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

/// For a crate that Cargo builds. The pass settles which operands are constants, as the end of any
/// build without LTO does. Otherwise an integer's `pow` would keep a second body for them.
pub const LIBRARY: &[&str] =
    &["--crate-type=rlib", "-Clinker-plugin-lto", "-Cpasses=lower-constant-intrinsics"];

/// For one that is an executable to Cargo. As a library it would lose `main` and its tests, and a
/// static that only those change would become a constant. With this, rustc makes no symbol
/// internal.
pub const EXECUTABLE: &[&str] = &["-Clink-dead-code"];

/// For both links of a driver.
pub const LINK: &[&str] = &["-Clto=fat", "-Ccodegen-units=1"];

/// For the one that gives the code to run.
pub const RUNNABLE: &[&str] = &["--crate-type=cdylib"];

/// For the one that gives the IR, which runs no pass. LLVM would drop the code that changes a
/// static, as no proof reaches it, and then take the static for a constant. rustc merges the crates
/// only if it links them, and an archive of bitcode spares it the machine code.
pub const IR: &[&str] = &[
    "--crate-type=staticlib",
    "--emit=llvm-ir,link",
    "-Cno-prepopulate-passes",
    "-Clinker-plugin-lto",
];

/// For the harness and the driver. Crates of either strategy can be linked to that.
pub const OWN: &[&str] = &["--edition=2024", "--cap-lints=allow", "-Cpanic=abort"];

/// The crate that `#[proof]` calls.
pub const HARNESS: &str = "enclose_harness";
