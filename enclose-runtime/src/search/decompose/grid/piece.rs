//! One stretch of one variable's range.

use crate::number::Interval;

#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub side: Interval,
    /// No point of the grid with its variable in `side` has a smaller value. It is ∞ if no such
    /// point is a minimiser, and never NaN.
    pub lower: f64,
}

impl Piece {
    /// A NaN, which comes from ∞ − ∞, changes nothing.
    pub fn raise(&mut self, bound: f64) {
        self.lower = self.lower.max(bound);
    }

    /// The lower or the upper end, or a finite point instead.
    pub fn end(self, upper: bool) -> f64 {
        let end = if upper { self.side.hi() } else { self.side.lo() };
        if end.is_finite() { end } else { self.side.mid() }
    }
}
