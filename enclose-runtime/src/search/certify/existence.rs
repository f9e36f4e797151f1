//! Proves that a tiny box around a guess holds a feasible point.

use super::krawczyk::{Square, differentiate, times};
use crate::eval::simd::has;
use crate::eval::{Batch, Input, Mode};
use crate::number::{Interval, round};
use crate::search::domain::Task;
use crate::search::feasibility::satisfied;

/// The tries at a box, and the factor by which each is wider than the last one's image.
const INFLATIONS: usize = 3;
const INFLATION: f64 = 2.0;
/// A coordinate is round if it is within `NEAR` of a number with this many bits, or of zero.
const ROUND_BITS: u32 = 16;
const NEAR: f64 = 1e-13;

/// A box within the outer ranges that holds a feasible point of the true ones. The batch's last pass
/// is then one over that box, on the first lane.
///
/// Coordinates on an end of their range stay there. At first so do round ones: where more equations
/// meet than there are unknowns, only exact values can satisfy them all.
pub fn certify(task: &Task, batch: &mut Batch, point: &[f64]) -> Option<Vec<Interval>> {
    let largest = point.iter().fold(0.0, |most: f64, x| most.max(x.abs()));
    let rounded = Vec::from_iter(point.iter().map(|&x| round_number(x, largest)));
    let tries = if rounded.iter().any(Option::is_some) { &[true, false][..] } else { &[false] };
    tries.iter().find_map(|&keeps_round| {
        let (mut sides, mut scales) = (Vec::with_capacity(point.len()), Vec::new());
        for (x, range) in task.ranges.iter().enumerate() {
            let round = rounded[x].filter(|_| keeps_round);
            sides.push(range.witness(round.unwrap_or(point[x])));
            let stays = round.is_some() || range.is_end(point[x]) || !point[x].is_finite();
            scales.push(if stays { 0.0 } else { range.scale(point[x]) });
        }
        around(task, batch, sides, &scales)
    })
}

fn round_number(x: f64, largest: f64) -> Option<f64> {
    let dropped = f64::MANTISSA_DIGITS - ROUND_BITS;
    let short = f64::from_bits((x.to_bits() + (1 << (dropped - 1))) >> dropped << dropped);
    if x.abs() <= NEAR * largest {
        Some(0.0)
    } else {
        ((x - short).abs() <= NEAR * x.abs()).then_some(short)
    }
}

/// Each side holds a point of its true range. Those with a scale above 0 are single floats c, and
/// may become the unknowns of a [`Square`]. The others are parameters, and all below holds for each
/// value of them.
///
/// On X = c ± r, g(x) lies in c − Y·f(c) ± |C|·r. If that is strictly inside X, then g has a fixed
/// point in it, by Brouwer's theorem. Also |C|·r < r, so Y is regular, and f is zero at that point.
/// It is feasible if its box is within the true ranges, and every other constraint holds on all of it.
fn around(
    task: &Task,
    batch: &mut Batch,
    mut sides: Vec<Interval>,
    scales: &[f64],
) -> Option<Vec<Interval>> {
    differentiate(task, batch, &sides);
    let square = Square::choose(task, batch, scales)?;
    let centres = Vec::from_iter(square.variables.iter().map(|&x| sides[x]));
    let step = square.step(batch);
    if !step.iter().all(|step| step.is_zero()) || !holds(task, batch, &[]) {
        let spread = contract(task, batch, &square, &mut sides, &step)?;
        for (((&x, centre), step), spread) in
            square.variables.iter().zip(centres).zip(step).zip(spread)
        {
            sides[x] = centre + (step + Interval::around(spread));
            let range = &task.ranges[x];
            if !(range.inner_lo <= sides[x].lo() && sides[x].hi() <= range.inner_hi) {
                return None;
            }
            batch.centres[x].set(0, sides[x]);
        }
        batch.forward(task.tape, Input::Centres, Mode::Values, 1);
        if !holds(task, batch, &square.equations) {
            return None;
        }
    }
    Some(sides)
}

/// Looks for radii r with |step| + |C|·r < r, and returns |C|·r.
fn contract(
    task: &Task,
    batch: &mut Batch,
    square: &Square,
    sides: &mut [Interval],
    step: &[Interval],
) -> Option<Vec<f64>> {
    let centres = Vec::from_iter(square.variables.iter().map(|&x| sides[x]));
    let mut image = Vec::from_iter(step.iter().map(|step| step.magnitude()));
    for _ in 0..INFLATIONS {
        let radii = Vec::from_iter(image.iter().map(|reach| INFLATION * reach + f64::MIN_POSITIVE));
        if !radii.iter().all(|radius| radius.is_finite()) {
            return None;
        }
        for ((&x, &centre), &radius) in square.variables.iter().zip(&centres).zip(&radii) {
            sides[x] = centre + Interval::around(radius);
        }
        differentiate(task, batch, sides);
        let spread = times(&square.contraction(task, batch)?, &radii);
        image = step
            .iter()
            .zip(&spread)
            .map(|(step, &more)| round::add_up(step.magnitude(), more))
            .collect();
        if image.iter().zip(&radii).all(|(reach, radius)| reach < radius) {
            return Some(spread);
        }
    }
    None
}

/// Whether the last pass shows every constraint to hold, but for the equations that are `solved`.
fn holds(task: &Task, batch: &Batch, solved: &[usize]) -> bool {
    task.tape.constraints.iter().all(|constraint| {
        constraint.limits.is_equation() && solved.contains(&constraint.slot)
            || has(satisfied(batch, constraint, 1), 0)
    })
}
