//! The displacement method in plain interval arithmetic.

use super::model::{Bar, Freedoms};
use super::{Solution, Truss};
use crate::error::Error;
use crate::linear::{Matrix, Solver};
use crate::number::Interval;

/// A bar's axial stiffness k = EA/L, and the cosine and sine of its direction.
fn element(truss: &Truss, bar: &Bar) -> (Interval, [Interval; 2]) {
    let [dx, dy] = truss.span(bar);
    let length = dx.hypot(dy);
    (bar.modulus * bar.area / length, [dx / length, dy / length])
}

pub(super) fn solve(truss: &Truss, freedoms: &Freedoms, solver: Solver) -> Result<Solution, Error> {
    let n = freedoms.loads.len();
    let mut u = Vec::new();
    if n > 0 {
        let mut stiffness = Matrix::from_fn((n, n), |_, _| Interval::ZERO);
        for bar in &truss.bars {
            let (k, cosines) = element(truss, bar);
            for (i, a, i_sign) in freedoms.of(bar) {
                for (j, b, j_sign) in freedoms.of(bar) {
                    stiffness[(i, j)] += k * cosines[a] * cosines[b] * (i_sign * j_sign);
                }
            }
        }
        let failed = |cause| {
            Error::new(format!(
                "the truss may be a mechanism, or its stiffness matrix is beyond this solver: {cause}"
            ))
        };
        u = stiffness.solve(&freedoms.loads, solver).map_err(failed)?.into();
    }
    let bars = truss.bars.iter().map(|bar| {
        let (k, cosines) = element(truss, bar);
        let terms = freedoms.of(bar).map(|(i, axis, sign)| k * cosines[axis] * sign * u[i]);
        let force: Interval = terms.sum();
        [force, force / bar.area]
    });
    Solution::new(truss, freedoms, bars, |i| u[i])
}
