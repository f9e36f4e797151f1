//! Reads the shape of an expression: its terms, its independent parts, a bound that it sets.

use super::poly::Fraction;
use super::{Algebra, Identities};
use crate::graph::{Node, NodeId};
use crate::number::Rational;
use std::collections::BTreeSet;

/// The most sums that are opened to list the terms of one.
const MAX_OPENED: usize = 4;
/// The most nodes of an expression that is solved for a variable.
const MAX_SOLVED: usize = 32;

/// A coefficient that is not zero, and what it multiplies.
pub type Term = (Rational, NodeId);

impl Algebra {
    /// A node as a constant plus terms that are not zero.
    pub fn terms(&self, node: NodeId) -> (Rational, Vec<Term>) {
        let graph = self.graph();
        let (mut constant, mut terms) = (Rational::ZERO, vec![(Rational::ONE, node)]);
        // The normal form leaves a long sum closed inside another.
        for _ in 0..MAX_OPENED {
            let sum = terms.iter().enumerate().find_map(|(at, term)| match graph.node(term.1) {
                Node::Sum(first, rest) => Some((at, first, rest)),
                _ => None,
            });
            let Some((at, first, rest)) = sum else { break };
            let factor = terms.remove(at).0;
            constant = &constant + &(&factor * graph.constant(first));
            let rest =
                graph.terms(rest).iter().map(|t| (&factor * graph.constant(t.coefficient), t.node));
            terms.extend(rest.filter(|term| !term.0.is_zero()));
        }
        (constant, terms)
    }

    /// A node as an expression without variables, plus the terms that have some.
    pub fn varying_terms(&mut self, node: NodeId) -> (NodeId, Vec<Term>) {
        let (constant, terms) = self.terms(node);
        let (fixed, varying): (Vec<_>, _) =
            terms.into_iter().partition(|term| self.is_constant(term.1));
        (self.build.sum(constant, &fixed), varying)
    }

    /// The parts of a product, a quotient or a whole power, each with its exponent.
    pub fn factors(&self, node: NodeId) -> Option<Vec<(NodeId, i32)>> {
        match self.graph().node(node) {
            Node::Product(all) => Some(self.graph().factors(all).iter().map(|&a| (a, 1)).collect()),
            Node::Div(a, b) => Some(vec![(a, 1), (b, -1)]),
            Node::Powi(a, exponent) => Some(vec![(a, exponent)]),
            _ => None,
        }
    }

    /// Nodes that are evaluated, and so defined, wherever all of `roots` are. Innermost first.
    pub fn evaluated(&self, roots: &[NodeId]) -> BTreeSet<NodeId> {
        let graph = self.graph();
        let (mut pending, mut seen) = (roots.to_vec(), BTreeSet::new());
        while let Some(id) = pending.pop() {
            match graph.node(id) {
                _ if !seen.insert(id) => {}
                Node::Sum(..) => pending.extend(self.terms(id).1.iter().map(|term| term.1)),
                _ => graph.for_each_eager_operand(id, |operand| pending.push(operand)),
            }
        }
        seen
    }

    /// Solves `value >= 0` for a variable in which it is linear with a constant slope: the side of
    /// the bound (0 for lower, 1 for upper), and the bound.
    pub fn solve(&mut self, value: NodeId, variable: usize) -> Option<(usize, NodeId)> {
        if self.graph().below(&[value]).len() > MAX_SOLVED {
            return None;
        }
        let x = self.var(variable);
        let Fraction { top, bottom } = self.expand(value, Identities::Few)?;
        let [offset, slope] = top.coefficients(x).try_into().ok()?;
        let bound = self.fraction_node(&Fraction::from(-&offset).div(&slope.clone().into())?);
        let slope = self.fraction_node(&Fraction { top: slope, bottom });
        if !self.is_constant(slope) || self.uses(bound, variable) {
            return None;
        }
        let sign = self.sign(slope).filter(|&sign| sign != 0)?;
        Some((usize::from(sign < 0), bound))
    }

    /// Whether a node is a function or a power that all paths from `root` to its variables pass through.
    pub fn is_independent(&self, root: NodeId, part: NodeId) -> bool {
        let graph = self.graph();
        let own = self.variables(&[part]);
        let (mut pending, mut seen) = (vec![root], vec![part]);
        while let Some(id) = pending.pop() {
            match graph.node(id) {
                _ if seen.contains(&id) => continue,
                Node::Var(index) if own.contains(&(index as usize)) => return false,
                _ => graph.for_each_operand(id, |operand| pending.push(operand)),
            }
            seen.push(id);
        }
        !own.is_empty()
            && matches!(
                graph.node(part),
                Node::Unary(..) | Node::Binary(..) | Node::Powi(..) | Node::Div(..)
            )
    }
}
