//! Sums, products, powers and order, in machine words wherever the parts fit.

use super::Repr::Small;
use super::gcd::gcd;
use super::{Rational, big};
use crate::number::narrow;
use std::cmp::Ordering;
use std::ops::{Add, Mul, Sub};

/// The greatest common divisor of two parts of small numbers, of which none is `i64::MIN`.
fn common_factor(a: i64, b: i64) -> i64 {
    narrow(gcd(a.unsigned_abs(), b.unsigned_abs()))
}

impl Add for &Rational {
    type Output = Rational;

    fn add(self, other: Self) -> Rational {
        let (&Small(a, b), &Small(c, d)) = (&self.0, &other.0) else {
            return big::add(self, other);
        };
        // With g = gcd(b, d), only a factor of g can divide both parts of the sum (Knuth, 4.5.1).
        let g = common_factor(b, d);
        let (b, d) = if g == 1 { (b, d) } else { (b / g, d / g) };
        let sum = i128::from(a) * i128::from(d) + i128::from(c) * i128::from(b);
        let denominator = i128::from(b) * i128::from(d);
        if g == 1 {
            return Rational::lowest(sum, denominator);
        }
        let h = common_factor(narrow(sum % i128::from(g)), g);
        Rational::lowest(sum / i128::from(h), denominator * i128::from(g / h))
    }
}

impl Sub for &Rational {
    type Output = Rational;

    fn sub(self, other: Self) -> Rational {
        self + &-other
    }
}

impl Mul for &Rational {
    type Output = Rational;

    fn mul(self, other: Self) -> Rational {
        let (&Small(a, b), &Small(c, d)) = (&self.0, &other.0) else {
            return big::mul(self, other);
        };
        if b == 1 && d == 1 {
            return Rational::lowest(i128::from(a) * i128::from(c), 1);
        }
        let g = common_factor(d, a);
        let h = common_factor(b, c);
        let numerator = i128::from(a / g) * i128::from(c / h);
        Rational::lowest(numerator, i128::from(b / h) * i128::from(d / g))
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        let (&Small(a, b), &Small(c, d)) = (&self.0, &other.0) else {
            return big::compare(self, other);
        };
        (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b)))
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Rational {
    /// A whole power. `None` for a negative power of zero, and past [`Self::MAX_BITS`].
    pub fn checked_pow(&self, exponent: i32) -> Option<Self> {
        let base = if exponent < 0 { self.recip()? } else { self.clone() };
        let exponent = exponent.unsigned_abs();
        if let Small(n, d) = base.0
            && let (Some(n), Some(d)) = (n.checked_pow(exponent), d.checked_pow(exponent))
        {
            return Some(Self::lowest(n.into(), d.into()));
        }
        big::pow(&base, exponent)
    }
}
