//! Interval arithmetic on eight lanes.
//!
//! The lower end is stored negated, so that rounding upward is outward for both. No end is NaN or
//! −∞ as stored. There is no empty interval: [`Flags`](super::Flags) say which lanes hold a value.

use super::simd::{Lanes, Mask, Pack};
use crate::number::Interval;
use std::ops::{Add, Mul, Neg, Sub};

/// Eight intervals in memory.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct IntervalPack {
    neg_lo: Pack,
    hi: Pack,
}

impl IntervalPack {
    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Interval {
        Interval::raw(-self.neg_lo.0[lane], self.hi.0[lane])
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, value: Interval) {
        self.neg_lo.0[lane] = -value.lo();
        self.hi.0[lane] = value.hi();
    }

    #[inline(always)]
    pub fn load<V: Lanes>(&self) -> Intervals<V> {
        Intervals { neg_lo: V::load(&self.neg_lo), hi: V::load(&self.hi) }
    }

    #[inline(always)]
    pub fn accumulate<V: Lanes>(&mut self, term: Intervals<V>) {
        *self = (self.load() + term).pack();
    }

    #[inline(always)]
    pub fn narrow<V: Lanes>(&mut self, to: Intervals<V>) {
        *self = self.load().intersect(to).pack();
    }
}

/// Eight intervals in registers.
#[derive(Clone, Copy)]
pub(crate) struct Intervals<V> {
    pub neg_lo: V,
    pub hi: V,
}

impl<V: Lanes> Intervals<V> {
    #[inline(always)]
    pub fn new(lo: V, hi: V) -> Self {
        Self { neg_lo: -lo, hi }
    }

    #[inline(always)]
    pub fn point(value: V) -> Self {
        Self::new(value, value)
    }

    #[inline(always)]
    pub fn between(lo: f64, hi: f64) -> Self {
        Self { neg_lo: V::splat(-lo), hi: V::splat(hi) }
    }

    #[inline(always)]
    pub fn exactly(value: f64) -> Self {
        Self::between(value, value)
    }

    #[inline(always)]
    pub fn splat(value: Interval) -> Self {
        Self::between(value.lo(), value.hi())
    }

    #[inline(always)]
    pub fn entire() -> Self {
        Self::between(f64::NEG_INFINITY, f64::INFINITY)
    }

    #[inline(always)]
    pub fn non_negative() -> Self {
        Self::between(0.0, f64::INFINITY)
    }

    /// `centre ± radius`.
    #[inline(always)]
    pub fn around(centre: V, radius: V) -> Self {
        Self { neg_lo: radius.add_up(-centre), hi: radius.add_up(centre) }
    }

    #[inline(always)]
    pub fn pack(self) -> IntervalPack {
        IntervalPack { neg_lo: self.neg_lo.pack(), hi: self.hi.pack() }
    }

    #[inline(always)]
    pub fn lo(self) -> V {
        -self.neg_lo
    }

    #[inline(always)]
    pub fn select(mask: Mask, set: Self, clear: Self) -> Self {
        Self {
            neg_lo: V::select(mask, set.neg_lo, clear.neg_lo),
            hi: V::select(mask, set.hi, clear.hi),
        }
    }

    /// A NaN end of `other` is ignored. The ends of the result may cross.
    #[inline(always)]
    pub fn intersect(self, other: Self) -> Self {
        Self { neg_lo: other.neg_lo.min(self.neg_lo), hi: other.hi.min(self.hi) }
    }

    #[inline(always)]
    pub fn hull(self, other: Self) -> Self {
        Self { neg_lo: other.neg_lo.max(self.neg_lo), hi: other.hi.max(self.hi) }
    }

    /// Lanes whose ends do not cross.
    #[inline(always)]
    pub fn ordered(self) -> Mask {
        self.lo().le(self.hi)
    }

    #[inline(always)]
    pub fn positive(self) -> Mask {
        self.neg_lo.lt(V::splat(0.0))
    }

    #[inline(always)]
    pub fn negative(self) -> Mask {
        self.hi.lt(V::splat(0.0))
    }

    #[inline(always)]
    pub fn at_least_zero(self) -> Mask {
        self.neg_lo.le(V::splat(0.0))
    }

    #[inline(always)]
    pub fn at_most_zero(self) -> Mask {
        self.hi.le(V::splat(0.0))
    }

    #[inline(always)]
    pub fn nonzero(self) -> Mask {
        self.positive() | self.negative()
    }

    #[inline(always)]
    pub fn zero(self) -> Mask {
        self.at_least_zero() & self.at_most_zero()
    }

    #[inline(always)]
    pub fn width(self) -> V {
        self.hi.add_up(self.neg_lo)
    }

    #[inline(always)]
    pub fn magnitude(self) -> V {
        self.hi.max(self.neg_lo)
    }

