//! Padded intervals for errors, slopes and adjoints, where the last bit does not matter.
//!
//! A macro runs unoptimised in a default build, and there these are ten times as fast as the
//! tightest arithmetic of `Interval`.

use super::Floats;
use crate::number::Interval;
use std::ops::{Add, Div, Mul, Sub};

/// An interval that is never empty.
///
/// Each end is rounded to nearest, so it is off by at most half a gap, and is then moved outward
/// by `|end|` × 2^-52, which is at least a gap. Products and quotients also move by the least
/// float, for underflow. An overflow or `0 * inf` makes a NaN, and that gives every real.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Rough {
    pub lo: f64,
    pub hi: f64,
}

const TINY: f64 = f64::from_bits(1);

impl Rough {
    pub const ZERO: Self = Self::point(0.0);
    pub const ONE: Self = Self::point(1.0);
    pub const ENTIRE: Self = Self::around(f64::INFINITY);

    pub const fn point(x: f64) -> Self {
        Self { lo: x, hi: x }
    }

    pub const fn around(radius: f64) -> Self {
        Self { lo: -radius, hi: radius }
    }

    #[inline(always)]
    pub const fn of(x: Floats) -> Self {
        Self { lo: x.lo, hi: x.hi }
    }

    pub const fn reals(self) -> Interval {
        Interval::raw(self.lo, self.hi)
    }

    #[inline(always)]
    fn padded(lo: f64, hi: f64, floor: f64) -> Self {
        let lo = lo - ((if lo < 0.0 { -lo } else { lo }) * f64::EPSILON + floor);
        let hi = hi + ((if hi < 0.0 { -hi } else { hi }) * f64::EPSILON + floor);
        if lo <= hi { Self { lo, hi } } else { Self::ENTIRE }
    }

    #[inline(always)]
    fn corners(a: f64, b: f64, c: f64, d: f64) -> Self {
        let (a, b) = if a < b { (a, b) } else { (b, a) };
        let (c, d) = if c < d { (c, d) } else { (d, c) };
        if a <= b && c <= d {
            Self::padded(if a < c { a } else { c }, if b > d { b } else { d }, TINY)
        } else {
            Self::ENTIRE
        }
    }

    #[inline(always)]
    pub fn is_zero(self) -> bool {
        self.lo == 0.0 && self.hi == 0.0
    }

    #[inline(always)]
    pub fn mag(self) -> f64 {
        if -self.lo > self.hi { -self.lo } else { self.hi + 0.0 }
    }

    #[inline(always)]
    pub fn width(self) -> f64 {
        self.hi - self.lo
    }

    pub fn neg(self) -> Self {
        Self { lo: -self.hi, hi: -self.lo }
    }

    pub fn hull(self, other: Self) -> Self {
        Self {
            lo: if other.lo < self.lo { other.lo } else { self.lo },
            hi: if other.hi > self.hi { other.hi } else { self.hi },
        }
    }

    /// The common part. Two enclosures of the same values miss each other only when there are no
    /// such values, and then either will do.
    pub fn meet(self, other: Self) -> Self {
        let lo = if other.lo > self.lo { other.lo } else { self.lo };
        let hi = if other.hi < self.hi { other.hi } else { self.hi };
        if lo <= hi { Self { lo, hi } } else { self }
    }
}

impl From<Interval> for Rough {
    fn from(x: Interval) -> Self {
        if x.is_empty() { Self::ENTIRE } else { Self { lo: x.lo(), hi: x.hi() } }
    }
}

impl Add for Rough {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        if self.is_zero() {
            other
        } else if other.is_zero() {
            self
        } else {
            Self::padded(self.lo + other.lo, self.hi + other.hi, 0.0)
        }
    }
}

impl Sub for Rough {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::padded(self.lo - other.hi, self.hi - other.lo, 0.0)
    }
}

impl Mul for Rough {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let (Self { lo: a, hi: b }, Self { lo: c, hi: d }) = (self, other);
        if self.is_zero() || other.is_zero() {
            Self::ZERO
        } else if a == 1.0 && b == 1.0 {
            other
        } else {
            Self::corners(a * c, a * d, b * c, b * d)
        }
    }
}

impl Div for Rough {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let (Self { lo: a, hi: b }, Self { lo: c, hi: d }) = (self, other);
        if c <= 0.0 && d >= 0.0 {
            Self::ENTIRE
        } else if self.is_zero() {
            self
        } else {
            Self::corners(a / c, a / d, b / c, b / d)
        }
    }
}
