//! Exact numbers, to compare bounds with.

use enclose::{BigRational, Interval};

pub fn ratio(top: i64, bottom: i64) -> BigRational {
    BigRational::new(top.into(), bottom.into())
}

pub fn holds(side: Interval, x: &BigRational) -> bool {
    let exact = BigRational::from_float;
    !side.is_empty()
        && exact(side.lo()).is_none_or(|lo| lo <= *x)
        && exact(side.hi()).is_none_or(|hi| *x <= hi)
}
