//! Numbers: directed rounding, intervals, affine forms, exact rationals and the function table.

mod arithmetic;
mod binary;
pub mod decimal;
mod function;
mod interval;
mod rational;
pub(crate) mod round;

pub use binary::Binary;
pub use function::Function;
pub use interval::{Interval, interval_from_bits};
pub use rational::Rational;
