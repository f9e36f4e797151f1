//! Searches whose bounds come from Taylor models.

mod line;
mod surface;

pub(crate) use line::minimize;

use super::Finding;
use crate::budget::Budget;
use crate::graph::Model;
use crate::number::{Interval, Rational};

/// A least value this close to zero is a contact, which no bound settles.
const CONTACT: f64 = 1e-60;

/// Whether the model's output is at least zero, or above it when strict, at every feasible point
/// where it is defined. Only bounded models of one or two variables get an answer.
pub(crate) fn sign(model: &Model, strict: bool, budget: &mut Budget) -> Finding {
    let is_met = |x: f64| x > 0.0 || (x == 0.0 && !strict);
    let witness = if model.variables.len() == 2 {
        match surface::sign(model, &is_met, budget) {
            Ok(()) => return Finding::proved(),
            Err(witness) => witness.map(Vec::from),
        }
    } else {
        let done = |least: Interval| {
            is_met(least.lo()) || !is_met(least.hi()) || least.magnitude() < CONTACT
        };
        match minimize(model, (model.outputs[0], false), budget, done) {
            Some(least) if is_met(least.value.lo()) => return Finding::proved(),
            Some(least) if !is_met(least.value.hi()) => least.witness.map(|at| at.point),
            _ => None,
        }
    };
    let witness = witness.and_then(|at| at.into_iter().map(Rational::from_f64).collect());
    witness.map_or(Finding::NOTHING, Finding::fails_at)
}
