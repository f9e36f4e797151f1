//! The values that a constraint allows.

use crate::graph::{Constraint, NodeId};
use crate::number::{Interval, Rational};

/// A range of values, whose ends may be no `f64`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// Holds the true range.
    pub outer: Interval,
    /// Lies within it, and may be empty.
    pub inner: Interval,
    /// Whether the ends are left out.
    pub strict: bool,
}

impl Limits {
    /// Zero alone.
    pub const ZERO: Self = Self { outer: Interval::ZERO, inner: Interval::ZERO, strict: false };

    pub fn between(lo: &Rational, hi: &Rational, strict: bool) -> Self {
        let (lo, hi) = (lo.enclosure(), hi.enclosure());
        let inner = Interval::or_empty(lo.hi(), hi.lo());
        Self { outer: lo.hull(hi), inner, strict }
    }

    pub fn is_equation(&self) -> bool {
        self.outer.is_point() && !self.strict
    }

    /// Whether every number in `value` is allowed.
    pub fn admit(&self, value: Interval) -> bool {
        if self.strict { self.surround(value) } else { value.is_subset(self.inner) }
    }

    /// Whether every number in `value` is allowed, and none is at an end.
    pub fn surround(&self, value: Interval) -> bool {
        let is_above = self.inner.lo() < value.lo() || self.inner.lo() == f64::NEG_INFINITY;
        is_above && value.hi() < self.inner.hi()
    }

    /// Whether no number in `value` is allowed. A NaN excludes nothing.
    pub fn exclude(&self, value: Interval) -> bool {
        let (lo, hi) = (self.outer.lo(), self.outer.hi());
        value.lo() > hi || value.hi() < lo || self.strict && (value.lo() == hi || value.hi() == lo)
    }
}

/// A constraint as the searches in floats see it: a node that is defined and within limits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Band {
    pub value: NodeId,
    pub limits: Limits,
}

impl From<Constraint> for Band {
    fn from(Constraint { value, strict }: Constraint) -> Self {
        let below = Interval::raw(f64::NEG_INFINITY, 0.0);
        Self { value, limits: Limits { outer: below, inner: below, strict } }
    }
}
