//! Forward-backward contraction in plain intervals, to a fixpoint, before a box gets its full pass.

use super::pass::Worker;
use super::whole::round_inward;
use crate::eval::simd::{Mask, lanes};
use crate::eval::{Input, Mode};
use crate::number::Interval;
use crate::search::domain::Task;
use crate::search::feasibility::maybe_feasible;
use crate::search::mask::{any, select};

/// Another round follows if some side is left with less than this share of its width.
const SHRUNK: f64 = 0.7;
const MAX_ROUNDS: usize = 4;

/// Removes points that are infeasible, undefined or worse than the cutoff, and returns the lanes
/// that have any left. It goes on while some side shrinks well.
pub fn propagate(task: &Task, worker: &mut Worker, cutoff: f64, mut live: Mask) -> Mask {
    let (tape, count) = (task.tape, task.ranges.len());
    let Worker { batch, original, .. } = worker;
    let allowed = task.signed(Interval::raw(f64::NEG_INFINITY, cutoff));
    for _ in 0..MAX_ROUNDS {
        original.clear();
        original.extend_from_slice(&batch.boxes[..count]);
        batch.forward(tape, Input::Boxes, Mode::Values, live);
        live = maybe_feasible(batch, tape, live & batch.flags(tape.objective).possible);
        live = batch.contract(tape, allowed, live);
        live = round_inward(task.ranges, &mut batch.boxes, live);
        let mut shrunk = 0;
        for (new, old) in batch.boxes.iter().zip(&*original) {
            shrunk |= select(live & !shrunk, |lane| {
                let (new, old) = (new.lane(lane), old.lane(lane));
                new.hi() - new.lo() < SHRUNK * (old.hi() - old.lo())
            });
        }
        if !any(live & shrunk) || task.rules.deadline.has_passed() {
            break;
        }
    }
    // The batch's other passes need every lane to hold a box.
    for lane in lanes(!live) {
        batch.boxes[..count].iter_mut().for_each(|side| side.set(lane, Interval::ZERO));
    }
    live
}
