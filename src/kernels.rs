//! Public names: guards on real `f32` and `f64` functions.

pub use enclose_macros::{guard, kernels};
pub use enclose_runtime::roundoff::Report;
#[doc(hidden)]
pub use enclose_runtime::roundoff::report_from_bits;
