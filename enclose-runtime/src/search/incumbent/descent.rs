//! Local descent from the incumbent: projected L-BFGS that tries eight step lengths in each pass.
//!
//! It only proposes points. Each counts after the same rigorous evaluation as any other.

use super::best::Incumbent;
use crate::eval::simd::{LANES, Mask, Pack, lanes};
use crate::eval::{Batch, Input, Mode};
use crate::search::domain::Task;
use std::collections::VecDeque;

const HISTORY: usize = 8;
const STEPS: [f64; LANES] = [1.0, 0.5, 2.0, 0.2, 5.0, 0.05, 0.01, 0.001];
/// A smaller relative gain is a failure, after which the steps shrink by this factor.
const LEAST_GAIN: f64 = 1e-13;
const RETREAT: f64 = 1e-4;
/// The first step, as a share of the widest range, which counts as at most this wide.
const FIRST_STEP: f64 = 0.1;
const WIDEST: f64 = 1e3;

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn add_multiple(sum: &mut [f64], factor: f64, term: &[f64]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += factor * term);
}

/// A step, and the change in the gradient over it.
struct Secant {
    step: Vec<f64>,
    change: Vec<f64>,
}

/// Improves the incumbent for at most `passes` passes, or until the deadline. Returns whether it
/// came to rest: at a local minimum, or at a value of at most `enough`.
pub fn descend(
    task: &Task,
    batch: &mut Batch,
    incumbent: &mut Incumbent,
    (passes, enough): (u64, f64),
) -> bool {
    let count = task.ranges.len();
    batch.weights[0] = Pack([task.sign; LANES]);
    batch.weights[1..=task.tape.constraints.len()].fill(Pack::default());
    let (mut x, mut value) = (incumbent.point(), f64::INFINITY);
    let (mut gradient, mut direction) = (vec![0.0; count], vec![0.0; count]);
    let mut history: VecDeque<Secant> = VecDeque::with_capacity(HISTORY);
    let mut failures = 0;
    for _ in (0..passes).take_while(|_| !task.rules.deadline.has_passed()) {
        for (variable, range) in task.ranges.iter().enumerate() {
            for (lane, step) in STEPS.iter().enumerate() {
                batch.centres[variable]
                    .set(lane, range.witness(x[variable] + step * direction[variable]));
            }
        }
        batch.forward(task.tape, Input::Centres, Mode::Slopes, Mask::MAX);
        let eligible = incumbent.update(task, batch, Mask::MAX);
        let at = |lane: usize| task.objective(batch, lane).hi();
        let best = lanes(eligible).min_by(|&a, &b| at(a).total_cmp(&at(b)));
        let Some(lane) = best.filter(|&lane| value - at(lane) > LEAST_GAIN * at(lane).abs()) else {
            failures += 1;
            if failures == 2 {
                return true;
            }
            direction.iter_mut().for_each(|d| *d *= RETREAT);
            continue;
        };
        (value, failures) = (at(lane), 0);
        if value <= enough {
            return true;
        }
        batch.reverse(task.tape);
        let oldest = if history.len() == HISTORY { history.pop_front() } else { None };
        let mut secant =
            oldest.unwrap_or_else(|| Secant { step: vec![0.0; count], change: vec![0.0; count] });
        for (variable, range) in task.ranges.iter().enumerate() {
            let (new, slope) = (
                batch.centres[variable].lane(lane).mid(),
                batch.adjoint(variable).lane(lane).mid(),
            );
            let blocked =
                slope > 0.0 && new <= range.inner_lo || slope < 0.0 && new >= range.inner_hi;
            let slope = if blocked { 0.0 } else { slope };
            secant.step[variable] = new - std::mem::replace(&mut x[variable], new);
            secant.change[variable] = slope - std::mem::replace(&mut gradient[variable], slope);
        }
        if dot(&secant.step, &secant.change) > 0.0 {
            history.push_back(secant);
        }
        if !choose_direction(task, &history, &gradient, &mut direction) {
            return true;
        }
    }
    false
}

/// The two-loop recursion. Returns whether the direction is usable.
fn choose_direction(
    task: &Task,
    history: &VecDeque<Secant>,
    gradient: &[f64],
    direction: &mut [f64],
) -> bool {
    direction.iter_mut().zip(gradient).for_each(|(d, g)| *d = -g);
    let mut weights = [0.0; HISTORY];
    for (weight, secant) in weights.iter_mut().zip(history).rev() {
        *weight = dot(&secant.step, direction) / dot(&secant.step, &secant.change);
        add_multiple(direction, -*weight, &secant.change);
    }
    let scale = history.back().map_or_else(
        || {
            let widest = task.ranges.iter().map(|range| range.outer.width()).fold(0.0, f64::max);
            FIRST_STEP * widest.min(WIDEST) / dot(gradient, gradient).sqrt()
        },
        |last| dot(&last.step, &last.change) / dot(&last.change, &last.change),
    );
    direction.iter_mut().for_each(|d| *d *= scale);
    for (weight, secant) in weights.iter().zip(history) {
        let back = dot(&secant.change, direction) / dot(&secant.step, &secant.change);
        add_multiple(direction, weight - back, &secant.step);
    }
    direction.iter_mut().zip(gradient).filter(|pair| *pair.1 == 0.0).for_each(|(d, _)| *d = 0.0);
    dot(direction, gradient).is_normal()
}
