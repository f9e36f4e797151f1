//! Krawczyk's operator, for some of a tape's equations in as many of its variables.
//!
//! Let Y be any matrix, and g(x) = x − Y·f(x). Where f is continuous on a box X, the mean value
//! theorem for each row gives g(x) − g(y) ∈ C·(x − y), with C = I − Y·J and J the slopes over X.

use crate::eval::simd::has;
use crate::eval::{Batch, Input, Mode, Slot};
use crate::number::{Interval, round};
use crate::search::domain::Task;

/// A pivot below this share of its row's largest entry counts as zero.
const SMALLEST_PIVOT: f64 = 1e-11;
/// The steps of the power method that looks for a norm in which g contracts.
const POWER_STEPS: usize = 12;
/// Each step keeps this share of the last vector, so that it cannot cycle.
const KEPT: f64 = 1.0 / 16.0;

/// A square part of the system, and an approximate inverse Y of its Jacobian.
pub struct Square {
    pub equations: Vec<Slot>,
    pub variables: Vec<usize>,
    /// A row for each variable, and a column for each equation.
    inverse: Vec<f64>,
}

/// Evaluates the tape and its slopes over a box, on the first lane.
pub fn differentiate(task: &Task, batch: &mut Batch, sides: &[Interval]) {
    batch.centres.iter_mut().zip(sides).for_each(|(centre, &side)| centre.set(0, side));
    batch.forward(task.tape, Input::Centres, Mode::Slopes, 1);
    batch.jacobian(task.tape);
}

impl Square {
    /// After [`differentiate`]: the largest regular part that Gauss-Jordan elimination finds. A
    /// variable is as welcome as its scale is large, and one with the scale 0 stays out.
    pub fn choose(task: &Task, batch: &Batch, scales: &[f64]) -> Option<Self> {
        let equations = task.tape.equations().filter(|&slot| has(batch.flags(slot).continuous, 0));
        let (equations, count) = (Vec::from_iter(equations), scales.len());
        // Each row is an equation's slopes, and then the combination of equations that it has become.
        let width = (count + equations.len()).max(1);
        let mut matrix = vec![0.0; equations.len() * width];
        for (index, (row, &slot)) in matrix.chunks_exact_mut(width).zip(&equations).enumerate() {
            for (x, slope) in batch.gradient_of(task.tape, slot).filter(|&(x, _)| scales[x] > 0.0) {
                row[x] = slope.mid() * scales[x];
            }
            let size = row.iter().fold(0.0, |most: f64, entry| most.max(entry.abs()));
            row[count + index] = 1.0;
            row.iter_mut()
                .for_each(|entry| *entry = if size.is_normal() { *entry / size } else { 0.0 });
        }
        let (mut left, mut pivots) = (Vec::from_iter(0..equations.len()), Vec::new());
        loop {
            let (mut best, mut most) = (None, SMALLEST_PIVOT);
            for (place, &row) in left.iter().enumerate() {
                for (x, entry) in matrix[row * width..][..count].iter().enumerate() {
                    if entry.abs() > most {
                        (best, most) = (Some((place, x)), entry.abs());
                    }
                }
            }
            let Some((place, x)) = best else { break };
            if task.rules.deadline.has_passed() {
                return None;
            }
            let row = left.swap_remove(place);
            eliminate(&mut matrix, width, (row, x));
            pivots.push((row, x));
        }
        let entry =
            |row: usize, x: usize, other: usize| matrix[row * width + count + other] * scales[x];
        let mut inverse = Vec::with_capacity(pivots.len().pow(2));
        for &(row, x) in &pivots {
            inverse.extend(pivots.iter().map(|&(other, _)| entry(row, x, other)));
        }
        inverse.iter().all(|entry| entry.is_finite()).then(|| Self {
            equations: pivots.iter().map(|&(row, _)| equations[row]).collect(),
            variables: pivots.iter().map(|&(_, x)| x).collect(),
            inverse,
        })
    }

