//! Moves jumps and limits off the values that expressions in whole variables take.
//!
//! `floor(n/3)` jumps right at n = 3, where a rounded third cannot tell the side. `floor(n/3 + 1/6)`
//! has the same value at every whole n, and no jump near any.

use super::rewriter::{Rewriter, rewritten};
use crate::budget::Deadline;
use crate::graph::{Builder, Constraint, Lattice, Model, Node, NodeId, Relation};
use crate::number::{Function, Rational};

/// A constraint keeps only its truth. `None` if the graph passes a limit.
pub fn cleared(old: &Model, output: NodeId, deadline: Deadline) -> Option<Model> {
    let lattice = Lattice::of(old);
    let mut new = rewritten(old, output, deadline, |to, id| moved_jump(to, &lattice, id))?;
    let mut build = Builder::from_graph(new.graph);
    for (new, was) in new.constraints.iter_mut().zip(&old.constraints) {
        if let Some(grid) = lattice.grid(&old.graph, was.value) {
            let value = shifted(&mut build, new.value, -grid.limit(was.strict));
            *new = Constraint { value, strict: false };
        }
    }
    Some(Model { graph: build.finish().ok()?, ..new })
}

fn shifted(build: &mut Builder, a: NodeId, shift: Rational) -> NodeId {
    build.sum(shift, &[(Rational::ONE, a)])
}

fn moved_jump(to: &mut Rewriter, lattice: &Lattice, id: NodeId) -> Option<NodeId> {
    let node = to.old.node(id);
    let (Node::Unary(_, a) | Node::Compare(_, a)) = node else { return None };
    let (copy, build) = (to.copy(a), &mut to.algebra.build);
    match node {
        Node::Unary(Function::Floor | Function::Ceil, _) if lattice.is_whole(a) => Some(copy),
        // The whole numbers are multiples of this step too, so half of it passes none.
        Node::Unary(round @ (Function::Floor | Function::Ceil), _) => {
            let half = Rational::fraction(if round == Function::Floor { 1 } else { -1 }, 2);
            let moved = shifted(build, copy, &lattice.part_of_one(a)? * &half);
            Some(build.unary(round, moved))
        }
        Node::Compare(relation, _) => {
            let grid = lattice.grid(to.old, a)?;
            let [is_below, is_at_most] = [true, false].map(|strict| {
                let moved = shifted(build, copy, -grid.divide(strict));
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
