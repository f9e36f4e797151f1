//! The interval type and its set operations.

use std::hash::{Hash, Hasher};

use super::round::{add_up, sub_up};
use crate::error::Error;
use crate::number::narrow;

/// A closed interval of real numbers. It may be empty or unbounded.
///
/// An operation returns an interval that holds its exact result at every point of its arguments
/// where it is defined. `+ - * / %` and [`sqrt`](Self::sqrt) give the tightest such interval, so
/// exact results stay exact. The other functions are within two ulps of the tightest.
///
/// ```
/// # use enclose_runtime::{error::Error, number::Interval};
/// let x = Interval::new(1.0, 2.0)?;
/// assert_eq!(3.0 * x - 1.0, Interval::new(2.0, 5.0)?);
/// assert_eq!(format!("{:.3}", x.exp()), "[2.718, 7.390]");
///
/// // Each operand varies on its own. `Affine` remembers that they are the same.
/// assert_eq!(x - x, Interval::new(-1.0, 1.0)?);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct Interval {
    pub(super) lo: f64,
    pub(super) hi: f64,
}

/// The interval whose ends have these bits, unchecked, for generated code.
pub const fn interval_from_bits(lo: u64, hi: u64) -> Interval {
    Interval::raw(f64::from_bits(lo), f64::from_bits(hi))
}

impl Interval {
    /// No number at all. Its `lo()` is `inf` and its `hi()` is `-inf`.
    pub const EMPTY: Self = Self::raw(f64::INFINITY, f64::NEG_INFINITY);
    /// Every real number.
    pub const ENTIRE: Self = Self::raw(f64::NEG_INFINITY, f64::INFINITY);
    /// The tightest interval around π.
    pub const PI: Self = Self::raw(std::f64::consts::PI, std::f64::consts::PI.next_up());
    /// The tightest interval around 2π.
    pub const TAU: Self = Self::raw(2.0 * Self::PI.lo, 2.0 * Self::PI.hi);
    /// The tightest interval around e.
    pub const E: Self = Self::raw(std::f64::consts::E, std::f64::consts::E.next_up());
    /// The number 0.
    pub const ZERO: Self = Self::point(0.0);
    /// The number 1.
    pub const ONE: Self = Self::point(1.0);

    pub(crate) const NONNEGATIVE: Self = Self::raw(0.0, f64::INFINITY);
    pub(crate) const UNIT: Self = Self::raw(-1.0, 1.0);

    /// The reals from `lo` to `hi`.
    ///
    /// The ends are taken as the floats they are. For decimal ends such as 0.1, parse text.
    ///
    /// # Errors
    ///
    /// If an end is NaN, `lo > hi`, or both ends are the same infinity.
    ///
    /// ```
    /// # use enclose_runtime::number::Interval;
    /// assert!(Interval::new(0.0, f64::INFINITY).is_ok());
    /// assert!(Interval::new(2.0, 1.0).is_err());
    /// ```
    #[inline]
    pub fn new(lo: f64, hi: f64) -> Result<Self, Error> {
        if lo <= hi && lo < f64::INFINITY && hi > f64::NEG_INFINITY {
            Ok(Self { lo, hi })
        } else {
            Err(invalid_ends(lo, hi))
        }
    }

    /// Unchecked.
    #[inline(always)]
    pub(crate) const fn raw(lo: f64, hi: f64) -> Self {
        Self { lo, hi }
    }

    /// Unchecked: `x` is finite.
    #[inline(always)]
    pub(crate) const fn point(x: f64) -> Self {
        Self { lo: x, hi: x }
    }

    /// The numbers of at most this size.
    #[inline(always)]
    pub(crate) const fn around(radius: f64) -> Self {
        Self { lo: -radius, hi: radius }
    }

    #[inline(always)]
    pub(crate) const fn is_zero(self) -> bool {
        self.lo == 0.0 && self.hi == 0.0
    }

