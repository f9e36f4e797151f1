//! Zero, one, sums and products of intervals, for generic code such as matrices.

use std::iter::{Product, Sum};
use std::ops::{Add, Mul};

use num_traits::{One, Zero};

use super::Interval;

impl Zero for Interval {
    #[inline]
    fn zero() -> Self {
        Self::ZERO
    }

    /// Whether 0 is its only member.
    #[inline]
    fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }
}

impl One for Interval {
    #[inline]
    fn one() -> Self {
        Self::ONE
    }
}

impl Sum for Interval {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

impl<'a> Sum<&'a Self> for Interval {
    fn sum<I: Iterator<Item = &'a Self>>(terms: I) -> Self {
        terms.copied().sum()
    }
}

impl Product for Interval {
    fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
        factors.fold(Self::ONE, Mul::mul)
    }
}

impl<'a> Product<&'a Self> for Interval {
    fn product<I: Iterator<Item = &'a Self>>(factors: I) -> Self {
        factors.copied().product()
    }
}
