//! Gives floats the value of a constant that they would lose to cancellation.

use super::rewriter::{Rewriter, rewritten};
use crate::algebra::Algebra;
use crate::budget::Deadline;
use crate::graph::{Graph, Model, Node, NodeId};
use crate::number::{Binary, Rational};
use std::collections::BTreeMap;

/// The nodes that may be evaluated to many digits, for all constants together.
const MAX_WORK: usize = 2_000;

/// Sharpens each constant, and the coefficients that constants make in each sum and product.
pub fn sharpened(model: &Model, output: NodeId, deadline: Deadline) -> Option<Model> {
    let fixed = without_variables(&model.graph);
    let is_computed =
        |(node, &fixed): (&Node, _)| fixed && !matches!(node, Node::Const(_) | Node::Pi);
    if !model.graph.nodes().iter().zip(&fixed).any(is_computed) {
        return None;
    }
    let mut constants = Constants { fixed, work: 0 };
    rewritten(model, output, deadline, |to, id| constants.restate(to, id))
}

fn without_variables(graph: &Graph) -> Vec<bool> {
    let mut fixed = Vec::with_capacity(graph.nodes().len());
    for (id, node) in (0..).map(NodeId).zip(graph.nodes()) {
        let mut is_fixed = !matches!(node, Node::Var(_) | Node::Param(_));
        graph.for_each_operand(id, |operand| is_fixed &= fixed[operand.0 as usize]);
        fixed.push(is_fixed);
    }
    fixed
}

struct Constants {
    /// Which old nodes have no variables.
    fixed: Vec<bool>,
    work: usize,
}

impl Constants {
    fn restate(&mut self, to: &mut Rewriter, id: NodeId) -> Option<NodeId> {
        match to.old.node(id) {
            Node::Const(_) | Node::Pi => None,
            _ if self.fixed[id.0 as usize] => self.sharp(to.copy(id), &mut to.algebra),
            Node::Sum(..) | Node::Product(_) => self.collect(to, id),
            _ => None,
        }
    }

    /// Writes a·u + b·u as (a + b)·u, if that coefficient can be sharpened for some u.
    fn collect(&mut self, to: &mut Rewriter, id: NodeId) -> Option<NodeId> {
        let (constant, terms) = to.terms(id)?;
        let (mut coefficients, mut is_plain) = (BTreeMap::<_, Vec<_>>::new(), true);
        for (coefficient, term) in terms {
            let factors = match to.old.node(term) {
                Node::Product(factors) => to.old.factors(factors),
                _ => std::slice::from_ref(&term),
            };
            let [fixed, varying] = [true, false].map(|wanted| {
                let own = factors.iter().filter(|id| self.fixed[id.0 as usize] == wanted);
                Vec::from_iter(own.map(|&id| to.copy(id)))
            });
            is_plain &= fixed.is_empty();
            coefficients.entry(varying).or_default().push((coefficient, fixed));
        }
        if is_plain {
            return None;
        }
        coefficients.entry(Vec::new()).or_default().push((constant, Vec::new()));
        let (algebra, mut terms, mut has_gained) = (&mut to.algebra, Vec::new(), false);
        for (mut factors, parts) in coefficients {
            let parts =
                parts.into_iter().map(|(scale, fixed)| (scale, algebra.build.product(&fixed)));
            let parts = Vec::from_iter(parts);
            let plain = algebra.build.sum(Rational::ZERO, &parts);
            let sharp = self.sharp(plain, algebra);
            has_gained |= sharp.is_some();
            factors.push(sharp.unwrap_or(plain));
            terms.push((Rational::ONE, algebra.build.product(&factors)));
        }
        has_gained.then(|| algebra.build.sum(Rational::ZERO, &terms))
    }

    /// A constant c between two floats is min(max(c, lo), hi), which intervals evaluate to just that
    /// range, however wide they make c. One that is defined and known exactly is that number.
    fn sharp(&mut self, constant: NodeId, algebra: &mut Algebra) -> Option<NodeId> {
        let plain = algebra.build.value(constant);
        if !plain.range.is_blurred() || self.work > MAX_WORK || algebra.is_late() {
            return None;
        }
        self.work += algebra.graph().below(&[constant]).len();
        if plain.defined && algebra.sign(constant) == Some(0) {
            return Some(algebra.integer(0));
        }
        let range = algebra.graph().rounded(constant)?;
        let [lo, hi] = [Rational::from_f64(range.lo())?, Rational::from_f64(range.hi())?];
        let [lo, hi] = [lo, hi].map(|end| algebra.build.constant(end));
        if lo == hi {
            return Some(lo);
        }
        let raised = algebra.build.binary(Binary::Max, constant, lo);
        Some(algebra.build.binary(Binary::Min, raised, hi))
    }
}
