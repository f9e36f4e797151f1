//! Builds the user's package, and links a library and a module of IR from each crate with proofs.
//!
//! Cargo runs as usual, with this command as the wrapper of rustc. Every crate for the target
//! becomes an rlib of bitcode, binaries and tests too, so that each is compiled with just the
//! crates that it names. A small driver then links one with fat LTO, which keeps only what its
//! proofs reach.

mod cargo;
mod flags;
mod link;
mod workspace;
mod wrapper;

pub use cargo::Selection;
pub use link::Linked;
pub use workspace::{Build, build};
pub use wrapper::{FOLDER, wrap};
