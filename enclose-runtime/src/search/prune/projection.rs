//! Looks for a feasible point near the best point of the linear programs.

use super::pass::{Pass, Worker};
use crate::eval::simd::{Pack, lanes};

/// A point pays if it closes this share of the gap to its box's bound.
const WORTHWHILE: f64 = 0.1;

/// A program's point breaks the constraints by no more than the error of their forms. So a feasible
/// point beside it is about as good, and the incumbent converges as fast as the bounds do. This
/// overwrites the batch's values and centres.
pub fn prune(pass: &mut Pass) {
    let Worker { batch, relaxation, cells, .. } = &mut *pass.worker;
    let by_bound = |a: &usize, b: &usize| cells[*a].lower.total_cmp(&cells[*b].lower);
    let Some(lane) = lanes(pass.live & pass.constrained).min_by(by_bound) else { return };
    let (lower, before) = (cells[lane].lower, pass.known.incumbent.value);
    let is_open = lower < pass.known.threshold(pass.aim.gap);
    if !is_open || !pass.task.has_jacobian() || !pass.known.projection.is_due() {
        return;
    }
    let centres = batch.centres[..pass.task.ranges.len()].iter();
    let mut guess = Vec::from_iter(centres.map(|centre| centre.lane(lane).mid()));
    pass.known.incumbent.offer_near(pass.task, (batch, &mut relaxation.simplex), &mut guess);
    let after = pass.known.incumbent.value;
    pass.known
        .projection
        .record(after < before && after - lower <= (1.0 - WORTHWHILE) * (before - lower));
    pass.raise(&Pack::default(), 0);
}
