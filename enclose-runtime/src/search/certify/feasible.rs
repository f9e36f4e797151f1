//! Feasible points of a model with equations, for those who have no search at hand.

use super::existence::certify;
use crate::budget::Budget;
use crate::eval::{Batch, Goal};
use crate::graph::Model;
use crate::number::Interval;
use crate::search::domain::{self, Rules, Task};
use crate::search::presolve::Presolved;
use crate::search::projection::{Projected, project};
use crate::search::simplex::Simplex;
use std::sync::Arc;

/// For each guess that leads to one, a tiny box near it that is proved to hold a feasible point.
/// There are none if the model has no equation, as floats are then feasible themselves.
pub(crate) fn feasible_boxes(
    model: &Model,
    guesses: &[Vec<f64>],
    budget: &Budget,
) -> Vec<Vec<Interval>> {
    let Some(first) = model.constraints.first().map(|constraint| constraint.value) else {
        return Vec::new();
    };
    let Presolved { model, bands, .. } = &Presolved::new(model, first, budget);
    if !bands.iter().any(|band| band.limits.is_equation()) || !domain::fits(model, first) {
        return Vec::new();
    }
    let (mut planner, all) = domain::prepare(model);
    let tape = Arc::new(planner.plan(&Goal::ZERO, bands));
    let ranges = Vec::from_iter(tape.variables.iter().map(|&x| all[x]));
    let task = &Task { tape: &tape, ranges: &ranges, sign: 1.0, rules: Rules::new(budget, false) };
    let (batch, simplex) = (&mut Batch::default(), &mut Simplex::default());
    batch.prepare(&tape);
    let near = |guess: &Vec<f64>| {
        let mut point = Vec::from_iter(tape.variables.iter().map(|&x| guess[x]));
        if !task.has_jacobian() || project(task, (batch, simplex), &mut point) == Projected::Lost {
            return None;
        }
        let mut sides = Vec::from_iter(all.iter().zip(guess).map(|(range, &x)| range.witness(x)));
        let own = certify(task, batch, &point)?;
        tape.variables.iter().zip(own).for_each(|(&x, side)| sides[x] = side);
        Some(sides)
    };
    guesses.iter().filter_map(near).collect()
}
