//! Quadratic forms on eight lanes: Taylor models of the second order, in a few variables.
//!
//! An affine form adds up the curvature of every node as an error, however much of it cancels in
//! the result. A quadratic form keeps it, so its error falls with the cube of a box's width.

mod forms;
mod minorant;
mod pass;
mod sum;
#[cfg(test)]
mod tests;

pub(super) use forms::Forms;
pub(crate) use minorant::MAX_QUADRATIC_VARIABLES;
