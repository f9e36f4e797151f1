//! Finds the equations among a goal's facts, and chooses how to use one.

use super::Prover;
use super::attempt::{Attempt, equivalent, sufficient};
use crate::algebra::{Identities, Linear};
use crate::prove::rules::Unproved::DoesNotApply;
use crate::prove::rules::{self, Goal, Proving, require};
use std::cmp::Reverse;

/// The most facts among which an equation is sought.
const MAX_FACTS: usize = 64;
/// The most variables of an equation that evens out degrees.
const MAX_HOMOGENISED: usize = 6;

/// The pairs of facts that make an equation, each with its form.
fn equations(prover: &Prover, goal: &Goal) -> Vec<([usize; 2], Linear)> {
    let (graph, facts) = (prover.algebra.graph(), goal.region.facts());
    let facts = facts.iter().filter(|_| facts.len() <= MAX_FACTS);
    let forms = Vec::from_iter(facts.map(|fact| Linear::of(graph, fact.value).normalised()));
    let pairs = (0..forms.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
    let equation = |pair: [usize; 2]| {
        let ((lead, form), (other_lead, other)) =
            (forms[pair[0]].as_ref()?, forms[pair[1]].as_ref()?);
        (form == other && lead.signum() != other_lead.signum()).then(|| (pair, form.clone()))
    };
    pairs.filter_map(equation).collect()
}

/// Eliminates the last variable that an equation defines. A point where the premise fails lacks
/// that variable, but the refuter can solve for it.
pub fn defined_variable(prover: &mut Prover, on: &mut Attempt) -> Proving {
    let last = |(pair, form): ([usize; 2], Linear)| {
        Some((pair, form.isolated(prover.algebra.graph()).last()?.1 as usize))
    };
    let (pair, variable) =
        equations(prover, on.goal).into_iter().find_map(last).ok_or(DoesNotApply)?;
    equivalent(rules::defined_variable(prover, on.goal, pair, variable))
}

/// Solves for a variable of the least degree, and of those for one in the fewest terms.
pub fn solved_variable(prover: &mut Prover, on: &mut Attempt) -> Proving {
    let mut choices = Vec::new();
    for (pair, _) in equations(prover, on.goal) {
        let (algebra, zero) = (&mut prover.algebra, on.goal.region.facts()[pair[0]].value);
        let Some(poly) = algebra.expand(zero, Identities::Few).map(|zero| zero.top) else {
            continue;
        };
        for variable in algebra.variables(&[zero]) {
            let x = algebra.var(variable);
            let terms = poly.terms().iter().filter(|term| term.0.degree_in(x) > 0).count();
            choices.push((terms > 1, poly.degree_in(x), Reverse(variable), pair));
        }
    }
    choices.sort_unstable();
    for (_, _, Reverse(variable), pair) in choices {
        match rules::solved_variable(prover, on.goal, pair, variable) {
            Err(DoesNotApply) => {}
            result => return equivalent(result),
        }
    }
    Err(DoesNotApply)
}

/// This pays where the one equation links all variables, and each may be any positive number.
pub fn homogenise(prover: &mut Prover, &mut Attempt { goal, .. }: &mut Attempt) -> Proving {
    let [(pair, _)] = equations(prover, goal)[..] else { return Err(DoesNotApply) };
    let variables = prover.algebra.variables(&[goal.region.facts()[pair[0]].value]);
    require((2..=MAX_HOMOGENISED).contains(&variables.len()))?;
    require(variables == prover.algebra.variables(&goal.roots()))?;
    sufficient(rules::homogenise(prover, goal, pair))
}
