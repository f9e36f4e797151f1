//! Equilibration: rows and columns scaled by powers of two, so that units do not matter.

use crate::number::Interval;

/// The normal power of two that best brings `magnitude` into [1, 2), or 1 for 0.
pub(crate) fn normalizer(magnitude: f64) -> f64 {
    let field = magnitude.to_bits() << 1 >> 53;
    if magnitude == 0.0 { 1.0 } else { f64::from_bits((2046 - field.clamp(1, 2045)) << 52) }
}

/// The scaled system has the entries `a[i][j] * rows[i] * columns[j]` and `b[i] * rows[i] * right`.
/// Its solution times `columns[j] / right` is the original's.
pub(super) struct Scaling {
    pub rows: Vec<f64>,
    pub columns: Vec<f64>,
    pub right: f64,
}

impl Scaling {
    /// Brings the largest entry of each row, each column and the right side near 1.
    pub fn new(
        entries: impl Iterator<Item = (usize, usize, Interval)> + Clone,
        b: impl ExactSizeIterator<Item = Interval>,
    ) -> Self {
        let (mut rows, mut columns) = (vec![0.0_f64; b.len()], vec![0.0_f64; b.len()]);
        entries.clone().for_each(|(i, _, a)| rows[i] = rows[i].max(a.magnitude()));
        rows.iter_mut().for_each(|row| *row = normalizer(*row));
        entries.for_each(|(i, j, a)| columns[j] = columns[j].max(a.magnitude() * rows[i]));
        columns.iter_mut().for_each(|column| *column = normalizer(*column));
        let right =
            normalizer(b.zip(&rows).map(|(b, row)| b.magnitude() * row).fold(0.0, f64::max));
        Self { rows, columns, right }
    }

    /// Two factors whose product undoes the scaling of unknown `j`. They pull the same way, so
    /// the first overflows or underflows only if the product does.
    pub fn restore(&self, j: usize) -> [f64; 2] {
        let both = self.columns[j] / self.right;
        if both.is_normal() { [both, 1.0] } else { [self.columns[j], 1.0 / self.right] }
    }
}
