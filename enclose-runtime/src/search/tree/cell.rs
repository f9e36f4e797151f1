//! A box in a tree: its sides, its lower bound, and a note for whoever bounds it.

use crate::algebra::poly::{End, Span};
use crate::number::Interval;

/// What is known of a box, apart from its sides.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cell<N, L = f64> {
    /// No feasible point of the box has a smaller value. Never NaN.
    pub lower: L,
    pub depth: u32,
    pub note: N,
}

pub trait Lower: Clone + PartialOrd {
    /// The bound of no points at all.
    const ABOVE: Self;
}

impl Lower for f64 {
    const ABOVE: Self = Self::INFINITY;
}

pub trait Side: Clone {
    /// The hull of both.
    fn join(&self, other: &Self) -> Self;
    /// The lower and the upper half. Both hold the middle.
    fn halves(&self) -> [Self; 2];
}

impl Side for Interval {
    fn join(&self, other: &Self) -> Self {
        self.hull(*other)
    }
    fn halves(&self) -> [Self; 2] {
        [Self::raw(self.lo(), self.mid()), Self::raw(self.mid(), self.hi())]
    }
}

impl Side for Span {
    fn join(&self, other: &Self) -> Self {
        self.hull(other)
    }
    fn halves(&self) -> [Self; 2] {
        let cut = End::At(self.middle());
        let low = Self { hi: cut.clone(), hi_open: false, ..self.clone() };
        [low, Self { lo: cut, lo_open: false, ..self.clone() }]
    }
}

/// A box cut across one axis, the lower half first.
pub fn halves<S: Side>(sides: &[S], axis: usize) -> [Vec<S>; 2] {
    sides[axis].halves().map(|half| [&sides[..axis], &[half], &sides[axis + 1..]].concat())
}
