//! M-matrices: those with no positive entry off the diagonal, and an inverse with no negative one.

use super::dense::{Column, Dense, gamma, inflate, inverse};
use crate::number::Interval;
use crate::number::round::{add_up, div_down, div_up, mul_up, sub_down, sub_up};

/// A matrix M that is proved to be an M-matrix, so that M⁻¹ keeps the order of vectors.
pub(super) struct Monotone {
    matrix: Dense,
    /// Approximate, and nonnegative.
    inverse: Dense,
    /// Positive vectors with Mu >= v, which are the proof.
    u: Column,
    v: Vec<f64>,
}

impl Monotone {
    /// Tries the proof for a matrix that has no positive entry off its diagonal.
    pub fn new(matrix: Dense) -> Option<Self> {
        if !matrix.iter().all(|x| x.is_finite()) {
            return None;
        }
        let inverse = inverse(&matrix)?.abs();
        let u = inverse.column_sum();
        let v: Vec<f64> = least_product(&matrix, &u).collect();
        let proved = u.iter().chain(&v).all(|&x| x > 0.0 && x.is_finite());
        proved.then_some(Self { matrix, inverse, u, v })
    }

    pub fn diagonal(&self, i: usize) -> f64 {
        self.matrix[(i, i)]
    }

    /// Bounds M⁻¹b from above, for b >= 0.
    pub fn solve_above(&self, b: &[f64]) -> Vec<f64> {
        // If b - My <= tv, then M⁻¹b <= y + tu.
        let y = &self.inverse * Column::from_column_slice(b);
        let residuals = least_product(&self.matrix, &y).zip(b).map(|(low, &b)| sub_up(b, low));
        let t = self.multiple_of_v(residuals);
        let bound = |(&y, &u): (&f64, &f64)| add_up(y, mul_up(t, u));
        y.iter()
            .zip(&self.u)
            .map(bound)
            .map(|y| if y.is_nan() { f64::INFINITY } else { y })
            .collect()
    }

    /// Encloses each diagonal entry of M⁻¹, away from 0.
    pub fn inverse_diagonal(&self) -> Vec<Interval> {
        // Column k of the approximate inverse is within tu of the true one, if its residual is
        // within tv. And the entry is at least 1/Mₖₖ, since no other term of (MM⁻¹)ₖₖ is positive.
        let n = self.v.len();
        let product = &self.matrix * &self.inverse;
        let entry = |k: usize| {
            let y = self.inverse.column(k);
            let residuals = (0..n).map(|i| {
                let error = rounding(product[(i, k)], self.diagonal(i) * y[i], n);
                let miss = Interval::from(product[(i, k)]) - f64::from(i == k);
                add_up(miss.magnitude(), error)
            });
            let error = mul_up(self.multiple_of_v(residuals), self.u[k]);
            let least = div_down(1.0, self.diagonal(k));
            Interval::raw(sub_down(y[k], error).max(least), add_up(y[k], error))
        };
        (0..n).map(entry).collect()
    }

    /// A t >= 0 such that `x <= tv`.
    fn multiple_of_v(&self, x: impl Iterator<Item = f64>) -> f64 {
        let ratios = x.zip(&self.v).map(|(x, &v)| div_up(x, v));
        ratios.fold(0.0, |t, ratio| if ratio.is_nan() { f64::INFINITY } else { ratio.max(t) })
    }
}

/// Bounds the rounding in an entry of My for y >= 0, given that entry and its diagonal term.
fn rounding(entry: f64, diagonal_term: f64, n: usize) -> f64 {
    // No other term is positive, so the magnitudes sum to at most 2|diagonal term| + |true entry|.
    // The room in `gamma` covers the use of the rounded entry.
    inflate(gamma(n) * (2.0 * diagonal_term.abs() + entry.abs()), 2)
}

/// Bounds My from below, for y >= 0. An overflow gives `-inf` or NaN.
fn least_product<'a>(matrix: &'a Dense, y: &'a Column) -> impl Iterator<Item = f64> + 'a {
    let (n, product) = (y.len(), matrix * y);
    (0..n).map(move |i| sub_down(product[i], rounding(product[i], matrix[(i, i)] * y[i], n)))
}
