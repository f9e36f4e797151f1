//! Numbers: directed rounding, intervals, affine forms, exact rationals and the function table.

mod binary;
mod function;
mod interval;
mod rational;
pub(crate) mod round;

pub use binary::Binary;
pub use function::Function;
pub use interval::Interval;
pub use rational::Rational;
