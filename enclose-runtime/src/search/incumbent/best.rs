//! The best point found so far.

use crate::eval::simd::{Mask, lanes};
use crate::eval::{Batch, Input, Mode, Tape};
use crate::search::domain::Task;
use crate::search::mask::select;

#[derive(Clone, Debug)]
pub struct Incumbent {
    /// The objective is proved to be at most this at `point`. It is ∞ while there is no point.
    pub value: f64,
    pub point: Vec<f64>,
}

/// The lanes of the last forward pass on which a constraint holds at every point.
pub fn satisfied(batch: &Batch, tape: &Tape, constraint: usize, among: Mask) -> Mask {
    let constraint = tape.constraints[constraint];
    select(among & batch.flags(constraint.slot).defined, |lane| {
        let most = batch.value(constraint.slot).lane(lane).hi();
        most < 0.0 || most == 0.0 && !constraint.strict
    })
}

/// The lanes of the last forward pass on which every point is feasible.
pub fn feasible(batch: &Batch, tape: &Tape, among: Mask) -> Mask {
    (0..tape.constraints.len())
        .fold(among, |mask, constraint| satisfied(batch, tape, constraint, mask))
}

/// The lanes of the last forward pass on which some point may be feasible.
pub fn maybe_feasible(batch: &Batch, tape: &Tape, mut among: Mask) -> Mask {
    for constraint in &tape.constraints {
        among &= batch.flags(constraint.slot).possible;
        among &= !select(among, |lane| {
            let least = batch.value(constraint.slot).lane(lane).lo();
            least > 0.0 || least == 0.0 && constraint.strict
        });
    }
    among
}

/// Evaluates the tape on the first lane, at the point of the true ranges that is nearest to `point`.
pub fn evaluate_at(task: &Task, batch: &mut Batch, point: &[f64]) {
    batch.prepare(task.tape);
    for ((centre, range), &x) in batch.centres.iter_mut().zip(task.ranges).zip(point) {
        centre.set(0, range.witness(x));
    }
    batch.forward(task.tape, Input::Centres, Mode::Values, 1);
}

impl Default for Incumbent {
    fn default() -> Self {
        Self { value: f64::INFINITY, point: Vec::new() }
    }
}

impl Incumbent {
    /// Tries one point, and returns whether it was better.
    pub fn offer(&mut self, task: &Task, batch: &mut Batch, point: &[f64]) -> bool {
        let before = self.value;
        evaluate_at(task, batch, point);
        self.update(task, batch, 1);
        self.value < before
    }

    /// Takes the best centre of the last forward pass, and returns the lanes that were eligible.
    ///
    /// Each centre holds a point of the true ranges (see `Range::witness`). It counts only if the
    /// rigorous evaluation shows all of it feasible and defined.
    pub fn update(&mut self, task: &Task, batch: &Batch, among: Mask) -> Mask {
        let eligible = feasible(batch, task.tape, among & batch.flags(task.tape.objective).defined);
        let mut best = None;
        for lane in lanes(eligible) {
            let value = task.objective(batch, lane).hi();
            if value < self.value {
                (self.value, best) = (value, Some(lane));
            }
        }
        if let Some(lane) = best {
            let coordinates = task.ranges.iter().zip(&batch.centres);
            self.point.clear();
            self.point.extend(
                coordinates.map(|(range, centre)| range.witness(centre.lane(lane).mid()).mid()),
            );
        }
        eligible
    }
}