    /// Empty if the ends are reversed or NaN.
    #[inline(always)]
    pub(crate) const fn or_empty(lo: f64, hi: f64) -> Self {
        if lo <= hi { Self { lo, hi } } else { Self::EMPTY }
    }

    /// The lower end. It is never `-0.0`.
    #[inline(always)]
    pub const fn lo(self) -> f64 {
        self.lo + 0.0
    }

    /// The upper end. It is never `-0.0`.
    #[inline(always)]
    pub const fn hi(self) -> f64 {
        self.hi + 0.0
    }

    /// Whether it holds no number.
    #[inline(always)]
    pub const fn is_empty(self) -> bool {
        self.lo > self.hi
    }

    /// `hi - lo`, rounded up, or 0 if it is empty.
    #[doc(alias = "wid")]
    #[inline]
    pub fn width(self) -> f64 {
        if self.lo < self.hi { sub_up(self.hi, self.lo) } else { 0.0 }
    }

    /// The float nearest the middle. It is always finite: `f64::MAX` or `f64::MIN` for a half
    /// line, and 0 for [`ENTIRE`](Self::ENTIRE) and [`EMPTY`](Self::EMPTY).
    #[inline]
    pub fn mid(self) -> f64 {
        let mid = (self.lo + self.hi) * 0.5;
        if mid.is_finite() {
            mid + 0.0
        } else if mid.is_nan() {
            0.0
        } else {
            (self.lo * 0.5 + self.hi * 0.5).clamp(f64::MIN, f64::MAX)
        }
    }

    /// Whether it holds `x`. An infinity is no real number, so no interval holds one.
    #[inline]
    pub const fn contains(self, x: f64) -> bool {
        self.lo <= x && x <= self.hi && x.is_finite()
    }

    /// The smallest interval that holds both.
    #[doc(alias = "convex_hull")]
    #[inline]
    #[must_use]
    pub fn hull(self, other: Self) -> Self {
        Self::raw(self.lo.min(other.lo), self.hi.max(other.hi))
    }

    /// The numbers that both hold.
    #[doc(alias = "intersection")]
    #[inline]
    #[must_use]
    pub fn intersect(self, other: Self) -> Self {
        Self::or_empty(self.lo.max(other.lo), self.hi.min(other.hi))
    }

    /// The lower and the upper half. Both hold [`mid`](Self::mid), so no number is lost between
    /// them. The halves of the empty interval are empty.
    ///
    /// ```
    /// # use enclose_runtime::number::Interval;
    /// let (left, right) = Interval::new(1.0, 4.0)?.bisect();
    /// assert_eq!((left, right), (Interval::new(1.0, 2.5)?, Interval::new(2.5, 4.0)?));
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    #[inline]
    #[must_use]
    pub fn bisect(self) -> (Self, Self) {
        let mid = self.mid();
        (Self::or_empty(self.lo, mid), Self::or_empty(mid, self.hi))
    }

    /// The largest magnitude, or NaN if it is empty.
    ///
    /// ```
    /// # use enclose_runtime::number::Interval;
    /// assert_eq!(Interval::new(-3.0, 2.0)?.mag(), 3.0);
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    #[inline]
    pub fn mag(self) -> f64 {
        if self.is_empty() { f64::NAN } else { self.magnitude() }
    }

    /// [`Self::mag`], but 0 if it is empty.
    #[inline(always)]
    pub(crate) fn magnitude(self) -> f64 {
        greater(greater(-self.lo, self.hi), 0.0)
    }

    /// The smallest magnitude, or NaN if it is empty.
    ///
    /// ```
    /// # use enclose_runtime::number::Interval;
    /// assert_eq!(Interval::new(-3.0, -2.0)?.mig(), 2.0);
    /// assert_eq!(Interval::new(-3.0, 2.0)?.mig(), 0.0);
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    #[inline]
    pub fn mig(self) -> f64 {
        if self.is_empty() { f64::NAN } else { self.mignitude() }
    }

