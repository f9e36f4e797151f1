//! Moves a goal to the edge of its region along a variable in which it is monotone or concave.

use super::Prover;
use crate::algebra::Identities;
use crate::graph::{Node, NodeId};
use crate::number::Rational;
use crate::prove::goal::{Fact, Goal, Limit, Region, solve};

/// A bound on a variable: a side, an expression in the other variables, and whether it is open.
type Bound = (usize, NodeId, bool);

impl Prover<'_> {
    /// The region without the facts about a variable, and the bounds that those facts set.
    pub(super) fn bounds_on(&mut self, region: &Region, variable: usize) -> (Region, Vec<Bound>) {
        let uses = |fact: &Fact| self.algebra.variables(&[fact.value]).contains(&variable);
        let (own, facts): (Vec<_>, _) = region.facts.iter().copied().partition(uses);
        let bound = |fact: Fact| {
            solve(fact.value, variable, &mut self.algebra).map(|(side, at)| (side, at, fact.strict))
        };
        (
            Region { ranges: region.ranges.clone(), facts },
            own.into_iter().filter_map(bound).collect(),
        )
    }

    /// Whether the goal holds at a bound of the variable, and never falls from there on.
    pub(super) fn by_monotony(&mut self, goal: &Goal, variable: usize) -> bool {
        let Some(slope) = self.algebra.derivative(goal.value, variable) else { return false };
        let (region, mut bounds) = self.bounds_on(&goal.region, variable);
        for (side, limit) in region.ranges[variable].into_iter().enumerate() {
            bounds.extend(limit.map(|limit| (side, limit.at, limit.open)));
        }
        bounds.into_iter().any(|bound| {
            self.rises_from(goal, &region, (variable, slope), bound, &[]) == Some(true)
        })
    }

    /// Take a point of the goal, and the segment from the bound to it. If the value is defined and
    /// continuous on that, and the slope is defined and has the right sign strictly
    /// inside, the mean value theorem puts the value at the point above the value at the bound.
    ///
    /// `far` are bounds on the other side that the goal's points meet, and so the segments too.
    pub(super) fn rises_from(
        &mut self,
        goal: &Goal,
        region: &Region,
        (variable, slope): (usize, NodeId),
        (side, bound, open): Bound,
        far: &[NodeId],
    ) -> Option<bool> {
        let (x, inward) = (self.algebra.var(variable), if side == 0 { 1 } else { -1 });
        // All such segments, with the bound and without it. The far end is never needed.
        let mut reach = region.clone();
        reach.ranges[variable][1 - side].iter_mut().for_each(|far| far.open = true);
        reach.ranges[variable][side] = self.outermost(region, bound, side);
        if let [Some(lo), Some(hi)] = reach.ranges[variable] {
            (self.algebra.compare(lo.at, hi.at)? < 0).then_some(())?;
        }
        for &end in far {
            let room = self.algebra.build.sub(end, x);
            let value = self.algebra.affine(0, inward, room);
            reach = reach.assuming(&[Fact { value, strict: true }], &mut self.algebra).ok()??;
        }
        let gap = self.algebra.build.sub(x, bound);
        let gap = self.algebra.affine(0, inward, gap);
        let [segments, insides] = [false, true].map(|strict| {
            reach.clone().assuming(&[Fact { value: gap, strict }], &mut self.algebra)
        });
        let (segments, insides) = (segments.ok()??, insides.ok()??);

        let rising =
            Goal { region: insides, value: self.algebra.affine(0, inward, slope), strict: false };
        let at_bound = self.algebra.substitute(&[goal.value], x, bound)[0];
        let start = Goal { region: region.clone(), value: at_bound, strict: goal.strict };
        let rises = if goal.strict && open {
            self.proves(&start.with(at_bound, false))
                && self.proves(&Goal { strict: true, ..rising.clone() })
                || self.proves(&start) && self.proves(&rising)
        } else {
            self.proves(&start) && self.proves(&rising)
        };
        Some(
            rises
                && self.proves_continuous(&segments, goal.value, variable)
                && self.proves_defined(&rising.region, &[slope]),
        )
    }

    /// A closed end on this side that every value of `bound` lies within, or none.
    fn outermost(&mut self, region: &Region, bound: NodeId, side: usize) -> Option<Limit> {
        let at = match self.algebra.graph().node(bound) {
            Node::Var(index) => region.ranges[index as usize][side]?.at,
            _ if self.algebra.is_constant(bound) => bound,
            _ => {
                let range = self.algebra.ranges(&[bound], &region.hull())[0];
                self.algebra.build.constant(Rational::from_f64([range.lo(), range.hi()][side])?)
            }
        };
        Some(Limit { at, enclosure: self.algebra.enclosure(at), open: false })
    }

    /// A value that is linear in a variable, whatever functions the others pass through, is least
    /// at one of its ends.
    pub(super) fn by_linearity(&mut self, goal: &Goal, variable: usize) -> bool {
        let (region, _) = self.bounds_on(&goal.region, variable);

        let x = self.algebra.var(variable);
        let Some(fraction) = self.algebra.expand(goal.value, Identities::Few) else { return false };
        let mut others = fraction.top.atoms();
        others.retain(|&atom| atom != x);
        others.extend(fraction.bottom.iter().flat_map(|(factor, _)| factor.atoms()));
        let is_linear =
            fraction.top.degree_in(x) == 1 && !self.algebra.variables(&others).contains(&variable);
        is_linear && {
            let value = self.algebra.fraction_node(&fraction);
            self.holds_at_ends(&Goal { region, value, strict: goal.strict }, variable)
        }
    }

    /// So is a value that is continuous on the whole range, with a second derivative that is not
    /// positive inside.
    pub(super) fn by_concavity(&mut self, goal: &Goal, variable: usize) -> bool {
        let Some(slope) = self.algebra.derivative(goal.value, variable) else { return false };
        let Some(curvature) = self.algebra.derivative(slope, variable) else { return false };
        let (mut region, _) = self.bounds_on(&goal.region, variable);
        let mut inside = region.clone();
        region.ranges[variable].iter_mut().flatten().for_each(|end| end.open = false);
        inside.ranges[variable].iter_mut().flatten().for_each(|end| end.open = true);
        let bends =
            Goal { region: inside, value: self.algebra.build.neg(curvature), strict: false };
        let closed = Goal { region, value: goal.value, strict: goal.strict };
        self.proves(&bends)
            && self.holds_at_ends(&closed, variable)
            && self.proves_continuous(&closed.region, goal.value, variable)
            && self.proves_defined(&bends.region, &[slope, curvature])
    }

    /// Whether a variable that no fact uses has two ends, and the goal holds at both.
    fn holds_at_ends(&mut self, goal: &Goal, variable: usize) -> bool {
        let x = self.algebra.var(variable);
        goal.region.ranges[variable].into_iter().all(|end| {
            end.is_some_and(|end| {
                let value = self.algebra.substitute(&[goal.value], x, end.at)[0];
                self.proves(&goal.with(value, goal.strict))
            })
        })
    }
}
