//! Whole and real powers of intervals.

use super::function::or_entire;
use super::round::{add_down, sub_up};
use super::{Interval, Jet, point};

impl Interval {
    /// 10 to this power.
    ///
    /// ```
    /// # use enclose_runtime::number::Interval;
    /// assert_eq!(Interval::new(0.0, 3.0)?.exp10(), Interval::new(1.0, 1000.0)?);
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    #[must_use]
    pub fn exp10(self) -> Self {
        Self::point(10.0).powf(self)
    }

    /// A whole power. The power 0 is 1 everywhere, and a negative power skips the point 0.
    ///
    /// ```
    /// # use enclose_runtime::{error::Error, number::Interval};
    /// let x = Interval::new(-2.0, 3.0)?;
    /// assert_eq!(x.powi(2), Interval::new(0.0, 9.0)?);
    /// assert_eq!(x * x, Interval::new(-6.0, 9.0)?);
    /// # Ok::<(), Error>(())
    /// ```
    #[inline]
    #[must_use]
    pub fn powi(self, n: i32) -> Self {
        match n {
            1 => self,
            2 => self.sqr(),
            _ => whole_power(self, n),
        }
    }

    /// A real power, over the points where it is defined.
    ///
    /// A whole exponent takes any base. Any other needs a base that is at least 0, and above 0
    /// unless the exponent is positive.
    ///
    /// ```
    /// # use enclose_runtime::{error::Error, number::Interval};
    /// let x = Interval::new(-1.0, 4.0)?;
    /// assert_eq!(x.powf(Interval::from(1.5)), Interval::new(0.0, 8.0)?);
    /// assert_eq!(x.powf(Interval::from(3)), Interval::new(-1.0, 64.0)?);
    /// # Ok::<(), Error>(())
    /// ```
    #[must_use]
    pub fn powf(self, n: Self) -> Self {
        let positive = positive_power(self.intersect(Self::NONNEGATIVE), n);
        let whole = n.integers();
        if self.lo >= 0.0 || whole.is_empty() {
            return positive;
        }
        // Past 2^53 every float is even, but the integers between them are not.
        let magnitude = (-self).intersect(Self::NONNEGATIVE);
        let with_parity = |odd: bool| {
            let fits = |n: f64| (n % 2.0 != 0.0) == odd || n.is_infinite();
            let lo = if fits(whole.lo) { whole.lo } else { add_down(whole.lo, 1.0) };
            let hi = if fits(whole.hi) { whole.hi } else { sub_up(whole.hi, 1.0) };
            let none = whole.is_point() && !fits(whole.lo);
            positive_power(magnitude, if none { Self::EMPTY } else { Self::or_empty(lo, hi) })
        };
        positive.hull(with_parity(false)).hull(-with_parity(true))
    }
}

fn whole_power(x: Interval, n: i32) -> Interval {
    if x.is_empty() || (n < 0 && x == Interval::ZERO) {
        return Interval::EMPTY;
    }
    // On each side of 0 the power is monotone, and the sides mirror each other.
    let side = |x: Interval| {
        let (least, most) = if n > 0 { (x.lo, x.hi) } else { (x.hi, x.lo) };
        Interval::raw(point::powi_end(least, n, false), point::powi_end(most, n, true))
    };
    if n % 2 == 0 || x.lo >= 0.0 {
        side(Interval::raw(x.mignitude(), x.magnitude()))
    } else if x.hi <= 0.0 {
        -side(-x)
    } else if n > 0 {
        Interval::raw(-point::powi_end(-x.lo, n, true), point::powi_end(x.hi, n, true))
    } else {
        Interval::ENTIRE
    }
}

/// `x^y` for `x >= 0`.
fn positive_power(x: Interval, y: Interval) -> Interval {
    if x.is_empty() || y.is_empty() {
        return Interval::EMPTY;
    }
    if x.hi == 0.0 {
        let zero = if y.hi > 0.0 { Interval::ZERO } else { Interval::EMPTY };
        return if y.contains(0.0) { zero.hull(Interval::ONE) } else { zero };
    }
    let a = power_of(x.lo, y);
    a.hull(if x.is_point() { a } else { power_of(x.hi, y) })
}

/// `x^y` at one `x >= 0`, or its limit. The power is monotone in each argument.
fn power_of(x: f64, y: Interval) -> Interval {
    let a = point::pow(x, y.lo);
    a.hull(if y.is_point() { a } else { point::pow(x, y.hi) })
}

/// The jet of `x^p`, where `exponent` holds a constant `p` that is known to be no integer.
pub fn power_jet(x: Interval, exponent: Interval) -> Jet {
    let domain = x.intersect(Interval::NONNEGATIVE);
    // As p is not 0, an end of `exponent` that is 0 still gives its sign.
    let (positive, negative) = (exponent.lo >= 0.0, exponent.hi <= 0.0);
    if domain.is_empty() || exponent.is_empty() || (domain.hi == 0.0 && negative) {
        return Jet { domain, ..Jet::NOWHERE };
    }
    // x^p, x^(p - 1) and x^(p - 2) are monotone, so their ends give their ranges.
    let powers = |end: f64| {
        if end == 0.0 || end.is_infinite() {
            let value =
                if end == 0.0 && positive { Interval::ZERO } else { power_of(end, exponent) };
            return [value, power_of(end, exponent - 1.0), power_of(end, exponent - 2.0)];
        }
        let value = power_of(end, exponent);
        let first = value / end;
        [value, first, first / end]
    };
    let lo = powers(domain.lo);
    let hi = if domain.is_point() { lo } else { powers(domain.hi) };
    let at = |end: f64, value: Interval| {
        if end.is_infinite() || (end == 0.0 && !positive) { Interval::ENTIRE } else { value }
    };
    let defined = x.lo > 0.0 || (x.lo == 0.0 && positive);
    Jet {
        range: lo[0].hull(hi[0]),
        domain,
        at_lo: at(domain.lo, lo[0]),
        at_hi: at(domain.hi, hi[0]),
        slope: or_entire(exponent * lo[1].hull(hi[1])),
        curvature: or_entire(exponent * (exponent - 1.0) * lo[2].hull(hi[2])),
        defined,
        continuous: true,
        smooth: defined,
        open: x.lo > 0.0,
    }
}

/// The jet of `x^n`.
pub(super) fn whole_power_jet(x: Interval, n: i32) -> Jet {
    let range = x.powi(n);
    if range.is_empty() {
        return Jet { domain: x, ..Jet::NOWHERE };
    }
    let defined = n >= 0 || !x.contains(0.0);
    let continuous = defined || x.lo == 0.0 || x.hi == 0.0;
    let at = |end: f64| {
        if end.is_finite() { or_entire(Interval::point(end).powi(n)) } else { Interval::ENTIRE }
    };
    let derivative = |factor: Interval, order: i32| match n.checked_sub(order) {
        Some(lower) if continuous => or_entire(factor * x.powi(lower)),
        _ => Interval::ENTIRE,
    };
    let factor = Interval::from(n);
    Jet {
        range,
        domain: x,
        at_lo: at(x.lo),
        at_hi: at(x.hi),
        slope: derivative(factor, 1),
        curvature: derivative(factor * (factor - 1.0), 2),
        defined,
        continuous,
        smooth: defined,
        open: defined,
    }
}
