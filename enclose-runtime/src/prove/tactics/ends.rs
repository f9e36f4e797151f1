//! Tactics for the ends that floats cannot reach: infinite ones, singularities and contacts.

use super::Prover;
use super::attempt::{Attempt, attempt, equivalent};
use crate::algebra::{Approach, LEAST_START};
use crate::graph::NodeId;
use crate::number::{Interval, Rational};
use crate::prove::rules::Unproved::{DoesNotApply, Fails};
use crate::prove::rules::{self, Goal, Proving, require};

/// The orders that are tried until a leading term shows, and the terms that are then added.
const ORDERS: [usize; 4] = [3, 6, 11, 18];
const EXTRA_TERMS: usize = 5;
/// The starts that are tried, and the one that stands for the limit, as powers of the least.
const STARTS: [i32; 8] = [1, 2, 3, 5, 8, 16, 32, 64];
const LIMIT: i32 = 128;
/// The most variables of a goal, and the most facts that may fail near an end.
const MAX_VARIABLES: usize = 3;
const MAX_FACTS: usize = 4;

pub fn asymptote(prover: &mut Prover, &mut Attempt { goal, .. }: &mut Attempt) -> Proving {
    let variables = prover.algebra.variables(&goal.roots());
    require(variables.len() <= MAX_VARIABLES)?;
    for (&variable, side) in variables.iter().flat_map(|variable| [(variable, 0), (variable, 1)]) {
        let end = goal.region.ranges()[variable][side].map(|end| end.at);
        if end.is_none_or(|end| is_critical(prover, goal, variable, end)) {
            let approach = Approach { variable, end, inward: [1, -1][side], start: 0.0, order: 0 };
            attempt!(from_end(prover, goal, approach));
        }
    }
    Err(DoesNotApply)
}

/// Whether the value is zero at an end, or may be undefined there.
fn is_critical(prover: &mut Prover, goal: &Goal, variable: usize, end: NodeId) -> bool {
    let algebra = &mut prover.algebra;
    let mut place = Vec::from_iter(goal.region.hull().iter().map(|x| Interval::point(x.inside())));
    place[variable] = algebra.enclosure(end);
    if !algebra.is_defined(goal.value, &place) {
        return true;
    }
    algebra.ranges(&[goal.value], &place)[0].contains(0.0)
        && algebra.sign_at(goal.value, &[(variable, end)]) == Some(0)
}

/// Near the end, a fact may fail. Otherwise the value decides.
fn from_end(prover: &mut Prover, goal: &Goal, approach: Approach) -> Proving {
    for (index, fact) in goal.region.facts().iter().enumerate().take(MAX_FACTS) {
        if let Some((-1, approach)) = limit(prover, goal, fact.value, approach) {
            let approach = widest(prover, goal, fact.value, approach);
            return equivalent(rules::asymptote(prover, goal, approach, Some(index)));
        }
    }
    let (sign, approach) = limit(prover, goal, goal.value, approach).ok_or(DoesNotApply)?;
    let approach = widest(prover, goal, goal.value, approach);
    if sign < 0 {
        return Err(point_on(prover, goal, approach).map_or(DoesNotApply, Fails));
    }
    equivalent(rules::asymptote(prover, goal, approach, None))
}

/// The sign of a node right at the end, and an approach that shows it.
fn limit(
    prover: &mut Prover,
    goal: &Goal,
    node: NodeId,
    approach: Approach,
) -> Option<(i32, Approach)> {
    let (hull, start) = (goal.region.hull(), LEAST_START.powi(LIMIT));
    for order in ORDERS {
        let approach = Approach { start, order, ..approach };
        if let Some(sign) = prover.algebra.sign_near(node, approach, &hull, prover.budget)?.sign() {
            return Some((sign, approach));
        }
    }
    None
}

/// The longest approach on which a few more terms show a sign.
fn widest(prover: &mut Prover, goal: &Goal, node: NodeId, shown: Approach) -> Approach {
    let (hull, order) = (goal.region.hull(), shown.order + EXTRA_TERMS);
    let mut wider =
        STARTS.map(|n| Approach { start: LEAST_START.powi(n), order, ..shown }).into_iter();
    let shows = |&approach: &Approach| {
        let range = prover.algebra.sign_near(node, approach, &hull, prover.budget);
        range.and_then(Interval::sign).is_some()
    };
    wider.find(shows).unwrap_or(shown)
}

/// A point on the approach and in the range, which is feasible if the goal has no facts.
fn point_on(prover: &Prover, goal: &Goal, approach: Approach) -> Option<Vec<Rational>> {
    let Approach { variable, end, inward, start, .. } = approach;
    let mut point = prover.middle(goal);
    let step = &Rational::from_f64(start)? * &inward.into();
    let on_approach = match end {
        Some(end) => &prover.algebra.graph().digits(end)?.middle() + &step.recip()?,
        None => -step,
    };
    let nearer = if inward > 0 { Rational::min } else { Rational::max };
    point[variable] = nearer(on_approach, point[variable].clone());
    goal.region.facts().is_empty().then_some(point)
}
