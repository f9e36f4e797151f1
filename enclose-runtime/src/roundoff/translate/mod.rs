//! A cell of a float program as a problem over the reals, for `search` and `prove`.
//!
//! Each float is its ideal value, an expression in the inputs, plus an error that the float model
//! has bounded. The cell's cases and the `where` clause are the constraints.

mod bounds;
mod contact;
mod engine;
mod factors;
mod ideal;
mod margin;

pub(crate) use engine::Engine;
pub(crate) use margin::Answer;
