//! Moves a goal to the edge of its region along a variable in which it is monotone or concave.

use super::{Outcome, Prover};
use crate::graph::{Node, NodeId};
use crate::number::Rational;
use crate::prove::algebra::Identities;
use crate::prove::goal::{Fact, Goal, Limit, Region, solve};

impl Prover<'_> {
    /// The region without the facts about a variable, and those facts.
    fn without_facts_on(&self, region: &Region, variable: usize) -> (Region, Vec<Fact>) {
        let uses = |fact: &Fact| self.algebra.variables(&[fact.value]).contains(&variable);
        let (own, facts) = region.facts.iter().copied().partition(uses);
        (Region { ranges: region.ranges.clone(), facts }, own)
    }

    /// Whether the goal holds at a bound of the variable, and never falls from there on.
    pub(super) fn by_monotony(&mut self, goal: &Goal, variable: usize) -> bool {
        let Some(slope) = self.algebra.derivative(goal.value, variable) else { return false };
        let (region, own) = self.without_facts_on(&goal.region, variable);
        // The bounds: a side, an expression in the other variables, and whether it is open.
        let mut bounds = Vec::new();
        for fact in own {
            bounds.extend(
                solve(fact.value, variable, &mut self.algebra)
                    .map(|(side, at)| (side, at, fact.strict)),
            );
        }
        for (side, limit) in region.ranges[variable].into_iter().enumerate() {
            bounds.extend(limit.map(|limit| (side, limit.at, limit.open)));
        }
        bounds
            .into_iter()
            .any(|bound| self.rises_from(goal, &region, (variable, slope), bound) == Some(true))
    }

    /// Take a point of the goal, and the segment from the bound to it. If the value is defined on
    /// that, it is continuous there. If the slope is defined and has the right sign strictly
    /// inside, the mean value theorem puts the value at the point above the value at the bound.
    fn rises_from(
        &mut self,
        goal: &Goal,
        region: &Region,
        (variable, slope): (usize, NodeId),
        (side, bound, open): (usize, NodeId, bool),
    ) -> Option<bool> {
        let (x, inward) = (self.algebra.build.var(variable as u32), if side == 0 { 1 } else { -1 });
        // All such segments, with the bound and without it. The far end is never needed.
        let mut reach = region.clone();
        reach.ranges[variable][1 - side].iter_mut().for_each(|far| far.open = true);
        reach.ranges[variable][side] = self.outermost(region, bound, side);
        let gap = self.algebra.build.sub(x, bound);
        let gap = self.algebra.affine(0, inward, gap);
        let [segments, insides] = [false, true]
            .map(|strict| reach.clone().assuming(Fact { value: gap, strict }, &mut self.algebra));
        let (segments, insides) = (segments?, insides?);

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
                && self.proves_defined(&segments, &[goal.value])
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
    pub(super) fn by_concavity(&mut self, goal: &Goal, variable: usize) -> Option<Outcome> {
        let (region, _) = self.without_facts_on(&goal.region, variable);
        let [Some(lo), Some(hi)] = region.ranges[variable] else { return None };
        let x = self.algebra.build.var(variable as u32);
        let fraction = self.algebra.expand(goal.value, Identities::Few)?;
        let mut others = fraction.top.atoms();
        others.retain(|&atom| atom != x);
        others.extend(fraction.bottom.iter().flat_map(|(factor, _)| factor.atoms()));
        let is_linear =
            fraction.top.degree_in(x) == 1 && !self.algebra.variables(&others).contains(&variable);
        is_linear.then_some(())?;
        let value = self.algebra.fraction_node(&fraction);
        let ends = [lo, hi].map(|end| {
            let value = self.algebra.substitute(&[value], x, end.at)[0];
            Some(Goal { region: region.clone(), value, strict: goal.strict })
        });
        Outcome::from_proof(self.prove_all(ends).holds())
    }
}
