//! Rules that follow the slope or the curvature of the value along one variable.

use super::goal::{Goal, Limit, Region};
use super::kernel::Unproved::{DoesNotApply, Open, OutOfBudget};
use super::kernel::{Kernel, Premise, Proving, Tactics, Unproved, require};
use crate::algebra::{Algebra, Fact, Identities};
use crate::graph::{Node, NodeId};

/// A bound on a variable: an expression in the other variables, on side 0 (lower) or 1 (upper).
#[derive(Clone, Copy)]
struct Bound {
    side: usize,
    at: NodeId,
    open: bool,
}

/// The goal along one variable.
struct Line {
    /// The goal without the facts about the variable, so that the variable can move.
    goal: Goal,
    variable: usize,
    slope: NodeId,
    /// Bounds that those facts set. Every point of the original goal meets them.
    bounds: Vec<Bound>,
}

fn freed(goal: &Goal, variable: usize, algebra: &Algebra) -> Goal {
    let mut goal = goal.clone();
    goal.region.facts.retain(|fact| !algebra.uses(fact.value, variable));
    goal
}

impl Line {
    fn new(goal: &Goal, variable: usize, algebra: &mut Algebra) -> Result<Self, Unproved> {
        let slope = algebra.derivative(goal.value, variable).ok_or(DoesNotApply)?;
        let bound = |fact: &Fact| {
            let own = Some(fact.value).filter(|&value| algebra.uses(value, variable))?;
            algebra.solve(own, variable).map(|(side, at)| Bound { side, at, open: fact.strict })
        };
        let bounds = goal.region.facts.iter().filter_map(bound).collect();
        Ok(Self { goal: freed(goal, variable, algebra), variable, slope, bounds })
    }

    /// Proves the goal at its points on the inner side of a bound that is defined. They also meet
    /// `far`, which are bounds on the other side.
    ///
    /// Take such a point, and the segment from the bound to it. If the value is defined and
    /// continuous on that, and the slope is defined and has the right sign strictly inside, the mean
    /// value theorem puts the value at the point above the value at the bound. The point itself
    /// needs no premise: the value is defined there, and what has a slope has no jump that an end
    /// alone could reach.
    fn rises(&self, k: &mut Kernel<impl Tactics>, bound: Bound, far: &[NodeId]) -> Premise {
        let (Self { goal, variable, slope, .. }, algebra) = (self, &mut k.algebra);
        let (x, inward) = (algebra.var(*variable), [1, -1][bound.side]);
        let mut reach = goal.region.clone();
        let range = &mut reach.ranges[*variable];
        range[1 - bound.side].iter_mut().for_each(|far| far.open = true);
        range[bound.side] = outermost(&goal.region, bound, algebra);
        if let [Some(lo), Some(hi)] = *range {
            require(algebra.compare(lo.at, hi.at) == Some(-1))?;
        }
        let past = |high, low, algebra: &mut Algebra| {
            let gap = algebra.build.sub(high, low);
            algebra.affine(0, inward, gap)
        };
        for &end in far {
            reach = reach.assuming(&[Fact::strict(past(end, x, algebra))], algebra);
        }
        let gap = past(x, bound.at, algebra);
        let segments = reach.clone().assuming(&[Fact::weak(gap)], algebra);
        let insides = reach.assuming(&[Fact::strict(gap)], algebra);

        let rising = Goal::on(insides, Fact::weak(algebra.affine(0, inward, *slope)));
        let start = goal.with(algebra.at(goal.value, &[(*variable, bound.at)]), goal.strict);
        // Past an open bound, a strict slope makes up for a value of zero.
        let is_steep = goal.strict
            && bound.open
            && k.shows(&start.with(start.value, false))
            && k.shows(&rising.with(rising.value, true));
        if !is_steep {
            k.need(&start)?;
            k.need(&rising)?;
        }
        need_continuous(k, &segments, goal.value, *variable)?;
        k.need_defined(&rising.region, &[*slope])
    }
}

/// A closed end on the bound's side that each of its values lies within, or none.
fn outermost(
    region: &Region,
    Bound { side, at, .. }: Bound,
    algebra: &mut Algebra,
) -> Option<Limit> {
    match algebra.graph().node(at) {
        Node::Var(index) => Some(Limit::closed(region.ranges[index as usize][side]?.at, algebra)),
        _ if algebra.is_constant(at) => Some(Limit::closed(at, algebra)),
        _ => {
            let range = algebra.ranges(&[at], &region.hull())[0];
            Limit::float([range.lo(), range.hi()][side], algebra)
        }
    }
}

