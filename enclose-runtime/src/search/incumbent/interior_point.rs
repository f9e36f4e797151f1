//! A primal-dual interior-point method, for a local minimum under constraints and its multipliers.
//!
//! It only proposes: each point counts after the same rigorous evaluation as any other, and the
//! multipliers feed a bound that holds whatever they are. So it needs no safeguards but a step limit.

use super::best::Incumbent;
use crate::eval::simd::{LANES, Pack, has};
use crate::eval::{Batch, Input, Mode, Slot};
use crate::number::Interval;
use crate::search::domain::Task;
use crate::search::simplex::Simplex;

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
/// A band this narrow, as a share of its span, is an equation. Its spring is this much stiffer than
/// the objective.
const THIN: f64 = 1e-5;
const STIFFNESS: f64 = 1e8;
/// A side reaches at most this many of its variable's scales from the start.
const REACH: f64 = 1e3;

#[derive(Debug)]
pub struct LocalMinimum {
    /// Within the bounds given, and exactly on those that it rests against.
    pub point: Vec<f64>,
    pub value: f64,
    /// One for each constraint; 0 for those that are far from binding.
    pub multipliers: Vec<f64>,
    /// For each of the others, a stiffness that about matches the Lagrangian's curvature.
    pub springs: Vec<f64>,
}

/// The search's gap as it is, and as it should become.
#[derive(Clone, Copy, Debug)]
pub struct Gaps {
    pub open: f64,
    pub wanted: f64,
}

/// An inequality g ≤ 0 as g + slack = 0, or an equation g = 0, with g linearised at the current point.
#[derive(Clone, Debug, Default)]
struct Row {
    /// g is `sign * (slot - limit)`, for this output. An end of a range has no output.
    output: Option<(usize, Slot)>,
    sign: f64,
    limit: f64,
    value: f64,
    gradient: Vec<(usize, f64)>,
    slack: f64,
    multiplier: f64,
    /// An equation has no slack. It is held by a spring this stiff, which the multiplier relieves.
    spring: Option<f64>,
}

impl Row {
    fn new(task: &Task, batch: &Batch, output: (usize, Slot), sign: f64, limit: f64) -> Self {
        let mut row = Self { output: Some(output), sign, limit, ..Self::default() };
        row.read(task, batch);
        row
    }

    fn read(&mut self, task: &Task, batch: &Batch) {
        let Some((_, slot)) = self.output else { return };
        let slopes = batch.gradient_of(task.tape, slot);
        self.value = self.sign * (batch.value(slot).lane(0).mid() - self.limit);
        self.gradient.clear();
        self.gradient.extend(slopes.map(|(x, slope)| (x, self.sign * slope.mid())));
    }

    /// How much it changes when each variable moves by its scale.
    fn span(&self, scales: &[f64]) -> f64 {
        self.gradient.iter().map(|&(x, slope)| slope.abs() * scales[x]).sum()
    }

    /// Adds its terms to Newton's system, from which its slack and its multiplier are eliminated.
    fn add_to(&self, matrix: &mut [f64], right: &mut [f64], barrier: f64) {
        let (stiffness, force) = match self.spring {
            Some(spring) => (spring, self.multiplier),
            None => (self.multiplier / self.slack, barrier / self.slack),
        };
        let pull = force + stiffness * (self.value + self.slack);
        for &(i, slope) in &self.gradient {
            right[i] -= pull * slope;
            for &(j, other) in &self.gradient {
                matrix[i * right.len() + j] += stiffness * slope * other;
            }
        }
    }

    /// The changes of the slack and of the multiplier that go with this step of the point.
    fn changes(&self, step: &[f64], barrier: f64) -> (f64, f64) {
        let rise: f64 = self.gradient.iter().map(|&(x, slope)| slope * step[x]).sum();
        if let Some(spring) = self.spring {
            return (0.0, spring * (self.value + rise));
        }
        let slack = -(self.value + self.slack) - rise;
        (slack, (barrier - self.multiplier * slack) / self.slack - self.multiplier)
    }
}

