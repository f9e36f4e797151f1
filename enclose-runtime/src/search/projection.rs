//! Newton's method for a point that meets the constraints. It only proposes.
//!
//! Each step is a linear program with no costs, which moves few variables, and only as far as it
//! must. That takes care of inequalities, ends of ranges and dependent equations alike.

use crate::eval::simd::has;
use crate::eval::{Batch, Constraint, Input, Mode};
use crate::number::Interval;
use crate::search::domain::{Range, Task};
use crate::search::feasibility::feasible;
use crate::search::simplex::Simplex;

const MAX_STEPS: usize = 12;
/// A value within this many roundings of zero meets an equation.
const ROUNDINGS: f64 = 4.0;
/// A step aims inside an inequality by this many roundings and by this share of the violation, but
/// by no more than this share of a band's width.
const CLEARANCE: f64 = 32.0;
const OVERSHOOT: f64 = 1e-3;
const DEEPEST: f64 = 0.25;
/// A variable at an end of its range is this much less willing to move.
const RELUCTANCE: f64 = 1e-3;
/// A step that leaves at most this share of a distance to an end, or to zero, lands there.
const CANCELLED: f64 = 1e-10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Projected {
    /// The batch's last pass, on the first lane, proves the point feasible.
    Feasible,
    /// It meets the constraints up to rounding.
    Near,
    Lost,
}

/// One constraint's slopes, and the changes of its value that would satisfy it.
struct Row {
    slopes: Vec<f64>,
    bounds: [f64; 2],
    norm: f64,
}

impl Row {
    /// The step that it needs, in units of the variables' scales.
    fn violation(&self) -> f64 {
        self.bounds[0].max(-self.bounds[1]).max(0.0) / self.norm
    }
}

/// Moves `point` towards the feasible set.
pub fn project(
    task: &Task,
    (batch, simplex): (&mut Batch, &mut Simplex),
    point: &mut [f64],
) -> Projected {
    let (tape, mut last) = (task.tape, f64::INFINITY);
    for step in (0..MAX_STEPS).take_while(|_| !task.rules.deadline.has_passed()) {
        for ((centre, range), x) in batch.centres.iter_mut().zip(task.ranges).zip(&mut *point) {
            centre.set(0, range.witness(*x));
            *x = centre.lane(0).mid();
        }
        batch.forward(tape, Input::Centres, Mode::Slopes, 1);
        if has(feasible(batch, tape, 1), 0) {
            return Projected::Feasible;
        } else if !tape.constraints.iter().all(|each| has(batch.flags(each.slot).defined, 0)) {
            break;
        }
        batch.jacobian(tape);
        let units =
            Vec::from_iter(task.ranges.iter().zip(&*point).map(|(range, &x)| {
                range.scale(x) * if range.is_end(x) { RELUCTANCE } else { 1.0 }
            }));
        let mut is_near = true;
        let rows = Vec::from_iter(tape.constraints.iter().map(|constraint| {
            let (row, is_met) = linearise(task, batch, constraint, (point, &units));
            is_near &= is_met;
            row
        }));
        if is_near {
            return Projected::Near;
        }
        let size = rows.iter().map(Row::violation).fold(0.0, f64::max);
        if !size.is_normal() || step > 1 && size > last {
            break;
        }
        last = size;
        if !take_step(task, simplex, &rows, point, (&units, size)) {
            break;
        }
    }
    Projected::Lost
}

/// The row of a constraint, and whether the point meets it as well as rounding allows.
fn linearise(
    task: &Task,
    batch: &Batch,
    &Constraint { slot, limits }: &Constraint,
    (point, units): (&[f64], &[f64]),
) -> (Row, bool) {
    let (value, mut slopes) = (batch.value(slot).lane(0), vec![0.0; point.len()]);
    let (mut rounding, mut norm) = (value.hi() - value.lo(), 0.0);
    for (x, slope) in batch.gradient_of(task.tape, slot) {
        let slope = if slope.is_bounded() { slope.mid() } else { 0.0 };
        slopes[x] = slope * units[x];
        norm += slopes[x].abs();
        rounding += f64::EPSILON * (slope * point[x]).abs();
    }
    let (at, allowed) = (value.mid(), limits.outer);
    if limits.is_equation() {
        return (Row { slopes, bounds: [-at; 2], norm }, at.abs() <= ROUNDINGS * rounding);
    }
    let excess = (allowed.lo() - at).max(at - allowed.hi()).max(0.0);
    let margin = (CLEARANCE * rounding + OVERSHOOT * excess).min(DEEPEST * allowed.width());
    let bounds = [allowed.lo() + margin - at, allowed.hi() - margin - at];
    let is_met = limits.admit(value + Interval::around(0.5 * margin));
    (Row { slopes, bounds, norm }, is_met)
}

/// Solves the linearised constraints, in units of `size` so that the tolerances are relative.
fn take_step(
    task: &Task,
    simplex: &mut Simplex,
    rows: &[Row],
    point: &mut [f64],
    (units, size): (&[f64], f64),
) -> bool {
    let room = |((range, x), unit): ((&Range, &f64), &f64)| {
        let [lo, hi] = [range.inner_lo, range.inner_hi].map(|end| (end - x) / (unit * size));
        (0.0, [lo.min(0.0), hi.max(0.0)])
    };
    simplex.start(task.ranges.iter().zip(&*point).zip(units).map(room));
    for row in rows.iter().filter(|row| row.norm.is_normal()) {
        simplex.add_row(&row.slopes, 1.0 / row.norm, row.bounds.map(|end| end / size / row.norm));
    }
    // Rounding or curvature can make the rows clash. The step is then still worth a try.
    simplex.solve(task.rules.deadline);
    for column in simplex.columns() {
        let (range, old) = (&task.ranges[column.index], point[column.index]);
        let new = old + column.value * units[column.index] * size;
        let mut marks = [range.inner_lo, range.inner_hi, 0.0].into_iter().filter(|x| x.is_finite());
        let mark = marks.find(|mark| (new - mark).abs() <= CANCELLED * (old - mark).abs());
        point[column.index] = mark.unwrap_or(new);
    }
    point.iter().all(|x| x.is_finite())
}
