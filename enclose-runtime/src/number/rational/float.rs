//! Between exact rationals and floats.

use super::{Rational, Repr};
use crate::number::{Interval, narrow};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

impl Rational {
    /// The exact value of a float, or `None` for NaN and the infinities.
    pub fn from_f64(value: f64) -> Option<Self> {
        if value == 0.0 || !value.is_finite() {
            return (value == 0.0).then_some(Self::ZERO);
        }
        let biased = (value.to_bits() >> 52 & 0x7ff) as i32;
        let digits =
            (value.to_bits() & ((1 << 52) - 1)).cast_signed() | i64::from(biased != 0) << 52;
        let exponent = biased.max(1) - 1075 + digits.trailing_zeros().cast_signed();
        let odd =
            (digits >> digits.trailing_zeros()) * if value.is_sign_negative() { -1 } else { 1 };
        let (up, down) = (exponent.max(0), (-exponent).max(0));
        Some(if exponent.abs() < 64 {
            Self::lowest(i128::from(odd) << up, 1 << down)
        } else {
            BigRational::new_raw(BigInt::from(odd) << up, BigInt::from(1) << down).into()
        })
    }

    /// The tightest interval of floats around this number.
    #[inline]
    pub fn enclosure(&self) -> Interval {
        match self.0 {
            Repr::Small(whole, 1) if whole.abs() <= 1 << 53 => Interval::point(whole as f64),
            _ => self.divide(),
        }
    }

    fn divide(&self) -> Interval {
        // The magnitude lies strictly between 2^(scale - 1) and 2^(scale + 1), so after the shift
        // its whole part has 60 or 61 bits.
        let shift = 60 - self.scale();
        let (quotient, inexact) = match &self.0 {
            &Repr::Small(n, d) => {
                let n = u128::from(n.unsigned_abs()) << shift.max(0);
                let d = u128::from(d.unsigned_abs()) << (-shift).max(0);
                let quotient = n / d;
                (narrow(quotient), quotient * d != n)
            }
            Repr::Big(big) => divide_big(big, shift),
        };
        let (lo, hi) = neighbours(quotient, inexact, -shift);
        if self.signum() < 0 { Interval::raw(-hi, -lo) } else { Interval::raw(lo, hi) }
    }
}

#[cold]
fn divide_big(value: &BigRational, shift: i64) -> (u64, bool) {
    let numerator = value.numer().magnitude() << shift.max(0);
    let (quotient, remainder) = numerator.div_rem(&(value.denom().magnitude() << (-shift).max(0)));
    (quotient.to_u64().expect("at most 61 bits"), !remainder.is_zero())
}

/// The floats around `(digits + t) × 2^exponent`, where 0 < t < 1 if `inexact` and t = 0 if not.
/// `digits` has more than 53 bits, so cutting it to a float's digits only ever drops some.
fn neighbours(digits: u64, inexact: bool, exponent: i64) -> (f64, f64) {
    let top = exponent + i64::from(digits.ilog2());
    if top > 1023 {
        return (f64::MAX, f64::INFINITY);
    }
    let last_place = (top - 52).max(-1074);
    let dropped = (last_place - exponent).min(63);
    let kept = digits >> dropped;
    // A normal float's leading digit carries into the exponent field; a subnormal has none.
    let bits = (narrow::<u64>(last_place + 1074) << 52) + kept;
    let inexact = inexact || kept << dropped != digits;
    (f64::from_bits(bits), f64::from_bits(bits + u64::from(inexact)))
}
