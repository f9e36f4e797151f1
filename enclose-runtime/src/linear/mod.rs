//! Linear systems whose entries are intervals or affine forms.
//!
//! Approximate inverses and solutions only ever feed a step that is verified.

mod dense;
mod gauss;
mod matrix;
mod monotone;
mod operators;
mod parametric;
mod preconditioned;
mod scaling;
mod sign_accord;
mod solver;
mod vector;

pub use matrix::Matrix;
pub use parametric::AffineMatrix;
pub use solver::Solver;
pub use vector::Vector;

pub(crate) use matrix::check_entry;
pub(crate) use scaling::normalizer;
