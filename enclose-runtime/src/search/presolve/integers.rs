//! Moves jumps and limits off the values that expressions in whole variables take.
//!
//! `floor(n/3)` jumps right at n = 3, where a rounded third cannot tell the side. `floor(n/3 + 1/6)`
//! has the same value at every whole n, and no jump near any.

use crate::graph::{Builder, Constraint, Graph, Lattice, Model, Node, NodeId, Relation};
use crate::number::{Function, Rational};

/// Rewrites the model's constraints and outputs, which keep their meaning at every point of the
/// ranges. Its other nodes keep their ids. `None` if the graph passes a limit.
pub fn clear(model: &mut Model) -> Option<()> {
    let (lattice, graph) = (Lattice::of(model), std::mem::take(&mut model.graph));
    let mut build = Builder::from_graph(graph.clone());
    let roots = model.constraints.iter().map(|constraint| constraint.value);
    let mut copies = vec![NodeId(0); graph.nodes().len()];
    for id in graph.below(&Vec::from_iter(roots.chain(model.outputs.iter().copied()))) {
        let copy = |operand: NodeId| copies[operand.0 as usize];
        let moved = moved_jump((&graph, &lattice), id, &mut build, copy);
        copies[id.0 as usize] =
            moved.unwrap_or_else(|| build.rebuild(&graph, graph.node(id), copy));
    }
    for constraint in &mut model.constraints {
        let (value, strict) = (copies[constraint.value.0 as usize], constraint.strict);
        *constraint = match lattice.grid(&graph, constraint.value) {
            Some(grid) => {
                Constraint { value: shifted(&mut build, value, -grid.limit(strict)), strict: false }
            }
            None => Constraint { value, strict },
        };
    }
    model.outputs.iter_mut().for_each(|output| *output = copies[output.0 as usize]);
    model.graph = build.finish().ok()?;
    Some(())
}

fn shifted(build: &mut Builder, a: NodeId, shift: Rational) -> NodeId {
    build.sum(shift, &[(Rational::ONE, a)])
}

fn moved_jump(
    (graph, lattice): (&Graph, &Lattice),
    id: NodeId,
    build: &mut Builder,
    copy: impl Fn(NodeId) -> NodeId,
) -> Option<NodeId> {
    match graph.node(id) {
        Node::Unary(Function::Floor | Function::Ceil, a) if lattice.is_whole(a) => Some(copy(a)),
        // The whole numbers are multiples of this step too, so half of it passes none.
        Node::Unary(round @ (Function::Floor | Function::Ceil), a) => {
            let half = Rational::fraction(if round == Function::Floor { 1 } else { -1 }, 2);
            let moved = shifted(build, copy(a), &lattice.part_of_one(a)? * &half);
            Some(build.unary(round, moved))
        }
        Node::Compare(relation, a) => {
            let grid = lattice.grid(graph, a)?;
            let [is_below, is_at_most] = [true, false].map(|strict| {
                let moved = shifted(build, copy(a), -grid.divide(strict));
                build.compare(Relation::Less, moved)
            });
            Some(match relation {
                Relation::Less => is_below,
                Relation::LessEqual => is_at_most,
                Relation::Equal => {
                    let is_at_least = build.not(is_below);
                    build.and(is_at_most, is_at_least)
                }
            })
        }
        _ => None,
    }
}
