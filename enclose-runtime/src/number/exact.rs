//! Roots and logarithms of rationals, where they are rational.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::{Rational, narrow};

/// The real `n`th root.
pub(crate) fn root(x: &Rational, n: u32) -> Option<Rational> {
    if x.signum() < 0 && n.is_multiple_of(2) {
        return None;
    }
    // In lowest terms, both parts must be powers, and their roots are in lowest terms too.
    let whole_root = |a: &BigInt| Some(a.nth_root(n)).filter(|root| root.pow(n) == *a);
    let x = x.to_big();
    Some(BigRational::new_raw(whole_root(x.numer())?, whole_root(x.denom())?).into())
}

/// The logarithm to a base that is no perfect power, so that a rational one is whole.
pub(super) fn logarithm(x: &Rational, base: i32) -> Option<Rational> {
    if x.signum() <= 0 {
        return None;
    }
    let big = x.to_big();
    // Both bases in use have one factor of 2, so counting those gives the only candidate.
    let n =
        narrow::<i64>(big.numer().trailing_zeros()?) - narrow::<i64>(big.denom().trailing_zeros()?);
    let power = Rational::from(i64::from(base)).checked_pow(n.try_into().ok()?)?;
    (power == *x).then(|| n.into())
}
