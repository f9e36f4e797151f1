//! Where the periodic functions turn.

use std::f64::consts::{FRAC_PI_2, PI};

use super::{Interval, point, whole};

/// The sine and cosine along an interval of angles.
pub(super) struct Arc {
    /// The sine at the two ends, or `ENTIRE` at an infinite one.
    pub sin: [Interval; 2],
    /// The cosine likewise.
    pub cos: [Interval; 2],
    /// Bit k is set if it passes the angle kπ/2 modulo 2π, after its start.
    axes: u8,
}

impl Arc {
    /// Follows a nonempty interval.
    #[inline]
    pub fn new(x: Interval) -> Self {
        let at = |x: f64| {
            if x.is_finite() { point::sin_cos(x) } else { (Interval::ENTIRE, Interval::ENTIRE, 0) }
        };
        let lo = at(x.lo);
        let hi = if x.is_point() { lo } else { at(x.hi) };
        // An arc that passes n axes is between n - 1 and n + 1 right angles wide. The quadrants
        // give n modulo 4, so a rough width tells n < 4 from the rest with a right angle to spare.
        let n = (4 + hi.2 - lo.2) % 4;
        let turns = !x.is_bounded() || x.hi - x.lo > f64::from(n + 2) * FRAC_PI_2;
        let passed = ((1 << n) - 1) << (lo.2 + 1);
        let axes = if turns { 0b1111 } else { passed | passed >> 4 };
        Self { sin: [lo.0, hi.0], cos: [lo.1, hi.1], axes }
    }

    /// Whether the interval surely holds a whole period.
    #[inline]
    pub fn is_full_turn(x: Interval) -> bool {
        x.hi - x.lo > 6.3
    }

    #[inline]
    pub fn sin_range(&self) -> Interval {
        wave(self.sin, self.axes & 0b1000 != 0, self.axes & 0b0010 != 0)
    }

    #[inline]
    pub fn cos_range(&self) -> Interval {
        wave(self.cos, self.axes & 0b0100 != 0, self.axes & 0b0001 != 0)
    }

    /// Whether the tangent has a pole on it.
    pub fn has_pole(&self) -> bool {
        self.axes & 0b1010 != 0
    }
}

#[inline]
fn wave([a, b]: [Interval; 2], trough: bool, crest: bool) -> Interval {
    let ends = a.hull(b);
    Interval::raw(if trough { -1.0 } else { ends.lo }, if crest { 1.0 } else { ends.hi })
}

/// Holds the points of `x` that are in some branch `kπ + offsets[k mod 2]`.
///
/// The offsets hold true values between -π/2 and π, such that the branches are in order.
pub(super) fn preimage(x: Interval, offsets: [Interval; 2]) -> Interval {
    // Each scan starts at a branch that lies wholly outside `x`, and stops at the first that does
    // not. All the later branches lie beyond that one's near end.
    let branch = |k: i64| Interval::PI * k as f64 + offsets[usize::from(k % 2 != 0)];
    let index = |end: f64| whole::<i64>((end / PI).floor()).filter(|_| end.abs() < 1e12);
    let first = index(x.lo).and_then(|k| (k - 2..k + 4).map(branch).find(|b| b.hi >= x.lo));
    let last = index(x.hi).and_then(|k| (k - 3..k + 3).rev().map(branch).find(|b| b.lo <= x.hi));
    Interval::or_empty(first.map_or(x.lo, |b| b.lo), last.map_or(x.hi, |b| b.hi))
}
