//! Convexity and interval Newton. They use up the Hessian.

use super::pass::Pass;
use crate::eval::Batch;
use crate::eval::simd::lanes;
use crate::search::mask::any;

/// A convex quadratic that lies below the weighted sum bounds it. A function that is strictly convex
/// has at most one stationary point in the box, which is then its minimiser there; so a box with no
/// active constraint shrinks to the Newton enclosure when that lies inside it, and
/// every variable that is not fixed is real.
pub fn prune(pass: &mut Pass) {
    let (task, open) = (pass.task, pass.open_to_second_order());
    if !any(open) {
        return;
    }
    pass.worker.batch.reverse(task.tape);
    let newton = pass.worker.batch.newton(task.tape, pass.live & pass.regular.smooth, 0.0);
    pass.raise(&newton.bound, newton.convex);
    let mut paid = pass.open_to_second_order() != open;
    let Batch { boxes, stationary, centres, .. } = &mut pass.worker.batch;
    for lane in lanes(pass.live & newton.located & !pass.constrained) {
        let is_inside = task.ranges.iter().enumerate().all(|(x, range)| {
            let (side, point) = (boxes[x].lane(lane), stationary[x].lane(lane));
            let in_range =
                !range.whole && range.inner_lo <= point.lo() && point.hi() <= range.inner_hi;
            side.is_subset(centres[x].lane(lane)) || point.is_subset(side) && in_range
        });
        if is_inside {
            for x in 0..task.ranges.len() {
                if !boxes[x].lane(lane).is_subset(centres[x].lane(lane)) {
                    boxes[x].set(lane, stationary[x].lane(lane));
                }
            }
            paid = true;
        }
    }
    pass.known.second_order.record(paid);
}
