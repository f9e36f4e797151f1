//! Finds the equations among a goal's facts, and chooses how to use one.

use super::Prover;
use super::attempt::{Attempt, equivalent, sufficient};
use crate::algebra::poly::Fraction;
use crate::algebra::{Identities, Linear};
use crate::graph::Node;
use crate::prove::rules::Unproved::DoesNotApply;
use crate::prove::rules::{self, Goal, Proving, require};
use std::cmp::Reverse;

/// The most facts among which an equation is sought.
const MAX_FACTS: usize = 64;
/// The most variables of an equation that evens out degrees.
const MAX_HOMOGENISED: usize = 6;

/// The numbers of two facts, and the form that they make zero.
type Equation = ([usize; 2], Linear);

fn equations(prover: &Prover, goal: &Goal) -> Vec<Equation> {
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

/// Whether several equations use a variable. If they define others as its roots, as in `a^2 == 1 + x`
/// and `b^2 == 1 - x`, then removing it would nest those roots.
fn is_shared(prover: &Prover, equations: &[Equation], variable: usize) -> bool {
    let uses =
        |(_, form): &&Equation| form.terms.iter().any(|term| prover.algebra.uses(term.1, variable));
    equations.iter().filter(uses).count() > 1
}

/// Eliminates the last variable that an equation defines. A point where the premise fails lacks
/// that variable, but the refuter can solve for it.
pub fn defined_variable(prover: &mut Prover, on: &mut Attempt) -> Proving {
    let (all, graph) = (equations(prover, on.goal), prover.algebra.graph());
    let last = |(pair, form): &Equation| {
        let variable = form.isolated(graph).last()?.1 as usize;
        let has_power = form.terms.iter().any(|term| matches!(graph.node(term.1), Node::Powi(..)));
        (!has_power || !is_shared(prover, &all, variable)).then_some((*pair, variable))
    };
    let (pair, variable) = all.iter().find_map(last).ok_or(DoesNotApply)?;
    equivalent(rules::defined_variable(prover, on.goal, pair, variable))
}

/// Solves for a variable that is in one equation and in one term, if any is, and of the least degree.
pub fn solved_variable(prover: &mut Prover, on: &mut Attempt) -> Proving {
    let (all, mut choices) = (equations(prover, on.goal), Vec::new());
    for &(pair, _) in &all {
        let zero = on.goal.region.facts()[pair[0]].value;
        let Some(Fraction { top, .. }) = prover.algebra.expand(zero, Identities::Few) else {
            continue;
        };
        for variable in prover.algebra.variables(&[zero]) {
            prover.budget.burn(top.size() + all.len())?;
            let x = prover.algebra.var(variable);
            let terms = top.terms().iter().filter(|term| term.0.degree_in(x) > 0).count();
            let cost = (is_shared(prover, &all, variable), terms > 1, top.degree_in(x));
            choices.push((cost, Reverse(variable), pair));
        }
    }
    choices.sort_unstable();
    for (_, Reverse(variable), pair) in choices {
        match rules::solved_variable(prover, on.goal, pair, variable) {
            Err(DoesNotApply) => {}
            result => return equivalent(result),
        }
    }
    Err(DoesNotApply)
}

/// This pays where the one equation links all variables.
pub fn homogenise(prover: &mut Prover, &mut Attempt { goal, .. }: &mut Attempt) -> Proving {
    let [(pair, _)] = equations(prover, goal)[..] else { return Err(DoesNotApply) };
    let variables = prover.algebra.variables(&[goal.region.facts()[pair[0]].value]);
    require((2..=MAX_HOMOGENISED).contains(&variables.len()))?;
    require(variables == prover.algebra.variables(&goal.roots()))?;
    sufficient(rules::homogenise(prover, goal, pair))
}
