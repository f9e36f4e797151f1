//! Numbers: directed rounding, intervals, affine forms, exact rationals and the function table.

mod arithmetic;
mod binary;
pub mod decimal;
mod function;
mod interval;
mod point;
mod power;
mod rational;
pub(crate) mod round;
mod table;
mod trig;

pub use binary::Binary;
pub use function::Jet;
pub use interval::{Interval, interval_from_bits};
pub use power::power_jet;
pub use rational::Rational;
pub use table::Function;
