//! Plain interval arithmetic on a graph, one box at a time.

use super::{Graph, Model, Node, NodeId, Relation};
use crate::number::Interval;
use std::collections::BTreeMap;

/// What is known of a node over a box.
#[derive(Clone, Copy, Debug)]
pub struct Value {
    /// Holds the value at every point where it is defined. A condition's lies within `[0, 1]`.
    pub range: Interval,
    /// Whether it is proved defined at every point.
    pub defined: bool,
}

impl Value {
    fn total(range: Interval) -> Self {
        Self { range, defined: true }
    }

    /// The union of the branches that this condition may choose.
    fn choose(self, if_true: Self, if_false: Self) -> Self {
        let mut result = Self { range: Interval::EMPTY, defined: self.defined };
        for (truth, branch) in [(1.0, if_true), (0.0, if_false)] {
            if self.range.contains(truth) {
                result.range = result.range.hull(branch.range);
                result.defined &= branch.defined;
            }
        }
        result
    }
}

impl Graph {
    /// The value of every node over a box. A variable beyond the box may be any real.
    pub fn intervals(&self, variables: &[Interval]) -> Vec<Value> {
        let mut values = Vec::with_capacity(self.nodes.len());
        self.extend_values(&mut values, self.nodes.len(), variables);
        values
    }

    /// The values of `nodes` alone, which are in order and hold their operands.
    pub(crate) fn intervals_of(
        &self,
        nodes: &[NodeId],
        variables: &[Interval],
    ) -> BTreeMap<NodeId, Value> {
        let mut values = BTreeMap::new();
        for &id in nodes {
            values.insert(id, self.evaluate(self.node(id), &|id| values[&id], variables));
        }
        values
    }

    /// Evaluates nodes in order until `values` holds the first `count`.
    pub(super) fn extend_values(&self, values: &mut Vec<Value>, count: usize, box_: &[Interval]) {
        while values.len() < count {
            values.push(self.evaluate(self.nodes[values.len()], &|id| values[id.0 as usize], box_));
        }
    }

    /// The interval value of a node from those of its operands, over the defined points.
    pub(crate) fn range_from(&self, id: NodeId, of: impl Fn(NodeId) -> Interval) -> Interval {
        self.evaluate(self.node(id), &|operand| Value::total(of(operand)), &[]).range
    }

    fn evaluate(&self, node: Node, of: &impl Fn(NodeId) -> Value, variables: &[Interval]) -> Value {
        let (yes, no) = (Value::total(Interval::ONE), Value::total(Interval::ZERO));
        let (range, defined) = match node {
            Node::Const(value) => (self.constant(value).enclosure(), true),
            Node::Pi => (Interval::PI, true),
            Node::Var(i) => (*variables.get(i as usize).unwrap_or(&Interval::ENTIRE), true),
            Node::Param(_) => (Interval::ENTIRE, true),
            Node::Sum(constant, terms) => {
                let start = (self.constant(constant).enclosure(), true);
                self.terms(terms).iter().fold(start, |(sum, defined), term| {
                    let (coefficient, a) = (self.constant(term.coefficient), of(term.node));
                    (sum + coefficient.enclosure() * a.range, defined && a.defined)
                })
            }
            Node::Product(factors) => {
                let factors = self.factors(factors).iter().map(|&id| of(id));
                factors.fold((Interval::ONE, true), |(product, defined), a| {
                    (product * a.range, defined && a.defined)
                })
            }
            Node::Div(a, b) => {
                let (a, b) = (of(a), of(b));
                (a.range / b.range, a.defined && b.defined && !b.range.contains(0.0))
            }
            Node::Powi(a, exponent) => {
                let a = of(a);
                (a.range.powi(exponent), a.defined && (exponent > 0 || !a.range.contains(0.0)))
            }
            Node::Unary(function, a) => {
                let a = of(a);
                (function.range(a.range), a.defined && function.is_defined_on(a.range))
            }
            Node::Binary(function, a, b) => {
                let (a, b) = (of(a), of(b));
                let defined = a.defined && b.defined && function.is_defined_on(a.range, b.range);
                (function.range(a.range, b.range), defined)
            }
            Node::Compare(relation, a) => (truth(relation, of(a).range), of(a).defined),
            Node::Not(a) => return of(a).choose(no, yes),
            Node::And(a, b) => return of(a).choose(of(b), no),
            Node::Or(a, b) => return of(a).choose(yes, of(b)),
            Node::If(condition, a, b) => return of(condition).choose(of(a), of(b)),
        };
        Value { range, defined }
    }
}

fn truth(relation: Relation, x: Interval) -> Interval {
    let (always, sometimes) = match relation {
        _ if x.is_empty() => return Interval::EMPTY,
        Relation::Less => (x.hi() < 0.0, x.lo() < 0.0),
        Relation::LessEqual => (x.hi() <= 0.0, x.lo() <= 0.0),
        Relation::Equal => (x.lo() == 0.0 && x.hi() == 0.0, x.contains(0.0)),
    };
    Interval::raw(f64::from(always), f64::from(sometimes))
}

impl Model {
    /// The interval value, and whether all of `place` is feasible and defined. `None` if none of it is
    /// feasible.
    pub(crate) fn value_over(&self, value: NodeId, place: &[Interval]) -> Option<(Interval, bool)> {
        let values = self.graph.intervals(place);
        let value = values[value.0 as usize];
        let mut sure = value.defined;
        for constraint in &self.constraints {
            let side = values[constraint.value.0 as usize];
            let meets = |x: f64| x < 0.0 || (x == 0.0 && !constraint.strict);
            if !meets(side.range.lo()) {
                return None;
            }
            sure &= side.defined && meets(side.range.hi());
        }
        Some((value.range, sure))
    }
}
