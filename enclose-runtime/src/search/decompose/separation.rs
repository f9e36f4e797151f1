//! Finds the independent parts of an expression.

use super::parts::{Leaf, MAX, MIN, Outer, Part};
use crate::eval::{Band, Goal, Planner};
use crate::graph::{Graph, Node, NodeId};
use crate::number::{Binary, Function, Interval, narrow};
use crate::search::domain::Range;
use crate::search::engine::Engine;

/// Levels of parts within parts. Each level walks its share of the graph once.
const MAX_LEVELS: u32 = 12;
/// Inner sums are spelled out only under factors of these sizes.
const MODERATE: std::ops::Range<f64> = 1e-20..1e20;
const UNSEEN: u32 = u32::MAX;

pub struct Separator<'a, 'g> {
    graph: &'a Graph,
    planner: Planner<'g>,
    ranges: &'a [Range],
    engine: &'a mut Engine,
    /// For each node, the root that reached it first in the grouping under way.
    owner: Vec<u32>,
}

impl<'a, 'g> Separator<'a, 'g> {
    pub fn new(
        graph: &'a Graph,
        planner: Planner<'g>,
        ranges: &'a [Range],
        engine: &'a mut Engine,
    ) -> Self {
        Self { graph, planner, ranges, engine, owner: vec![UNSEEN; graph.nodes().len()] }
    }

    /// The parts of a node, if it has more than one. Each has had its first pass.
    pub fn separate(&mut self, id: NodeId, level: u32) -> Option<Part> {
        if level >= MAX_LEVELS {
            return None;
        }
        match self.graph.node(id) {
            Node::Sum(..) => self.sum(id, level),
            Node::Product(factors) => self.product(self.graph.factors(factors), level),
            Node::Div(a, b) => self.quotient(a, b, level),
            Node::Powi(a, n) => monotone(Outer::Powi(n), self.separate(a, level + 1)?),
            Node::Unary(function, a) => {
                monotone(Outer::Function(function), self.separate(a, level + 1)?)
            }
            Node::Binary(Binary::Pow, a, b) => {
                monotone(Outer::Powf(self.planner.constant(b)?), self.separate(a, level + 1)?)
            }
            _ => None,
        }
    }

    /// The same under constraints. Terms and constraints that share variables, however indirectly,
    /// make one part. The feasible set is the product of the parts' own, so they are independent.
    pub fn under(&mut self, id: NodeId, bands: &[Band]) -> Option<Part> {
        let (constant, terms) = self.flatten(id);
        let nodes = terms.iter().map(|term| term.1).chain(bands.iter().map(|band| band.value));
        let items = Vec::from_iter(nodes.enumerate());
        let groups = self.groups(&items, |item| item.1)?;
        let parts = groups.into_iter().map(|group| {
            let (own, others) = group.split_at(group.partition_point(|item| item.0 < terms.len()));
            let own = Vec::from_iter(own.iter().map(|item| terms[item.0]));
            let bands = Vec::from_iter(others.iter().map(|item| bands[item.0 - terms.len()]));
            self.summand(own, &bands, 0)
        });
        Some(Part::Sum(constant, parts.collect()))
    }

