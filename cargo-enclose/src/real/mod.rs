//! Runs the real function, in a process of its own that a panic, a crash or a timeout may end.

mod library;
mod process;
mod protocol;
mod serve;
mod sweep;

pub use process::{Death, Process, Program};
pub use protocol::{Batch, Finding};
pub use serve::{SERVE, serve};
pub use sweep::{count, sweep, without_overlap};
