//! The search for a sign, in the arithmetic that the options ask for.

use super::domain::fits;
use super::{Finding, exact, range};
use crate::budget::{Budget, Stop};
use crate::error::Error;
use crate::graph::Model;

/// Searches until it is decided whether the model's output is at least zero, or above it when
/// strict, at every feasible point where it is defined. `open` marks the open ends of each range.
pub(crate) fn sign(
    model: &Model,
    strict: bool,
    open: &[[bool; 2]],
    budget: &mut Budget,
) -> Result<Finding, Error> {
    if budget.options.needs_rationals() {
        exact::sign(model, strict, open, budget)
    } else if fits(model, model.outputs[0]) {
        Ok(range::sign(model, strict, budget))
    } else {
        Ok(Finding { stop: Stop::Memory, ..Finding::NOTHING })
    }
}
