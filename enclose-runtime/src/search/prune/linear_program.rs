//! Linear programs from the affine forms of the objective and the constraints.
//!
//! They only choose weights for the outputs. The batch bounds each weighted sum rigorously.

use crate::eval::simd::{LANES, Mask, Pack, has};
use crate::eval::{Batch, Row, Tape};
use crate::number::Interval;
use crate::search::domain::Task;
use crate::search::simplex::{Outcome, Simplex};

/// The most entries of a program. They are stored twice, in 128 MiB.
const MAX_ENTRIES: usize = 1 << 23;
/// A program with more entries than this is not begun after the deadline.
const QUICK_ENTRIES: usize = 1 << 16;
/// Sides are tightened only if their number times the entries is at most this.
const MAX_TIGHTENING_WORK: usize = 1 << 21;
/// A form is a usable row if its radius can be divided by, and at most this share of it is error.
const RADII: [f64; 2] = [1e-290, 1e290];
const MOST_ERROR: f64 = 0.999;
/// An end that a point comes this close to, in its symbol, is not worth a program.
const NEAR_END: f64 = 0.9;

#[derive(Debug, Default)]
pub struct Relaxation {
    pub simplex: Simplex,
    rows: Vec<Row>,
    coefficients: Vec<f64>,
    /// The outputs that are rows of the program.
    used: Vec<usize>,
    /// For each end of each variable, whether a point of the program has come close to it.
    reached: Vec<[bool; 2]>,
    /// Sets of weights, one weight for each output, and how many sets each lane has.
    weights: Vec<Pack>,
    sets: [usize; LANES],
}

fn is_usable(row: &Row) -> bool {
    row.radius > RADII[0] && row.radius < RADII[1] && row.error < MOST_ERROR * row.radius
}

fn entries(tape: &Tape) -> usize {
    tape.shared_symbols().saturating_mul(tape.constraints.len() + 1)
}

fn can_tighten(tape: &Tape) -> bool {
    entries(tape).saturating_mul(tape.shared_variables().len()) <= MAX_TIGHTENING_WORK
}

impl Relaxation {
    /// The bytes that the programs of this tape take.
    pub fn footprint(tape: &Tape) -> usize {
        let sets = if can_tighten(tape) { 2 * entries(tape) * size_of::<Pack>() } else { 0 };
        if entries(tape) <= MAX_ENTRIES { entries(tape) * 2 * size_of::<f64>() + sets } else { 0 }
    }

    /// Whether a program fits in the memory and the time. Without one, every multiplier is 0.
    pub fn is_affordable(task: &Task) -> bool {
        let entries = entries(task.tape);
        entries <= QUICK_ENTRIES || entries <= MAX_ENTRIES && !task.rules.deadline.has_passed()
    }

    /// Forgets the sets of weights.
    pub fn clear(&mut self) {
        self.weights.clear();
        self.sets = [0; LANES];
    }

    /// Each has a weight for each output. A lane with fewer sets than others has zeros.
    pub fn sets(&self, tape: &Tape) -> impl Iterator<Item = &[Pack]> {
        self.weights.chunks_exact(tape.constraints.len() + 1)
    }

    /// Minimises the objective on one lane, under the constraints that are `active` on it, and sets
    /// that lane's weights in the batch. If the program is infeasible, they make a set instead.
    pub fn solve(
        &mut self,
        task: &Task,
        batch: &mut Batch,
        lane: usize,
        active: &[Mask],
    ) -> Outcome {
        batch.rows(task.tape, lane, &mut self.rows, &mut self.coefficients);
        let (width, has_objective) = (task.tape.shared_symbols(), is_usable(&self.rows[0]));
        let scale = if has_objective { self.rows[0].radius } else { 0.0 };
        let cost = |c: &f64| if has_objective { c * (task.sign / scale) } else { 0.0 };
        self.simplex.start(self.coefficients[..width].iter().map(|c| (cost(c), [-1.0, 1.0])));
        self.used.clear();
        for (output, row) in self.rows.iter().enumerate().filter(|(_, row)| is_usable(row)) {
            let (limits, sign) = match output.checked_sub(1) {
                None => (Interval::ENTIRE, task.sign),
                Some(j) if has(active[j], lane) => (task.tape.constraints[j].limits.outer, 1.0),
                Some(_) => continue,
            };
            let bounds =
                [limits.lo() - row.centre - row.error, limits.hi() - row.centre + row.error];
            let coefficients = &self.coefficients[output * width..][..width];
            self.simplex.add_row(
                coefficients,
                sign / row.radius,
                bounds.map(|end| end / row.radius),
            );
            self.used.push(output);
        }
        let (outcome, culprit) = self.simplex.solve(task.rules.deadline);
        if outcome == Outcome::Infeasible {
            self.keep_set(task, lane, culprit);
            return outcome;
        }
        for (row, multiplier) in self.simplex.multipliers() {
            let output = self.used[row];
            batch.weights[output].0[lane] = self.weight(task, output, multiplier * scale);
        }
        outcome
    }

