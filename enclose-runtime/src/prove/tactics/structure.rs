//! Tactics for the outermost operation: a product, a sum or a monotone function.

use super::Prover;
use super::attempt::{Attempt, attempt, equivalent, sufficient};
use crate::algebra::Identities;
use crate::graph::Node;
use crate::prove::rules::Unproved::{DoesNotApply, OutOfBudget};
use crate::prove::rules::{self, Form, Proving, require};

/// The most factors or terms whose signs are proved one by one.
const MAX_PARTS: usize = 8;
/// An expansion must save more nodes than this.
const LEAST_SAVING: usize = 2;

pub fn outermost(prover: &mut Prover, &mut Attempt { goal, .. }: &mut Attempt) -> Proving {
    require(prover.algebra.terms(goal.value).1.len() <= MAX_PARTS)?;
    match rules::same_sign(prover, goal, Form::Peeled) {
        Err(DoesNotApply) => {}
        result => return equivalent(result),
    }
    attempt!(sufficient(rules::same_sign(prover, goal, Form::Cubed)));
    let (offset, terms) = prover.algebra.varying_terms(goal.value);
    if let [(_, only)] = terms[..]
        && prover.algebra.sign(offset) == Some(0)
    {
        let graph = prover.algebra.graph();
        require(
            !matches!(graph.node(only), Node::Product(all) if graph.factors(all).len() > MAX_PARTS),
        )?;
        return sufficient(rules::product(prover, goal));
    }
    let floors = vec![prover.algebra.integer(0); terms.len()];
    sufficient(rules::sum(prover, goal, &Vec::from_iter(0..terms.len()), &floors))
}

/// Goes on with the value multiplied out, if that has fewer nodes, as derivatives often do. In one
/// variable, Taylor models see the same cancellation.
pub fn cancelling(prover: &mut Prover, &mut Attempt { goal, .. }: &mut Attempt) -> Proving {
    let algebra = &mut prover.algebra;
    require(algebra.variables(&[goal.value]).len() > 1)?;
    let fraction = algebra.expand(goal.value, Identities::Few).ok_or(OutOfBudget)?;
    let size = algebra.graph().below(&[goal.value]).len();
    require(fraction.top.terms().len() < size)?;
    let value = algebra.fraction_node(&fraction);
    require(algebra.graph().below(&[value]).len() + LEAST_SAVING < size)?;
    sufficient(rules::same_sign(prover, goal, Form::Expanded))
}