    /// [`Self::mig`], but `inf` if it is empty.
    #[inline(always)]
    pub(crate) fn mignitude(self) -> f64 {
        greater(greater(self.lo, -self.hi), 0.0)
    }

    /// The least radius about [`mid`](Self::mid) that covers it, or NaN if it is empty.
    ///
    /// ```
    /// # use enclose_runtime::number::Interval;
    /// assert_eq!(Interval::new(1.0, 4.0)?.rad(), 1.5);
    /// assert_eq!(Interval::new(1.0, f64::INFINITY)?.rad(), f64::INFINITY);
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    #[inline]
    pub fn rad(self) -> f64 {
        if self.is_empty() { f64::NAN } else { self.radius() }
    }

    /// [`Self::rad`], but 0 if it is empty.
    #[inline]
    pub(crate) fn radius(self) -> f64 {
        // The middle is rounded, so both distances count, each rounded up.
        let mid = self.mid();
        greater(sub_up(mid, self.lo).max(add_up(self.hi, -mid)), 0.0)
    }

    #[inline(always)]
    pub(crate) const fn is_point(self) -> bool {
        self.lo == self.hi
    }
}

/// `f64::max` without its test for NaN. Where the two are equal or unordered, it is `b`.
#[inline(always)]
pub(super) fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[cold]
fn invalid_ends(lo: f64, hi: f64) -> Error {
    let fault = if lo.is_nan() || hi.is_nan() {
        "has an end that is NaN"
    } else if lo > hi {
        "is reversed: its lower end is above its upper end"
    } else {
        "holds no real number"
    };
    Error::new(format!("the interval [{lo:?}, {hi:?}] {fault}"))
}

/// No end is NaN, and the empty interval has one form, so equal sets have equal ends.
impl Eq for Interval {}

impl Hash for Interval {
    fn hash<H: Hasher>(&self, state: &mut H) {
        [self.lo(), self.hi()].map(f64::to_bits).hash(state);
    }
}

impl Default for Interval {
    /// The number 0.
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<f64> for Interval {
    /// That one number. NaN gives the empty interval, and an infinity, taken as an overflow, gives
    /// everything from the last float on.
    #[inline]
    fn from(x: f64) -> Self {
        if x.is_nan() { Self::EMPTY } else { Self::raw(x.min(f64::MAX), x.max(f64::MIN)) }
    }
}

impl From<f32> for Interval {
    /// That one number, with NaN and the infinities as for `f64`.
    #[inline]
    fn from(x: f32) -> Self {
        let limit = f64::from(f32::MAX);
        let x = f64::from(x);
        if x.is_nan() { Self::EMPTY } else { Self::raw(x.min(limit), x.max(-limit)) }
    }
}

impl From<u128> for Interval {
    /// The tightest interval around the integer.
    #[inline]
    fn from(n: u128) -> Self {
        let dropped = (128 - n.leading_zeros()).saturating_sub(53);
        let kept = n >> dropped << dropped;
        let lo = kept as f64;
        Self::raw(lo, if kept == n { lo } else { lo.next_up() })
    }
}

impl From<i128> for Interval {
    /// The tightest interval around the integer.
    #[inline]
    fn from(n: i128) -> Self {
        let magnitude = Self::from(n.unsigned_abs());
        if n < 0 { -magnitude } else { magnitude }
    }
}

macro_rules! from_integers {
    ($($integer:ty)*) => {$(
        impl From<$integer> for Interval {
            /// The tightest interval around the integer.
            #[inline]
            fn from(n: $integer) -> Self {
                let n = n as i128;
                if n.unsigned_abs() <= 1 << 53 { Self::point(narrow::<i64>(n) as f64) } else { n.into() }
            }
        }
    )*};
}

from_integers!(i8 i16 i32 i64 isize u8 u16 u32 u64 usize);
