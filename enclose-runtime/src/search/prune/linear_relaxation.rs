//! Bounds the objective together with the constraints, weighted by linear programs.

use super::linear_program::Relaxation;
use super::pass::{Pass, Worker};
use crate::eval::simd::{LANES, Mask, Pack, lanes};
use crate::number::round;
use crate::search::mask::{any, select};
use crate::search::simplex::Outcome;

/// Tightening pays if it takes this share of one side off each box.
const LEAST_GAIN: f64 = 0.1;

/// Let G be a weighted sum of the constraints, each less the limit on the side of its weight's sign.
/// At a feasible point G ≤ 0, whatever the weights. So a lower bound on f + G bounds f.
pub fn prune(pass: &mut Pass) {
    let (task, constrained) = (pass.task, any(pass.live & pass.constrained));
    let Worker { batch, active, .. } = &mut *pass.worker;
    batch.weights[0] = Pack([task.sign; LANES]);
    batch.weights[1..=active.len()].fill(Pack::default());
    let tightens = constrained && pass.known.tightening.is_due();
    if constrained {
        solve_programs(pass, tightens);
    }
    let lower = pass.worker.batch.relax(task.tape, None, &Pack([pass.known.cutoff(); LANES]));
    pass.raise(&lower, !0);
    if constrained {
        let before = pass.live;
        apply_sets(pass);
        if tightens {
            let paid = gain(pass, before) >= LEAST_GAIN * f64::from(before.count_ones());
            pass.known.tightening.record(paid);
        }
    }
}

/// Finds the weights of each lane. Sides are tightened only on boxes that will stay open.
fn solve_programs(pass: &mut Pass, tightens: bool) {
    let (task, cutoff, settle) = (pass.task, pass.known.cutoff(), pass.aim.settle);
    let enough = if settle { cutoff } else { pass.known.threshold(pass.aim.gap) };
    let (Worker { batch, relaxation, active, .. }, has_jacobian) =
        (&mut *pass.worker, task.has_jacobian());
    relaxation.clear();
    for lane in lanes(pass.live & pass.constrained).take_while(|_| Relaxation::is_affordable(task))
    {
        if relaxation.solve(task, batch, lane, active) != Outcome::Optimal {
            continue;
        }
        // Without a Jacobian, nothing could move the point into the feasible set.
        if has_jacobian {
            relaxation.propose(task, batch, lane);
            pass.proposed |= 1 << lane;
        }
        if tightens && relaxation.least(task) < enough {
            relaxation.tighten(task, lane, cutoff, settle);
        }
    }
}

/// The boxes that were dropped, plus the shares that the sides of the others have lost.
fn gain(pass: &Pass, before: Mask) -> f64 {
    let mut gain = f64::from((before & !pass.live).count_ones());
    for (new, old) in pass.worker.batch.boxes.iter().zip(&pass.worker.original) {
        for (new, old) in lanes(pass.live).map(|lane| (new.lane(lane), old.lane(lane))) {
            gain += (1.0 - (new.hi() - new.lo()) / (old.hi() - old.lo())).max(0.0);
        }
    }
    gain
}

/// With a weight w ≥ 0 on the objective, a point that matters has w·f + G ≤ w·cutoff. The box
/// shrinks to the points where that can hold, and is dropped if there is none.
fn apply_sets(pass: &mut Pass) {
    let (task, cutoff) = (pass.task, pass.known.cutoff());
    let Worker { batch, relaxation, .. } = &mut *pass.worker;
    for weights in relaxation.sets(task.tape) {
        let limit =
            |weight: f64| if weight == 0.0 { 0.0 } else { round::mul_up(weight.abs(), cutoff) };
        let limit = Pack(weights[0].0.map(limit));
        let lower = batch.relax(task.tape, Some(weights), &limit);
        pass.live &= !select(pass.live, |lane| lower.0[lane] > limit.0[lane]);
    }
}