    /// A centre and a radius that cover the interval. Halving first avoids overflow, and the
    /// radius is measured from the centre as rounded. Unbounded lanes get 0 and ∞.
    #[inline(always)]
    pub fn mid_rad(self) -> (V, V) {
        let half = V::splat(0.5);
        let mid = self.hi.fma(half, -(self.neg_lo * half));
        let mid = V::select(mid.abs().lt(V::splat(f64::INFINITY)), mid, V::splat(0.0));
        (mid, self.hi.add_up(-mid).max(self.neg_lo.add_up(mid)))
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        Self { neg_lo: self.neg_lo.min(self.hi).min(V::splat(0.0)), hi: self.magnitude() }
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self { neg_lo: self.neg_lo.min(other.neg_lo), hi: self.hi.max(other.hi) }
    }

    /// The product of two intervals that hold no negative number. Lower ends are finite or
    /// multiplied by ends of the same size, so 0 × ∞ cannot arise in powers of one number.
    #[inline(always)]
    pub fn mul_non_negative(self, other: Self) -> Self {
        Self { neg_lo: self.neg_lo.mul_up(other.lo()), hi: self.hi.mul_up(other.hi) }
    }

    #[inline(always)]
    pub fn sqr(self) -> Self {
        let size = self.abs();
        size.mul_non_negative(size)
    }

    /// The square root of the part that is not negative.
    #[inline(always)]
    pub fn sqrt(self) -> Self {
        let zero = V::splat(0.0);
        Self::new(self.lo().max(zero).sqrt_down(), self.hi.max(zero).sqrt_up())
    }

    /// The product with a number. An infinite end times zero gives NaN: callers rule that out, or
    /// discard such lanes.
    #[inline(always)]
    pub fn scale(self, factor: V) -> Self {
        let (signed, size) = (Self::select(factor.lt(V::splat(0.0)), -self, self), factor.abs());
        Self { neg_lo: signed.neg_lo.mul_up(size), hi: signed.hi.mul_up(size) }
    }

    /// The product with a constant, which is usually ±1 or a narrow interval of one sign.
    #[inline(always)]
    pub fn times(self, constant: Interval) -> Self {
        let (x, least, most) = if constant.lo() > 0.0 {
            (self, constant.lo(), constant.hi())
        } else {
            (-self, -constant.hi(), -constant.lo())
        };
        if least == 1.0 && most == 1.0 {
            return x;
        }
        if least <= 0.0 {
            return self * Self::splat(constant);
        }
        // A positive end grows most with the largest factor, any other with the smallest.
        let (zero, least, most) = (V::splat(0.0), V::splat(least), V::splat(most));
        Self {
            neg_lo: x.neg_lo.mul_up(V::select(zero.lt(x.neg_lo), most, least)),
            hi: x.hi.mul_up(V::select(zero.lt(x.hi), most, least)),
        }
    }

    /// The quotient over the divisor's nonzero points.
    ///
    /// With the divisor made positive, a positive end grows most over its smallest value, which
    /// may be +0, and any other end over its largest. Neither 0/0 nor ∞/∞ can arise.
    #[inline(always)]
    pub fn over(self, divisor: Self) -> Self {
        let (zero, flip) = (V::splat(0.0), divisor.at_most_zero());
        let (x, size) = (Self::select(flip, -self, self), Self::select(flip, -divisor, divisor));
        let (least, most) = (size.neg_lo.abs(), size.hi.abs());
        let quotient = Self {
            neg_lo: x.neg_lo.div_up(V::select(zero.lt(x.neg_lo), least, most)),
            hi: x.hi.div_up(V::select(zero.lt(x.hi), least, most)),
        };
        let one_sign = (flip ^ divisor.at_least_zero()) & divisor.ordered();
        Self::select(one_sign, quotient, Self::select(self.zero(), self, Self::entire()))
    }
}

impl<V: Lanes> Neg for Intervals<V> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { neg_lo: self.hi, hi: self.neg_lo }
    }
}

impl<V: Lanes> Add for Intervals<V> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { neg_lo: self.neg_lo.add_up(other.neg_lo), hi: self.hi.add_up(other.hi) }
    }
}

impl<V: Lanes> Sub for Intervals<V> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<V: Lanes> Mul for Intervals<V> {
    type Output = Self;

    /// The extremes are among the four products of ends.
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let (a, b, c, d) = (self.neg_lo, self.hi, other.neg_lo, other.hi);
        Self {
            neg_lo: largest([a.mul_up(d), b.mul_up(c), a.mul_up(-c), b.mul_up(-d)]),
            hi: largest([a.mul_up(c), b.mul_up(d), a.mul_up(-d), b.mul_up(-c)]),
        }
    }
}

/// The largest of four products of ends. A NaN is 0 × ∞ and is passed over: that zero end also
/// meets the other factor's second end, which gives 0 or, if it is infinite too, lets the remaining
/// products span the line. Only 0 × the whole line leaves nothing, and that is 0.
#[inline(always)]
fn largest<V: Lanes>([a, b, c, d]: [V; 4]) -> V {
    let nothing = V::splat(f64::NEG_INFINITY);
    let found = a.max(b.max(nothing)).max(c.max(d.max(nothing)));
    V::select(nothing.lt(found), found, V::splat(0.0))
}
