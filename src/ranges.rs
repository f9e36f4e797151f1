//! Public names for ranges, optima and solutions.

pub use enclose_runtime::budget::{Method, Options, Stop};
pub use enclose_runtime::problem::{Enclosure, Optimum, Problem, Region, Solutions, System};
pub use enclose_runtime::search::{Defined, Point};
