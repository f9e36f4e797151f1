//! The monotonicity test.

use super::pass::{Pass, Worker};
use crate::eval::simd::{has, lanes};

/// Where the objective is monotonic in a variable that no active constraint ties, the least
/// values are on one face, and the box shrinks to it. If the slope is strict and the domain, the
/// feasible set and that slope all go on past the face, then points there are better by a fixed
/// amount, as the box is compact, and the box holds no minimum at all.
pub fn prune(pass: &mut Pass) {
    let Worker { batch, original, freedom, .. } = &mut *pass.worker;
    let weak = !pass.task.rules.keep_ties;
    for (variable, (range, freedom)) in pass.task.ranges.iter().zip(freedom).enumerate() {
        for lane in lanes(pass.live & pass.objective.continuous & !freedom.tied) {
            let slope = batch.gradient[variable].lane(lane);
            let strict = slope.lo() > 0.0 || slope.hi() < 0.0;
            if !(strict || weak && (slope.lo() == 0.0 || slope.hi() == 0.0)) {
                continue;
            }
            let (side, upper) = (batch.boxes[variable].lane(lane), slope.lo() < 0.0);
            let beyond =
                has(pass.objective.open & !freedom.hemmed, lane) && range.extends_past(side, upper);
            if strict && beyond && original.iter().all(|side| side.lane(lane).is_bounded()) {
                pass.live &= !(1 << lane);
            } else if range.face(side, upper).is_bounded() {
                batch.boxes[variable].set(lane, range.face(side, upper));
            }
        }
    }
}
