//! Number formats, and ranges of floats.

use crate::number::Interval;

/// The numbers that a node computes with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Format {
    /// IEEE 754 binary32.
    F32,
    /// IEEE 754 binary64. Integers up to 2^53 use it too.
    F64,
    /// The reals, without rounding: claims and truth values.
    Exact,
}

const EXPONENT: u64 = 0x7ff << 52;

/// The greatest power of two that is at most `x`, or 0 if `x` is below the normal `f64`s.
pub(super) fn binade(x: f64) -> f64 {
    f64::from_bits(x.to_bits() & EXPONENT)
}

/// The nearest `f32`, ties to even. Beyond the greatest it is infinite.
#[expect(clippy::cast_possible_truncation, reason = "the rounding is what is modelled")]
pub(super) fn single(x: f64) -> f32 {
    x as f32
}

impl Format {
    /// The gap above 1.
    pub(super) fn epsilon(self) -> f64 {
        if let Self::F32 = self { f32::EPSILON as f64 } else { f64::EPSILON }
    }

    /// The least positive float.
    pub(super) fn tiny(self) -> f64 {
        const F32: f64 = f32::from_bits(1) as f64;
        const F64: f64 = f64::from_bits(1);
        if let Self::F32 = self { F32 } else { F64 }
    }

    /// The greatest finite float.
    pub fn greatest(self) -> f64 {
        if let Self::F32 = self { f32::MAX as f64 } else { f64::MAX }
    }

    /// The nearest float, ties to even.
    pub fn nearest(self, x: f64) -> f64 {
        if let Self::F32 = self { single(x).into() } else { x }
    }

    /// The least float that is at least `x`.
    pub fn ceil(self, x: f64) -> f64 {
        let near = self.nearest(x);
        if near < x { self.above(near) } else { near }
    }

    /// The greatest float that is at most `x`.
    pub fn floor(self, x: f64) -> f64 {
        -self.ceil(-x)
    }

    /// The least float that is greater than the float `x`.
    pub(super) fn above(self, x: f64) -> f64 {
        if let Self::F32 = self { single(x).next_up().into() } else { x.next_up() }
    }

    /// The greatest float that is less than the float `x`.
    pub(super) fn below(self, x: f64) -> f64 {
        -self.above(-x)
    }

    /// The gap between the floats from `magnitude` up to the next power of two.
    pub(super) fn gap_above(self, magnitude: f64) -> f64 {
        let (gap, tiny) = (binade(magnitude) * self.epsilon(), self.tiny());
        if gap > tiny { gap } else { tiny }
    }

    /// The widest gap between floats up to `magnitude`.
    pub(super) fn gap_below(self, magnitude: f64) -> f64 {
        self.gap_above(if binade(magnitude) == magnitude { magnitude * 0.5 } else { magnitude })
    }

    /// The place of a float among all floats: 0 for `0.0` and -1 for `-0.0`.
    pub(super) fn ordinal(self, x: f64) -> i64 {
        let size = match self {
            Self::F32 => i64::from(single(x.abs()).to_bits()),
            // The sign bit is clear, so the bits are the same number in an `i64`.
            _ => x.abs().to_bits().cast_signed(),
        };
        if x.is_sign_negative() { !size } else { size }
    }

    /// The float at this place.
    pub(super) fn at(self, ordinal: i64) -> f64 {
        let size = if ordinal < 0 { !ordinal } else { ordinal }.unsigned_abs();
        let x = match self {
            Self::F32 => f32::from_bits(size.try_into().expect("the place of an `f32`")).into(),
            _ => f64::from_bits(size),
        };
        if ordinal < 0 { -x } else { x }
    }

    /// The shortest literal that reads back as the float `x`.
    pub fn show(self, x: f64) -> String {
        if let Self::F32 = self { format!("{:?}", single(x)) } else { format!("{x:?}") }
    }
}

/// A bound with three significant digits, rounded up.
pub fn three_digits_up(x: f64) -> String {
    if x == 0.0 || !x.is_finite() {
        return x.to_string();
    }
    // A decimal that reads back as a greater float is itself greater.
    let mut padded = x;
    loop {
        let text = format!("{padded:.2e}");
        if text.parse::<f64>().is_ok_and(|read| read > x) {
            return text;
        }
        padded = (padded * 1.0005).next_up();
    }
}

/// The floats from `lo` to `hi`, in the order that has `-0.0` just below `0.0`.
///
/// For a node in [`Format::Exact`] it is the reals between them, and for a condition it is the
/// possible truth values, 0 and 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Floats {
    /// The least.
    pub lo: f64,
    /// The greatest.
    pub hi: f64,
}

fn precedes(a: f64, b: f64) -> bool {
    a < b || (a == b && a.is_sign_negative() && b.is_sign_positive())
}

impl Floats {
    pub(super) const FALSE: Self = Self::point(0.0);

    pub(super) const fn point(x: f64) -> Self {
        Self { lo: x, hi: x }
    }

    /// The floats whose values are from `lo` to `hi`: both zeros or neither.
    pub fn between(lo: f64, hi: f64) -> Self {
        Self { lo: if lo == 0.0 { -0.0 } else { lo }, hi: if hi == 0.0 { 0.0 } else { hi } }
    }

    pub(super) fn spanning(a: f64, b: f64) -> Self {
        if a < b || !precedes(b, a) { Self { lo: a, hi: b } } else { Self { lo: b, hi: a } }
    }

    pub(super) fn reals(self) -> Interval {
        Interval::raw(self.lo, self.hi)
    }

    pub(super) fn hull(self, other: Self) -> Self {
        Self {
            lo: if precedes(other.lo, self.lo) { other.lo } else { self.lo },
            hi: if precedes(self.hi, other.hi) { other.hi } else { self.hi },
        }
    }

    pub(super) fn intersect(self, other: Self) -> Option<Self> {
        let lo = if precedes(self.lo, other.lo) { other.lo } else { self.lo };
        let hi = if precedes(other.hi, self.hi) { other.hi } else { self.hi };
        (!precedes(hi, lo)).then_some(Self { lo, hi })
    }

    /// Those whose values are from `lo` to `hi`, which need not be floats.
    pub(super) fn within(self, format: Format, lo: f64, hi: f64) -> Option<Self> {
        self.intersect(Self::between(format.ceil(lo), format.floor(hi)))
    }

    pub(super) fn mag(self) -> f64 {
        if -self.lo > self.hi { -self.lo } else { self.hi + 0.0 }
    }

    pub(super) fn mig(self) -> f64 {
        if self.lo > 0.0 {
            self.lo
        } else if self.hi < 0.0 {
            -self.hi
        } else {
            0.0
        }
    }

    pub(super) fn abs(self) -> Self {
        Self { lo: self.mig(), hi: self.mag() }
    }

    pub(super) fn neg(self) -> Self {
        Self { lo: -self.hi, hi: -self.lo }
    }

    /// Whether it has one value, counting the zeros as one.
    pub fn is_point(self) -> bool {
        self.lo == self.hi
    }

    /// A condition's value, if it has just one.
    pub(super) fn truth(self) -> Option<bool> {
        if self.lo == self.hi { Some(self.lo != 0.0) } else { None }
    }

    pub(super) fn condition(surely: bool, possibly: bool) -> Self {
        Self { lo: if surely { 1.0 } else { 0.0 }, hi: if possibly { 1.0 } else { 0.0 } }
    }
}

impl From<Interval> for Floats {
    fn from(x: Interval) -> Self {
        Self::between(x.lo(), x.hi())
    }
}
