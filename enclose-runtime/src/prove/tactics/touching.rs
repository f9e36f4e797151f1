//! Tactics for a fact that is zero just where the goal is.

use super::Prover;
use super::attempt::{Attempt, Contact, Place, any};
use crate::algebra::Algebra;
use crate::graph::{Node, NodeId};
use crate::number::Interval;
use crate::prove::rules::Unproved::DoesNotApply;
use crate::prove::rules::{self, Goal, Proving, require};

/// The most facts, and the most cuts, that are tried.
const MAX_TRIED: usize = 3;
/// Where an infinite end is sampled.
const FAR: f64 = 1e6;

fn vanishes(node: NodeId, place: &Place, algebra: &mut Algebra) -> bool {
    algebra.sign_at(node, place) == Some(0)
}

/// The latest facts of one kind that are zero at the contact, by their numbers, and that place.
fn touching(prover: &mut Prover, on: &mut Attempt, strict: bool) -> Option<(Vec<usize>, Place)> {
    let facts = on.goal.region.facts();
    let own = (0..facts.len()).rev().filter(|&fact| facts[fact].strict == strict);
    let mut own = Vec::from_iter(own.take(MAX_TRIED));
    own.first()?;
    let Contact::At(place) = prover.contact(on) else { return None };
    own.retain(|&fact| vanishes(facts[fact].value, &place, &mut prover.algebra));
    Some((own, place))
}

/// A multiple root of a fact, as in `exp(x) <= 1 + x`, leaves floats a whole neighbourhood that may
/// be feasible. As a goal, that fact has derivatives to go by.
pub fn root_of_fact(prover: &mut Prover, on: &mut Attempt) -> Proving {
    let goal = on.goal;
    require(!prover.tactics.conversing && prover.algebra.variables(&goal.roots()).len() == 1)?;
    let (mut facts, place) = touching(prover, on, false).ok_or(DoesNotApply)?;
    facts.retain(|&fact| {
        let slope = prover.algebra.derivative(goal.region.facts()[fact].value, place[0].0);
        slope.is_some_and(|slope| vanishes(slope, &place, &mut prover.algebra))
    });
    // Of an equation's two sides, the one that fails away from the root is the one to disprove.
    let hull = goal.region.hull();
    let may_fail = |&fact: &usize| {
        [Interval::lo, Interval::hi].into_iter().any(|end| {
            let near_end =
                |x: &Interval| Interval::point(end(*x).clamp(-FAR, FAR).midpoint(x.inside()));
            let point = Vec::from_iter(hull.iter().map(near_end));
            prover.algebra.ranges(&[goal.region.facts()[fact].value], &point)[0].lo() < 0.0
        })
    };
    facts.retain(may_fail);
    prover.disprove_one(facts, goal)
}

/// A strict goal can touch zero only where a strict fact leaves the point out, as `x^2 > 0` does.
/// Derivatives can use that once it is an open bound: where a squared part of the fact is zero, or
/// else at the contact.
pub fn excluded_contact(prover: &mut Prover, on: &mut Attempt) -> Proving {
    let goal = on.goal;
    require(goal.strict)?;
    let (facts, place) = touching(prover, on, true).ok_or(DoesNotApply)?;
    let (algebra, mut cuts) = (&mut prover.algebra, Vec::new());
    for value in facts.into_iter().map(|fact| goal.region.facts()[fact].value) {
        for &(variable, at) in &place {
            let zero = match algebra.graph().node(value) {
                Node::Powi(base, _) => algebra.solve(base, variable).map(|(_, zero)| zero),
                _ => None,
            };
            let cut = (variable, zero.unwrap_or(at));
            let is_hidden =
                algebra.uses(value, variable) && algebra.solve(value, variable).is_none();
            cuts.extend((is_hidden && !is_left_out(goal, cut, algebra)).then_some(cut));
        }
    }
    any(cuts.into_iter().take(MAX_TRIED), |cut| rules::trichotomy(prover, goal, cut))
}

/// Whether an open end or a linear fact already keeps a variable off `at`.
fn is_left_out(goal: &Goal, (variable, at): (usize, NodeId), algebra: &mut Algebra) -> bool {
    let mut open_ends = goal.region.ranges()[variable].into_iter().flatten().filter(|end| end.open);
    let mut strict_facts = goal.region.facts().iter().filter(|fact| fact.strict);
    open_ends.any(|end| algebra.is_constant(at) && algebra.compare(end.at, at) == Some(0))
        || strict_facts.any(|fact| algebra.solve(fact.value, variable).is_some_and(|b| b.1 == at))
}
