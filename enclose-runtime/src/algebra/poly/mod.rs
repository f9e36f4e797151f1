//! Polynomials with exact coefficients.

mod bernstein;
mod dense;
mod fraction;
mod inequality;
mod span;
mod sparse;

pub use bernstein::Bernstein;
pub use dense::{Bracket, Dense};
pub use fraction::Fraction;
pub use inequality::{Inequality, common_point};
pub use span::{End, Span};
pub use sparse::{Monomial, Poly};

use crate::number::{Rational, big_gcd};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::One;

/// The least common multiple of the denominators, unless it is longer than a constant may be.
fn common_denominator<'a>(mut values: impl Iterator<Item = &'a BigRational>) -> Option<BigInt> {
    values.try_fold(BigInt::one(), |common, value| {
        let missing = value.denom() / big_gcd(&common, value.denom());
        Some(common * missing).filter(|common| common.bits() <= Rational::MAX_BITS)
    })
}
