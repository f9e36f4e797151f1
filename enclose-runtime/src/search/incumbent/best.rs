//! The best point found so far.

use crate::eval::simd::{Mask, has, lanes};
use crate::eval::{Batch, Input, Mode};
use crate::number::Interval;
use crate::search::certify::certify;
use crate::search::domain::Task;
use crate::search::feasibility::feasible;
use crate::search::projection::{Projected, project};
use crate::search::simplex::Simplex;

#[derive(Clone, Debug)]
pub struct Incumbent {
    /// The objective is proved to be at most this at a feasible point of `sides`. It is ∞ while
    /// there is no point.
    pub value: f64,
    pub sides: Vec<Interval>,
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
        Self { value: f64::INFINITY, sides: Vec::new() }
    }
}

impl Incumbent {
    /// Floats within the sides.
    pub fn point(&self) -> Vec<f64> {
        self.sides.iter().map(|side| side.mid()).collect()
    }

    /// Tries one point, and returns whether it was better.
    pub fn offer(&mut self, task: &Task, batch: &mut Batch, point: &[f64]) -> bool {
        let before = self.value;
        evaluate_at(task, batch, point);
        self.update(task, batch, 1);
        self.value < before
    }

    /// Tries a feasible point near `guess`. Under equations that is a certified box, on all of
    /// which the objective must be defined, and its greatest value there counts.
    pub fn offer_near(
        &mut self,
        task: &Task,
        (batch, simplex): (&mut Batch, &mut Simplex),
        guess: &mut [f64],
    ) {
        match project(task, (batch, simplex), guess) {
            Projected::Feasible => drop(self.update(task, batch, 1)),
            Projected::Near if task.objective(batch, 0).hi() < self.value => {
                let Some(sides) = certify(task, batch, guess) else { return };
                let value = task.objective(batch, 0).hi();
                if has(batch.flags(task.tape.objective).defined, 0) && value < self.value {
                    self.take(value, sides.into_iter());
                }
            }
            Projected::Near | Projected::Lost => {}
        }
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
            let sides = coordinates.map(|(range, centre)| range.witness(centre.lane(lane).mid()));
            self.take(self.value, sides);
        }
        eligible
    }

    /// The caller has proved the value at a feasible point of these sides.
    pub fn take(&mut self, value: f64, sides: impl Iterator<Item = Interval>) {
        self.value = value;
        self.sides.clear();
        self.sides.extend(sides);
    }
}