    /// The weight of an output whose row has this multiplier. It is 0 if no limit backs its sign.
    fn weight(&self, task: &Task, output: usize, multiplier: f64) -> f64 {
        let weight = multiplier / self.rows[output].radius;
        let is_backed = weight > 0.0
            || output > 0 && task.tape.constraints[output - 1].limits.outer.lo().is_finite();
        match output {
            _ if !(weight.is_finite() && is_backed) => 0.0,
            0 => task.sign * weight,
            _ => weight,
        }
    }

    fn keep_set(&mut self, task: &Task, lane: usize, extra: Option<(usize, f64)>) {
        let outputs = self.rows.len();
        let start = self.sets[lane] * outputs;
        self.sets[lane] += 1;
        if self.weights.len() == start {
            self.weights.resize(start + outputs, Pack::default());
        }
        for (row, multiplier) in self.simplex.multipliers().chain(extra) {
            let output = self.used[row];
            self.weights[start + output].0[lane] = self.weight(task, output, multiplier);
        }
    }

    /// After an optimal [`Self::solve`]: its least value, without rigour.
    pub fn least(&self, task: &Task) -> f64 {
        let row = &self.rows[0];
        let terms = self.simplex.columns().map(|x| self.coefficients[x.index] * x.value);
        if is_usable(row) {
            task.sign * (row.centre + terms.sum::<f64>()) - row.error
        } else {
            f64::NEG_INFINITY
        }
    }

    /// After an optimal [`Self::solve`]: puts its point in the lane's centre.
    pub fn propose(&self, task: &Task, batch: &mut Batch, lane: usize) {
        let variables = task.tape.shared_variables();
        for column in self.simplex.columns() {
            if let Some(&variable) = variables.get(column.index) {
                let x = batch.variable_at(variable as usize, lane, column.value);
                batch.centres[variable as usize].set(lane, Interval::raw(x, x));
            }
        }
    }

    /// After an optimal [`Self::solve`]: minimises and maximises each variable among the points that
    /// are no worse than `cutoff`, and keeps the weights of each program that moves an end.
    /// A variable that occurs in sums alone gains the forms nothing, and is left out unless `all`.
    pub fn tighten(&mut self, task: &Task, lane: usize, cutoff: f64, all: bool) {
        let variables = task.tape.shared_variables();
        if !can_tighten(task.tape) {
            return;
        }
        if self.used.first() == Some(&0) {
            let row = &self.rows[0];
            self.simplex.limit_row(0, (cutoff - task.sign * row.centre + row.error) / row.radius);
        }
        self.reached.clear();
        self.reached
            .extend(variables.iter().map(|&x| [!all && task.tape.is_affine_in(x as usize); 2]));
        for (column, end) in (0..2).flat_map(|end| (0..variables.len()).map(move |x| (x, end))) {
            if self.reached[column][end] {
                continue;
            }
            for unknown in self.simplex.columns().filter(|each| each.index < variables.len()) {
                self.reached[unknown.index][0] |= unknown.value <= -NEAR_END;
                self.reached[unknown.index][1] |= unknown.value >= NEAR_END;
            }
            if !self.reached[column][end]
                && self.simplex.push(column, [-1.0, 1.0][end], NEAR_END, task.rules.deadline)
            {
                self.keep_set(task, lane, None);
            }
        }
    }
}
