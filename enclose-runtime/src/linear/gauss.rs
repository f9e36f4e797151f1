//! Gauss elimination in interval arithmetic.

use super::Matrix;
use super::vector::dot;
use crate::number::Interval;

/// Eliminates with the pivot furthest from 0 in each column. `None` if that may be 0.
///
/// Each real system within this one goes through the same steps, inside these intervals.
pub(super) fn solve(a: &Matrix, b: &[Interval]) -> Option<Vec<Interval>> {
    let n = b.len();
    let mut rows: Vec<Vec<Interval>> =
        a.rows().zip(b).map(|(row, &b)| [row, &[b]].concat()).collect();
    for k in 0..n {
        let best = (k..n)
            .rev()
            .max_by(|&i, &j| rows[i][k].mignitude().total_cmp(&rows[j][k].mignitude()))?;
        rows.swap(k, best);
        let (pivot, below) = rows[k..].split_first_mut()?;
        if pivot[k].contains(0.0) {
            return None;
        }
        for row in below.iter_mut().filter(|row| row[k] != Interval::ZERO) {
            let factor = row[k] / pivot[k];
            row[k + 1..].iter_mut().zip(&pivot[k + 1..]).for_each(|(x, &p)| *x -= factor * p);
        }
    }
    let mut x = vec![Interval::ZERO; n];
    for (k, row) in rows.iter().enumerate().rev() {
        x[k] = (row[n] - dot(&row[k + 1..n], &x[k + 1..])) / row[k];
    }
    Some(x)
}
