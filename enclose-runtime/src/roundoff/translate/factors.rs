//! Keeps operations within their domains by the cell's constraints, which intervals do not see.

use super::engine::Engine;
use crate::roundoff::cell::{Cell, Course, Evaluator, Fault};
use crate::roundoff::model::{Floats, Id, Op};

/// The factors that are narrowed on one cell, and the boxes for each.
const MAX_FACTORS: usize = 12;
const FACTOR_BOXES: u64 = 40;

impl Engine {
    /// Narrows the factors of the operands that may make an operation fault, under the cell's
    /// constraints, and evaluates it again. `None` if it holds no input.
    ///
    /// A product near zero has a sign that only its factors show. The float of each is its ideal value,
    /// which the search bounds, plus its error.
    pub fn narrow(&mut self, evaluator: &mut Evaluator, cell: &mut Cell) -> Option<()> {
        let mut tried = Vec::new();
        cell.narrowed = Some((cell.cases(), cell.depth));
        while tried.len() < MAX_FACTORS && !evaluator.is_long() {
            let Some(id) = doubtful_factor(evaluator, &tried) else { break };
            tried.push(id);
            evaluator.errors(Course::Float)?;
            let slot = &evaluator.slots[id];
            if !slot.ideal_undefined && slot.error.is_bounded() {
                let range = self.range((evaluator, cell), id, FACTOR_BOXES).0 + slot.error;
                let value =
                    slot.value.within(evaluator.nodes[id].format, range.lo(), range.hi())?;
                cell.learn(id, Floats::between(value.lo, value.hi));
                evaluator.evaluate(cell)?;
            }
        }
        Some(())
    }
}

/// The first factor, of those not tried, of an operand that may be outside its operation's domain.
fn doubtful_factor(evaluator: &Evaluator, tried: &[Id]) -> Option<Id> {
    let Evaluator { nodes, slots, order, .. } = evaluator;
    let mut seen = vec![false; nodes.len()];
    for &id in order.iter().filter(|&&id| slots[id].fault == Fault::Maybe) {
        let (mut pending, is_signed) = match nodes[id].op {
            Op::Div | Op::Rem => (vec![nodes[id].args[1]], true),
            Op::Sqrt | Op::Powi(..0) | Op::Call2(_) => (vec![nodes[id].args[0]], true),
            Op::Call(function) if function.edges().count() > 0 => {
                (vec![nodes[id].args[0]], function.edges().all(|edge| edge.0 == 0))
            }
            _ => continue,
        };
        while let Some(factor) = pending.pop() {
            let (node, value) = (&nodes[factor], slots[factor].value);
            if std::mem::replace(&mut seen[factor], true)
                || node.arity == 0
                || (is_signed && value.mignitude() > 0.0)
            {
                continue;
            }
            let is_product = matches!(
                node.op,
                Op::Mul | Op::Div | Op::Neg | Op::Abs | Op::Sqrt | Op::Cast | Op::Powi(_)
            );
            if is_signed && is_product {
                pending.extend(node.operands());
            } else if !tried.contains(&factor) {
                return Some(factor);
            }
        }
    }
    None
}
