//! Copies expressions from one graph into another, with substitutions.

use super::{Builder, Graph, Node, NodeId};

impl Builder {
    /// Rebuilds `roots` of `from` here, folding again, and returns their new ids.
    ///
    /// `replace` is asked once about each node that is reached, by its id in `from`, before its
    /// operands. A node that it replaces is not looked into.
    pub fn import(
        &mut self,
        from: &Graph,
        roots: &[NodeId],
        mut replace: impl FnMut(&mut Builder, NodeId) -> Option<NodeId>,
    ) -> Vec<NodeId> {
        self.import_with(from, roots, &mut replace)
    }

    fn import_with(
        &mut self,
        from: &Graph,
        roots: &[NodeId],
        replace: &mut dyn FnMut(&mut Builder, NodeId) -> Option<NodeId>,
    ) -> Vec<NodeId> {
        self.source_nodes = self.source_nodes.max(from.nodes().len());
        let mut copies = vec![None; roots.iter().max().map_or(0, |last| last.0 as usize + 1)];
        let mut pending: Vec<_> = roots.iter().rev().map(|&root| (root, false)).collect();
        let copy = |copies: &[Option<NodeId>], id: NodeId| {
            copies[id.0 as usize].expect("operands are copied first")
        };
        while let Some((id, has_operands)) = pending.pop() {
            let at = id.0 as usize;
            if has_operands {
                copies[at] = Some(self.rebuild(from, from.node(id), |id| copy(&copies, id)));
            } else if copies[at].is_none() {
                copies[at] = replace(self, id);
                if copies[at].is_none() {
                    pending.push((id, true));
                    let first = pending.len();
                    from.for_each_operand(id, |operand| pending.push((operand, false)));
                    pending[first..].reverse();
                }
            }
        }
        roots.iter().map(|&root| copy(&copies, root)).collect()
    }

    /// A node of this graph, with what `copy` gives for each of its operands.
    pub(super) fn with_operands(&mut self, id: NodeId, copy: &dyn Fn(NodeId) -> NodeId) -> NodeId {
        match self.graph.node(id) {
            Node::Sum(..) => {
                let (constant, mut terms) = self.graph.summands(id);
                terms.iter_mut().for_each(|term| term.1 = copy(term.1));
                self.sum(constant, &terms)
            }
            Node::Product(factors) => self
                .product(&Vec::from_iter(self.graph.factors(factors).iter().map(|&id| copy(id)))),
            Node::Const(_) => id,
            // No other node keeps any part of itself in the graph's lists.
            node => self.rebuild(&Graph::default(), node, copy),
        }
    }

    /// A node of `from`, with what `copy` gives for each of its operands.
    pub(crate) fn rebuild(
        &mut self,
        from: &Graph,
        node: Node,
        copy: impl Fn(NodeId) -> NodeId,
    ) -> NodeId {
        match node {
            Node::Const(value) => self.constant(from.constant(value).clone()),
            Node::Pi | Node::Var(_) | Node::Param(_) => self.intern(node),
            Node::Sum(constant, terms) => {
                let terms: Vec<_> = (from.terms(terms).iter())
                    .map(|term| (from.constant(term.coefficient).clone(), copy(term.node)))
                    .collect();
                self.sum(from.constant(constant).clone(), &terms)
            }
            Node::Product(factors) => {
                let factors: Vec<_> = from.factors(factors).iter().map(|&id| copy(id)).collect();
                self.product(&factors)
            }
            Node::Div(a, b) => self.div(copy(a), copy(b)),
            Node::Powi(a, exponent) => self.powi(copy(a), exponent),
            Node::Unary(function, a) => self.unary(function, copy(a)),
            Node::Binary(function, a, b) => self.binary(function, copy(a), copy(b)),
            Node::Compare(relation, a) => self.compare(relation, copy(a)),
            Node::Not(a) => self.not(copy(a)),
            Node::And(a, b) => self.and(copy(a), copy(b)),
            Node::Or(a, b) => self.or(copy(a), copy(b)),
            Node::If(condition, a, b) => self.select(copy(condition), copy(a), copy(b)),
        }
    }
}
