//! Eager `let`: a block is undefined wherever one of its bindings is, used or not.

use super::{Builder, Node, NodeId, Relation};
use crate::number::Rational;

/// Marks: wherever the block is defined, so is this node; and it is not zero there.
const EVALUATED: u32 = 1;
const NONZERO: u32 = 2;

/// The nodes that carry a mark.
struct Evaluated {
    nodes: Vec<NodeId>,
    /// The operands that may still be visited. It keeps many blocks over one large graph linear;
    /// running out only costs a needless zero term.
    steps: usize,
}

impl Builder {
    /// `value`, made undefined wherever one of `bindings` is. The block began at size `since`.
    pub(crate) fn after_bindings(
        &mut self,
        value: NodeId,
        is_condition: bool,
        bindings: &[NodeId],
        since: usize,
    ) -> NodeId {
        let steps = 256 + 4 * (self.graph.size() - since);
        let unevaluated = self.unevaluated(value, bindings, Evaluated { nodes: Vec::new(), steps });
        let mut terms = Vec::new();
        for mut node in unevaluated {
            if self.is_total(node) {
                continue;
            }
            if matches!(
                self.graph.node(node),
                Node::Compare(..) | Node::Not(_) | Node::And(..) | Node::Or(..)
            ) {
                let zero = self.constant(Rational::ZERO);
                node = self.select(node, zero, zero);
            }
            terms.push((Rational::ZERO, node));
        }
        if terms.is_empty() {
            return value;
        }
        if !is_condition {
            terms.push((Rational::ONE, value));
            return self.sum(Rational::ZERO, &terms);
        }
        let zero = self.sum(Rational::ZERO, &terms);
        let defined = self.compare(Relation::LessEqual, zero);
        self.and(defined, value)
    }

    /// Parts of the bindings that, with `value`, are defined exactly where all of them are.
    fn unevaluated(
        &mut self,
        value: NodeId,
        bindings: &[NodeId],
        mut seen: Evaluated,
    ) -> Vec<NodeId> {
        self.mark_evaluated(value, &mut seen);
        let (mut pending, mut missing) = (bindings.to_vec(), Vec::new());
        while let Some(id) = pending.pop() {
            // A negative power may have merged into another, which has the same pole.
            let is_known_pole = matches!(self.graph.node(id), Node::Powi(base, ..0)
                if self.marks[base.0 as usize] & NONZERO != 0);
            if is_known_pole || self.marks[id.0 as usize] & EVALUATED != 0 {
                continue;
            }
            // These are defined exactly where their operands are.
            let is_transparent = matches!(
                self.graph.node(id),
                Node::Const(_)
                    | Node::Var(_)
                    | Node::Sum(..)
                    | Node::Product(_)
                    | Node::Powi(_, 0..)
                    | Node::Compare(..)
            );
            if is_transparent && self.visit(id, &mut seen, &mut pending) {
                continue;
            }
            missing.push(id);
            self.marks[id.0 as usize] &= !EVALUATED;
            self.mark_evaluated(id, &mut seen);
        }
        for id in seen.nodes {
            self.marks[id.0 as usize] = 0;
        }
        missing
    }

    fn mark_evaluated(&mut self, root: NodeId, seen: &mut Evaluated) {
        let mut pending = vec![root];
        while let Some(id) = pending.pop() {
            if self.marks[id.0 as usize] & EVALUATED == 0 {
                self.visit(id, seen, &mut pending);
            }
        }
    }

    /// Marks a node and queues the operands that it always evaluates, if the steps allow.
    fn visit(&mut self, id: NodeId, seen: &mut Evaluated, pending: &mut Vec<NodeId>) -> bool {
        self.marks[id.0 as usize] |= EVALUATED;
        seen.nodes.push(id);
        let node = self.graph.node(id);
        if let Node::Powi(divisor, ..0) | Node::Div(_, divisor) = node {
            self.marks[divisor.0 as usize] |= NONZERO;
            seen.nodes.push(divisor);
        }
        let cost = match node {
            Node::Sum(_, operands) | Node::Product(operands) => operands.1 as usize,
            _ => 1,
        };
        let Some(steps) = seen.steps.checked_sub(cost) else { return false };
        seen.steps = steps;
        self.graph.for_each_eager_operand(id, |operand| pending.push(operand));
        true
    }
}
