//! Arithmetic beyond machine words. It keeps greatest common divisors small and quick, where
//! `BigRational`'s operators reduce every result one bit at a time.

use super::gcd::big_gcd;
use super::{Rational, Repr, meter};
use num_rational::BigRational;
use std::borrow::Cow;
use std::cmp::Ordering;

fn view(value: &Rational) -> Cow<'_, BigRational> {
    match &value.0 {
        Repr::Big(big) => Cow::Borrowed(big),
        Repr::Small(..) => Cow::Owned(value.to_big()),
    }
}

/// Each operation multiplies or divides the parts of its operands about twice.
fn count_products(x: &Rational, y: &Rational) {
    meter::count(x.bits().max(y.bits()), 2 * meter::product(x.bits(), y.bits()));
}

#[cold]
pub(super) fn add(x: &Rational, y: &Rational) -> Rational {
    if x.is_zero() || y.is_zero() {
        return if x.is_zero() { y } else { x }.clone();
    }
    count_products(x, y);
    let (x, y) = (view(x), view(y));
    let g = big_gcd(x.denom(), y.denom());
    let (b, d) = (x.denom() / &g, y.denom() / &g);
    let sum = x.numer() * &d + y.numer() * &b;
    let h = big_gcd(&sum, &g);
    BigRational::new_raw(sum / &h, b * (y.denom() / h)).into()
}

#[cold]
pub(super) fn mul(x: &Rational, y: &Rational) -> Rational {
    if x.is_one() || y.is_one() {
        return if x.is_one() { y } else { x }.clone();
    }
    count_products(x, y);
    let (x, y) = (view(x), view(y));
    let (g, h) = (big_gcd(x.numer(), y.denom()), big_gcd(y.numer(), x.denom()));
    let numerator = (x.numer() / &g) * (y.numer() / &h);
    BigRational::new_raw(numerator, (x.denom() / h) * (y.denom() / g)).into()
}

#[cold]
pub(super) fn pow(base: &Rational, exponent: u32) -> Option<Rational> {
    // A part of b bits has a power of more than (b - 1) × exponent bits.
    if (base.bits() - 1).saturating_mul(exponent.into()) >= Rational::MAX_BITS {
        return None;
    }
    let bits = base.bits().saturating_mul(exponent.into());
    meter::count(bits, meter::product(bits / 2, bits / 2));
    let base = view(base);
    let power = BigRational::new_raw(base.numer().pow(exponent), base.denom().pow(exponent));
    Some(Rational::from(power)).filter(|power| power.bits() <= Rational::MAX_BITS)
}

#[cold]
pub(super) fn compare(x: &Rational, y: &Rational) -> Ordering {
    // A magnitude lies strictly between 2^(scale - 1) and 2^(scale + 1).
    let gap = x.scale() - y.scale();
    if x.signum() != y.signum() || x == y {
        return x.signum().cmp(&y.signum());
    } else if gap.abs() >= 2 {
        return (gap * i64::from(x.signum())).cmp(&0);
    }
    count_products(x, y);
    let (x, y) = (view(x), view(y));
    (x.numer() * y.denom()).cmp(&(y.numer() * x.denom()))
}
