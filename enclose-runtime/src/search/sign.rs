//! The search for a sign, in the arithmetic that the options ask for.

use super::domain::fits;
use super::restate::{Wanted, rescaled};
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
        Ok(sign_in_floats(model, strict, budget))
    } else {
        Ok(Finding { stop: Stop::Memory, ..Finding::NOTHING })
    }
}

/// A search that overflow or underflow may have stopped gets a second try, in logarithms.
fn sign_in_floats(model: &Model, strict: bool, budget: &mut Budget) -> Finding {
    let first = range::sign(model, strict, budget);
    if first.holds || first.fails || first.stop != Stop::Resolution {
        return first;
    }
    let Some((model, mut part)) = rescaled((model, model.outputs[0]), Wanted::Sign, budget) else {
        return first;
    };
    let second = range::sign(&model, strict, &mut part);
    budget.charge(part.boxes());
    let (boxes, least) = (first.boxes + second.boxes, first.least);
    Finding { boxes, least, ..if second.holds || second.fails { second } else { first } }
}
