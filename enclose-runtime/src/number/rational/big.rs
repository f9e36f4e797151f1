//! Arithmetic beyond machine words. It keeps greatest common divisors small and quick, where
//! `BigRational`'s operators reduce every result one bit at a time.

use super::{Rational, Repr, meter};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};
use std::borrow::Cow;
use std::cmp::Ordering;

/// The meter's units for the Euclidean steps on one pair of leading words.
const LEHMER_STEP: u64 = 4;

pub(super) fn view(value: &Rational) -> Cow<'_, BigRational> {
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
    let g = gcd(x.denom(), y.denom());
    let (b, d) = (x.denom() / &g, y.denom() / &g);
    let sum = x.numer() * &d + y.numer() * &b;
    let h = gcd(&sum, &g);
    BigRational::new_raw(sum / &h, b * (y.denom() / h)).into()
}

#[cold]
pub(super) fn mul(x: &Rational, y: &Rational) -> Rational {
    if x.is_one() || y.is_one() {
        return if x.is_one() { y } else { x }.clone();
    }
    count_products(x, y);
    let (x, y) = (view(x), view(y));
    let (g, h) = (gcd(x.numer(), y.denom()), gcd(y.numer(), x.denom()));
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

/// Lehmer's algorithm (Knuth, 4.5.2, Algorithm L): Euclid's steps are run on the leading words
/// for as long as those decide the quotients, and then applied to the whole numbers at once.
pub(crate) fn gcd(u: &BigInt, v: &BigInt) -> BigInt {
    let (mut u, mut v) = (u.abs(), v.abs());
    if u < v {
        (u, v) = (v, u);
    }
    while !v.is_zero() {
        if let (Some(u), Some(v)) = (u.to_u64(), v.to_u64()) {
            return super::gcd(u, v).into();
        }
        meter::count(u.bits(), LEHMER_STEP + 3 * meter::product(u.bits(), 0));
        let shift = u.bits() - 62;
        let leading = |value: &BigInt| (value >> shift).to_i64().expect("at most 62 bits");
        let (mut x, mut y) = (leading(&u), leading(&v));
        let (mut a, mut b, mut c, mut d) = (1, 0, 0, 1);
        while y + c != 0 && y + d != 0 && (x + a) / (y + c) == (x + b) / (y + d) {
            let q = (x + a) / (y + c);
            (a, b, c, d, x, y) = (c, d, a - q * c, b - q * d, y, x - q * y);
        }
        (u, v) = if b == 0 {
            meter::count(u.bits(), meter::product(u.bits().saturating_sub(v.bits()), v.bits()));
            let remainder = &u % &v;
            (v, remainder)
        } else {
            (&u * a + &v * b, &u * c + &v * d)
        };
    }
    u
}
