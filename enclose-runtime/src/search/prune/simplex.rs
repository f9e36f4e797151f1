//! A small dense dual simplex method. It only proposes: its multipliers and its points are checked
//! rigorously elsewhere, so its rounding errors cannot make a bound false.

use crate::budget::Deadline;

/// A violation smaller than this is rounding. Rows are scaled to a norm of about 1.
pub const TOLERANCE: f64 = 1e-12;
const SMALLEST_PIVOT: f64 = 1e-11;
/// The most pivots for each row, beyond one for each column.
const PIVOTS_PER_ROW: usize = 4;
/// The entries that are visited between two looks at the clock.
const WORK_PER_LOOK: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Optimal,
    /// The multipliers combine the rows into one that no point satisfies.
    Infeasible,
    /// The multipliers are usable, but the point is not.
    Unfinished,
}

/// Minimises cost·x over x in [−1, 1]ⁿ with rows aᵢ·x ≤ bᵢ.
///
/// The unknowns are the n entries of x, then the rows' left sides. The tableau gives each basic
/// unknown in terms of the non-basic ones, which sit at a bound that their reduced cost favours.
#[derive(Debug, Default)]
pub struct Simplex {
    tableau: Vec<f64>,
    limits: Vec<f64>,
    costs: Vec<f64>,
    basic: Vec<usize>,
    non_basic: Vec<usize>,
    /// The values of the non-basic unknowns, and of the basic ones.
    resting: Vec<f64>,
    levels: Vec<f64>,
    /// The entries visited since the clock was last read.
    work: usize,
    pub point: Vec<f64>,
    pub multipliers: Vec<f64>,
}

impl Simplex {
    pub fn start(&mut self, costs: &[f64], scale: f64) {
        self.tableau.clear();
        self.limits.clear();
        self.costs.clear();
        self.costs.extend(costs.iter().map(|cost| cost * scale));
    }

    pub fn add_row(&mut self, coefficients: &[f64], limit: f64, scale: f64) {
        self.tableau.extend(coefficients.iter().map(|coefficient| coefficient * scale));
        self.limits.push(limit * scale);
    }

    /// Counts entries that were visited, and tells whether the deadline was seen to have passed.
    fn is_late(&mut self, work: usize, deadline: Deadline) -> bool {
        self.work += work;
        self.work > WORK_PER_LOOK && {
            self.work = 0;
            deadline.has_passed()
        }
    }

    pub fn solve(&mut self, deadline: Deadline) -> Outcome {
        let (columns, rows) = (self.costs.len(), self.limits.len());
        self.non_basic.clear();
        self.non_basic.extend(0..columns);
        self.basic.clear();
        self.basic.extend(columns..columns + rows);
        self.resting.clear();
        self.resting.extend(self.costs.iter().map(|&cost| if cost > 0.0 { -1.0 } else { 1.0 }));
        self.multipliers.clear();
        self.multipliers.resize(rows, 0.0);
        self.levels.resize(rows, 0.0);

        let mut outcome = Outcome::Unfinished;
        for _ in 0..PIVOTS_PER_ROW * (rows + 1) + columns {
            let Some((row, bound, excess)) = self.most_violated() else {
                outcome = Outcome::Optimal;
                break;
            };
            if self.is_late(self.tableau.len(), deadline) {
                break;
            }
            let Some(column) = self.entering(row, excess, deadline) else {
                self.certify(row, excess);
                return Outcome::Infeasible;
            };
            self.pivot(row, column);
            self.resting[column] = bound;
        }
        self.point.resize(columns, 0.0);
        for (column, &unknown) in self.non_basic.iter().enumerate() {
            match unknown.checked_sub(columns) {
                Some(row) => self.multipliers[row] = (-self.costs[column]).max(0.0),
                None => self.point[unknown] = self.resting[column],
            }
        }
        for (&unknown, &level) in
            self.basic.iter().zip(&self.levels).filter(|pair| *pair.0 < columns)
        {
            self.point[unknown] = level;
        }
        outcome
    }

    /// The row whose basic unknown is furthest past a bound, that bound, and the signed excess.
    fn most_violated(&mut self) -> Option<(usize, f64, f64)> {
        let columns = self.costs.len();
        let (mut worst, mut size) = (None, TOLERANCE);
        for (row, &unknown) in self.basic.iter().enumerate() {
            let entries = &self.tableau[row * columns..][..columns];
            let level: f64 = entries.iter().zip(&self.resting).map(|(a, x)| a * x).sum();
            self.levels[row] = level;
            let bound = match unknown.checked_sub(columns) {
                Some(row) => level.min(self.limits[row]),
                None => level.clamp(-1.0, 1.0),
            };
            if (level - bound).abs() > size {
                (worst, size) = (Some((row, bound, level - bound)), (level - bound).abs());
            }
        }
        worst
    }

    /// The ratio test. A column whose whole range cannot remove the excess is moved to its other
    /// bound, which costs no pivot, and the next cheapest is tried.
    fn entering(&mut self, row: usize, excess: f64, deadline: Deadline) -> Option<usize> {
        let columns = self.costs.len();
        let mut left = excess.abs();
        loop {
            let entries = &self.tableau[row * columns..][..columns];
            let (mut best, mut cost, mut size) = (None, 1.0, 0.0);
            for (column, &entry) in entries.iter().enumerate() {
                let inward =
                    if self.non_basic[column] < columns { -self.resting[column] } else { -1.0 };
                let relief = -entry * inward * excess.signum();
                if relief > SMALLEST_PIVOT {
                    let (ours, theirs) = (self.costs[column].abs() * size, cost * relief);
                    if ours < theirs || ours == theirs && relief > size {
                        (best, cost, size) = (Some(column), self.costs[column].abs(), relief);
                    }
                }
            }
            let column = best?;
            left -= 2.0 * size;
            if self.non_basic[column] >= columns
                || left <= TOLERANCE
                || self.is_late(columns, deadline)
            {
                return Some(column);
            }
            self.resting[column] = -self.resting[column];
        }
    }

    fn pivot(&mut self, row: usize, column: usize) {
        let columns = self.costs.len();
        let (before, rest) = self.tableau.split_at_mut(row * columns);
        let (pivot_row, after) = rest.split_at_mut(columns);
        let inverse = 1.0 / pivot_row[column];
        pivot_row.iter_mut().for_each(|entry| *entry *= -inverse);
        pivot_row[column] = inverse;
        let others = before.chunks_exact_mut(columns).chain(after.chunks_exact_mut(columns));
        for other in others.chain([&mut self.costs[..]]) {
            let factor = std::mem::take(&mut other[column]);
            if factor != 0.0 {
                other.iter_mut().zip(&*pivot_row).for_each(|(entry, step)| *entry += factor * step);
            }
        }
        std::mem::swap(&mut self.basic[row], &mut self.non_basic[column]);
    }

    /// Reads the multipliers off a row that no column can repair.
    fn certify(&mut self, row: usize, excess: f64) {
        let columns = self.costs.len();
        if let Some(own) = self.basic[row].checked_sub(columns) {
            self.multipliers[own] = 1.0;
        }
        for (&unknown, entry) in self.non_basic.iter().zip(&self.tableau[row * columns..]) {
            if let Some(other) = unknown.checked_sub(columns) {
                self.multipliers[other] = (-entry * excess.signum()).max(0.0);
            }
        }
    }
}
