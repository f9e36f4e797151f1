//! Bounds the objective together with the constraints, weighted by a linear program.

use super::linear_program::Relaxation;
use super::pass::{Pass, Worker};
use crate::eval::simd::{LANES, Pack, lanes};
use crate::search::mask::select;

/// With weights λ ≥ 0, a feasible point has f + Σλⱼgⱼ ≤ f, and Σλⱼgⱼ ≤ 0. So a lower bound on the
/// first sum bounds f, and a positive one on the second proves the box infeasible.
pub fn prune(pass: &mut Pass) {
    let (task, Worker { batch, relaxation, active, .. }) = (pass.task, &mut *pass.worker);
    batch.weights[0] = Pack([task.sign; LANES]);
    batch.weights[1..=active.len()].fill(Pack::default());
    let (mut limit, mut doomed) = (Pack([pass.known.cutoff(); LANES]), 0);
    for lane in lanes(pass.live & pass.constrained).take_while(|_| Relaxation::is_affordable(task))
    {
        if !relaxation.weigh(task, batch, lane, active) {
            (doomed, limit.0[lane]) = (doomed | 1 << lane, 0.0);
        } else if relaxation.propose(task, batch, lane) {
            pass.proposed |= 1 << lane;
        }
    }
    let lower = batch.relax(task.tape, &limit);
    pass.live &= !select(doomed, |lane| lower.0[lane] > 0.0);
    for lane in lanes(doomed) {
        batch.weights[1..=active.len()].iter_mut().for_each(|weight| weight.0[lane] = 0.0);
        batch.weights[0].0[lane] = task.sign;
    }
    pass.raise(&lower, !doomed);
}
