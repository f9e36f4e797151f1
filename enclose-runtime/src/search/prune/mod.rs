//! The rules that drop boxes, shrink them or raise their bounds.

pub mod basin;
pub mod bounding;
pub mod linear_relaxation;
pub mod payoff;
mod simplex;
