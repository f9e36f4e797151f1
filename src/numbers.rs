//! Public names: numbers.

pub use enclose_runtime::number::Interval;
