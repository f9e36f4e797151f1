//! Public names: guards on real `f32` and `f64` functions.

#[doc(inline)]
pub use enclose_macros::{library_guard as guard, library_kernels as kernels};
pub use enclose_runtime::roundoff::Report;
#[doc(hidden)]
pub use enclose_runtime::roundoff::report_from_bits;