/// Starts near `start`, stays within `bounds`, and offers its points to the incumbent.
pub fn solve(
    task: &Task,
    (batch, simplex): (&mut Batch, &mut Simplex),
    incumbent: &mut Incumbent,
    (bounds, start): (&[Interval], Vec<f64>),
    gaps: Gaps,
) -> Option<LocalMinimum> {
    let near = |(side, x): (&Interval, &f64)| {
        side.intersect(Interval::around(REACH * x.abs().max(1.0)) + *x)
    };
    let bounds = &Vec::from_iter(bounds.iter().zip(&start).map(near));
    if bounds.iter().any(|side| side.is_empty() || !side.width().is_finite()) {
        return None;
    }
    let mut point = start;
    batch.prepare(task.tape);
    let local = iterate(task, batch, incumbent, (bounds, &mut point), gaps);
    incumbent.offer_near(task, (batch, simplex), &mut point);
    local
}

fn iterate(
    task: &Task,
    batch: &mut Batch,
    incumbent: &mut Incumbent,
    (bounds, point): (&[Interval], &mut [f64]),
    gaps: Gaps,
) -> Option<LocalMinimum> {
    let count = bounds.len();
    let free = Vec::from_iter(bounds.iter().map(|side| side.width() > FIXED * side.magnitude()));
    let mut rows = end_rows(bounds, &free, point);
    differentiate(task, batch, incumbent, point, &[])?;
    let mut objective = Row::new(task, batch, (0, task.tape.objective), task.sign, 0.0);
    let scales = Vec::from_iter(
        bounds.iter().zip(&*point).map(|(side, x)| side.width().min(x.abs().max(1.0))),
    );
    let size = gaps.open.min(objective.span(&scales)).max(gaps.wanted);
    add_constraint_rows(task, batch, (&scales, objective.span(&scales).max(size)), &mut rows);
    let least = LAST_BARRIER * gaps.wanted.max(FINEST * size) / rows.len() as f64;
    let mut barrier = (FIRST_BARRIER * size / rows.len() as f64).max(least);
    for row in rows.iter_mut().filter(|row| row.spring.is_none()) {
        row.multiplier = barrier / row.slack;
    }

    let (mut matrix, mut step) = (vec![0.0; count * count], vec![0.0; count]);
    for _ in (0..MAX_STEPS).take_while(|_| !task.rules.deadline.has_passed()) {
        differentiate(task, batch, incumbent, point, &rows)?;
        rows.iter_mut().chain([&mut objective]).for_each(|row| row.read(task, batch));
        step.fill(0.0);
        objective.gradient.iter().for_each(|&(x, slope)| step[x] = -slope);
        for (index, entry) in matrix.iter_mut().enumerate() {
            let second = batch.second_derivative(index / count, index % count);
            *entry = second.map_or(0.0, |second| second.lane(0).mid());
        }
        rows.iter().for_each(|row| row.add_to(&mut matrix, &mut step, barrier));
        let downhill = step.clone();
        solve_definite(&mut matrix, &mut step, &free);
        let decrease: f64 = downhill.iter().zip(&step).map(|(a, b)| a * b).sum();
        if !decrease.is_finite() {
            return None;
        }
        let feasible = rows.iter().all(|row| row.value < 0.0 || row.spring.is_some());
        if barrier <= least && decrease < least && feasible {
            for row in rows.iter_mut().filter(|row| row.spring.is_some()) {
                row.multiplier += row.changes(&step, barrier).1;
            }
            return Some(rest(
                (task, batch),
                objective.value,
                point.to_vec(),
                &rows,
                (bounds, &scales),
            ));
        }

        let (mut primal, mut dual) = (1.0_f64, 1.0_f64);
        for row in rows.iter().filter(|row| row.spring.is_none()) {
            let (slack, multiplier) = row.changes(&step, barrier);
            primal = primal.min(MOST_LOSS * row.slack / (-slack).max(0.0));
            dual = dual.min(MOST_LOSS * row.multiplier / (-multiplier).max(0.0));
        }
        for row in &mut rows {
            let (slack, multiplier) = row.changes(&step, barrier);
            row.slack += primal * slack;
            row.multiplier += multiplier * if row.spring.is_some() { primal } else { dual };
            if row.output.is_none() {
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

/// Moves the point inside its bounds, and makes a row for each bound of a free variable.
fn end_rows(bounds: &[Interval], free: &[bool], point: &mut [f64]) -> Vec<Row> {
    let mut rows = Vec::new();
    for (variable, (x, side)) in point.iter_mut().zip(bounds).enumerate() {
        let margin = MARGIN * side.width().min(x.abs().max(MARGIN * side.width()));
        *x = x.min(side.hi() - margin).max(side.lo() + margin);
        for (sign, slack) in [(-1.0, *x - side.lo()), (1.0, side.hi() - *x)] {
            if free[variable] {
                let gradient = vec![(variable, sign)];
                rows.push(Row { value: -slack, gradient, slack, ..Row::default() });
            }
        }
    }
    rows
}

/// One row for an equation or a thin band, and otherwise one for each limit. `size` is the span of
/// the objective.
fn add_constraint_rows(
    task: &Task,
    batch: &Batch,
    (scales, size): (&[f64], f64),
    rows: &mut Vec<Row>,
) {
    for (output, constraint) in (1..).zip(&task.tape.constraints) {
        let limits = constraint.limits.outer;
        let row = |sign, limit| Row::new(task, batch, (output, constraint.slot), sign, limit);
        let span = row(1.0, 0.0).span(scales).max(LEAST_SLACK);
        if limits.width() <= THIN * span {
            rows.push(Row {
                spring: Some(STIFFNESS * size / span / span),
                ..row(1.0, limits.mid())
            });
            continue;
        }
        for (sign, limit) in [(1.0, limits.hi()), (-1.0, limits.lo())] {
            if limit.is_finite() {
                let row = row(sign, limit);
                rows.push(Row { slack: row.value.abs().max(MARGIN * span), ..row });
            }
        }
    }
}

/// Takes the first and second derivatives of the Lagrangian at a point, if it is smooth there.
fn differentiate(
    task: &Task,
    batch: &mut Batch,
    incumbent: &mut Incumbent,
    point: &[f64],
    rows: &[Row],
) -> Option<()> {
    for ((centre, range), &x) in batch.centres.iter_mut().zip(task.ranges).zip(point) {
        centre.set(0, range.witness(x));
    }
    batch.weights.fill(Pack::default());
    batch.weights[0] = Pack([task.sign; LANES]);
    for row in rows {
        if let Some((output, _)) = row.output {
            batch.weights[output].0[0] += row.sign * row.multiplier;
        }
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
fn rest(
    (task, batch): (&Task, &Batch),
    value: f64,
    mut point: Vec<f64>,
    rows: &[Row],
    (bounds, scales): (&[Interval], &[f64]),
) -> LocalMinimum {
    for ((x, side), scale) in point.iter_mut().zip(bounds).zip(scales) {
        if *x - side.lo() <= RESTING * scale {
            *x = side.lo();
        } else if side.hi() - *x <= RESTING * scale {
            *x = side.hi();
        }
    }
    let is_free = |x: usize| bounds[x].lo() < point[x] && point[x] < bounds[x].hi();
    let scale = |x: usize| if is_free(x) { scales[x] } else { 0.0 };
    let bend = |x: usize, y: usize| {
        batch.second_derivative(x, y).map_or(0.0, |second| second.lane(0).magnitude())
            * scale(x)
            * scale(y)
    };
    let row_sums = (0..point.len()).map(|x| (0..point.len()).map(|y| bend(x, y)).sum::<f64>());
    let curvature = row_sums.fold(0.0, f64::max);
    let mut multipliers = vec![0.0; task.tape.constraints.len()];
    let mut springs = multipliers.clone();
    for row in rows.iter().filter(|row| row.slack < MARGIN * row.span(scales)) {
        if let Some((output, _)) = row.output {
            multipliers[output - 1] += row.sign * row.multiplier;
            let slopes = row.gradient.iter().map(|&(x, slope)| (slope * scale(x)).powi(2));
            springs[output - 1] = curvature / slopes.sum::<f64>();
        }
    }
    LocalMinimum { point, value, multipliers, springs }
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
