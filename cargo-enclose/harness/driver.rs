//! The root of the library that `cargo enclose` links from a crate with proofs.
//!
//! It has `std` unless the crate brings a panic handler of its own.
#![cfg_attr(bare, no_std)]

extern crate proofs;

/// Makes a panic say where it is and end the process, with no core dump.
#[unsafe(no_mangle)]
pub extern "C" fn enclose_start() {
    #[cfg(not(bare))]
    std::panic::set_hook(Box::new(|panic| {
        eprintln!("{panic}");
        std::process::exit(101)
    }));
}
