//! The float model on a cell of the inputs: each node's floats, and its distance from the reals.

mod bisector;
mod error;
mod error_free;
mod evaluator;
mod flips;
mod floats;
mod forms;
mod narrow;
mod order;
mod relative;
mod signed;
mod slot;
mod split;
mod symbols;

pub(crate) use evaluator::{Evaluator, Line};
pub(crate) use slot::{Course, Fault, Relative};
pub use split::sample;
pub(crate) use split::{Cell, Split, random_share};
