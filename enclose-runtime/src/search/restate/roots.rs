//! Takes the squares of square roots apart, so that equal polynomials become one node.

use super::rewriter::rewritten;
use crate::budget::Deadline;
use crate::graph::{Model, Node, NodeId};
use crate::number::Function;

/// (√a)²ⁿ is aⁿ, where intervals show that the root is defined on all of the ranges.
pub fn squared(model: &Model, output: NodeId, deadline: Deadline) -> Option<Model> {
    let graph = &model.graph;
    let parts = |node: Node| match node {
        Node::Powi(root, n) if n % 2 == 0 => match graph.node(root) {
            Node::Unary(Function::Sqrt, a) => Some((root, a, n / 2)),
            _ => None,
        },
        _ => None,
    };
    graph.nodes().iter().copied().find_map(parts)?;
    let values = graph.intervals(&model.sides());
    rewritten(model, output, deadline, |to, id| {
        let (root, a, n) = parts(graph.node(id))?;
        let a = to.copy(a);
        values[root.0 as usize].defined.then(|| to.algebra.build.powi(a, n))
    })
}
