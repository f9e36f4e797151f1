//! Ranges of quadratic functions of noise symbols, several functions at a time.

use std::array::from_fn;

use crate::linear::dense::{ball, gamma, inflate};
use crate::number::Interval;

/// Functions in one batch.
pub(super) const LANES: usize = 8;

pub(super) type Lanes = [f64; LANES];

/// Bounds for a quadratic function f, given a linear one.
pub(super) struct Bounds {
    /// Holds f.
    pub alone: Interval,
    /// Holds f plus the linear function.
    pub with_linear: Interval,
}

/// What the bounds need to know about one symbol.
#[derive(Clone, Copy, Default)]
struct Tally {
    /// The sign sₖ of its linear coefficient.
    sign: Lanes,
    /// The coefficient of εₖ².
    square: Lanes,
    /// Σ |qₖₗ| over the other symbols.
    spread: Lanes,
    /// Σ qₖₗsₗ over the other symbols.
    pull: Lanes,
}

/// Bounds f = Σ half(k, l) εₖεₗ, alone and plus Σ linear[k] εₖ, in each lane. Here ε₀ = 1.
///
/// `add_half(sum, k, l)` adds half(k, l) to `sum`. The halves for (k, l) and (l, k) often cancel,
/// so only their sum qₖₗ is ever looked at.
#[inline]
pub(super) fn bounds(
    linear: &[Lanes],
    add_half: impl Fn(Lanes, usize, usize) -> Lanes,
) -> [Bounds; LANES] {
    let mut tallies: Vec<Tally> = Vec::with_capacity(linear.len());
    for (k, linear) in linear.iter().enumerate() {
        let (sign, square) = (linear.map(f64::signum), add_half([0.0; LANES], k, k));
        let mut own = Tally { sign, square, ..Tally::default() };
        for (l, other) in tallies.iter_mut().enumerate() {
            let q = add_half(add_half([0.0; LANES], k, l), l, k);
            own.record(q, other.sign);
            other.record(q, sign);
        }
        tallies.push(own);
    }
    from_fn(|lane| finish(&tallies, linear, lane))
}

impl Tally {
    #[inline]
    fn record(&mut self, q: Lanes, sign: Lanes) {
        self.spread = from_fn(|i| self.spread[i] + q[i].abs());
        self.pull = from_fn(|i| self.pull[i] + q[i] * sign[i]);
    }
}

/// For f alone, each εₖεₗ is in [-1, 1] and each εₖ² in [0, 1]. Letting ε₀ vary in the first only
/// widens the bounds.
///
/// The sum with the linear function is greatest near the corner ε = s. Put εₖ = sₖ(1 - tₖ), where
/// 0 <= tₖ <= 2 and so tₖtₗ <= tₖ + tₗ. Then the sum is at most its value at the corner plus
/// Σ tₖ(Nₖ - |linearₖ|), where Nₖ adds up the negative parts of the qₖₗsₖsₗ and twice that of the
/// square's coefficient. The least value mirrors this at -s, with the positive parts.
fn finish(tallies: &[Tally], linear: &[Lanes], lane: usize) -> Bounds {
    let (offset, constant) = (linear[0][lane], tallies[0].square[lane]);
    let (mut least, mut most, mut corner) = (0.0, 0.0, constant);
    let (mut reach, mut below, mut above) = (0.0, 0.0, 0.0);
    for (k, tally) in tallies.iter().enumerate() {
        let (slope, square) =
            if k == 0 { (0.0, 0.0) } else { (linear[k][lane].abs(), tally.square[lane]) };
        let (spread, pull) = (tally.spread[lane] / 2.0, tally.sign[lane] * tally.pull[lane] / 2.0);
        least += square.min(0.0) - spread;
        most += square.max(0.0) + spread;
        corner += square + pull;
        reach += slope;
        below += 2.0 * (spread + pull + 2.0 * square.max(0.0) - slope).max(0.0);
        above += 2.0 * (spread - pull - 2.0 * square.min(0.0) - slope).max(0.0);
    }
    // No term passes through more than 2n + 10 roundings, and the terms of one end come to at most
    // 5 times `size` in magnitude. A NaN anywhere reaches `corner` or `reach`.
    let enclose = |lo: f64, hi: f64, size: f64| {
        let error = inflate(3.0 * gamma(2 * tallies.len() + 10) * size, 2);
        ball(lo, error).hull(ball(hi, error))
    };
    let size = most - least + constant.abs() + corner.abs();
    let alone = enclose(constant + least, constant + most, size);
    let near_corners = enclose(corner - reach - below, corner + reach + above, size + reach);
    Bounds { alone, with_linear: near_corners + ball(offset, 0.0) }
}
