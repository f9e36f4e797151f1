//! What Taylor series ask of an interval type.

use super::{Function, Interval, Rational};

/// An interval type.
pub trait Scalar: Clone {
    fn integer(value: i64) -> Self;
    fn rational(value: &Rational) -> Self;
    fn pi() -> Self;
    fn enclosure(&self) -> Interval;
    fn add(&self, other: &Self) -> Self;
    fn sub(&self, other: &Self) -> Self;
    fn mul(&self, other: &Self) -> Self;
    /// Divides by a positive integer.
    fn over(&self, divisor: i64) -> Self;
    /// `None` if the divisor may be zero.
    fn div(&self, other: &Self) -> Option<Self>;
    /// `None` unless the function is surely defined.
    fn apply(&self, function: Function) -> Option<Self>;
}

impl Scalar for Interval {
    fn integer(value: i64) -> Self {
        value.into()
    }

    fn rational(value: &Rational) -> Self {
        value.enclosure()
    }

    fn pi() -> Self {
        Self::PI
    }

    fn enclosure(&self) -> Interval {
        *self
    }

    fn add(&self, other: &Self) -> Self {
        *self + *other
    }

    fn sub(&self, other: &Self) -> Self {
        *self - *other
    }

    fn mul(&self, other: &Self) -> Self {
        *self * *other
    }

    fn over(&self, divisor: i64) -> Self {
        *self / Self::from(divisor)
    }

    fn div(&self, other: &Self) -> Option<Self> {
        (!other.contains(0.0)).then(|| *self / *other)
    }

    fn apply(&self, function: Function) -> Option<Self> {
        function.is_defined_on(*self).then(|| function.range(*self))
    }
}
