//! The best point found so far, and the local solvers that propose better ones.

pub mod basin;
mod best;
pub mod descent;
pub mod interior_point;

pub use best::{Incumbent, evaluate_at};
