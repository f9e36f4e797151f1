//! Exact rationals that allocate only when they outgrow machine words.

mod arithmetic;
mod big;
mod decimal;
mod float;
mod gcd;
pub(crate) mod meter;

pub(crate) use gcd::big_gcd;

use crate::number::narrow;
use gcd::gcd;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive};
use std::fmt;
use std::ops::Neg;
use std::sync::Arc;

/// An exact rational number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rational(Repr);

/// Always in lowest terms with a positive denominator, and `Small` whenever both parts lie within
/// ±`i64::MAX`. Equal numbers therefore have equal representations.
#[derive(Clone, Debug)]
enum Repr {
    Small(i64, i64),
    Big(Arc<BigRational>),
}

use Repr::{Big, Small};

/// `BigRational`'s own equality divides through a continued fraction, so this one reads the parts.
impl PartialEq for Repr {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Small(a, b), Small(c, d)) => (a, b) == (c, d),
            (Big(x), Big(y)) => (x.numer(), x.denom()) == (y.numer(), y.denom()),
            _ => false,
        }
    }
}

impl Eq for Repr {}

impl Rational {
    /// Zero.
    pub const ZERO: Self = Self(Small(0, 1));
    /// One.
    pub const ONE: Self = Self(Small(1, 1));
    /// Minus one.
    pub const MINUS_ONE: Self = Self(Small(-1, 1));
    /// The most bits that the numerator or the denominator of a problem's constant may have.
    pub const MAX_BITS: u64 = 100_000;

    /// `numerator / denominator`, or `None` if the denominator is zero.
    pub fn new(numerator: i64, denominator: i64) -> Option<Self> {
        let common = gcd(numerator.unsigned_abs(), denominator.unsigned_abs());
        let numerator = i128::from(numerator) * i128::from(denominator.signum());
        (denominator != 0).then(|| {
            let common = i128::from(common);
            Self::lowest(numerator / common, i128::from(denominator).abs() / common)
        })
    }

    /// The parts must be in lowest terms, with a positive denominator.
    #[inline]
    fn lowest(numerator: i128, denominator: i128) -> Self {
        #[cold]
        fn promote(numerator: i128, denominator: i128) -> Rational {
            Rational(Big(Arc::new(BigRational::new_raw(numerator.into(), denominator.into()))))
        }
        match (numerator.try_into(), denominator.try_into()) {
            (Ok(n), Ok(d)) if n != i64::MIN => Self(Small(n, d)),
            _ => promote(numerator, denominator),
        }
    }

    /// The numerator and the positive denominator, if both fit.
    #[inline]
    pub fn to_small(&self) -> Option<(i64, i64)> {
        match self.0 {
            Small(numerator, denominator) => Some((numerator, denominator)),
            Big(_) => None,
        }
    }

    /// The same number as a `BigRational`.
    pub fn to_big(&self) -> BigRational {
        match &self.0 {
            &Small(n, d) => BigRational::new_raw(n.into(), d.into()),
            Big(big) => (**big).clone(),
        }
    }

    /// The value, if it is a whole number that fits.
    pub fn to_i32(&self) -> Option<i32> {
        match self.0 {
            Small(numerator, 1) => numerator.try_into().ok(),
            _ => None,
        }
    }

    /// Whether this is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Small(0, _))
    }

    /// Whether this is 1.
    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self.0, Small(1, 1))
    }

    /// Whether this is a whole number.
    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Small(_, denominator) => *denominator == 1,
            Big(big) => big.denom().is_one(),
        }
    }

    /// -1, 0 or 1.
    pub fn signum(&self) -> i32 {
        match &self.0 {
            Small(numerator, _) => numerator.signum() as i32,
            Big(big) if big.numer().is_negative() => -1,
            Big(_) => 1,
        }
    }

    fn part_bits(&self) -> (u64, u64) {
        let bits = |part: i64| u64::from(64 - part.unsigned_abs().leading_zeros());
        match &self.0 {
            &Small(numerator, denominator) => (bits(numerator), bits(denominator)),
            Big(big) => (big.numer().bits(), big.denom().bits()),
        }
    }

    /// The length of the numerator or of the denominator, whichever is longer.
    pub fn bits(&self) -> u64 {
        let (numerator, denominator) = self.part_bits();
        numerator.max(denominator)
    }

    /// The base-2 logarithm of the magnitude, to within one. Zero gives -1.
    pub fn scale(&self) -> i64 {
        let (numerator, denominator) = self.part_bits();
        narrow::<i64>(numerator) - narrow::<i64>(denominator)
    }

    /// The magnitude.
    pub fn abs(&self) -> Self {
        if self.signum() < 0 { -self } else { self.clone() }
    }

    /// The greatest whole number that is no larger.
    pub fn floor(&self) -> Self {
        match &self.0 {
            Small(numerator, denominator) => Self(Small(numerator.div_euclid(*denominator), 1)),
            Big(big) => num_integer::Integer::div_floor(big.numer(), big.denom()).into(),
        }
    }

    /// The least whole number that is no smaller.
    pub fn ceil(&self) -> Self {
        -(-self).floor()
    }

    /// `1 / self`, or `None` for zero.
    pub fn recip(&self) -> Option<Self> {
        match &self.0 {
            Small(0, _) => None,
            &Small(n, d) => Some(Self(Small(d * n.signum(), n.abs()))),
            Big(big) => Some(big.recip().into()),
        }
    }
}

impl Neg for &Rational {
    type Output = Rational;

    fn neg(self) -> Rational {
        match &self.0 {
            &Small(numerator, denominator) => Rational(Small(-numerator, denominator)),
            Big(big) => Rational(Big(Arc::new(-&**big))),
        }
    }
}

impl Neg for Rational {
    type Output = Self;

    fn neg(self) -> Self {
        -&self
    }
}

/// `BigRational`'s own hash recurses through a continued fraction, so this one reads the parts.
impl std::hash::Hash for Rational {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        match &self.0 {
            Small(numerator, denominator) => (numerator, denominator).hash(state),
            Big(big) => (big.numer(), big.denom()).hash(state),
        }
    }
}

impl From<i64> for Rational {
    fn from(value: i64) -> Self {
        Self::lowest(value.into(), 1)
    }
}

impl From<BigInt> for Rational {
    fn from(value: BigInt) -> Self {
        BigRational::from_integer(value).into()
    }
}

/// The value must be in lowest terms, as every `BigRational` is unless it came from `new_raw`.
impl From<BigRational> for Rational {
    fn from(value: BigRational) -> Self {
        match (value.numer().to_i64(), value.denom().to_i64()) {
            (Some(n), Some(d)) if n != i64::MIN => Self(Small(n, d)),
            _ => Self(Big(Arc::new(value))),
        }
    }
}

/// Prints `n` or `n/d`.
impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Small(numerator, 1) => write!(f, "{numerator}"),
            Small(numerator, denominator) => write!(f, "{numerator}/{denominator}"),
            Big(big) => write!(f, "{big}"),
        }
    }
}

#[cfg(test)]
mod tests;
