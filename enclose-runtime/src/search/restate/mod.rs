//! Writes a model anew where floats would lose its values: to cancellation, at a pole, at a jump, or
//! beyond their range.
//!
//! Within the variables' ranges, each new node is defined at the same points as the old one and has
//! the same value. So whatever a search finds of one model holds of the other.

mod constants;
mod integers;
mod logarithms;
mod poles;
mod rewriter;
mod roots;
#[cfg(test)]
mod tests;

use crate::budget::{Budget, Method};
use crate::graph::{Builder, Model, NodeId};
use rewriter::{differs, rewritten};
use std::borrow::Cow;

/// Larger graphs are searched as they are.
const MAX_SIZE: usize = 50_000;
/// A second search takes at most this many times the boxes spent so far, or this few.
const RETRY_FACTOR: u64 = 8;
const FEW_BOXES: u64 = 20_000;

fn may_restate(model: &Model, budget: &Budget) -> bool {
    budget.options.method == Method::Auto && model.graph.size() <= MAX_SIZE && !budget.is_late()
}

/// The model and its output with no squared roots, sharp constants, nested poles, and jumps off the
/// whole points. Any search can start from that.
pub fn steadied<'a>(model: &'a Model, output: NodeId, budget: &Budget) -> (Cow<'a, Model>, NodeId) {
    let (mut model, mut output) = (Cow::Borrowed(model), output);
    for step in [roots::squared, constants::sharpened, poles::nested] {
        if may_restate(&model, budget)
            && let Some(mut new) = step(&model, output, budget.deadline)
            && differs(&mut new, (&model, output))
        {
            (output, model) = (new.outputs[0], Cow::Owned(new));
        }
    }
    if model.has_integers()
        && let Some(new) = integers::cleared(&model, output, budget.deadline)
    {
        (output, model) = (new.outputs[0], Cow::Owned(new));
    }
    (model, output)
}

/// What a search needs to know of its output.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Value,
    Sign,
}

/// The model with logarithms for the values that may be beyond the floats, if it has any, and the
/// budget for searching it. It has new kinks, so it is only for where a first search got stuck.
///
/// A constraint keeps only its sign, and so does the output if no more is wanted.
pub fn rescaled(
    (old, output): (&Model, NodeId),
    wanted: Wanted,
    budget: &Budget,
) -> Option<(Model, Budget)> {
    if !may_restate(old, budget) || budget.boxes_left() == 0 {
        return None;
    }
    let mut scales = logarithms::Scales::new(old);
    let mut new = rewritten(old, output, budget.deadline, |to, id| scales.restate(to, id))?;
    let mut build = Builder::from_graph(std::mem::take(&mut new.graph));
    for (new, old) in new.constraints.iter_mut().zip(&old.constraints) {
        new.value = scales.mantissa(old.value, &mut build).unwrap_or(new.value);
    }
    if let (Wanted::Sign, Some(mantissa)) = (wanted, scales.mantissa(output, &mut build)) {
        new.outputs = vec![mantissa];
    }
    new.graph = build.finish().ok()?;
    let boxes = budget.boxes().saturating_mul(RETRY_FACTOR).max(FEW_BOXES);
    differs(&mut new, (old, output)).then(|| (new, budget.part(boxes)))
}
