//! Rounds the sides of whole variables inward.

use super::pass::Pass;
use crate::eval::IntervalPack;
use crate::eval::simd::{Mask, lanes};
use crate::search::domain::Range;

/// It follows the rules that shrink sides, since those after it take a side's ends for points of
/// the range.
pub fn prune(pass: &mut Pass) {
    pass.live = round_inward(pass.task.ranges, &mut pass.worker.batch.boxes, pass.live);
}

/// Returns the lanes that still have a point. The floor and the ceiling of a float are exact, so no
/// whole number is lost.
pub fn round_inward(ranges: &[Range], boxes: &mut [IntervalPack], mut live: Mask) -> Mask {
    for (_, side) in ranges.iter().zip(boxes).filter(|(range, _)| range.whole) {
        for lane in lanes(live) {
            match side.lane(lane).integers() {
                none if none.is_empty() => live &= !(1 << lane),
                rounded => side.set(lane, rounded),
            }
        }
    }
    live
}
