//! A bound that is attained on a face of the ranges, towards which the value falls.

use super::goal::{Goal, Limit};
use super::kernel::{Kernel, Proving, Tactics, Unproved, require};
use super::search::model;
use crate::budget::Budget;
use crate::search;

/// A search, which `budget` pays for, leaves a box: the value is negative somewhere only if it is so
/// in that box. The premise is the goal where each variable whose side has shrunk to one of its ends
/// stays within that side. The search may take any end and any fact for closed, so the premise does.
pub fn face(k: &mut Kernel<impl Tactics>, goal: &Goal, budget: &mut Budget) -> Proving {
    require(!goal.strict)?;
    let rest = search::remains(&model(k, goal, false)?.0, budget).ok_or(Unproved::DoesNotApply)?;
    let (mut premise, algebra) = (goal.clone(), &mut k.algebra);
    premise.region.facts.iter_mut().for_each(|fact| fact.strict = false);
    premise.region.ranges.iter_mut().flatten().flatten().for_each(|end| end.open = false);
    let closed = premise.clone();
    for (variable, side) in algebra.variables(&goal.roots()).into_iter().zip(rest) {
        let is_at = |end: Option<Limit>| end.is_some_and(|end| side.is_subset(end.enclosure));
        let (far, at) = match premise.region.ranges[variable].map(is_at) {
            [true, false] => (1, side.hi()),
            [false, true] => (0, side.lo()),
            _ => continue,
        };
        if let Some(limit) = Limit::float(at, algebra) {
            // Without the cut, the premise only asks for more.
            let _ = premise.region.cut(variable, far, (limit.at, false), algebra);
        }
    }
    require(premise != closed)?;
    k.need(&premise)?;
    k.conclude(goal)
}
