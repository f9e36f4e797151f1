//! A graph planned as a tape, and its passes over a batch of eight boxes.
//!
//! [`Planner`] lowers a graph to a [`Tape`]. A [`Batch`] holds the memory of every pass, so that a
//! pass allocates nothing. Lanes never influence each other.

mod affine;
mod batch;
mod composite;
mod contract;
mod elementary;
mod extract;
mod flags;
mod forward;
mod hessian;
mod intervals;
mod jacobian;
mod jet;
mod layout;
mod limits;
mod newton;
mod planner;
pub(crate) mod point;
mod quadratic;
mod relax;
mod reverse;
pub(crate) mod simd;
mod step;
mod symbols;
mod tape;
pub(crate) mod taylor;
#[cfg(test)]
mod tests;

pub(crate) use batch::{Batch, Spring};
pub(crate) use flags::Flags;
pub(crate) use forward::Input;
pub(crate) use intervals::IntervalPack;
pub(crate) use jet::slow_calls;
pub(crate) use layout::Slot;
pub(crate) use limits::{Band, Limits};
pub(crate) use planner::{Goal, Planner};
pub(crate) use quadratic::MAX_QUADRATIC_VARIABLES;
pub(crate) use relax::Row;
pub(crate) use step::Mode;
pub(crate) use tape::{Constraint, Op, Tape};
