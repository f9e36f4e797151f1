//! Takes a rule over the nodes of a model, operands first.

use crate::algebra::{Algebra, Term};
use crate::budget::Deadline;
use crate::graph::{Builder, Graph, Model, Node, NodeId};
use crate::number::Rational;

/// The terms that may be listed, in all sums together.
const MAX_TERMS: usize = 200_000;

/// A graph that extends the old one, and what stands for each old node in it.
pub struct Rewriter<'a> {
    pub old: &'a Graph,
    pub algebra: Algebra,
    copies: Vec<NodeId>,
    listed: usize,
}

impl Rewriter<'_> {
    /// What stands for an old node. For the node in hand, that is itself on its operands' copies.
    pub fn copy(&self, id: NodeId) -> NodeId {
        self.copies[id.0 as usize]
    }

    /// An old node as a constant and old terms, none of which is a sum: the normal form leaves some
    /// sums closed inside others. A coefficient may be zero.
    pub fn terms(&mut self, id: NodeId) -> Option<(Rational, Vec<Term>)> {
        let (mut constant, mut terms) = (Rational::ZERO, Vec::new());
        let (mut pending, build) = (vec![(Rational::ONE, id)], &mut self.algebra.build);
        while let Some((coefficient, node)) = pending.pop() {
            self.listed += 1;
            if self.listed > MAX_TERMS {
                return None;
            } else if let Node::Sum(..) = self.old.node(node) {
                let (own, inner) = self.old.summands(node);
                constant = &constant + &build.times(&coefficient, &own);
                pending.extend(inner.iter().map(|(own, id)| (build.times(&coefficient, own), *id)));
            } else {
                terms.push((coefficient, node));
            }
        }
        Some((constant, terms))
    }
}

/// The model with one output, in which each node is what `rule` gives for it, if anything. `None`
/// if a limit is passed.
pub fn rewritten(
    model: &Model,
    output: NodeId,
    deadline: Deadline,
    mut rule: impl FnMut(&mut Rewriter, NodeId) -> Option<NodeId>,
) -> Option<Model> {
    let (old, mut new) = (&model.graph, model.outline(&[output]));
    let roots = Vec::from_iter(new.roots_mut().map(|root| *root));
    let algebra = Algebra::new(Builder::from_graph(old.clone()).until(deadline));
    let copies = (0..).map(NodeId).take(old.nodes().len()).collect();
    let mut to = Rewriter { old, algebra, copies, listed: 0 };
    for id in old.below(&roots) {
        let mut is_stale = false;
        old.for_each_operand(id, |operand| is_stale |= to.copy(operand) != operand);
        if is_stale {
            let copy = |operand: NodeId| to.copies[operand.0 as usize];
            to.copies[id.0 as usize] = to.algebra.build.rebuild(old, old.node(id), copy);
        }
        to.copies[id.0 as usize] = rule(&mut to, id).unwrap_or(to.copy(id));
    }
    new.roots_mut().for_each(|root| *root = to.copy(*root));
    Some(Model { graph: to.algebra.build.finish().ok()?, ..new })
}

/// Whether a rewritten model says anything in a new way.
pub fn differs(new: &mut Model, (old, output): (&Model, NodeId)) -> bool {
    !new.roots_mut().eq(old.outline(&[output]).roots_mut())
}
