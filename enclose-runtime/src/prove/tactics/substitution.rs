//! Chooses changes of variable.

use super::attempt::{Attempt, equivalent, sufficient};
use super::{Prover, State};
use crate::algebra::Linear;
use crate::prove::rules::Unproved::DoesNotApply;
use crate::prove::rules::{self, Goal, Proving, Tactics, require};

/// The most variables for scaling. Each brings two faces.
const MAX_SCALED: usize = 6;
/// The most facts among which an equation is sought.
const MAX_FACTS: usize = 64;
/// The most nodes among which an independent part is sought.
const MAX_NODES: usize = 100;

/// Eliminates the last variable that an equation defines.
pub fn defined_variable(prover: &mut Prover, on: &mut Attempt) -> Proving {
    let (graph, facts) = (prover.algebra.graph(), on.goal.region.facts());
    require(facts.len() <= MAX_FACTS)?;
    let forms = Vec::from_iter(facts.iter().map(|fact| Linear::of(graph, fact.value).normalised()));
    let pairs = (0..forms.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
    let equation = |pair: [usize; 2]| {
        let ((lead, form), (other_lead, other)) =
            (forms[pair[0]].as_ref()?, forms[pair[1]].as_ref()?);
        if form != other || lead.signum() == other_lead.signum() {
            return None;
        }
        Some((pair, form.isolated(graph).last()?.1 as usize))
    };
    let (pair, variable) = pairs.filter_map(equation).next().ok_or(DoesNotApply)?;
    // A point where the premise fails lacks that variable, but the refuter can solve for it.
    equivalent(rules::defined_variable(prover, on.goal, pair, variable))
}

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
