//! Rules that cut a region into cases, and rewrite the goal in each.

use super::goal::Goal;
use super::kernel::Unproved::DoesNotApply;
use super::kernel::{Kernel, Proving, Tactics, Unproved, require};
use crate::algebra::{Fact, Pieces};
use crate::graph::NodeId;

/// A variable is at most `at` or at least `at`, provided that `at` is defined. `how` proves both.
pub fn split<'a, T: Tactics>(
    k: &mut Kernel<'a, T>,
    goal: &Goal,
    (variable, at): (usize, NodeId),
    mut how: impl FnMut(&mut Kernel<'a, T>, &Goal) -> Proving,
) -> Proving {
    require(k.algebra.is_defined(at, &goal.region.hull()))?;
    let x = k.algebra.var(variable);
    for (side, high, low) in [(1, at, x), (0, x, at)] {
        let mut half = goal.clone();
        if !half.region.cut(variable, side, (at, false), &mut k.algebra) {
            half = half.assuming(&[Fact::weak(k.algebra.build.sub(high, low))], &mut k.algebra);
        }
        k.need_by(&half, &mut how)?;
    }
    k.conclude(goal)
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

/// The region has no point if one fact fails wherever the others hold.
pub fn contradiction(k: &mut Kernel<impl Tactics>, goal: &Goal, fact: usize) -> Proving {
    require(fact < goal.region.facts.len())?;
    let mut others = goal.region.clone();
    let opposite = k.algebra.opposite(others.facts.remove(fact));
    k.need(&Goal::on(others, opposite))?;
    k.conclude(goal)
}
