//! Functions of affine forms: a line, and a proved bound on what it misses.

use std::borrow::Borrow;

use super::Affine;
use super::arithmetic::{approximation, combine};
use crate::number::power::whole_power_jet;
use crate::number::{Binary, Function, Interval, Jet, power_jet, whole};

/// Where the curvature varies, the error is bounded on this many pieces.
const PIECES: u32 = 8;

impl Affine {
    pub(in crate::number) fn apply(&self, function: Function) -> Self {
        let below = match function {
            Function::Floor => Interval::raw(-1.0, 0.0),
            Function::Ceil => Interval::raw(0.0, 1.0),
            _ => return self.linearize(|x| function.jet(x)),
        };
        let range = function.range(self.range);
        if range.width() > 1.0 { self.line(1.0, below, range) } else { range.into() }
    }

    /// Approximates a function by a line with the slope of its chord. For a convex or concave
    /// function, that is Chebyshev's approximation.
    fn linearize(&self, jet: impl Fn(Interval) -> Jet) -> Self {
        let whole = jet(self.range);
        let Interval { lo, hi } = whole.domain;
        let slope = (whole.at_hi.mid() - whole.at_lo.mid()) / (hi - lo);
        if !(whole.continuous && whole.range.is_bounded() && slope.is_finite()) {
            return whole.range.into();
        }
        // On a tiny interval the chord's slope is mostly rounding.
        let slope = slope.max(whole.slope.lo).min(whole.slope.hi);
        let mut error = residual(&whole, slope);
        if whole.curvature.width() > whole.curvature.mignitude() / 8.0 {
            // Kinks are at 0, so a cut goes there.
            let even = (0..PIECES).map(|i| lo + (hi - lo) * (f64::from(i) / f64::from(PIECES)));
            let mut cuts: Vec<f64> = even.chain([0.0]).filter(|&x| lo < x && x < hi).collect();
            cuts.extend([lo, hi]);
            cuts.sort_by(f64::total_cmp);
            let pieces = cuts.windows(2).map(|ends| jet(Interval::raw(ends[0], ends[1])));
            let errors = pieces.map(|piece| residual(&piece, slope));
            error = error.intersect(errors.fold(Interval::EMPTY, Interval::hull));
        }
        self.line(slope, error, whole.range)
    }

    /// `slope * self + error`, unless `range` alone errs less.
    fn line(&self, slope: f64, error: Interval, range: Interval) -> Self {
        let zero = Self::default();
        if error.is_empty() || error.width() >= range.width() {
            range.into()
        } else if error.is_point() {
            combine((slope, self), (0.0, &zero), error, range)
        } else {
            approximation((slope, self), (0.0, &zero), error, range)
        }
    }

    /// The mean-value form of a function of two arguments.
    fn apply_binary(&self, function: Binary, other: &Self) -> Self {
        let (x, y) = (self.range, other.range);
        let range = function.range(x, y);
        let Some((dx, dy)) = function.partials(x, y) else { return range.into() };
        let (x0, y0) = (Interval::point(x.mid()), Interval::point(y.mid()));
        let (a, b) = (dx.mid(), dy.mid());
        let error = (dx - a) * (x - x0) + (dy - b) * (y - y0);
        if error.width() >= range.width() {
            return range.into();
        }
        let constant = function.range(x0, y0) - a * x0 - b * y0 + error;
        approximation((a, self), (b, other), constant, range)
    }

    /// A whole power, as [`Interval::powi`].
    #[must_use]
    pub fn powi(&self, n: i32) -> Self {
        if n == 1 { self.clone() } else { self.linearize(|x| whole_power_jet(x, n)) }
    }

    /// A real power, as [`Interval::powf`].
    #[must_use]
    pub fn powf(&self, n: impl Borrow<Self>) -> Self {
        let (n, exponent) = (n.borrow(), n.borrow().range);
        if let Some(n) = whole(exponent.lo).filter(|_| exponent.is_point()) {
            self.powi(n)
        } else if exponent.is_point() && exponent.integers().is_empty() {
            self.linearize(|x| power_jet(x, exponent))
        } else {
            self.apply_binary(Binary::Pow, n)
        }
    }

    /// The lesser of the two.
    #[must_use]
    pub fn min(&self, other: impl Borrow<Self>) -> Self {
        let other = other.borrow();
        let (gap, range) = (self - other, self.range.min(other.range));
        if gap.range.hi <= 0.0 {
            self.clone().within(range)
        } else if gap.range.lo >= 0.0 {
            other.clone().within(range)
        } else {
            (0.5 * (self + other - gap.abs())).within(range)
        }
    }

    /// The greater of the two.
    #[must_use]
    pub fn max(&self, other: impl Borrow<Self>) -> Self {
        -(-self).min(-other.borrow())
    }

    /// `self.max(min).min(max)`.
    #[must_use]
    pub fn clamp(&self, min: impl Borrow<Self>, max: impl Borrow<Self>) -> Self {
        self.max(min).min(max)
    }

    /// The distance of the point (`self`, `other`) from the origin.
    #[must_use]
    pub fn hypot(&self, other: impl Borrow<Self>) -> Self {
        self.apply_binary(Binary::Hypot, other.borrow())
    }

    /// The angle of the point (`other`, `self`), as [`Interval::atan2`].
    #[must_use]
    pub fn atan2(&self, other: impl Borrow<Self>) -> Self {
        self.apply_binary(Binary::Atan2, other.borrow())
    }

    /// `self * a + b`.
    #[must_use]
    pub fn mul_add(&self, a: impl Borrow<Self>, b: impl Borrow<Self>) -> Self {
        self * a.borrow() + b.borrow()
    }
}

/// Holds f(x) - slope * x on a jet's domain, which is bounded.
fn residual(jet: &Jet, slope: f64) -> Interval {
    let x = jet.domain;
    let at = |value: Interval, end: f64| value - Interval::point(end) * slope;
    let ends = at(jet.at_lo, x.lo).hull(at(jet.at_hi, x.hi));
    // The residual is monotone, or else it leaves its chord by f″(ξ)(x - lo)(x - hi)/2.
    let by_shape = if jet.slope.lo >= slope || jet.slope.hi <= slope {
        ends
    } else {
        let width = Interval::raw(0.0, x.width());
        ends - jet.curvature * width * width * 0.125
    };
    by_shape.intersect(jet.range - slope * x)
}
