//! A primal-dual interior-point method, for a local minimum under constraints and its multipliers.
//!
//! It only proposes: each point counts after the same rigorous evaluation as any other, and the
//! multipliers feed a bound that holds whatever they are. So it needs no safeguards but a step limit.

use super::best::Incumbent;
use crate::eval::simd::{LANES, Pack, has};
use crate::eval::{Batch, Input, Mode, Slot};
use crate::number::Interval;
use crate::search::domain::Task;

const MAX_STEPS: usize = 50;
/// Shares of a size: a side this narrow is fixed, a point this near a bound rests on it, and a slack
/// starts this far from zero and is binding when nearer.
const FIXED: f64 = 1e-12;
const RESTING: f64 = 1e-7;
const MARGIN: f64 = 1e-3;
const LEAST_SLACK: f64 = 1e-100;
/// The barrier starts at a share of the open gap, and ends at a share of the wanted one, which counts
/// as at least `FINEST` of the open one. It shrinks once a step gains less than `CENTRED` barriers.
const FIRST_BARRIER: f64 = 0.1;
const LAST_BARRIER: f64 = 1e-4;
const FINEST: f64 = 1e-9;
const SHRINK: f64 = 0.05;
const CENTRED: f64 = 10.0;
/// The most of itself that a slack or a multiplier may lose in one step.
const MOST_LOSS: f64 = 0.995;

#[derive(Debug)]
pub struct LocalMinimum {
    /// Within the bounds given, and exactly on those that it rests against.
    pub point: Vec<f64>,
    pub value: f64,
    /// One for each constraint; 0 for those that are far from binding.
    pub multipliers: Vec<f64>,
}

/// The search's gap as it is, and as it should become.
#[derive(Clone, Copy, Debug)]
pub struct Gaps {
    pub open: f64,
    pub wanted: f64,
}

/// An inequality g ≤ 0 as g + slack = 0, with g linearised at the current point.
#[derive(Clone, Debug, Default)]
struct Row {
    value: f64,
    gradient: Vec<(usize, f64)>,
    slack: f64,
    multiplier: f64,
}

impl Row {
    fn read(&mut self, task: &Task, batch: &Batch, slot: Slot) {
        let variables = task.tape.dependencies(slot).unwrap_or_default();
        let slopes = variables.iter().zip(batch.slopes(task.tape, slot));
        self.value = batch.value(slot).lane(0).mid();
        self.gradient.clear();
        self.gradient.extend(slopes.map(|(&x, slope)| (x as usize, slope.lane(0).mid())));
    }

    /// How much it changes across the bounds.
    fn span(&self, bounds: &[Interval]) -> f64 {
        self.gradient.iter().map(|&(x, slope)| slope.abs() * bounds[x].width()).sum()
    }

    /// The changes of the slack and of the multiplier that go with this step of the point.
    fn changes(&self, step: &[f64], barrier: f64) -> (f64, f64) {
        let rise: f64 = self.gradient.iter().map(|&(x, slope)| slope * step[x]).sum();
        let slack = -(self.value + self.slack) - rise;
        (slack, (barrier - self.multiplier * slack) / self.slack - self.multiplier)
    }
}