    pub fn into_planner(self) -> Planner<'g> {
        self.planner
    }

    fn leaf(&mut self, goal: &Goal, bands: &[Band]) -> Part {
        let tape = self.planner.plan(goal, bands);
        Part::Leaf(Box::new(Leaf::new(tape, self.ranges, f64::INFINITY, self.engine)))
    }

    fn part(&mut self, id: NodeId, level: u32) -> Part {
        self.separate(id, level + 1).unwrap_or_else(|| self.leaf(&Goal::node(id), &[]))
    }

    fn sum(&mut self, id: NodeId, level: u32) -> Option<Part> {
        let (constant, terms) = self.flatten(id);
        if let [(coefficient, only)] = terms[..]
            && !coefficient.contains(0.0)
        {
            return Some(Part::Sum(constant, vec![(coefficient, self.separate(only, level + 1)?)]));
        }
        let groups = self.groups(&terms, |term| term.1)?;
        let parts = groups.into_iter().map(|group| self.summand(group, &[], level));
        Some(Part::Sum(constant, parts.collect()))
    }

    /// The part for some terms of a sum, and its coefficient.
    fn summand(
        &mut self,
        terms: Vec<(Interval, NodeId)>,
        bands: &[Band],
        level: u32,
    ) -> (Interval, Part) {
        match terms[..] {
            [(coefficient, id)] if !coefficient.contains(0.0) && bands.is_empty() => {
                (coefficient, self.part(id, level))
            }
            _ => (Interval::ONE, self.leaf(&Goal::Sum(Interval::ZERO, terms), bands)),
        }
    }

    /// A sum's constant and terms, with inner sums spelled out while that takes linear time.
    fn flatten(&self, id: NodeId) -> (Interval, Vec<(Interval, NodeId)>) {
        let (mut constant, mut terms) = (Interval::ZERO, Vec::with_capacity(16));
        let mut pending = vec![(Interval::ONE, id)];
        let mut allowance = 2 * self.graph.nodes().len();
        while let Some((factor, id)) = pending.pop() {
            match (self.planner.constant(id), self.graph.node(id)) {
                (Some(value), _) => constant += factor * value,
                (_, Node::Sum(own, span))
                    if span.1 as usize <= allowance && MODERATE.contains(&factor.magnitude()) =>
                {
                    allowance -= span.1 as usize;
                    constant += factor * self.graph.constant(own).enclosure();
                    pending.extend(
                        self.planner.terms(span).into_iter().rev().map(|(c, id)| (c * factor, id)),
                    );
                }
                _ => terms.push((factor, id)),
            }
        }
        (constant, terms)
    }

    fn product(&mut self, factors: &[NodeId], level: u32) -> Option<Part> {
        let mut groups = self.groups(factors, |&id| id)?;
        let second = groups.split_off(groups.len() / 2);
        let [a, b] = [groups, second].map(|half| match half.concat()[..] {
            [only] => self.part(only, level),
            ref several => {
                let separated = (level + 1 < MAX_LEVELS).then(|| self.product(several, level + 1));
                separated
                    .flatten()
                    .unwrap_or_else(|| self.leaf(&Goal::Product(several.to_vec()), &[]))
            }
        });
        product(a, b)
    }

    fn quotient(&mut self, a: NodeId, b: NodeId, level: u32) -> Option<Part> {
        self.groups(&[a, b], |&id| id)?;
        // A constant over one inseparable part gains nothing.
        let divisor = match self.planner.constant(a) {
            Some(_) => self.separate(b, level + 1)?,
            None => self.part(b, level),
        };
        let reciprocal = monotone(Outer::Function(Function::Recip), divisor)?;
        product(self.part(a, level), reciprocal)
    }

    /// Sorts items into groups that share no variable, if there is more than one.
    fn groups<T: Copy>(&mut self, items: &[T], node: fn(&T) -> NodeId) -> Option<Vec<Vec<T>>> {
        let leaders = self.leaders(&items.iter().map(node).collect::<Vec<_>>());
        if leaders.iter().all(|&leader| leader == 0) {
            return None;
        }
        let mut groups = vec![Vec::new(); items.len()];
        items.iter().zip(leaders).for_each(|(&item, leader)| groups[leader as usize].push(item));
        groups.retain(|group| !group.is_empty());
        Some(groups)
    }

    /// For each root, the first root that it is linked to through shared nodes.
    fn leaders(&mut self, roots: &[NodeId]) -> Vec<u32> {
        let mut leaders: Vec<u32> = (0..narrow(roots.len())).collect();
        let (mut seen, mut stack) = (Vec::with_capacity(32), Vec::with_capacity(32));
        for (root, &id) in (0..).zip(roots) {
            stack.push(id);
            while let Some(id) = stack.pop() {
                let owner = &mut self.owner[id.0 as usize];
                if *owner != UNSEEN {
                    let (a, b) = (find(&mut leaders, *owner), find(&mut leaders, root));
                    leaders[a.max(b) as usize] = a.min(b);
                } else if self.planner.constant(id).is_none() {
                    *owner = root;
                    seen.push(id);
                    self.graph.for_each_operand(id, |operand| stack.push(operand));
                }
            }
        }
        seen.iter().for_each(|id| self.owner[id.0 as usize] = UNSEEN);
        (0..roots.len()).for_each(|root| leaders[root] = find(&mut leaders, narrow(root)));
        leaders
    }
}

fn find(leaders: &mut [u32], mut item: u32) -> u32 {
    while leaders[item as usize] != item {
        leaders[item as usize] = leaders[leaders[item as usize] as usize];
        item = leaders[item as usize];
    }
    item
}

fn product(a: Part, b: Part) -> Option<Part> {
    (a.is_tame() && b.is_tame()).then(|| Part::Product(Box::new([a, b])))
}

fn monotone(outer: Outer, part: Part) -> Option<Part> {
    if !part.is_tame() {
        return None;
    }
    let ends = part.ends();
    let increasing = outer.monotonicity(ends[MIN].hull(ends[MAX]))?;
    Some(Part::Monotone(outer, increasing, Box::new(part)))
}
