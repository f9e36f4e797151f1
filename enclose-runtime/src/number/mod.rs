//! Numbers: directed rounding, intervals, affine forms, exact rationals and the function table.

mod affine;
mod arithmetic;
mod binary;
mod convert;
pub mod decimal;
mod environment;
mod exact;
mod function;
mod identities;
mod interval;
mod operands;
mod parse;
mod point;
mod power;
mod rational;
mod relations;
mod remainder;
mod reverse;
pub(crate) mod round;
mod scalar;
#[cfg(feature = "serde")]
pub(crate) mod serial;
mod simple;
mod steps;
mod table;
mod trig;
mod wide;

pub use affine::Affine;
pub(crate) use affine::Summand;
#[cfg(feature = "linear")]
pub(crate) use affine::Symbol;
pub use binary::Binary;
pub(crate) use binary::Jumps;
pub(crate) use convert::{narrow, whole};
pub(crate) use environment::check_floats;
pub(crate) use exact::root as exact_root;
pub use function::Jet;
pub use interval::{Interval, interval_from_bits};
pub use power::power_jet;
pub use rational::Rational;
pub(crate) use rational::{big_gcd, meter};
pub(crate) use scalar::Scalar;
pub(crate) use simple::decimal_digits;
pub use table::Function;
pub(crate) use wide::{Fixed, LONG_PLACES, Wide};
