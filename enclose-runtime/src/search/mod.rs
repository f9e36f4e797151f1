//! Branch and bound.
//!
//! `range` drives a tree of independent `parts`. Each leaf holds one `minimum` search for
//! either end, in which `bounding` applies the rules of `prune` to eight boxes at a time. That, the
//! `exact` and `taylor` searches and `definedness` all run on the one driver in `tree`.

mod bounding;
mod certify;
mod decompose;
mod definedness;
mod domain;
mod engine;
pub(crate) mod exact;
mod feasibility;
mod incumbent;
mod mask;
mod minimum;
mod outcome;
mod presolve;
mod projection;
mod prune;
mod range;
mod restate;
mod sign;
mod simplex;
mod solve;
mod sweep;
pub(crate) mod taylor;
#[cfg(test)]
mod tests;
pub(crate) mod tree;

pub(crate) use certify::feasible_boxes;
pub(crate) use decompose::funnel::funnel;
pub(crate) use definedness::{Definedness, definedness};
pub(crate) use domain::{fits, has_few_points};
pub use outcome::{Defined, Point};
pub(crate) use outcome::{Extreme, Extremes, Finding, Witness};
pub use range::End;
pub(crate) use range::{RangeSearch, remains};
pub(crate) use restate::{Wanted, rescaled};
pub(crate) use sign::sign;
pub(crate) use solve::{Paving, solve};
pub(crate) use sweep::gradient;
pub use sweep::sweep;
