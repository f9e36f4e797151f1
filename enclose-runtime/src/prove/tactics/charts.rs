//! Maps unbounded variables to boxes. For a goal in one variable, series do better.

use super::attempt::{Attempt, equivalent};
use super::{Prover, State};
use crate::graph::NodeId;
use crate::number::{Interval, Rational};
use crate::prove::rules::Unproved::DoesNotApply;
use crate::prove::rules::{self, Goal, Proving, Unproved, require};

/// The most variables. Each brings two charts.
const MAX_VARIABLES: usize = 6;
/// The first facts that may confine the variables.
const MAX_FACTS: usize = 4;
/// Without one that does, the inner box reaches this many times as far as 1 and any finite end.
const REACH: f64 = 2.0;
/// A fact is sampled on rays from the origin. They come in from afar, in steps of one ratio.
const RAYS: usize = 24;
const FAR: f64 = 1024.0;
const RATIO: f64 = 0.875;
const STEPS: usize = 72;
/// The golden ratio less 1, whose multiples spread evenly between 0 and 1.
const GOLDEN: f64 = 0.618_033_988_749_895;
/// The samples may have missed a direction, so these multiples of their reach are tried.
const SAFETIES: [f64; 3] = [1.0, 2.0, 16.0];
/// The boxes for the inner box, as a multiple of those for any subgoal.
const MORE_BOXES: u64 = 32;

/// Confines the variables of a fact that seems to fail far from the origin.
pub fn confined(prover: &mut Prover, &mut Attempt { goal, .. }: &mut Attempt) -> Proving {
    require(prover.algebra.variables(&goal.roots()).len() > 1)?;
    let hull = goal.region.hull();
    for (index, fact) in goal.region.facts().iter().enumerate().take(MAX_FACTS) {
        let Ok(variables) = unbounded(prover, &[fact.value], &hull) else { continue };
        let Some(reach) = reach(prover, fact.value, &variables, &hull)? else { continue };
        for radius in SAFETIES.map(|safety| reach * safety) {
            match cover(prover, goal, (&variables, radius), Some(index)) {
                Err(DoesNotApply) => {}
                result => return equivalent(result),
            }
        }
    }
    Err(DoesNotApply)
}

/// Needs the goal itself on every chart.
pub fn everywhere(prover: &mut Prover, &mut Attempt { goal, .. }: &mut Attempt) -> Proving {
    require(prover.algebra.variables(&goal.roots()).len() > 1)?;
    let hull = goal.region.hull();
    let variables = unbounded(prover, &goal.roots(), &hull)?;
    let ends = variables.iter().flat_map(|&x| [hull[x].lo(), hull[x].hi()]);
    let farthest = ends.filter(|end| end.is_finite()).fold(1.0, |most, end| end.abs().max(most));
    equivalent(cover(prover, goal, (&variables, REACH * farthest), None))
}

fn unbounded(prover: &Prover, roots: &[NodeId], hull: &[Interval]) -> Result<Vec<usize>, Unproved> {
    let mut variables = prover.algebra.variables(roots);
    variables.retain(|&variable| !hull[variable].is_bounded());
    require((1..=MAX_VARIABLES).contains(&variables.len())).map(|()| variables)
}

/// The inner box of a task is the first on which a search has a chance, so it gets more boxes.
fn cover(
    prover: &mut Prover,
    goal: &Goal,
    (variables, radius): (&[usize], f64),
    fact: Option<usize>,
) -> Proving {
    let [lo, hi] = [radius, radius / RATIO].map(Rational::from_f64);
    let radius = lo.zip(hi).map(|(lo, hi)| Rational::simplest(&lo, &hi)).ok_or(DoesNotApply)?;
    let boxes = prover.tactics.probe * if prover.tactics.goals == 1 { MORE_BOXES } else { 1 };
    rules::charts(prover, goal, (variables, &radius), fact, |prover, inner| {
        State::prove_with(prover, inner, boxes)
    })
}

/// The magnitude from which on a fact seems to fail, if any. The smaller the inner box, the
/// less a polynomial of high degree is overestimated on it.
fn reach(
    prover: &mut Prover,
    fact: NodeId,
    variables: &[usize],
    hull: &[Interval],
) -> Result<Option<f64>, Unproved> {
    let (graph, root) = prover.algebra.extract(&[fact], |_, _| None)?;
    let (mut place, mut size) = (hull.to_vec(), FAR);
    for step in 0..STEPS {
        prover.budget.burn(RAYS * graph.nodes().len() / 2)?;
        let mut turn = 0.0;
        let is_met = (0..RAYS).any(|ray| {
            for (index, &variable) in variables.iter().enumerate() {
                turn = (turn + GOLDEN * (1 + index + ray) as f64).fract();
                let share = 2.0 * turn - 1.0;
                let is_largest = index == ray % variables.len();
                let share = if is_largest { share.signum() } else { share };
                place[variable] =
                    Interval::point((size * share).clamp(hull[variable].lo(), hull[variable].hi()));
            }
            graph.intervals(&place)[root[0].0 as usize].range.hi() >= 0.0
        });
        if is_met {
            return Ok((step > 0).then_some(size / RATIO));
        }
        size *= RATIO;
    }
    Ok(Some(size))
}