    /// −Y·f, for the values of the last pass.
    pub fn step(&self, batch: &Batch) -> Vec<Interval> {
        let values = Vec::from_iter(self.equations.iter().map(|&slot| batch.value(slot).lane(0)));
        let product = |row: &[f64]| {
            row.iter().zip(&values).fold(Interval::ZERO, |sum, (&y, &value)| sum - value * y)
        };
        self.inverse.chunks_exact(values.len().max(1)).map(product).collect()
    }

    /// After [`differentiate`]: bounds on the magnitudes of C, if the equations are continuous.
    pub fn contraction(&self, task: &Task, batch: &Batch) -> Option<Vec<f64>> {
        let count = self.variables.len();
        let mut places = vec![None; task.ranges.len()];
        self.variables.iter().enumerate().for_each(|(place, &x)| places[x] = Some(place));
        let mut matrix = vec![Interval::ZERO; count * count];
        matrix.iter_mut().step_by(count + 1).for_each(|entry| *entry = Interval::ONE);
        for (index, &slot) in self.equations.iter().enumerate() {
            if !has(batch.flags(slot).continuous, 0) || task.rules.deadline.has_passed() {
                return None;
            }
            for (x, slope) in batch.gradient_of(task.tape, slot) {
                let Some(column) = places[x] else { continue };
                if slope.is_empty() || !slope.is_bounded() {
                    return None;
                }
                for row in (0..count).filter(|row| self.inverse[row * count + index] != 0.0) {
                    matrix[row * count + column] -= slope * self.inverse[row * count + index];
                }
            }
        }
        Some(matrix.iter().map(|entry| entry.magnitude()).collect())
    }
}

/// Makes one entry 1, and the others of its column 0.
fn eliminate(matrix: &mut [f64], width: usize, (row, column): (usize, usize)) {
    let (before, rest) = matrix.split_at_mut(row * width);
    let (pivot_row, after) = rest.split_at_mut(width);
    let pivot = pivot_row[column];
    pivot_row.iter_mut().for_each(|entry| *entry /= pivot);
    for other in before.chunks_exact_mut(width).chain(after.chunks_exact_mut(width)) {
        let factor = other[column];
        if factor != 0.0 {
            other.iter_mut().zip(&*pivot_row).for_each(|(entry, step)| *entry -= factor * step);
        }
    }
}

/// An upper bound on the product of a matrix and a vector, neither with a negative entry.
pub fn times(matrix: &[f64], vector: &[f64]) -> Vec<f64> {
    let product = |row: &[f64]| {
        row.iter().zip(vector).fold(0.0, |sum, (&a, &b)| round::add_up(sum, round::mul_up(a, b)))
    };
    matrix.chunks_exact(vector.len().max(1)).map(product).collect()
}

/// Whether no two solutions of the equations lie in the box. Each variable with a scale above 0 is an
/// unknown, and any other must have just one value.
///
/// Two solutions are fixed points of g, so their distances d meet |d| ≤ |C|·|d|. If |C|·v < v for a
/// positive v, the spectral radius of |C| is below 1, and d is 0.
pub fn has_at_most_one(task: &Task, batch: &mut Batch, sides: &[Interval], scales: &[f64]) -> bool {
    differentiate(task, batch, sides);
    let unknowns = scales.iter().filter(|&&scale| scale > 0.0).count();
    let square = Square::choose(task, batch, scales);
    let Some(square) = square.filter(|square| square.variables.len() == unknowns) else {
        return false;
    };
    let Some(matrix) = square.contraction(task, batch) else { return false };
    let mut vector = Vec::from_iter(square.variables.iter().map(|&x| scales[x]));
    for _ in 0..POWER_STEPS {
        let image = times(&matrix, &vector);
        if image.iter().zip(&vector).all(|(image, v)| image < v && v.is_finite()) {
            return true;
        }
        vector
            .iter_mut()
            .zip(image)
            .for_each(|(v, image)| *v = (KEPT * *v + image).max(f64::MIN_POSITIVE));
    }
    false
}
