//! Lays the code of a range search out in one run, where the linker is known to allow it.
//!
//! An easy problem takes less time to solve than its code takes to page in. Scattered through the
//! binary, that code costs three times the page faults.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=layout.ld");
    let setting = |name: &str| env::var(name).unwrap_or_default();
    // The default linkers read this script. Others, such as mold, do not.
    let default_linker =
        setting("RUSTC_LINKER").is_empty() && !setting("CARGO_ENCODED_RUSTFLAGS").contains("link");
    if setting("TARGET") == "x86_64-unknown-linux-gnu"
        && setting("HOST") == setting("TARGET")
        && default_linker
    {
        println!("cargo::rustc-link-arg-bins=-T{}/layout.ld", setting("CARGO_MANIFEST_DIR"));
    }
}
