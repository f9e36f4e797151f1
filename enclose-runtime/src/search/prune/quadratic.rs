//! Bounds from quadratic forms.

use super::pass::Pass;
use crate::eval::simd::{LANES, Pack, lanes};
use crate::search::feasibility::maybe_feasible;
use crate::search::mask::{any, select};

/// A short search ends before it has made this many passes at this depth, and would only lose time.
const FIRST_PASS: u32 = 16;
const FIRST_DEPTH: u32 = 7;
/// The forms pay if they close this share of the gap on this many boxes of a pass.
const LEAST_GAIN: f64 = 0.5;
const FEWEST_BOXES: u32 = 3;

/// Tightens the intervals and affine forms that the other rules start from.
pub fn tighten(pass: &mut Pass) {
    let is_suited = pass.known.depth >= FIRST_DEPTH && pass.task.has_quadratic_forms();
    pass.known.deep_passes = pass.known.deep_passes.saturating_add(is_suited.into());
    if pass.known.deep_passes < FIRST_PASS || !is_suited || !pass.known.quadratic.is_due() {
        return;
    }
    let (tape, batch) = (pass.task.tape, &mut pass.worker.batch);
    let mut before = [f64::NAN; LANES];
    for lane in lanes(pass.live) {
        before[lane] = pass.worker.cells[lane].lower;
    }
    batch.quadratic(tape);
    pass.live = maybe_feasible(batch, tape, pass.live);
    pass.before_quadratic = Some(before);
}

/// With the weights of the linear relaxation, and for the same reason, a lower bound on the
/// weighted sum's form bounds the objective.
pub fn prune(pass: &mut Pass) {
    let Some(before) = pass.before_quadratic else { return };
    if any(pass.live) {
        let cutoff = Pack([pass.known.cutoff(); LANES]);
        let lower = pass.worker.batch.relax_quadratic(pass.task.tape, &cutoff);
        pass.raise(&lower, !0);
    }
    let enough = pass.known.threshold(pass.aim.gap);
    let was_open = select(!0, |lane| before[lane] < enough);
    let gained = select(was_open, |lane| {
        pass.worker.cells[lane].lower - before[lane] > LEAST_GAIN * (enough - before[lane])
    });
    pass.known.quadratic.record((was_open & !pass.live | gained).count_ones() >= FEWEST_BOXES);
}
