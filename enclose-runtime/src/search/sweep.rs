//! Bare passes without a search, for the benchmark of batches.

use super::domain;
use crate::eval::simd::{LANES, Level, first_lanes, lanes};
use crate::eval::{Batch, Goal, Input, Mode};
use crate::graph::Model;
use crate::number::Interval;

/// The hull of the first output's values on boxes that have a side for each variable, in intervals
/// alone or with affine forms too.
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
