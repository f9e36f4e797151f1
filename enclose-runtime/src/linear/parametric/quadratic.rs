//! The range of a quadratic function of noise symbols.

use super::dense::{ball, gamma, inflate};
use crate::number::Interval;

/// The function Σ qₖₗεₖεₗ over k, l < `size`, where ε₀ = 1 and the other symbols are in [-1, 1].
pub(super) struct Quadratic {
    size: usize,
    /// Row after row.
    q: Vec<f64>,
}

/// Bounds for a quadratic function f, given a linear one.
pub(super) struct Bounds {
    /// Holds f.
    pub alone: Interval,
    /// Holds f plus the linear function.
    pub with_linear: Interval,
}

impl Quadratic {
    pub fn new(size: usize) -> Self {
        Self { size, q: vec![0.0; size * size] }
    }

    pub fn row_mut(&mut self, k: usize) -> &mut [f64] {
        &mut self.q[k * self.size..][..self.size]
    }

    fn row(&self, k: usize) -> &[f64] {
        &self.q[k * self.size..][..self.size]
    }

    /// Bounds it, alone and plus Σ linearₖεₖ, and leaves it 0.
    pub fn take_bounds(&mut self, linear: &[f64]) -> Bounds {
        let n = self.size;
        let mut squares: Vec<f64> =
            (0..n).map(|k| std::mem::take(&mut self.q[k * n + k])).collect();
        let constant = std::mem::take(&mut squares[0]);
        self.symmetrize();
        // Now f = constant + Σ squaresₖεₖ² + Σ qₖₗεₖεₗ / 2, and each εₖ² lies in [0, 1].
        let spreads: Vec<f64> = (0..n).map(|k| sum(self.row(k), linear, |q, _| q.abs())).collect();
        let crossed = spreads.iter().sum::<f64>() / 2.0;
        let magnitude = crossed + constant.abs() + sum(&squares, linear, |s, l| s.abs() + l.abs());
        let hull = |terms: &[f64]| {
            (sum(terms, terms, |s, _| s.min(0.0)), sum(terms, terms, |s, _| s.max(0.0)))
        };
        // Each end below adds up its terms in at most 2n + 8 steps, and no term is used more than
        // twice, so this bounds its rounding, given the sum of the magnitudes.
        let enclose = |lo: f64, hi: f64, magnitude: f64| {
            let error = inflate(2.0 * gamma(2 * n + 8) * magnitude, 2);
            ball(lo, error).hull(ball(hi, error))
        };
        let (least, most) = hull(&squares);
        let own_magnitude = crossed + constant.abs() + most - least;
        let alone = enclose(constant + least - crossed, constant + most + crossed, own_magnitude);

        // Where the linear coefficient outweighs all else in the derivative, the sum is greatest
        // at εₖ = its sign and least at the opposite. The other symbols stay free.
        let decided = |k: usize| {
            k > 0 && linear[k].abs() > inflate(spreads[k] + 2.0 * squares[k].abs(), n + 2)
        };
        let signs: Vec<f64> =
            (0..n).map(|k| if decided(k) { linear[k].signum() } else { 0.0 }).collect();
        let (mut base, mut above, mut below) = (linear[0] + constant, 0.0, 0.0);
        for k in 0..n {
            let pull = sum(self.row(k), &signs, |q, sign| q * sign);
            if signs[k] != 0.0 {
                base += squares[k] + signs[k] * pull / 2.0;
                above += linear[k].abs();
                below += linear[k].abs();
            } else {
                let own = if k == 0 { 0.0 } else { linear[k] };
                let free = sum(self.row(k), &signs, |q, sign| q.abs() * (1.0 - sign.abs())) / 2.0;
                above += (own + pull).abs() + free + squares[k].max(0.0);
                below += (own - pull).abs() + free - squares[k].min(0.0);
            }
        }
        self.q.fill(0.0);
        Bounds { alone, with_linear: enclose(base - below, base + above, magnitude) }
    }

    /// Adds the coefficients of εₖεₗ and εₗεₖ, which often cancel, and puts the sum in both places.
    fn symmetrize(&mut self) {
        const TILE: usize = 16;
        let n = self.size;
        for top in (0..n).step_by(TILE) {
            for left in (0..=top).step_by(TILE) {
                for k in top..n.min(top + TILE) {
                    for l in left..k.min(left + TILE) {
                        let both = self.q[k * n + l] + self.q[l * n + k];
                        (self.q[k * n + l], self.q[l * n + k]) = (both, both);
                    }
                }
            }
        }
    }
}

/// Σ term(xₖ, yₖ), in eight running sums so that it vectorises.
#[inline]
fn sum(x: &[f64], y: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let ((xs, x_rest), (ys, y_rest)) = (x.as_chunks::<8>(), y.as_chunks::<8>());
    let mut lanes = [0.0; 8];
    for (x, y) in xs.iter().zip(ys) {
        for i in 0..8 {
            lanes[i] += term(x[i], y[i]);
        }
    }
    x_rest.iter().zip(y_rest).map(|(&x, &y)| term(x, y)).chain(lanes).sum()
}
