//! Branch and bound.
//!
//! `range` drives a tree of independent `parts`. Each leaf holds one `minimum` search for
//! either end, which bisects boxes from a `queue` and bounds them eight at a time in `bounding`.
//! With many variables, a `grid` takes turns with it.

mod basin;
mod bisector;
mod bounding;
mod definedness;
mod descent;
mod domain;
mod engine;
mod funnel;
mod grid;
mod incumbent;
mod interior_point;
mod linear_relaxation;
mod minimum;
mod options;
mod outcome;
mod parts;
mod payoff;
mod progress;
mod queue;
mod range;
mod regions;
mod separation;
mod shard;
mod simplex;
mod sweep;
#[cfg(test)]
mod tests;

pub(crate) use definedness::{Definedness, definedness};
pub(crate) use domain::fits;
pub(crate) use funnel::funnel;
pub use options::{Method, Options};
pub use outcome::{Defined, Point, Stop};
pub(crate) use outcome::{Extreme, Extremes, Witness};
pub use progress::{Monitor, Progress, monitored};
pub(crate) use range::{End, RangeSearch, sign};
pub use sweep::sweep;
