//! Chooses changes of variable.

use super::attempt::{Attempt, sufficient};
use super::{Prover, State};
use crate::prove::rules::Unproved::DoesNotApply;
use crate::prove::rules::{self, Goal, Proving, Tactics, require};

/// The most variables for scaling. Each brings two faces.
const MAX_SCALED: usize = 6;
/// The most nodes among which an independent part is sought.
const MAX_NODES: usize = 100;

pub fn scaling(prover: &mut Prover, on: &mut Attempt) -> Proving {
    require((2..=MAX_SCALED).contains(&prover.algebra.variables(&[on.goal.value]).len()))?;
    sufficient(rules::scaling(prover, on.goal))
}

/// This pays only if no other function is left.
pub fn whole_powers(prover: &mut Prover, on: &mut Attempt) -> Proving {
    sufficient(rules::whole_powers(prover, on.goal, |prover, premise| {
        require(prover.is_algebraic(premise))?;
        State::prove(prover, premise)
    }))
}

/// Takes the outermost such part.
pub fn independent_part(prover: &mut Prover, goal: &Goal) -> Proving {
    let nodes = prover.algebra.graph().below(&[goal.value]);
    require(nodes.len() <= MAX_NODES)?;
    prover.budget.burn(nodes.len().pow(2))?;
    let part =
        nodes.into_iter().rev().skip(1).find(|&id| prover.algebra.is_independent(goal.value, id));
    sufficient(rules::independent_part(prover, goal, part.ok_or(DoesNotApply)?))
}
