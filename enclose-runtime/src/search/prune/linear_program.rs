//! Linear programs from the affine forms of the objective and the constraints.
//!
//! The outer program gives multipliers λ ≥ 0. At a feasible point f ≥ f + Σλⱼgⱼ for any such λ, and
//! the batch bounds that sum rigorously. The inner program gives a point that is likely feasible.

use super::simplex::{Outcome, Simplex, TOLERANCE};
use crate::eval::simd::{Mask, has};
use crate::eval::{Batch, Row, Tape};
use crate::number::Interval;
use crate::search::domain::Task;

/// The most entries of a program. They are stored twice, in 128 MiB.
const MAX_ENTRIES: usize = 1 << 23;
/// A program with more entries than this is not begun after the deadline.
const QUICK_ENTRIES: usize = 1 << 16;
/// A form is a usable row if its radius can be divided by, and at most this share of it is error.
const RADII: [f64; 2] = [1e-290, 1e290];
const MOST_ERROR: f64 = 0.999;
/// How far inside each row a proposed point stays, as a share of its radius.
const CLEARANCE: f64 = 4.0 * TOLERANCE;

#[derive(Debug, Default)]
pub struct Relaxation {
    simplex: Simplex,
    rows: Vec<Row>,
    coefficients: Vec<f64>,
    /// The outputs that are rows of the programs.
    used: Vec<usize>,
}

fn is_usable(row: &Row) -> bool {
    row.radius > RADII[0] && row.radius < RADII[1] && row.error < MOST_ERROR * row.radius
}

fn entries(tape: &Tape) -> usize {
    tape.shared_symbols().saturating_mul(tape.constraints.len() + 1)
}

impl Relaxation {
    /// The bytes that the programs of this tape take.
    pub fn footprint(tape: &Tape) -> usize {
        if entries(tape) <= MAX_ENTRIES { entries(tape) * 2 * size_of::<f64>() } else { 0 }
    }

    /// Whether a program fits in the memory and the time. Without one, every multiplier is 0.
    pub fn is_affordable(task: &Task) -> bool {
        let entries = entries(task.tape);
        entries <= QUICK_ENTRIES || entries <= MAX_ENTRIES && !task.rules.deadline.has_passed()
    }

    /// Sets one lane's weights, from the constraints that are `active` on it. Returns `false` if the
    /// relaxation looks infeasible; the objective's weight is then 0.
    pub fn weigh(&mut self, task: &Task, batch: &mut Batch, lane: usize, active: &[Mask]) -> bool {
        batch.rows(task.tape, lane, &mut self.rows, &mut self.coefficients);
        let width = task.tape.shared_symbols();
        self.used.clear();
        self.used.extend(
            (1..self.rows.len()).filter(|&j| has(active[j - 1], lane) && is_usable(&self.rows[j])),
        );
        let scale = self.start(task, width);
        for &j in &self.used {
            let row = &self.rows[j];
            self.simplex.add_row(
                &self.coefficients[j * width..][..width],
                row.error - row.centre,
                1.0 / row.radius,
            );
        }
        let feasible = self.simplex.solve(task.rules.deadline) != Outcome::Infeasible;
        for (&j, multiplier) in self.used.iter().zip(&self.simplex.multipliers) {
            let weight = multiplier * if feasible { scale } else { 1.0 } / self.rows[j].radius;
            batch.weights[j].0[lane] = if weight.is_finite() { weight } else { 0.0 };
        }
        if !feasible {
            batch.weights[0].0[lane] = 0.0;
        }
        feasible
    }

    /// Starts a program on the first `width` symbols, and returns what the costs were divided by.
    fn start(&mut self, task: &Task, width: usize) -> f64 {
        if is_usable(&self.rows[0]) {
            self.simplex.start(&self.coefficients[..width], task.sign / self.rows[0].radius);
            self.rows[0].radius
        } else {
            self.coefficients[..width].fill(0.0);
            self.simplex.start(&self.coefficients[..width], 0.0);
            0.0
        }
    }

    /// After [`Self::weigh`]: puts the best point that the forms show feasible in the lane's centre,
    /// if there is one. Symbols other than the variables' are taken at their worst.
    pub fn propose(&mut self, task: &Task, batch: &mut Batch, lane: usize) -> bool {
        let (stride, variables) = (task.tape.shared_symbols(), task.tape.shared_variables());
        self.start(task, variables.len());
        for &j in &self.used {
            let (linear, others) =
                self.coefficients[j * stride..][..stride].split_at(variables.len());
            let row = &self.rows[j];
            let doubt =
                row.error + others.iter().map(|a| a.abs()).sum::<f64>() + CLEARANCE * row.radius;
            self.simplex.add_row(linear, -row.centre - doubt, 1.0 / row.radius);
        }
        if self.simplex.solve(task.rules.deadline) != Outcome::Optimal {
            return false;
        }
        for (&variable, &noise) in variables.iter().zip(&self.simplex.point) {
            let x = batch.variable_at(variable as usize, lane, noise);
            batch.centres[variable as usize].set(lane, Interval::raw(x, x));
        }
        true
    }
}
