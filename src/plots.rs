//! Public names: plots.

pub use enclose_runtime::plot::Plot;
