//! Turns a fact about the one variable into ends of its range, which series and derivatives can use.

use super::Prover;
use super::attempt::{Attempt, Contact, attempt, equivalent};
use crate::algebra::Fact;
use crate::graph::NodeId;
use crate::number::{Interval, Rational};
use crate::prove::rules::Unproved::{DoesNotApply, OutOfBudget};
use crate::prove::rules::{self, Goal, Proving, Unproved, require};
use crate::search::Finding;

/// The most facts that are looked at.
const MAX_FACTS: usize = 4;
/// The steps in which a range is sampled, and the halvings that then find a change of sign.
const STEPS: u32 = 48;
const HALVINGS: u32 = 60;
/// The most changes of sign that are worth a case each.
const MAX_ZEROS: usize = 4;

/// Cuts at a zero of a fact. One that has none is taken to hold everywhere, or to fail everywhere.
pub fn as_range(prover: &mut Prover, &mut Attempt { goal, .. }: &mut Attempt) -> Proving {
    let [variable] = prover.algebra.variables(&goal.roots())[..] else { return Err(DoesNotApply) };
    require(goal.region.facts().len() <= MAX_FACTS)?;
    let mut cuts = Vec::new();
    for (index, &fact) in goal.region.facts().iter().enumerate() {
        let (zeros, holds) = changes(prover, goal, fact, variable)?;
        match exact_zero(prover, goal, fact, variable, &zeros) {
            Some(at) => cuts.extend((zeros.len() <= MAX_ZEROS).then_some(at)),
            None if !zeros.is_empty() => {}
            None if holds => return equivalent(rules::forget(prover, goal, index)),
            None if prover.tactics.conversing => {}
            None => {
                prover.tactics.conversing = true;
                let result = rules::contradiction(prover, goal, index);
                prover.tactics.conversing = false;
                attempt!(result.map_err(|_| DoesNotApply));
            }
        }
    }
    equivalent(rules::trichotomy(prover, goal, (variable, *cuts.first().ok_or(DoesNotApply)?)))
}

/// Where a fact seems to change its sign, and whether it holds at the last sample.
fn changes(
    prover: &mut Prover,
    goal: &Goal,
    fact: Fact,
    variable: usize,
) -> Result<(Vec<f64>, bool), Unproved> {
    let (graph, root) = prover.algebra.extract(&[fact.value], |_, _| None)?;
    prover.budget.burn(STEPS as usize * graph.nodes().len()).map_err(|_| OutOfBudget)?;
    let mut place = goal.region.hull();
    // Even steps in the angle reach far out on an unbounded range.
    let [lo, hi] = [place[variable].lo(), place[variable].hi()]
        .map(|end| Interval::point(end.clamp(f64::MIN, f64::MAX)).atan().mid());
    let sample = |step: u32| {
        Interval::point(lo + (hi - lo) * f64::from(step) / f64::from(STEPS)).tan().mid()
    };
    let mut holds = |x: f64| {
        place[variable] = Interval::point(x);
        graph.intervals(&place)[root[0].0 as usize].range.hi() >= 0.0
    };
    let signs = Vec::from_iter((1..STEPS).map(sample).map(|x| (x, holds(x))));
    let mut zeros = Vec::new();
    for &[(mut near, sign), (mut far, other)] in signs.array_windows() {
        if sign != other {
            for _ in 0..HALVINGS {
                let middle = near.midpoint(far);
                *if holds(middle) == sign { &mut near } else { &mut far } = middle;
            }
            zeros.push(near);
        }
    }
    Ok((zeros, signs.last().is_some_and(|last| last.1)))
}

/// A zero of the fact within the range: at a closed end, or near one of `zeros`.
fn exact_zero(
    prover: &mut Prover,
    goal: &Goal,
    fact: Fact,
    variable: usize,
    zeros: &[f64],
) -> Option<NodeId> {
    let range = goal.region.ranges()[variable];
    for end in range.into_iter().flatten().filter(|end| !end.open) {
        let value = prover.algebra.at(fact.value, &[(variable, end.at)]);
        if prover.algebra.sign(value) == Some(0) {
            return Some(end.at);
        }
    }
    zeros.iter().take(MAX_ZEROS).find_map(|&zero| {
        let mut point = prover.middle(goal);
        point[variable] = Rational::from_f64(zero)?;
        let found = Finding { witness: Some(point), ..Finding::NOTHING };
        let Ok(Contact::At(place)) = prover.find_contact(&goal.with(fact.value, false), &found)
        else {
            return None;
        };
        let &(_, at) = place.first()?;
        let mut ends = range.into_iter().zip([1, -1]);
        ends.all(|(end, order)| {
            end.is_none_or(|end| prover.algebra.compare(at, end.at) == Some(order))
        })
        .then_some(at)
    })
}
