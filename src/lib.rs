//! Proves numerical bounds.

mod claims;
mod kernels;
mod macros;
mod numbers;
mod ranges;
#[cfg(feature = "linear")]
mod structures;

pub use claims::*;
pub use kernels::*;
pub use macros::*;
pub use numbers::*;
pub use ranges::*;
#[cfg(feature = "linear")]
pub use structures::*;
