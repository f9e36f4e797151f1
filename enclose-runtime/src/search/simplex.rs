//! A small dense simplex method, dual and primal. It only proposes: its multipliers and its points
//! are checked rigorously elsewhere, so its rounding errors cannot make a bound false.

use crate::budget::Deadline;

/// A violation smaller than this is rounding. Rows are scaled to a norm of about 1.
const TOLERANCE: f64 = 1e-12;
const SMALLEST_PIVOT: f64 = 1e-11;
/// A step that gains less than this is not worth a pivot.
const LEAST_GAIN: f64 = 1e-4;
/// The most pivots for each row, beyond one for each column.
const PIVOTS_PER_ROW: usize = 4;
/// The entries that are visited between two looks at the clock.
const WORK_PER_LOOK: usize = 1 << 16;
/// Rows are padded to a multiple of this, so that their loops need no remainder.
const CHUNK: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Optimal,
    /// The multipliers combine the rows into one that no point satisfies.
    Infeasible,
    /// The multipliers are usable, but the point is not.
    Unfinished,
}

/// A column, or the value of a row.
#[derive(Clone, Copy, Debug)]
pub struct Unknown {
    /// The columns come first, and then the rows.
    pub index: usize,
    pub value: f64,
    pub lo: f64,
    pub hi: f64,
}

impl Unknown {
    /// How far it can move in the direction of this sign.
    fn room(&self, sign: f64) -> f64 {
        if sign > 0.0 { self.hi - self.value } else { self.value - self.lo }
    }
}

/// Minimises a linear function of bounded columns, under rows that are bounded too.
///
/// The tableau gives each basic unknown, and then the cost, in terms of the non-basic ones.
#[derive(Debug, Default)]
pub struct Simplex {
    tableau: Vec<f64>,
    stride: usize,
    costs: Vec<f64>,
    basic: Vec<Unknown>,
    non_basic: Vec<Unknown>,
    /// The entries visited since the clock was last read.
    unclocked: usize,
}

impl Simplex {
    /// Starts a program with no rows. Each column has a cost and bounds around zero. It rests at
    /// the bound that its cost favours, and at zero if it costs nothing.
    pub fn start(&mut self, columns: impl Iterator<Item = (f64, [f64; 2])>) {
        self.tableau.clear();
        self.costs.clear();
        self.basic.clear();
        self.non_basic.clear();
        for (index, (cost, [lo, hi])) in columns.enumerate() {
            let value = if cost > 0.0 {
                lo
            } else if cost < 0.0 {
                hi
            } else {
                0.0
            };
            self.costs.push(cost);
            self.non_basic.push(Unknown { index, value, lo, hi });
        }
        self.stride = self.costs.len().next_multiple_of(CHUNK).max(CHUNK);
        self.costs.resize(self.stride, 0.0);
    }

    /// Adds a row, before any pivot. Its coefficients are multiplied by `scale`.
    pub fn add_row(&mut self, coefficients: &[f64], scale: f64, [lo, hi]: [f64; 2]) {
        let start = self.tableau.len();
        self.tableau.extend(coefficients.iter().map(|coefficient| coefficient * scale));
        let terms = self.tableau[start..].iter().zip(&self.non_basic);
        let value = terms.map(|(entry, column)| entry * column.value).sum();
        self.tableau.resize(start + self.stride, 0.0);
        let index = self.non_basic.len() + self.basic.len();
        self.basic.push(Unknown { index, value, lo, hi });
    }

    /// Gives a basic row an upper bound, which its value must meet.
    pub fn limit_row(&mut self, row: usize, hi: f64) {
        let index = self.non_basic.len() + row;
        for unknown in self.basic.iter_mut().filter(|unknown| unknown.index == index) {
            unknown.hi = hi.max(unknown.value);
        }
    }

    pub fn columns(&self) -> impl Iterator<Item = &Unknown> {
        let all = self.non_basic.iter().chain(&self.basic);
        all.filter(|unknown| unknown.index < self.non_basic.len())
    }

