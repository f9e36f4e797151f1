//! Simple numbers: the shortest decimals and the plainest fractions near a value.

use super::{Interval, Rational, whole};
use num_traits::ToPrimitive;

/// About how many decimal digits make this many bits.
pub(crate) fn decimal_digits(bits: i64) -> i32 {
    whole((bits as f64 * std::f64::consts::LOG10_2).floor()).expect("no number is that long")
}

impl Interval {
    /// Whether floats could hold a number in this interval far more closely.
    pub(crate) fn is_blurred(self) -> bool {
        const SHARP: f64 = 1e-12;
        let is_beyond_floats =
            self.mignitude() >= f64::MAX || self.magnitude() <= f64::MIN_POSITIVE;
        !self.is_empty() && !is_beyond_floats && self.width() > SHARP * self.mignitude()
    }

    /// The middle of a bounded interval, or a modest member of an unbounded one.
    pub(crate) fn inside(self) -> f64 {
        match (self.lo().is_finite(), self.hi().is_finite()) {
            (true, false) => (self.lo() + self.lo().abs() + 1.0).min(f64::MAX),
            (false, true) => -(-self).inside(),
            _ => self.mid(),
        }
    }

    /// Such a point of a box, unless a side is empty.
    pub(crate) fn point_inside(sides: &[Self]) -> Option<Vec<Rational>> {
        sides.iter().map(|side| Rational::from_f64(side.inside())).collect()
    }

    /// The sign that all members share.
    pub(crate) fn sign(self) -> Option<i32> {
        let sign = |x: f64| i32::from(x > 0.0) - i32::from(x < 0.0);
        (!self.is_empty() && sign(self.lo()) == sign(self.hi())).then(|| sign(self.lo()))
    }
}

impl Rational {
    /// `top/bottom` for a `bottom` that is not zero.
    pub(crate) fn fraction(top: i64, bottom: i64) -> Self {
        Self::new(top, bottom).expect("the denominator is not zero")
    }

    pub(crate) fn midpoint(&self, other: &Self) -> Self {
        &(self + other) * &Self::fraction(1, 2)
    }

    /// The fraction with the least denominator in `lo..=hi`, from their continued fractions.
    pub(crate) fn simplest(lo: &Self, hi: &Self) -> Self {
        if lo.signum() <= 0 && hi.signum() >= 0 {
            return Self::ZERO;
        }
        if hi.signum() < 0 {
            return -Self::simplest(&-hi, &-lo);
        }
        let (mut lo, mut hi) = (lo.clone(), hi.clone());
        let (mut top, mut bottom) = ([Self::ZERO, Self::ONE], [Self::ONE, Self::ZERO]);
        loop {
            let last = lo.ceil() <= hi;
            let digit = if last { lo.ceil() } else { lo.floor() };
            for pair in [&mut top, &mut bottom] {
                *pair = [pair[1].clone(), &(&digit * &pair[1]) + &pair[0]];
            }
            match ((&hi - &digit).recip(), (&lo - &digit).recip()) {
                (Some(a), Some(b)) if !last => (lo, hi) = (a, b),
                _ => return &top[1] * &bottom[1].recip().expect("digits are positive"),
            }
        }
    }

    /// The decimal of `digits` significant digits that `round` picks.
    pub(crate) fn to_digits(&self, digits: i32, round: impl Fn(&Self) -> Self) -> Self {
        let power = |exponent| Self::from(10).checked_pow(exponent);
        // The binary exponent gives the decimal one to within one.
        let guess = decimal_digits(self.scale());
        let is_reached = |&exponent: &i32| power(exponent).is_some_and(|power| power <= self.abs());
        let rounded = (guess - 1..=guess + 1).rev().find(is_reached).and_then(|leading| {
            let places = digits - 1 - leading;
            Some(&round(&(self * &power(places)?)) * &power(-places)?)
        });
        rounded.unwrap_or_else(|| self.clone())
    }

    pub(crate) fn nearest_integer(&self) -> Self {
        (self + &Self::fraction(1, 2)).floor()
    }

    pub(crate) fn approximate(&self) -> f64 {
        match self.to_small() {
            Some((top, bottom)) if top.abs().max(bottom) < 1 << 53 => top as f64 / bottom as f64,
            _ => self.to_big().to_f64().unwrap_or(0.0).clamp(f64::MIN, f64::MAX),
        }
    }

    /// The exact decimal, or else the fraction.
    pub(crate) fn exact_text(&self) -> String {
        self.exact_decimal().unwrap_or_else(|| self.to_string())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use num_bigint::BigInt;

    #[test]
    fn simplest_has_the_least_denominator() {
        for (a, b) in (-40..40).flat_map(|a| (0..9).map(move |width| (a, a + width))) {
            let (lo, hi) = (Rational::fraction(a, 37), Rational::fraction(b, 37));
            let least = (1..).find(|q| (b * q).div_euclid(37) * 37 >= a * q).unwrap();
            let found = Rational::simplest(&lo, &hi);
            assert!(lo <= found && found <= hi);
            assert_eq!(*found.to_big().denom(), BigInt::from(least));
        }
    }

    #[test]
    fn text_is_exact() {
        let cases = [
            (0, 1, "0"),
            (-3, 10, "-0.3"),
            (1200, 1, "1200"),
            (25, 2, "12.5"),
            (1, 3, "1/3"),
            (1, 8000, "0.000125"),
            (-15, 10_000_000_000, "-1.5e-9"),
            (1_000_000_000_000_000, 1, "1e15"),
        ];
        for (top, bottom, text) in cases {
            assert_eq!(Rational::fraction(top, bottom).exact_text(), text);
        }
    }
}
