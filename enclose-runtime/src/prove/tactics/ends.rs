//! Tactics for the ends that floats cannot reach: infinite ones, singularities and contacts.

use super::attempt::{Attempt, attempt, equivalent};
use super::{Prover, State};
use crate::algebra::{Approach, LEAST_START};
use crate::graph::NodeId;
use crate::number::{Interval, Rational};
use crate::prove::rules::Unproved::{DoesNotApply, Fails};
use crate::prove::rules::{self, Goal, Proving, require};

/// The orders that are tried until a leading term shows. The last is only for a nearer start.
const ORDERS: [usize; 5] = [3, 6, 11, 18, 26];
/// The starts, as powers of the least. The last stands for the limit.
const STARTS: [i32; 7] = [1, 2, 3, 5, 8, 16, 32];
/// The most variables for series, and for charts. Each brings two charts.
const MAX_EXPANDED: usize = 3;
const MAX_CHARTED: usize = 6;
/// The most facts that may fail near an end.
const MAX_FACTS: usize = 4;
/// The inner box reaches this many times as far as 1 and any finite end.
const REACH: f64 = 2.0;
/// A chart is the first box on which a search has a chance, so it gets this many times the boxes.
const CHART_BOXES: u64 = 32;

pub fn asymptote(prover: &mut Prover, &mut Attempt { goal, .. }: &mut Attempt) -> Proving {
    let variables = prover.algebra.variables(&goal.roots());
    require(variables.len() <= MAX_EXPANDED)?;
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
    let (algebra, mut place) = (&mut prover.algebra, goal.region.hull());
    let inner = Vec::from_iter(place.iter().map(|x| Interval::point(x.inside())));
    place = inner;
    place[variable] = algebra.enclosure(end);
    if !algebra.is_defined(goal.value, &place) {
        return true;
    }
    algebra.ranges(&[goal.value], &place)[0].contains(0.0) && {
        let value = algebra.at(goal.value, &[(variable, end)]);
        algebra.is_constant(value) && algebra.sign(value) == Some(0)
    }
}

/// Finds the sign of the limit, and then the longest stretch that a series settles.
fn from_end(prover: &mut Prover, goal: &Goal, approach: Approach) -> Proving {
    let hull = goal.region.hull();
    let starts = STARTS.map(|power| LEAST_START.powi(power));
    let sign = |prover: &mut Prover, value, start, order| {
        let approach = Approach { start, order, ..approach };
        prover.algebra.sign_near(value, approach, &hull, prover.budget)
    };
    let facts = goal.region.facts().iter().enumerate().take(MAX_FACTS);
    let facts = Vec::from_iter(facts.map(|(index, fact)| (Some(index), fact.value, -1)));
    let mut failure = Err(DoesNotApply);
    for (fact, value, wanted) in facts.into_iter().chain([(None, goal.value, 1)]) {
        let mut found = None;
        for orders in ORDERS.array_windows::<2>() {
            let Some(range) = sign(prover, value, starts[starts.len() - 1], orders[0]) else {
                break;
            };
            if let Some(sign) = range.sign() {
                found = Some((sign, orders[1]));
                break;
            }
        }
        let Some((limit, order)) = found.filter(|found| fact.is_none() || found.0 == wanted) else {
            continue;
        };
        let shows = |&start: &f64| {
            sign(prover, value, start, order).and_then(Interval::sign) == Some(limit)
        };
        let Some(start) = starts.into_iter().find(shows) else { continue };
        let approach = Approach { start, order, ..approach };
        if limit == -wanted {
            failure = Err(near(prover, goal, approach).map_or(DoesNotApply, Fails));
        } else {
            return rules::asymptote(prover, goal, approach, fact);
        }
    }
    failure
}

/// A point on the approach, for a goal that has no facts to keep it out.
fn near(prover: &Prover, goal: &Goal, approach: Approach) -> Option<Vec<Rational>> {
    let Approach { variable, end, inward, start, .. } = approach;
    let range = goal.region.hull()[variable];
    let t = start.max(REACH / range.width()).max(if end.is_none() {
        REACH * range.inside().abs()
    } else {
        0.0
    });
    let step = &Rational::from_f64(t)? * &inward.into();
    let mut point = prover.middle(goal);
    point[variable] = match end {
        Some(end) => &prover.algebra.graph().digits(end)?.middle() + &step.recip()?,
        None => -step,
    };
    goal.region.facts().is_empty().then_some(point)
}

/// Maps several unbounded variables to boxes.
pub fn charts(prover: &mut Prover, &mut Attempt { goal, .. }: &mut Attempt) -> Proving {
    let (hull, mut variables) = (goal.region.hull(), prover.algebra.variables(&goal.roots()));
    require((2..=MAX_CHARTED).contains(&variables.len()))?;
    variables.retain(|&variable| !hull[variable].is_bounded());
    require(!variables.is_empty())?;
    let ends = variables.iter().flat_map(|&variable| [hull[variable].lo(), hull[variable].hi()]);
    let farthest = ends.filter(|end| end.is_finite()).fold(1.0, |most, end| end.abs().max(most));
    let radius = Rational::from_f64((REACH * farthest).ceil()).ok_or(DoesNotApply)?;
    let mut is_inner = true;
    equivalent(rules::charts(prover, goal, (&variables, &radius), |prover, chart| {
        let probe = prover.tactics.probe;
        let result = State::prove_with(prover, chart, probe.saturating_mul(CHART_BOXES));
        // A point of any other chart is not in the goal's own variables.
        if std::mem::take(&mut is_inner) { result } else { result.map_err(|_| DoesNotApply) }
    }))
}
