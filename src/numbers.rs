//! Public names: numbers.

pub use enclose_runtime::number::{Affine, Interval};
