//! Changes of variable. Each maps every point of a goal to a point of a simpler one.

use super::{Outcome, Prover};
use crate::graph::{Node, NodeId};
use crate::number::{Binary, Function, Rational, narrow};
use crate::prove::goal::{Fact, Goal, Limit, Region};
use num_integer::Integer;
use std::collections::BTreeMap;

/// The highest root of a variable that becomes a variable.
const MAX_ROOT: i64 = 20;
/// The most nodes among which an independent part is sought.
const MAX_NODES: usize = 100;

impl Prover<'_> {
    /// A node that is a variable to a fractional power: the variable, and that fraction.
    fn as_root(&self, id: NodeId) -> Option<(u32, (i64, i64))> {
        let graph = self.algebra.graph();
        let (base, exponent) = match graph.node(id) {
            Node::Unary(Function::Sqrt, a) => (a, (1, 2)),
            Node::Unary(Function::Cbrt, a) => (a, (1, 3)),
            Node::Binary(Binary::Pow, a, b) => (a, graph.as_constant(b)?.to_small()?),
            _ => return None,
        };
        let Node::Var(index) = graph.node(base) else { return None };
        (exponent.0.unsigned_abs() <= 100 && exponent.1 <= MAX_ROOT).then_some((index, exponent))
    }

    /// Writes a variable that is not negative as sⁿ with s ≥ 0, so that its fractional powers
    /// become whole ones.
    pub(super) fn by_whole_powers(&mut self, goal: &Goal) -> Option<Outcome> {
        let (nodes, hull) = (self.algebra.graph().below(&goal.roots()), goal.region.hull());
        let roots = nodes.into_iter().filter_map(|id| Some((id, self.as_root(id)?)));
        let roots = Vec::from_iter(roots.filter(|(_, (x, _))| hull[*x as usize].lo() >= 0.0));
        let mut degrees = BTreeMap::new();
        for &(_, (index, (_, bottom))) in &roots {
            let degree = degrees.entry(index).or_insert(1);
            *degree = Some(bottom.lcm(degree)).filter(|&degree| degree <= MAX_ROOT)?;
        }
        (!degrees.is_empty()).then_some(())?;

        let (mut powers, mut ranges) = (BTreeMap::new(), goal.region.ranges.clone());
        for (id, (index, (top, bottom))) in roots {
            powers.insert(id, (index, top * degrees[&index] / bottom));
        }
        for (&index, &degree) in &degrees {
            powers.insert(self.algebra.build.var(index), (index, degree));
            for (side, limit) in ranges[index as usize].iter_mut().enumerate() {
                *limit = limit.and_then(|limit| self.root_of_end(limit, side, degree));
            }
        }
        let copy = self.algebra.extract(&goal.roots(), |build, id| {
            let &(index, power) = powers.get(&id)?;
            let s = build.var(index);
            Some(build.powi(s, narrow(power)))
        });
        let (copy, roots) = copy.ok()?;
        let roots = self.algebra.build.import(&copy, &roots, |_, _| None);
        let facts = goal.region.facts.iter().zip(&roots[1..]);
        let facts = facts.map(|(&fact, &value)| Fact { value, ..fact }).collect();
        let goal = Goal { region: Region { ranges, facts }, value: roots[0], strict: goal.strict };
        Outcome::from_proof(self.is_algebraic(&goal) && self.proves(&goal))
    }

    /// The root of an end if that is rational, and otherwise a plain fraction outside it.
    fn root_of_end(&mut self, end: Limit, side: usize, degree: i64) -> Option<Limit> {
        let exponent = self.algebra.build.constant(Rational::fraction(1, degree));
        let at = self.algebra.build.binary(Binary::Pow, end.at, exponent);
        let enclosure = self.algebra.enclosure(at);
        if self.algebra.graph().as_constant(at).is_some() {
            return Some(Limit { at, enclosure, ..end });
        }
        let outside =
            [[enclosure.lo() * 0.99, enclosure.lo()], [enclosure.hi(), enclosure.hi() * 1.01]];
        let [lo, hi] = outside[side].map(Rational::from_f64);
        Some(Limit::closed(Rational::simplest(&lo?, &hi?), &mut self.algebra))
    }

    /// Lets a part whose variables occur nowhere else be one variable, which ranges over all the
    /// values of that part. Facts about those variables are dropped.
    pub(super) fn by_independent_part(&mut self, goal: &Goal) -> Option<Outcome> {
        let nodes = self.algebra.graph().below(&[goal.value]);
        (nodes.len() <= MAX_NODES && self.budget.burn(nodes.len().pow(2)).is_ok()).then_some(())?;
        let part = nodes.into_iter().rev().skip(1).find(|&id| self.is_independent(goal, id))?;
        let own = self.algebra.variables(&[part]);
        let mut region = goal.region.clone();
        let range = self.algebra.ranges(&[part], &region.hull())[0];
        (!range.is_empty()).then_some(())?;
        region.facts.retain(|fact| {
            !self.algebra.variables(&[fact.value]).iter().any(|used| own.contains(used))
        });
        region.ranges[own[0]] = [range.lo(), range.hi()]
            .map(|end| Rational::from_f64(end).map(|end| Limit::closed(end, &mut self.algebra)));
        let x = self.algebra.var(own[0]);
        let value = self.algebra.substitute(&[goal.value], part, x)[0];
        Outcome::from_proof(self.proves(&Goal { region, value, strict: goal.strict }))
    }

    /// Whether a node is a function or a power that all paths to its variables pass through.
    fn is_independent(&self, goal: &Goal, part: NodeId) -> bool {
        let graph = self.algebra.graph();
        let own = self.algebra.variables(&[part]);
        let (mut pending, mut seen) = (vec![goal.value], vec![part]);
        while let Some(id) = pending.pop() {
            match graph.node(id) {
                _ if seen.contains(&id) => continue,
                Node::Var(index) if own.contains(&(index as usize)) => return false,
                _ => graph.for_each_operand(id, |operand| pending.push(operand)),
            }
            seen.push(id);
        }
        !own.is_empty()
            && matches!(
                graph.node(part),
                Node::Unary(..) | Node::Binary(..) | Node::Powi(..) | Node::Div(..)
            )
    }
}
