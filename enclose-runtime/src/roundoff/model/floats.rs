//! Sets of floats.

use super::format::Format;
use crate::number::Interval;

const INF: f64 = f64::INFINITY;

/// The floats from `lo` to `hi`, in the order that has `-0.0` just below `0.0`, and perhaps NaN.
///
/// For a node in [`Format::Exact`] it is the reals between them, and NaN stands for undefined. For a
/// condition it is the possible truth values, 0 and 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Floats {
    /// The least.
    pub lo: f64,
    /// The greatest.
    pub hi: f64,
    /// Whether NaN is among them.
    pub nan: bool,
}

#[inline(always)]
fn precedes(a: f64, b: f64) -> bool {
    a < b || (a == b && a.is_sign_negative() && b.is_sign_positive())
}

impl Floats {
    pub(crate) const FALSE: Self = Self::point(0.0);
    /// Every float, and NaN.
    pub const ALL: Self = Self { nan: true, ..Self::new(-INF, INF) };
    /// No float.
    pub const NONE: Self = Self::new(INF, -INF);
    pub(crate) const NAN: Self = Self { nan: true, ..Self::NONE };

    /// Those from `lo` to `hi`.
    #[inline(always)]
    pub const fn new(lo: f64, hi: f64) -> Self {
        Self { lo, hi, nan: false }
    }

    /// One float, which may be NaN.
    #[inline(always)]
    pub const fn point(x: f64) -> Self {
        if x.is_nan() { Self::NAN } else { Self::new(x, x) }
    }

    /// The floats whose values are from `lo` to `hi`: both zeros or neither.
    #[inline(always)]
    pub fn between(lo: f64, hi: f64) -> Self {
        Self::new(if lo == 0.0 { -0.0 } else { lo }, if hi == 0.0 { 0.0 } else { hi })
    }

    #[inline(always)]
    pub(crate) fn spanning(a: f64, b: f64) -> Self {
        if precedes(b, a) { Self::new(b, a) } else { Self::new(a, b) }
    }

    /// Holds its real numbers.
    #[inline(always)]
    pub(crate) fn reals(self) -> Interval {
        if self.lo < INF && self.hi > -INF {
            Interval::raw(self.lo, self.hi)
        } else {
            Interval::ENTIRE
        }
    }

    #[inline(always)]
    pub(crate) fn all_reals([a, b, c]: &[Self; 3]) -> [Interval; 3] {
        [a.reals(), b.reals(), c.reals()]
    }

    /// Whether it holds neither NaN nor an infinity.
    #[inline(always)]
    pub fn is_finite(self) -> bool {
        self.lo > -INF && self.hi < INF && !self.nan
    }

    /// Its finite floats, if it has any.
    pub(crate) fn finite_part(self, format: Format) -> Option<Self> {
        self.intersect(Self::new(-format.greatest(), format.greatest()))
    }

    /// The same without NaN, unless nothing is left.
    pub(crate) fn numbers(self) -> Option<Self> {
        self.intersect(Self::new(-INF, INF))
    }

    /// Its whole numbers, infinities and NaN, if it has any.
    pub(crate) fn wholes(self) -> Option<Self> {
        self.intersect(Self { nan: true, ..Self::between(self.lo.ceil(), self.hi.floor()) })
    }

    /// The least such set that holds both.
    pub fn hull(self, other: Self) -> Self {
        Self {
            lo: if precedes(other.lo, self.lo) { other.lo } else { self.lo },
            hi: if precedes(self.hi, other.hi) { other.hi } else { self.hi },
            nan: self.nan || other.nan,
        }
    }

    /// Those in both, if there are any.
    pub fn intersect(self, other: Self) -> Option<Self> {
        let lo = if precedes(self.lo, other.lo) { other.lo } else { self.lo };
        let hi = if precedes(other.hi, self.hi) { other.hi } else { self.hi };
        match (precedes(hi, lo), self.nan && other.nan) {
            (false, nan) => Some(Self { lo, hi, nan }),
            (true, true) => Some(Self::NAN),
            (true, false) => None,
        }
    }

    /// Those whose values are from `lo` to `hi`, which need not be floats. A NaN stays.
    pub(crate) fn within(self, format: Format, lo: f64, hi: f64) -> Option<Self> {
        self.intersect(Self { nan: true, ..Self::between(format.ceil(lo), format.floor(hi)) })
    }

    /// The greatest size.
    #[inline(always)]
    pub fn magnitude(self) -> f64 {
        if -self.lo > self.hi { -self.lo } else { self.hi + 0.0 }
    }

    #[inline(always)]
    pub(crate) fn mignitude(self) -> f64 {
        if self.lo > 0.0 {
            self.lo
        } else if self.hi < 0.0 {
            -self.hi
        } else {
            0.0
        }
    }

    pub(crate) fn abs(self) -> Self {
        Self { lo: self.mignitude(), hi: self.magnitude(), nan: self.nan }
    }

    #[inline(always)]
    pub(crate) fn neg(self) -> Self {
        Self { lo: -self.hi, hi: -self.lo, nan: self.nan }
    }

    /// Whether it has one value, counting the zeros as one.
    #[inline(always)]
    pub fn is_point(self) -> bool {
        self.lo == self.hi && !self.nan
    }

    /// A condition's value, if it has just one.
    #[inline(always)]
    pub fn truth(self) -> Option<bool> {
        if self.lo == self.hi { Some(self.lo != 0.0) } else { None }
    }

    #[inline(always)]
    pub(crate) fn condition(surely: bool, possibly: bool) -> Self {
        Self::new(if surely { 1.0 } else { 0.0 }, if possibly { 1.0 } else { 0.0 })
    }
}

impl From<Interval> for Floats {
    #[inline(always)]
    fn from(x: Interval) -> Self {
        Self::between(x.lo(), x.hi())
    }
}
