//! Forward-backward contraction.

use super::pass::{Pass, Worker};
use crate::eval::simd::lanes;
use crate::number::Interval;
use crate::search::mask::any;

/// A side that is left with less than this share of its width counts as halved.
const HALVED: f64 = 0.6;

/// Removes points that are infeasible, undefined or worse than the cutoff, none of which is a
/// minimiser. A box that this or the relaxation has emptied is dropped.
pub fn prune(pass: &mut Pass) {
    let (task, cutoff, before) = (pass.task, pass.known.cutoff(), pass.live);
    let Worker { batch, original, .. } = &mut *pass.worker;
    let needed = any(pass.live & (pass.constrained | !pass.objective.defined));
    let tried = needed || cutoff < f64::INFINITY && pass.known.contraction.is_due();
    if tried {
        let allowed = task.signed(Interval::raw(f64::NEG_INFINITY, cutoff));
        pass.live = batch.contract(task.tape, allowed, pass.live);
    }
    let mut halved = 0;
    for (new, old) in batch.boxes.iter().zip(&*original) {
        for lane in lanes(pass.live) {
            let (new, old) = (new.lane(lane), old.lane(lane));
            if new.lo() > new.hi() {
                pass.live &= !(1 << lane);
            }
            halved += u32::from(new.hi() - new.lo() < HALVED * (old.hi() - old.lo()));
        }
    }
    if tried && !needed {
        pass.known.contraction.record(halved >= 2 || pass.live != before);
    }
}
