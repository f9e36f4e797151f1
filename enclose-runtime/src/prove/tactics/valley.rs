//! Guesses a curve along which a bound is attained: where the slope in one variable is zero.

use super::Prover;
use super::attempt::any;
use crate::algebra::{Algebra, Identities};
use crate::graph::{Node, NodeId};
use crate::number::Function;
use crate::prove::rules::Unproved::DoesNotApply;
use crate::prove::rules::{self, Goal, Proving};

/// The most functions that are undone to solve for a variable.
const MAX_INVERSIONS: u32 = 3;

pub fn along(prover: &mut Prover, goal: &Goal, variable: usize) -> Proving {
    let slope = prover.algebra.derivative(goal.value, variable).ok_or(DoesNotApply)?;
    let floors = zeros(&mut prover.algebra, slope, variable, MAX_INVERSIONS).ok_or(DoesNotApply)?;
    any(floors, |floor| rules::valley(prover, goal, variable, floor))
}

/// Expressions in the other variables at which `value` seems to be zero.
fn zeros(
    algebra: &mut Algebra,
    value: NodeId,
    variable: usize,
    inversions: u32,
) -> Option<Vec<NodeId>> {
    let (_, rest) = algebra.expand(value, Identities::Few)?.top.split_content()?;
    let mut atoms = rest.atoms();
    atoms.retain(|&atom| algebra.uses(atom, variable));
    let simpler = if let [atom] = atoms[..] {
        let levels = algebra.roots(&rest, atom)?.values;
        let (inverse, argument) = match algebra.graph().node(atom) {
            Node::Var(_) => return Some(levels),
            Node::Unary(Function::Ln, a) => (Function::Exp, a),
            Node::Unary(Function::Exp, a) => (Function::Ln, a),
            _ => return None,
        };
        let level = algebra.build.unary(inverse, levels[0]);
        algebra.build.sub(argument, level)
    } else {
        let rest = algebra.poly_node(&rest);
        let (constant, terms) = algebra.terms(rest);
        let offset = algebra.build.constant(constant);
        algebra.peel(offset, &terms)?
    };
    zeros(algebra, simpler, variable, inversions.checked_sub(1)?)
}
