//! Rules that cut a region into cases, and rewrite the goal in each.

use super::goal::Goal;
use super::kernel::Unproved::DoesNotApply;
use super::kernel::{Kernel, Proving, Tactics, Unproved, require};
use crate::algebra::{Algebra, Fact, Pieces};
use crate::graph::NodeId;

/// A variable is at most `at` or at least `at`, provided that `at` is defined. `how` proves both.
pub fn split<'a, T: Tactics>(
    k: &mut Kernel<'a, T>,
    goal: &Goal,
    (variable, at): (usize, NodeId),
    mut how: impl FnMut(&mut Kernel<'a, T>, &Goal) -> Proving,
) -> Proving {
    require(k.algebra.is_defined(at, &goal.region.hull()))?;
    for side in [1, 0] {
        let half = beside(goal, (variable, side), (at, false), &mut k.algebra);
        k.need_by(&half, &mut how)?;
    }
    k.conclude(goal)
}

/// Likewise it equals `at`, which can then take its place, or lies strictly on one side.
pub fn trichotomy(
    k: &mut Kernel<impl Tactics>,
    goal: &Goal,
    (variable, at): (usize, NodeId),
) -> Proving {
    require(k.algebra.is_defined(at, &goal.region.hull()))?;
    let x = k.algebra.var(variable);
    let equal = goal.substitute(x, at, &mut k.algebra);
    k.need(&equal)?;
    for side in [1, 0] {
        let half = beside(goal, (variable, side), (at, true), &mut k.algebra);
        k.need(&half)?;
    }
    k.conclude(goal)
}

/// The goal with `at` as a further lower (0) or upper (1) bound on a variable.
pub(super) fn beside(
    goal: &Goal,
    (variable, side): (usize, usize),
    (at, open): (NodeId, bool),
    algebra: &mut Algebra,
) -> Goal {
    let mut half = goal.clone();
    if half.region.cut(variable, side, (at, open), algebra) {
        return half;
    }
    let x = algebra.var(variable);
    let value = if side == 0 { algebra.build.sub(x, at) } else { algebra.build.sub(at, x) };
    half.assuming(&[Fact { value, strict: open }], algebra)
}

/// A variable whose ends are one expression equals that.
pub fn fixed_variable(k: &mut Kernel<impl Tactics>, goal: &Goal, variable: usize) -> Proving {
    let [Some(lo), Some(hi)] = goal.region.ranges[variable] else { return Err(DoesNotApply) };
    require(lo.at == hi.at)?;
    let x = k.algebra.var(variable);
    let premise = goal.substitute(x, lo.at, &mut k.algebra);
    k.need(&premise)?;
    k.conclude(goal)
}

/// A node that is evaluated at every point of the goal is defined there, so each point is in one of
/// its pieces, where the node can be replaced by that piece's value.
pub fn cases(k: &mut Kernel<impl Tactics>, goal: &Goal, node: NodeId) -> Proving {
    require(k.algebra.evaluated(&goal.roots()).contains(&node))?;
    let pieces = pieces(k, goal, node)?;
    require(pieces.is_complete)?;
    for (value, facts) in pieces.cases {
        let case = goal.substitute(node, value, &mut k.algebra).assuming(&facts, &mut k.algebra);
        k.need(&case)?;
    }
    k.conclude(goal)
}

/// A piece's facts are defined wherever its node is. If they hold on all of the region, the node
/// has that piece's value wherever it has one.
pub fn one_case(k: &mut Kernel<impl Tactics>, goal: &Goal, node: NodeId) -> Proving {
    let mut cases = pieces(k, goal, node)?.cases.into_iter();
    let mut holds = |fact: &Fact| k.shows(&goal.with(fact.value, fact.strict));
    let (value, _) = cases.find(|case| case.1.iter().all(&mut holds)).ok_or(DoesNotApply)?;
    let premise = goal.substitute(node, value, &mut k.algebra);
    k.need(&premise)?;
    k.conclude(goal)
}

fn pieces(k: &mut Kernel<impl Tactics>, goal: &Goal, node: NodeId) -> Result<Pieces, Unproved> {
    let pieces = k.algebra.pieces(node, &goal.region.hull()).ok_or(DoesNotApply)?;
    require(pieces.base.is_none_or(|base| k.shows(&goal.with(base, false))))?;
    Ok(pieces)
}

/// A goal that holds without a fact holds with it.
pub fn forget(k: &mut Kernel<impl Tactics>, goal: &Goal, fact: usize) -> Proving {
    require(fact < goal.region.facts.len())?;
    let mut premise = goal.clone();
    premise.region.facts.remove(fact);
    k.need(&premise)?;
    k.conclude(goal)
}

/// No point of the region fails the goal if one fact fails wherever the others hold and the goal
/// fails.
pub fn contradiction(k: &mut Kernel<impl Tactics>, goal: &Goal, fact: usize) -> Proving {
    require(fact < goal.region.facts.len())?;
    let mut others = goal.region.clone();
    let opposite = k.algebra.opposite(others.facts.remove(fact));
    let failure = k.algebra.opposite(Fact { value: goal.value, strict: goal.strict });
    let premise = Goal::on(others, opposite).assuming(&[failure], &mut k.algebra);
    k.need(&premise)?;
    k.conclude(goal)
}
