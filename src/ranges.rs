//! Public names for ranges and optima.

pub use enclose_runtime::budget::{Method, Options, Stop};
pub use enclose_runtime::problem::{Enclosure, Optimum, Problem, Region};
pub use enclose_runtime::search::{Defined, Point};
