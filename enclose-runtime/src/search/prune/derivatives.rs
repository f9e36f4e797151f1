//! Encloses the derivatives of the weighted sum over each box, for the rules that follow.

use super::pass::{Pass, Worker};
use crate::eval::simd::lanes;
use crate::number::Interval;
use crate::search::mask::any;

/// An active constraint's least weight, as a share of the objective's spread, and its extremes.
const IDLE_SHARE: f64 = 0.05;
const TINY: f64 = 1e-100;
const HUGE: f64 = 1e100;

/// This must come before contraction, which overwrites the values that derivatives are made from.
pub fn prune(pass: &mut Pass) {
    pass.second_order = any(pass.live & pass.regular.smooth)
        && pass.task.has_hessian()
        && pass.known.second_order.is_due();
    if !pass.second_order {
        weigh_idle_constraints(pass);
    }
    pass.worker.batch.reverse(pass.task.tape);
    pass.worker.batch.keep_gradient(pass.task.tape);
    if pass.second_order {
        pass.worker.batch.hessian(pass.task.tape);
    }
    if !pass.aim.settle {
        smear(pass);
    }
}

/// Finds how much each variable matters to the constraints, for the choice of cuts.
pub fn smear(pass: &mut Pass) {
    if any(pass.live & pass.constrained) && pass.task.has_jacobian() {
        if !pass.second_order {
            pass.worker.batch.jacobian(pass.task.tape);
        }
        pass.worker.batch.smear(pass.task.tape, &pass.worker.active);
        pass.smeared = pass.constrained;
    }
}

/// Gives each active constraint a little weight, so that the choice of cut sees its curvature
/// even when the relaxation ignores it. Any weights give true bounds.
fn weigh_idle_constraints(pass: &mut Pass) {
    let (tape, Worker { batch, active, .. }) = (pass.task.tape, &mut *pass.worker);
    for (index, constraint) in tape.constraints.iter().enumerate() {
        for lane in lanes(pass.live & active[index]) {
            let width = |value: Interval| value.hi() - value.lo();
            let ratio = width(batch.value(tape.objective).lane(lane))
                / width(batch.value(constraint.slot).lane(lane));
            let weight = &mut batch.weights[index + 1].0[lane];
            let more = if ratio.is_normal() && ratio < HUGE { IDLE_SHARE * ratio } else { TINY };
            *weight += if *weight < 0.0 { -more } else { more };
        }
    }
}
