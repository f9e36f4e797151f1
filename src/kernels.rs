//! Public names: guards and proofs on real `f32` and `f64` functions.

// The attributes that give a report this library's type are hidden, so rustdoc shows their twins.
#[cfg(doc)]
pub use enclose_macros::{guard, kernels, proof};
#[cfg(not(doc))]
pub use enclose_macros::{
    library_guard as guard, library_kernels as kernels, library_proof as proof,
};
pub use enclose_runtime::roundoff::Report;
#[doc(hidden)]
pub use enclose_runtime::roundoff::report_from_bits;
