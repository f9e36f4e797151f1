//! Proofs about float programs, as `#[guard]` and `cargo enclose` make them.
//!
//! A [`Program`] is a function's float operations, in the order written. On a cell of its inputs,
//! the float model bounds the floats that every node computes, and their errors from the *ideal*
//! values that it would have over the reals. `translate` makes a problem of that for `search` and
//! `prove`, and the driver of `search` splits the cells.
//!
//! Every node has a value at every input, whichever branch runs. That makes it sound to split cases
//! on any comparison. Separate checks say where a NaN or an infinity matters.

mod accuracy;
mod branch;
mod cell;
mod consult;
mod decide;
mod examine;
mod goal;
mod maximize;
mod model;
mod observe;
mod program;
mod refute;
mod report;
mod result_range;
mod runner;
mod settings;
mod translate;
mod worst_error;

pub use accuracy::{ErrorBound, bound_error};
pub use branch::Branch;
pub use cell::sample;
pub use decide::{prove_claim, prove_safety};
pub use model::{Bitwise, Floats, Format, Id, Op, Whole, three_digits_up};
pub use observe::{Judge, Prediction, Predictor, Ruling};
pub use program::{
    Accuracy, Check, Claim, Finite, Input, Kernel, LIMB, Meanings, Misuse, Names, Part, Program,
    Terms, covers, end_bound, names_in, range_end, range_of,
};
pub use report::{Report, report_from_bits};
pub use result_range::bound_range;
pub use runner::{Cause, Failure};
pub use settings::Settings;
pub use worst_error::bound_roundoff;

#[cfg(test)]
mod tests;
