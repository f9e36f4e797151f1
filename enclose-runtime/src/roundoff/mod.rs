//! The floating-point error model behind `#[guard]`.
//!
//! A [`Program`] is a function's float operations, in the order written. A search bisects the
//! inputs into cells of floats, and an evaluator bounds, on each cell, the floats that every node
//! computes, the *ideal* values that it would have over the reals, and the error between the two.
//!
//! Every node has a value at every input, whichever branch runs: where an operation faults, its
//! value is taken to be 0. That makes it sound to split cases on any comparison. Separate checks
//! say where a fault matters.

mod adjoint;
mod blame;
mod cell;
mod claim;
mod decide;
mod error;
mod evaluator;
mod exact;
mod float;
mod format;
mod funnel;
mod kernel;
mod maximize;
mod op;
mod power;
mod program;
mod promise;
mod real;
mod relation;
mod report;
mod rough;
mod rounding;
mod slot;

pub use claim::{Names, Translator, names_in};
pub use decide::{Failure, prove_claim, prove_safety};
pub use exact::{holds_exactly, range_end};
pub use format::{Floats, Format, three_digits_up};
pub use kernel::{Check, Input, Kernel, Settings};
pub use maximize::{bound_range, bound_roundoff};
pub use op::{Id, Op, Whole};
pub use program::Program;
pub use promise::promised;
pub use report::{Report, report_from_bits};

#[cfg(test)]
mod tests;
