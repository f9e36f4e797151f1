//! Proves that a tiny box holds a feasible point, and that a box holds no more than one.

mod existence;
mod feasible;
mod krawczyk;

pub use existence::certify;
pub(crate) use feasible::feasible_boxes;
pub use krawczyk::has_at_most_one;