    /// Rows, each with the weight that it has in the Lagrangian. A weight is positive for an upper
    /// bound, and negative for a lower one.
    pub fn multipliers(&self) -> impl Iterator<Item = (usize, f64)> {
        let row = |(unknown, cost): (&Unknown, &f64)| {
            Some((unknown.index.checked_sub(self.non_basic.len())?, -cost))
        };
        self.non_basic.iter().zip(&self.costs).filter_map(row)
    }

    /// Counts entries that were visited, and tells whether the deadline was seen to have passed.
    fn is_late(&mut self, work: usize, deadline: Deadline) -> bool {
        self.unclocked += work;
        self.unclocked > WORK_PER_LOOK && {
            self.unclocked = 0;
            deadline.has_passed()
        }
    }

    fn most_pivots(&self) -> usize {
        PIVOTS_PER_ROW * (self.basic.len() + 1) + self.non_basic.len()
    }

    /// The dual method, from the start. After `Infeasible`, the row that is returned has that weight
    /// beside the multipliers.
    pub fn solve(&mut self, deadline: Deadline) -> (Outcome, Option<(usize, f64)>) {
        for _ in 0..self.most_pivots() {
            let Some((row, shortfall)) = self.most_violated() else {
                return (Outcome::Optimal, None);
            };
            if self.is_late(self.tableau.len(), deadline) {
                break;
            }
            if !self.repair(row, shortfall, deadline) {
                let sign = -shortfall.signum();
                self.take_costs(row, sign);
                let own = self.basic[row].index.checked_sub(self.non_basic.len());
                return (Outcome::Infeasible, own.map(|own| (own, sign)));
            }
        }
        (Outcome::Unfinished, None)
    }

    /// The row whose basic unknown is furthest past a bound, and the change that it needs.
    fn most_violated(&self) -> Option<(usize, f64)> {
        let (mut worst, mut size) = (None, TOLERANCE);
        for (row, unknown) in self.basic.iter().enumerate() {
            let (below, above) = (unknown.lo - unknown.value, unknown.value - unknown.hi);
            if below > size {
                (worst, size) = (Some((row, below)), below);
            } else if above > size {
                (worst, size) = (Some((row, -above)), above);
            }
        }
        worst
    }

    /// Moves the cheapest column that helps a row. One whose whole range is not enough goes to its
    /// other bound, which costs no pivot, and the next is tried. Returns `false` if none is left.
    fn repair(&mut self, row: usize, shortfall: f64, deadline: Deadline) -> bool {
        let (sign, mut left) = (shortfall.signum(), shortfall.abs());
        loop {
            let entries = &self.tableau[row * self.stride..][..self.stride];
            let (mut best, mut cost, mut size) = (None, 1.0, 0.0);
            for (column, (unknown, &entry)) in self.non_basic.iter().zip(entries).enumerate() {
                let relief = entry.abs();
                if relief > SMALLEST_PIVOT && unknown.room(entry * sign) > 0.0 {
                    let (ours, theirs) = (self.costs[column].abs() * size, cost * relief);
                    if ours < theirs || ours == theirs && relief > size {
                        (best, cost, size) = (Some(column), self.costs[column].abs(), relief);
                    }
                }
            }
            let Some(column) = best else { return false };
            let direction = (entries[column] * sign).signum();
            let room = self.non_basic[column].room(direction);
            if left - room * size <= TOLERANCE || self.is_late(self.stride, deadline) {
                self.shift(column, direction * left / size);
                self.pivot(row, column, sign < 0.0);
                return true;
            }
            self.flip(column, direction);
            left -= room * size;
        }
    }

