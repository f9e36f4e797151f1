//! Public names for ranges, optima and solutions, and for building problems.

pub use enclose_runtime::budget::{Method, Options, Stop};
pub use enclose_runtime::expr::{Condition, Domain, Expr};
pub use enclose_runtime::problem::{Enclosure, Optimum, Problem, Region, Solutions, System};
pub use enclose_runtime::search::{Defined, Point};
