//! Rationals as exact decimals.

use super::Rational;
use crate::number::{narrow, whole};
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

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
        if big.is_zero() {
            return Some("0".into());
        }
        let places: i64 = narrow(twos.max(fives.into()));
        let all = (big.numer().abs() * BigInt::from(10).pow(narrow::<u32>(places)) / big.denom())
            .to_string();
        let digits = all.trim_end_matches('0');
        let (count, point) = (narrow::<i64>(digits.len()), narrow::<i64>(all.len()) - places);
        let sign = if big.is_negative() { "-" } else { "" };
        Some(if point < -4 || point > count + 12 {
            let (first, rest) = digits.split_at(1);
            format!("{sign}{first}{}{rest}e{}", if count > 1 { "." } else { "" }, point - 1)
        } else if point <= 0 {
            format!("{sign}0.{}{digits}", "0".repeat(narrow(-point)))
        } else if point >= count {
            format!("{sign}{all}")
        } else {
            let (whole, fraction) = digits.split_at(narrow(point));
            format!("{sign}{whole}.{fraction}")
        })
    }
}