    /// The primal method, from a feasible point: moves a column as far as it goes in the direction
    /// of `sign`. Returns whether it stays short of `enough`.
    pub fn push(&mut self, index: usize, sign: f64, enough: f64, deadline: Deadline) -> bool {
        let mut value;
        if let Some(row) = self.basic.iter().position(|unknown| unknown.index == index) {
            self.take_costs(row, -sign);
            value = sign * self.basic[row].value;
        } else {
            self.costs.fill(0.0);
            let Some(column) = self.non_basic.iter().position(|each| each.index == index) else {
                return false;
            };
            self.costs[column] = -sign;
            value = sign * self.non_basic[column].value;
        }
        for _ in 0..self.most_pivots() {
            let (mut best, mut most) = (None, LEAST_GAIN);
            for (column, (unknown, &cost)) in self.non_basic.iter().zip(&self.costs).enumerate() {
                let gain = cost.abs() * unknown.room(-cost).min(2.0);
                if gain > most {
                    (best, most) = (Some(column), gain);
                }
            }
            let Some(column) = best.filter(|_| value < enough) else { break };
            if self.is_late(self.tableau.len(), deadline) {
                break;
            }
            value += self.costs[column].abs() * self.advance(column);
        }
        value < enough
    }

    /// Moves a column downhill until it or a basic unknown meets a bound, and returns how far.
    fn advance(&mut self, column: usize) -> f64 {
        let direction = -self.costs[column].signum();
        let (mut step, mut blocker) = (self.non_basic[column].room(direction), None);
        let mut longest = step;
        for (row, (unknown, entries)) in
            self.basic.iter().zip(self.tableau.chunks_exact(self.stride)).enumerate()
        {
            let rate = entries[column] * direction;
            // The tolerance favours a large pivot among those that block at once.
            let room = unknown.room(rate).max(0.0);
            if room + TOLERANCE < longest * rate.abs() && rate.abs() > SMALLEST_PIVOT {
                (step, longest) = (room / rate.abs(), (room + TOLERANCE) / rate.abs());
                blocker = Some((row, rate > 0.0));
            }
        }
        match blocker {
            Some((row, upper)) => {
                self.shift(column, direction * step);
                self.pivot(row, column, upper);
            }
            None => self.flip(column, direction),
        }
        step
    }

    fn take_costs(&mut self, row: usize, sign: f64) {
        let entries = &self.tableau[row * self.stride..];
        self.costs.iter_mut().zip(entries).for_each(|(cost, entry)| *cost = sign * entry);
    }

    fn shift(&mut self, column: usize, step: f64) {
        self.non_basic[column].value += step;
        for (unknown, entries) in self.basic.iter_mut().zip(self.tableau.chunks_exact(self.stride))
        {
            unknown.value += entries[column] * step;
        }
    }

    /// Moves a non-basic unknown to its bound in this direction.
    fn flip(&mut self, column: usize, direction: f64) {
        let Unknown { value, lo, hi, .. } = self.non_basic[column];
        let bound = if direction > 0.0 { hi } else { lo };
        self.shift(column, bound - value);
        self.non_basic[column].value = bound;
    }

    /// Swaps a basic unknown, which has reached its `upper` or lower bound, for a non-basic one.
    fn pivot(&mut self, row: usize, column: usize, upper: bool) {
        let stride = self.stride;
        let (before, rest) = self.tableau.split_at_mut(row * stride);
        let (pivot_row, after) = rest.split_at_mut(stride);
        let inverse = 1.0 / pivot_row[column];
        pivot_row.iter_mut().for_each(|entry| *entry *= -inverse);
        let others = before.chunks_exact_mut(stride).chain(after.chunks_exact_mut(stride));
        for other in others.chain([&mut self.costs[..]]) {
            let factor = other[column];
            if factor != 0.0 {
                let chunks = other.as_chunks_mut::<CHUNK>().0.iter_mut();
                for (entries, steps) in chunks.zip(pivot_row.as_chunks::<CHUNK>().0) {
                    *entries = std::array::from_fn(|at| entries[at] + factor * steps[at]);
                }
                other[column] = factor * inverse;
            }
        }
        pivot_row[column] = inverse;
        let leaving = &mut self.basic[row];
        leaving.value = if upper { leaving.hi } else { leaving.lo };
        std::mem::swap(leaving, &mut self.non_basic[column]);
    }
}
