//! The tightest remainders of intervals.
//!
//! The divisor's sign never matters, so both kinds come down to x in [a, b] and y in [c, d], with
//! 0 ≤ a, 0 ≤ c and 0 < y. There they are linear between the lines x = ky, on which they are 0.
//! The remainder of two floats is exact, and `x % inf` is x.

use std::ops::Rem;

use super::Interval;
use super::round::{div_down, div_up, sub_down, sub_up};

/// Every integer up to here is a float, so a quotient below it can be rounded to one exactly.
///
/// Beyond it, x/y changes by more than 1 from each float y to the next. So the box meets a line
/// unless c = d, and the bound d is less than one float too high.
const MAX_COUNT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

impl Rem for Interval {
    type Output = Self;

    /// `x - y * trunc(x / y)`, which has the sign of `x`, for every divisor other than 0.
    ///
    /// ```
    /// # use enclose_runtime::number::Interval;
    /// assert_eq!(Interval::new(7.0, 8.0)? % 3, Interval::new(1.0, 2.0)?);
    /// assert_eq!(Interval::new(-7.0, 1.0)? % 3, Interval::new(-3.0, 1.0)?);
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    fn rem(self, divisor: Self) -> Self {
        by_sign(self, divisor, |x, y| -excess(x, y))
    }
}

impl Interval {
    /// The remainder that is at least 0 and below `|divisor|`, for every divisor other than 0.
    ///
    /// ```
    /// # use enclose_runtime::number::Interval;
    /// let x = Interval::new(-8.0, -7.0)?;
    /// assert_eq!(x.rem_euclid(3.into()), Interval::new(1.0, 2.0)?);
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    #[must_use]
    pub fn rem_euclid(self, divisor: Self) -> Self {
        by_sign(self, divisor, shortfall)
    }
}

/// Joins `excess` over the part of `x` from 0 on, and `negative` over the magnitudes of the rest.
fn by_sign(x: Interval, y: Interval, negative: fn(Interval, Interval) -> Interval) -> Interval {
    if y.is_empty() || y.is_zero() {
        return Interval::EMPTY;
    }
    let part = |x: Interval, remainder: fn(Interval, Interval) -> Interval| {
        let x = x.intersect(Interval::NONNEGATIVE);
        if x.is_empty() || x.is_zero() {
            x
        } else {
            remainder(x, Interval::raw(y.mignitude(), y.magnitude()))
        }
    };
    part(x, excess).hull(part(-x, negative))
}

/// x − y⌊x/y⌋, for b > 0. Let n = ⌊b/d⌋.
///
/// | Case | Bounds | Why |
/// |---|---|---|
/// | A multiple of d is in (a, b] | [0, d] | The side y = d passes a jump. |
/// | Else ⌊b/c⌋ = n | [a % d, b % c] | It is x − ny on the whole box. |
/// | Else | [0, b/(n + 1)] | It is below y, and where y exceeds that bound it is x − ny. |
fn excess(x: Interval, y: Interval) -> Interval {
    let (Interval { lo: a, hi: b }, Interval { lo: c, hi: d }) = (x, y);
    // Across less than d, the remainder falls exactly if it passes a multiple. As d is a float,
    // rounding down keeps the comparison exact.
    if sub_down(b, a) >= d || a % d > b % d {
        return Interval::raw(0.0, d);
    }
    let [n, most] = [d, c].map(|y| div_down(b, y).floor());
    if c == d || (n == most && n < MAX_COUNT) {
        Interval::raw(a % d, b % c)
    } else {
        Interval::raw(0.0, if n < MAX_COUNT { div_up(b, n + 1.0) } else { d })
    }
}

/// y⌈x/y⌉ − x, for b > 0. Let n = ⌈b/d⌉, which is 1 for an infinite d.
///
/// | Case | Bounds | Why |
/// |---|---|---|
/// | A multiple of d is in [a, b) | [0, d] | The side y = d passes a jump. |
/// | Else ⌈b/c⌉ = n | [nc − b, nd − a] | It is ny − x on the whole box. |
/// | Else | [0, max(b/n, nd − a)] | It is below y, and from y = b/n on it is ny − x. |
fn shortfall(x: Interval, y: Interval) -> Interval {
    let (Interval { lo: a, hi: b }, Interval { lo: c, hi: d }) = (x, y);
    // How far x is past the last multiple strictly below it. So y⌈x/y⌉ − x is y less this.
    let past = |x: f64, y: f64| if x % y == 0.0 { y } else { x % y };
    if sub_down(b, a) >= d || past(a, d) > past(b, d) {
        return Interval::raw(0.0, d);
    }
    let [n, most] = [d, c].map(|y| div_up(b, y).ceil().max(1.0));
    let corner = sub_up(d, past(a, d));
    if c == d || (n == most && n <= MAX_COUNT) {
        Interval::raw(sub_down(c, past(b, c)), corner)
    } else {
        Interval::raw(0.0, if n <= MAX_COUNT { div_up(b, n).max(corner) } else { d })
    }
}
