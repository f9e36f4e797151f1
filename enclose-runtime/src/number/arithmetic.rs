//! The tightest `+ - * /` on intervals.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::Interval;
use super::round::{add_down, add_up, div_down, div_up, mul_down, mul_up};

const INF: f64 = f64::INFINITY;

impl Neg for Interval {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self::raw(-self.hi, -self.lo)
    }
}

impl Add for Interval {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        // An empty operand makes the ends reversed or NaN.
        Self::or_empty(add_down(self.lo, other.lo), add_up(self.hi, other.hi))
    }
}

impl Sub for Interval {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        // [a, b] * [c, d] | c >= 0   | d <= 0   | c < 0 < d
        // ----------------+----------+----------+---------------------------
        // a >= 0          | [ac, bd] | [bc, ad] | [bc, bd]
        // b <= 0          | [ad, bc] | [bd, ac] | [ad, ac]
        // a < 0 < b       | [ad, bd] | [bc, ac] | [min(ad, bc), max(ac, bd)]
        let (Self { lo: a, hi: b }, Self { lo: c, hi: d }) = (self, other);
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        let (lo, hi) = if c >= 0.0 {
            ((a, if a >= 0.0 { c } else { d }), (b, if b <= 0.0 { c } else { d }))
        } else if d <= 0.0 {
            ((b, if b <= 0.0 { d } else { c }), (a, if a >= 0.0 { d } else { c }))
        } else if a >= 0.0 {
            ((b, c), (b, d))
        } else if b <= 0.0 {
            ((a, d), (a, c))
        } else {
            return mixed_product(self, other);
        };
        // The table meets 0 * inf only when an operand is [0, 0], and then the product is 0.
        let (lo, hi) = (mul_down(lo.0, lo.1), mul_up(hi.0, hi.1));
        if lo <= hi { Self::raw(lo, hi) } else { Self::ZERO }
    }
}

/// The product of two intervals that each have 0 strictly inside.
fn mixed_product(x: Interval, y: Interval) -> Interval {
    let lo = mul_down(x.lo, y.hi).min(mul_down(x.hi, y.lo));
    Interval::raw(lo, mul_up(x.lo, y.lo).max(mul_up(x.hi, y.hi)))
}

impl Div for Interval {
    type Output = Self;

    /// The quotients by every divisor other than 0.
    #[inline]
    fn div(self, other: Self) -> Self {
        // For c > 0, the lower end of [a, b] / [c, d] is a/d if a >= 0 and else a/c, and the upper
        // end is b/d if b <= 0 and else b/c. An infinite a or b meets only c, which is finite.
        let (x, y) = if other.hi < 0.0 { (-self, -other) } else { (self, other) };
        if x.is_empty() || y.is_empty() {
            return Self::EMPTY;
        }
        if y.lo <= 0.0 {
            return quotient_through_zero(x, y);
        }
        let lo = div_down(x.lo, if x.lo >= 0.0 { y.hi } else { y.lo });
        Self::raw(lo, div_up(x.hi, if x.hi <= 0.0 { y.hi } else { y.lo }))
    }
}

/// `x / y` for nonempty intervals, where `y` holds 0.
fn quotient_through_zero(x: Interval, y: Interval) -> Interval {
    let (x, y) = if y.hi == 0.0 { (-x, -y) } else { (x, y) };
    if y == Interval::ZERO {
        Interval::EMPTY
    } else if x == Interval::ZERO {
        x
    } else if y.lo == 0.0 && x.lo >= 0.0 {
        Interval::raw(div_down(x.lo, y.hi), INF)
    } else if y.lo == 0.0 && x.hi <= 0.0 {
        Interval::raw(-INF, div_up(x.hi, y.hi))
    } else {
        Interval::ENTIRE
    }
}

impl Interval {
    /// The square, which unlike `self * self` is never negative.
    ///
    /// ```
    /// # use enclose_runtime::number::Interval;
    /// assert_eq!(Interval::new(-1.0, 2.0)?.sqr(), Interval::new(0.0, 4.0)?);
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    #[inline]
    #[must_use]
    pub fn sqr(self) -> Self {
        let (least, most) = (self.mignitude(), self.magnitude());
        Self::or_empty(mul_down(least, least), mul_up(most, most))
    }

    /// `self * a + b`. The product and the sum are each rounded outward.
    #[inline]
    #[must_use]
    pub fn mul_add(self, a: Self, b: Self) -> Self {
        self * a + b
    }
}
