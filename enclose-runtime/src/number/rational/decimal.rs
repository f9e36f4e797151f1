//! Rationals as decimal text.

use super::Rational;
use crate::number::decimal::Decimal;
use crate::number::{narrow, whole};
use num_bigint::BigInt;

/// With more zeros than this before the point, a whole number gets an exponent.
const MAX_TRAILING_ZEROS: i64 = 12;

impl Rational {
    /// The exact decimal, if there is one. Long runs of zeros become an exponent.
    pub(crate) fn exact_decimal(&self) -> Option<String> {
        let big = self.to_big();
        let twos = big.denom().trailing_zeros().unwrap_or(0);
        let rest = big.denom() >> twos;
        // Powers of five differ in length, so only one is as long as the rest.
        let fives: u32 =
            whole(((rest.bits() - 1) as f64 / (std::f64::consts::LOG2_10 - 1.0)).ceil())?;
        if BigInt::from(5).pow(fives) != rest {
            return None;
        }
        let places: i64 = narrow(twos.max(fives.into()));
        let units = big.numer() * BigInt::from(10).pow(narrow::<u32>(places)) / big.denom();
        let decimal = Self::from(units).shift_point(places);
        Some(decimal.plain_up_to(decimal.length() + MAX_TRAILING_ZEROS))
    }

    /// The decimal with this many places that `round` picks.
    pub(crate) fn to_places(&self, places: usize, round: impl Fn(&Self) -> Self) -> String {
        let units = round(&(self * &Self::from(BigInt::from(10).pow(narrow::<u32>(places)))));
        units.shift_point(narrow(places)).fixed(narrow(places))
    }

    /// This whole number over 10^`places`.
    fn shift_point(&self, places: i64) -> Decimal {
        let digits = self.abs().to_string();
        Decimal::new(self.signum() < 0, digits.as_bytes(), narrow::<i64>(digits.len()) - places)
    }
}
