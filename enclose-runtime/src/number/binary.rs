//! Functions of two arguments.

use super::{Interval, point};

/// A function of two arguments, in `f64`'s order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    /// The lesser.
    Min,
    /// The greater.
    Max,
    /// The angle of the point (second, first).
    Atan2,
    /// The distance from the origin.
    Hypot,
    /// The first to the power of the second.
    Pow,
}

/// Where a function of two arguments is defined but not continuous.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Jumps {
    Nowhere,
    /// As the first argument passes 0 while the second is negative.
    AcrossNegativeAxis,
    /// As the second argument leaves 0 while the first is 0. A negative first argument admits only
    /// whole second ones, so that does not count as continuous either.
    AtZeroBase,
}

impl Binary {
    /// Its name in the language.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Min => "min",
            Self::Max => "max",
            Self::Atan2 => "atan2",
            Self::Hypot => "hypot",
            Self::Pow => "powf",
        }
    }

    /// Its values at the points of the box where it is defined.
    pub fn range(self, a: Interval, b: Interval) -> Interval {
        match self {
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Atan2 => a.atan2(b),
            Self::Hypot => a.hypot(b),
            Self::Pow => a.powf(b),
        }
    }

    /// Whether the box has points, and it is defined at all of them.
    pub fn is_defined_on(self, a: Interval, b: Interval) -> bool {
        if a.is_empty() || b.is_empty() {
            return false;
        }
        match self {
            Self::Min | Self::Max | Self::Hypot => true,
            Self::Atan2 => !(a.contains(0.0) && b.contains(0.0)),
            Self::Pow => {
                let whole = b.is_point() && !b.integers().is_empty();
                (a.lo >= 0.0 || whole) && (b.lo >= 0.0 || !a.contains(0.0))
            }
        }
    }

    /// The one record of its jumps, for slopes on boxes and for symbolic rules alike.
    pub(crate) const fn jumps(self) -> Jumps {
        match self {
            Self::Min | Self::Max | Self::Hypot => Jumps::Nowhere,
            Self::Atan2 => Jumps::AcrossNegativeAxis,
            Self::Pow => Jumps::AtZeroBase,
        }
    }

    /// Whether it is defined on the box, with no jump inside it or on its boundary.
    fn is_continuous_on(self, a: Interval, b: Interval) -> bool {
        let may_jump = match self.jumps() {
            Jumps::Nowhere => false,
            Jumps::AcrossNegativeAxis => a.contains(0.0) && b.lo < 0.0,
            Jumps::AtZeroBase => a.lo < 0.0 || (a.lo == 0.0 && b.lo <= 0.0),
        };
        self.is_defined_on(a, b) && !may_jump
    }

    /// Its mean-value slopes in each argument. `None` unless it is defined and continuous on the
    /// box. A kink on the box's boundary counts as one inside, and so does the jump of `atan2`.
    pub fn partials(self, a: Interval, b: Interval) -> Option<(Interval, Interval)> {
        if !self.is_continuous_on(a, b) {
            return None;
        }
        let (zero, one, either) = (Interval::ZERO, Interval::ONE, Interval::raw(0.0, 1.0));
        let partials = match self {
            Self::Min if a.hi < b.lo => (one, zero),
            Self::Min if b.hi < a.lo => (zero, one),
            Self::Max if a.hi < b.lo => (zero, one),
            Self::Max if b.hi < a.lo => (one, zero),
            Self::Min | Self::Max => (either, either),
            Self::Hypot if a.contains(0.0) && b.contains(0.0) => (Interval::UNIT, Interval::UNIT),
            Self::Hypot => {
                let length = a.hypot(b);
                ((a / length).intersect(Interval::UNIT), (b / length).intersect(Interval::UNIT))
            }
            Self::Atan2 => {
                let square = a.sqr() + b.sqr();
                (b / square, -a / square)
            }
            Self::Pow => (b * a.powf(b - one), a.powf(b) * a.ln()),
        };
        (!partials.0.is_empty() && !partials.1.is_empty()).then_some(partials)
    }
}

impl Interval {
    /// The lesser of a number from each.
    #[inline]
    #[must_use]
    pub fn min(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        Self::raw(self.lo.min(other.lo), self.hi.min(other.hi))
    }

    /// The greater of a number from each.
    #[inline]
    #[must_use]
    pub fn max(self, other: Self) -> Self {
        -(-self).min(-other)
    }

    /// `self.max(min).min(max)`. Unlike `f64::clamp`, it does not panic where `min > max`.
    #[inline]
    #[must_use]
    pub fn clamp(self, min: Self, max: Self) -> Self {
        self.max(min).min(max)
    }

    /// The distance of the point (`self`, `other`) from the origin.
    #[must_use]
    pub fn hypot(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        Self::raw(
            point::hypot(self.mignitude(), other.mignitude()).lo,
            point::hypot(self.magnitude(), other.magnitude()).hi,
        )
    }

    /// The angle of the point (`other`, `self`), over every point but the origin. It is π on the
    /// negative axis.
    #[must_use]
    pub fn atan2(self, other: Self) -> Self {
        let (y, x) = (self, other);
        if y.is_empty() || x.is_empty() {
            return Self::EMPTY;
        }
        let circle = Self::raw(-Self::PI.hi, Self::PI.hi);
        if x.lo < 0.0 && y.lo < 0.0 && y.hi >= 0.0 {
            return circle;
        }
        // Otherwise the box lies in a closed half-plane with no jump, where the extreme angles
        // are at corners other than the origin.
        let corners = [(y.lo, x.lo), (y.lo, x.hi), (y.hi, x.lo), (y.hi, x.hi)];
        let fresh = |&i: &usize| corners[i] != (0.0, 0.0) && !corners[..i].contains(&corners[i]);
        let angles = (0..4).filter(fresh).map(|i| point::atan2(corners[i].0, corners[i].1));
        angles.fold(Self::EMPTY, Self::hull).intersect(circle)
    }
}