/// The premise that `node` is defined on all of the region, and continuous there in `variable`.
fn need_continuous(
    k: &mut Kernel<impl Tactics>,
    region: &Region,
    node: NodeId,
    variable: usize,
) -> Premise {
    let part = k.algebra.continuous_part(node, variable).ok_or(DoesNotApply)?;
    k.need_defined(region, &[part])
}

/// The goal holds at a bound that all its points meet, and the value never falls from there on.
pub fn monotone(k: &mut Kernel<impl Tactics>, goal: &Goal, variable: usize) -> Proving {
    let line = Line::new(goal, variable, &mut k.algebra)?;
    let ends = (0..).zip(goal.region.ranges[variable]);
    let ends =
        ends.filter_map(|(side, end)| end.map(|Limit { at, open, .. }| Bound { side, at, open }));
    let mut bounds = line.bounds.iter().copied().chain(ends);
    if bounds.any(|bound| line.rises(k, bound, &[]).is_ok()) { k.conclude(goal) } else { Err(Open) }
}

/// The goal holds on a curve, and the value never falls on the way out from it. Each point lies on
/// one side of the curve, provided that `floor` is defined and is free of the variable.
pub fn valley(
    k: &mut Kernel<impl Tactics>,
    goal: &Goal,
    variable: usize,
    floor: NodeId,
) -> Proving {
    require(!k.algebra.uses(floor, variable))?;
    let line = Line::new(goal, variable, &mut k.algebra)?;
    for side in 0..2 {
        let far = Vec::from_iter(line.bounds.iter().filter(|b| b.side != side).map(|b| b.at));
        line.rises(k, Bound { side, at: floor, open: false }, &far)?;
    }
    k.need_defined(&line.goal.region, &[floor])?;
    k.conclude(goal)
}

/// A value that is linear in a variable, whatever functions the others pass through, is least at
/// one of its ends. Its expansion is defined there too.
pub fn linear(k: &mut Kernel<impl Tactics>, goal: &Goal, variable: usize) -> Proving {
    let x = k.algebra.var(variable);
    let fraction = k.algebra.expand(goal.value, Identities::Few).ok_or(OutOfBudget)?;
    let mut others = fraction.top.atoms();
    others.retain(|&atom| atom != x);
    others.extend(fraction.bottom.iter().flat_map(|(factor, _)| factor.atoms()));
    require(fraction.top.degree_in(x) == 1 && !k.algebra.variables(&others).contains(&variable))?;
    let value = k.algebra.fraction_node(&fraction);
    need_at_ends(k, &Goal { value, ..freed(goal, variable, &k.algebra) }, variable)?;
    k.conclude(goal)
}

/// So is a value that is continuous on the closed range, with a second derivative that is defined
/// and not positive inside.
pub fn concave(k: &mut Kernel<impl Tactics>, goal: &Goal, variable: usize) -> Proving {
    let slope = k.algebra.derivative(goal.value, variable).ok_or(DoesNotApply)?;
    let curvature = k.algebra.derivative(slope, variable).ok_or(DoesNotApply)?;
    let [closed, inside] = [false, true].map(|open| {
        let mut goal = freed(goal, variable, &k.algebra);
        goal.region.ranges[variable].iter_mut().flatten().for_each(|end| end.open = open);
        goal
    });
    let bends = inside.with(k.algebra.build.neg(curvature), false);
    k.need(&bends)?;
    need_at_ends(k, &closed, variable)?;
    need_continuous(k, &closed.region, goal.value, variable)?;
    k.need_defined(&inside.region, &[slope, curvature])?;
    k.conclude(goal)
}

/// The premise that a variable that no fact uses has two ends, and that the goal holds at both.
fn need_at_ends(k: &mut Kernel<impl Tactics>, goal: &Goal, variable: usize) -> Premise {
    for end in goal.region.ranges[variable] {
        let value = k.algebra.at(goal.value, &[(variable, end.ok_or(DoesNotApply)?.at)]);
        k.need(&goal.with(value, goal.strict))?;
    }
    Ok(())
}
