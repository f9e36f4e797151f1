//! Lowers a compiled function to a kernel, by running its IR on symbolic values.
//!
//! Calls are inlined and loops unrolled. Both sides of a branch that the ranges leave open run, and
//! their states merge where they meet. A panic, undefined behaviour and whatever is not modelled
//! each end a branch with a check, which the proof must show that no input reaches.

mod access;
mod bytes;
mod call;
mod entry;
mod flow;
mod instruction;
mod intrinsic;
mod library;
mod lowering;
mod memory;
mod operand;
mod state;
mod target;
mod value;

pub use entry::{Lowered, lower};
pub use lowering::{Halt, Hazard, Kind};
