//! The rules that drop boxes, shrink them or raise their bounds.

pub mod linear_program;
pub mod payoff;
mod simplex;
