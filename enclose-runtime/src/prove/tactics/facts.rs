//! Turns a fact about the one variable into ends of its range, which series and derivatives can use.

use super::attempt::{Attempt, Contact, attempt, equivalent, sufficient};
use super::{Prover, State};
use crate::algebra::Fact;
use crate::graph::NodeId;
use crate::number::{Interval, Rational};
use crate::prove::rules::Unproved::DoesNotApply;
use crate::prove::rules::{self, Goal, Proving, Tactics, Unproved, require};
use crate::search::Finding;

/// The most facts that are looked at.
const MAX_FACTS: usize = 4;
/// The steps in which a range is sampled, and the halvings that then find a change of sign.
const STEPS: u32 = 48;
const HALVINGS: u32 = 60;
/// The most changes of sign that are worth a case each.
const MAX_ZEROS: usize = 4;
/// A cut beside a zero lies between one and two times this share of its size away.
const CLEARANCE: f64 = 1e-6;

/// Cuts at a zero of a fact. One that has none is taken to hold everywhere, or to fail everywhere.
pub fn as_range(prover: &mut Prover, &mut Attempt { goal, .. }: &mut Attempt) -> Proving {
    let [variable] = prover.algebra.variables(&goal.roots())[..] else { return Err(DoesNotApply) };
    require(goal.region.facts().len() <= MAX_FACTS)?;
    for (index, &fact) in goal.region.facts().iter().enumerate() {
        let (zeros, holds) = changes(prover, goal, fact, variable)?;
        if zeros.len() > MAX_ZEROS {
            continue;
        } else if let Some(at) = exact_zero(prover, goal, fact, variable, &zeros) {
            return equivalent(rules::trichotomy(prover, goal, (variable, at)));
        } else if let Some(&zero) = zeros.first() {
            // The cut is on the side where the fact fails.
            let gap = CLEARANCE * zero.abs() * if holds { 1.0 } else { -1.0 };
            let mut ends = [zero + gap, zero + 2.0 * gap].map(Rational::from_f64);
            ends.sort();
            let [Some(lo), Some(hi)] = ends else { continue };
            let at = prover.algebra.build.constant(Rational::simplest(&lo, &hi));
            return equivalent(prover.split(goal, (variable, at), State::prove));
        } else if holds {
            attempt!(sufficient(rules::forget(prover, goal, index)));
        } else {
            attempt!(prover.disprove_one([index], goal));
        }
    }
    Err(DoesNotApply)
}

/// Where a fact seems to change its sign, and whether it holds before the first such point.
fn changes(
    prover: &mut Prover,
    goal: &Goal,
    fact: Fact,
    variable: usize,
) -> Result<(Vec<f64>, bool), Unproved> {
    let (graph, root) = prover.algebra.extract(&[fact.value], |_, _| None)?;
    prover.budget.burn(STEPS as usize * graph.nodes().len())?;
    let mut place = goal.region.hull();
    // Even steps in the angle reach far out on an unbounded range.
    let angles = place[variable].atan();
    let sample = |step: u32| {
        Interval::point(angles.lo() + angles.width() * f64::from(step) / f64::from(STEPS))
            .tan()
            .mid()
    };
    let mut holds = |x: f64| {
        place[variable] = Interval::point(x);
        graph.intervals(&place)[root[0].0 as usize].range.hi() >= 0.0
    };
    let signs = Vec::from_iter((1..STEPS).map(sample).map(|x| (x, holds(x))));
    let mut zeros = Vec::new();
    for &[(mut near, sign), (mut far, other)] in signs.array_windows() {
        if sign != other && zeros.len() <= MAX_ZEROS {
            for _ in 0..HALVINGS {
                let middle = near.midpoint(far);
                *if holds(middle) == sign { &mut near } else { &mut far } = middle;
            }
            zeros.push(near);
        }
    }
    Ok((zeros, signs[0].1))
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
        if prover.algebra.sign_at(fact.value, &[(variable, end.at)]) == Some(0) {
            return Some(end.at);
        }
    }
    zeros.iter().find_map(|&zero| {
        let mut point = prover.middle(goal);
        point[variable] = Rational::from_f64(zero)?;
        let found = Finding { witness: Some(point), ..Finding::NOTHING };
        let Ok(Contact::At(place)) = prover.find_contact(&goal.with(fact.value, false), &found)
        else {
            return None;
        };
        Some(place[0].1).filter(|&at| prover.is_inside(goal, (variable, at)))
    })
}
