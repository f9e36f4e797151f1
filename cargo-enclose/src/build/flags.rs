//! The flags of rustc that every crate of the target gets.

/// They come after the user's own, so that they win.
pub const CODEGEN: [&str; 7] = [
    "-Copt-level=3",
    "-Coverflow-checks=on",
    "-Cpanic=abort",
    "-Cdebuginfo=line-tables-only",
    "-Cembed-bitcode=yes",
    // Vectors of LLVM's own making would only hide the scalar code.
    "-Cno-vectorize-slp",
    "-Cno-vectorize-loops",
];

/// The crate that `#[proof]` calls.
pub const HARNESS: &str = "enclose_harness";