/// Starts near `start`, stays within `bounds`, and offers each point to the incumbent.
pub fn solve(
    task: &Task,
    batch: &mut Batch,
    incumbent: &mut Incumbent,
    (bounds, start): (&[Interval], Vec<f64>),
    gaps: Gaps,
) -> Option<LocalMinimum> {
    if bounds.iter().any(|side| side.is_empty() || !side.width().is_finite()) {
        return None;
    }
    let (tape, count, constraints) = (task.tape, bounds.len(), task.tape.constraints.len());
    let free = Vec::from_iter(bounds.iter().map(|side| side.width() > FIXED * side.mag()));
    let mut point = start;
    let mut rows = vec![Row::default(); constraints];
    for (variable, (x, side)) in point.iter_mut().zip(bounds).enumerate() {
        let margin = MARGIN * side.width().min(x.abs().max(MARGIN * side.width()));
        *x = x.min(side.hi() - margin).max(side.lo() + margin);
        for (sign, slack) in [(-1.0, *x - side.lo()), (1.0, side.hi() - *x)] {
            if free[variable] {
                let gradient = vec![(variable, sign)];
                rows.push(Row { value: -slack, gradient, slack, multiplier: 0.0 });
            }
        }
    }

    batch.prepare(tape);
    batch.weights[0] = Pack([task.sign; LANES]);
    let (mut objective, mut barrier, mut least) = (Row::default(), 0.0, 0.0);
    let (mut matrix, mut step) = (vec![0.0; count * count], vec![0.0; count]);
    for iteration in (0..MAX_STEPS).take_while(|_| !task.rules.deadline.has_passed()) {
        differentiate(task, batch, incumbent, &point, &rows[..constraints])?;
        objective.read(task, batch, tape.objective);
        for (row, constraint) in rows.iter_mut().zip(&tape.constraints) {
            row.read(task, batch, constraint.slot);
        }
        if iteration == 0 {
            let size = gaps.open.min(objective.span(bounds));
            least = LAST_BARRIER * gaps.wanted.max(FINEST * size) / rows.len() as f64;
            barrier = (FIRST_BARRIER * size / rows.len() as f64).max(least);
            for row in &mut rows[..constraints] {
                row.slack = row.value.abs().max(MARGIN * row.span(bounds)).max(LEAST_SLACK);
            }
            rows.iter_mut().for_each(|row| row.multiplier = barrier / row.slack);
            continue;
        }

        step.fill(0.0);
        objective.gradient.iter().for_each(|&(x, slope)| step[x] = -task.sign * slope);
        for (index, entry) in matrix.iter_mut().enumerate() {
            let second = batch.second_derivative(index / count, index % count);
            *entry = second.map_or(0.0, |second| second.lane(0).mid());
        }
        for row in &rows {
            let stiffness = row.multiplier / row.slack;
            let pull = barrier / row.slack + stiffness * (row.value + row.slack);
            for &(i, slope) in &row.gradient {
                step[i] -= pull * slope;
                (row.gradient.iter())
                    .for_each(|&(j, other)| matrix[i * count + j] += stiffness * slope * other);
            }
        }
        let downhill = step.clone();
        solve_definite(&mut matrix, &mut step, &free);
        let decrease: f64 = downhill.iter().zip(&step).map(|(a, b)| a * b).sum();
        if !decrease.is_finite() {
            return None;
        }
        let feasible = rows.iter().all(|row| row.value < 0.0);
        if barrier <= least && decrease < least && feasible {
            return Some(rest(task.sign * objective.value, point, &rows[..constraints], bounds));
        }

        let (mut primal, mut dual) = (1.0_f64, 1.0_f64);
        for row in &rows {
            let (slack, multiplier) = row.changes(&step, barrier);
            primal = primal.min(MOST_LOSS * row.slack / (-slack).max(0.0));
            dual = dual.min(MOST_LOSS * row.multiplier / (-multiplier).max(0.0));
        }
        for (index, row) in rows.iter_mut().enumerate() {
            let (slack, multiplier) = row.changes(&step, barrier);
            row.slack += primal * slack;
            row.multiplier += dual * multiplier;
            if index >= constraints {
                row.value = -row.slack;
            }
        }
        point.iter_mut().zip(&step).for_each(|(x, step)| *x += primal * step);
        if primal > 0.5 && decrease < CENTRED * barrier * rows.len() as f64 {
            barrier = (SHRINK * barrier).max(least);
        }
    }
    None
}

/// Takes the first and second derivatives of the Lagrangian at a point, if it is smooth there.
fn differentiate(
    task: &Task,
    batch: &mut Batch,
    incumbent: &mut Incumbent,
    point: &[f64],
    constraints: &[Row],
) -> Option<()> {
    for ((centre, range), &x) in batch.centres.iter_mut().zip(task.ranges).zip(point) {
        centre.set(0, range.witness(x));
    }
    for (weight, row) in batch.weights[1..].iter_mut().zip(constraints) {
        weight.0[0] = row.multiplier;
    }
    batch.forward(task.tape, Input::Centres, Mode::Slopes, 1);
    incumbent.update(task, batch, 1);
    if !task.tape.outputs().all(|slot| has(batch.flags(slot).smooth, 0)) {
        return None;
    }
    batch.reverse(task.tape);
    batch.hessian(task.tape);
    Some(())
}

/// Moves the point onto the bounds that the barrier kept it just off, and drops idle multipliers.
fn rest(value: f64, mut point: Vec<f64>, constraints: &[Row], bounds: &[Interval]) -> LocalMinimum {
    for (x, side) in point.iter_mut().zip(bounds) {
        let near = RESTING * side.width();
        if *x - side.lo() <= near {
            *x = side.lo();
        } else if side.hi() - *x <= near {
            *x = side.hi();
        }
    }
    let binding =
        |row: &Row| if row.slack < MARGIN * row.span(bounds) { row.multiplier } else { 0.0 };
    LocalMinimum { point, value, multipliers: constraints.iter().map(binding).collect() }
}

/// Solves a symmetric system for the free unknowns, by elimination in place. A pivot that is not
/// positive is made so, which turns the step downhill where the problem is not convex.
fn solve_definite(matrix: &mut [f64], x: &mut [f64], free: &[bool]) {
    let count = x.len();
    for k in 0..count {
        let (done, below) = matrix.split_at_mut((k + 1) * count);
        let row = &mut done[k * count..];
        row[k] = if free[k] && row[k] != 0.0 { row[k].abs() } else { f64::INFINITY };
        for (i, other) in (k + 1..).zip(below.chunks_mut(count)).filter(|&(i, _)| row[i] != 0.0) {
            let factor = row[i] / row[k];
            other[i..]
                .iter_mut()
                .zip(&row[i..])
                .for_each(|(entry, &above)| *entry -= factor * above);
            x[i] -= factor * x[k];
        }
    }
    for k in (0..count).rev() {
        let row = &matrix[k * count..][..count];
        let known: f64 = (k + 1..count).map(|j| row[j] * x[j]).sum();
        x[k] = (x[k] - known) / row[k];
    }
}
