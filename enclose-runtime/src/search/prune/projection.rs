//! Looks for a feasible point near the best point of the linear programs.

use super::pass::{Knowledge, Pass, Worker};
use super::payoff::Payoff;
use crate::eval::simd::{Pack, lanes};
use crate::number::Interval;

/// A point pays if it closes this share of the gap to its box's bound.
const WORTHWHILE: f64 = 0.1;

/// A program's point breaks the constraints by no more than the error of their forms. So a feasible
/// point beside it is about as good, and the incumbent converges as fast as the bounds do.
pub fn prune(pass: &mut Pass) {
    let Worker { batch, cells, .. } = &*pass.worker;
    let by_bound = |a: &usize, b: &usize| cells[*a].lower.total_cmp(&cells[*b].lower);
    let Some(lane) = lanes(pass.live & pass.constrained).min_by(by_bound) else { return };
    let centres = batch.centres[..pass.task.ranges.len()].iter();
    let guess = Vec::from_iter(centres.map(|centre| centre.lane(lane).mid()));
    offer(pass, lane, guess, |known| &mut known.projection);
    pass.raise(&Pack::default(), 0);
}

/// For a box that is about to be retired. Contraction may have closed in on a feasible point while
/// the rule above sat out, and no later pass will come back to it.
pub fn last_chance(pass: &mut Pass, lane: usize) {
    let guess = pass.worker.sides.iter().copied().map(Interval::mid).collect();
    offer(pass, lane, guess, |known| &mut known.last_chance);
}

/// This overwrites the batch's values and centres.
fn offer(
    pass: &mut Pass,
    lane: usize,
    mut guess: Vec<f64>,
    payoff: fn(&mut Knowledge) -> &mut Payoff,
) {
    let (Worker { batch, relaxation, cells, .. }, known) = (&mut *pass.worker, &mut *pass.known);
    let (lower, before) = (cells[lane].lower, known.incumbent.value);
    if lower < known.threshold(pass.aim.gap) && pass.task.has_jacobian() && payoff(known).is_due() {
        known.incumbent.offer_near(pass.task, (batch, &mut relaxation.simplex), &mut guess);
        let after = known.incumbent.value;
        payoff(known)
            .record(after < before && after - lower <= (1.0 - WORTHWHILE) * (before - lower));
    }
}
