//! The float model: what one operation gives, on floats and over the reals, and how far they differ.

mod discrete;
mod floats;
mod format;
mod library;
mod op;
mod power;
mod range;
mod real;
mod rounding;
mod run;

pub use discrete::Bitwise;
pub(crate) use discrete::least_with_exponent;
pub use floats::Floats;
pub use format::{Format, three_digits_up};
pub(crate) use library::Library;
pub(crate) use op::Node;
pub use op::{Id, Op, Whole};
pub(crate) use range::compute;
pub(crate) use real::{defined_part, real, slopes};
pub(crate) use rounding::{grain, relative_rounding, rounding};
