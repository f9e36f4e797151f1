//! Bare passes without a search.

use super::domain;
use crate::eval::simd::{LANES, Level, Pack, first_lanes, has, lanes};
use crate::eval::{Batch, Goal, Input, Mode};
use crate::graph::Model;
use crate::number::Interval;

/// The hull of the first output's values on boxes that have a side for each variable, in intervals
/// alone or with affine forms too. It serves the benchmark of batches.
pub fn sweep(model: &Model, boxes: &[Vec<Interval>], affine: bool) -> Interval {
    let tape = domain::prepare(model).0.plan(&Goal::node(model.outputs[0]), &[]);
    let (mut batch, mut hull) = (Batch::new(Level::default()), Interval::EMPTY);
    batch.prepare(&tape);
    for chunk in boxes.chunks(LANES) {
        for (side, &variable) in batch.boxes.iter_mut().zip(&tape.variables) {
            chunk.iter().enumerate().for_each(|(lane, sides)| side.set(lane, sides[variable]));
        }
        let mode = if affine { Mode::Full } else { Mode::Values };
        batch.forward(&tape, Input::Boxes, mode, first_lanes(chunk.len()));
        for lane in lanes(batch.flags(tape.objective).possible & first_lanes(chunk.len())) {
            hull = hull.hull(batch.value(tape.objective).lane(lane));
        }
    }
    hull
}

/// For each variable, an interval around every difference quotient of the first output over the
/// whole ranges, from one pass. All are entire unless that shows it defined and continuous.
pub(crate) fn gradient(model: &Model) -> Vec<Interval> {
    let mut slopes = vec![Interval::ENTIRE; model.variables.len()];
    if !domain::fits(model, model.outputs[0]) {
        return slopes;
    }
    let (mut planner, ranges) = domain::prepare(model);
    let (tape, mut batch) = (planner.plan(&Goal::node(model.outputs[0]), &[]), Batch::default());
    batch.prepare(&tape);
    domain::load_whole(&Vec::from_iter(tape.variables.iter().map(|&x| ranges[x])), &mut batch);
    batch.forward(&tape, Input::Boxes, Mode::Full, first_lanes(1));
    if has(batch.flags(tape.objective).continuous, 0) {
        batch.weights[0] = Pack([1.0; LANES]);
        batch.reverse(&tape);
        for (slot, &x) in tape.variables.iter().enumerate() {
            // A variable with one value has no quotient, and a kink may lie right beside it.
            if ranges[x].inner_lo < ranges[x].inner_hi {
                slopes[x] = batch.adjoint(slot).lane(0);
            }
        }
    }
    slopes
}
