//! Hands a goal to the rules for polynomials.

use super::attempt::{Attempt, any};
use super::{Prover, State};
use crate::algebra::Identities;
use crate::graph::{Node, NodeId};
use crate::number::{Binary, Function, whole};
use crate::prove::rules::Unproved::{DoesNotApply, Fails};
use crate::prove::rules::polynomial::{apply, tangents, translate};
use crate::prove::rules::{Goal, Proving, Tactics, require};

/// The latest atoms whose tangents are tried.
const MAX_TANGENTS: usize = 4;
/// How far rounding may have pushed an end past a whole number, and how large that may be.
const ROUNDING: f64 = 1e-12;
const MAX_WHOLE: f64 = 1e3;

pub fn as_written(prover: &mut Prover, on: &mut Attempt) -> Proving {
    decide(prover, on.goal, Identities::Few)
}

pub fn with_identities(prover: &mut Prover, on: &mut Attempt) -> Proving {
    decide(prover, on.goal, Identities::All)
}

fn decide(prover: &mut Prover, goal: &Goal, identities: Identities) -> Proving {
    let known = translate(prover, (goal, identities), whole_above, snap)?;
    let statement = known.statement();
    match apply(prover, &known, State::prove_sequent) {
        Ok(theorem) => return Ok(theorem),
        Err(Fails(sample)) if statement.atoms.iter().all(|&atom| is_free(prover, goal, atom)) => {
            let mut point = prover.middle(goal);
            for (atom, value) in sample {
                if let Node::Var(index) = prover.algebra.graph().node(atom) {
                    point[index as usize] = value;
                }
            }
            return Err(Fails(point));
        }
        Err(_) => {}
    }
    require(identities == Identities::All && prover.algebra.variables(&[goal.value]).len() > 1)?;
    any(statement.sequent.poly.atoms().into_iter().rev().take(MAX_TANGENTS), |atom| {
        let known = tangents(prover, &known, atom)?;
        apply(prover, &known, State::prove_sequent).map_err(|_| DoesNotApply)
    })
}

/// The whole number that rounding seems to have pushed a lower bound past, as for `sin` on `0..pi`.
fn whole_above(end: f64) -> Option<i32> {
    whole(end.ceil())
        .filter(|_| end < end.ceil() && end.ceil() - end < ROUNDING && end.abs() < MAX_WHOLE)
}

/// Proves such a bound, unless that is the goal in hand already.
fn snap(prover: &mut Prover, lemma: &Goal) -> Proving {
    require(!prover.tactics.snapping)?;
    prover.tactics.snapping = true;
    let result = State::prove(prover, lemma);
    prover.tactics.snapping = false;
    result
}

/// Whether a system says all there is to say about an atom.
fn is_free(prover: &Prover, goal: &Goal, atom: NodeId) -> bool {
    let graph = prover.algebra.graph();
    match graph.node(atom) {
        Node::Var(index) => {
            let mut ends = goal.region.ranges()[index as usize].iter().flatten();
            ends.all(|end| graph.as_constant(end.at).is_some())
        }
        Node::Unary(Function::Sqrt, _) => prover.algebra.square_of(atom).is_some(),
        _ => false,
    }
}

impl Prover<'_> {
    /// Whether the goal and its facts have no functions but square roots.
    pub(super) fn is_algebraic(&self, goal: &Goal) -> bool {
        let graph = self.algebra.graph();
        graph.below(&goal.roots()).into_iter().all(|id| match graph.node(id) {
            Node::Unary(function, _) => function == Function::Sqrt,
            Node::Binary(function, ..) => function == Binary::Hypot,
            _ => true,
        })
    }
}
