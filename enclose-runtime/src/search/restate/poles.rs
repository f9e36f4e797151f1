//! Nests the terms of a sum that share a pole.
//!
//! On a box around b = 0, intervals take c₁/b + c₂/b² + c₃/b³ for ∞ − ∞, however small the box. But
//! (c₁ + (c₂·b + c₃)/b²)/b divides by a square, which has one sign, and by b only once at the end. So
//! the highest order wins, and contraction finds the box infeasible if the sum must be bounded.

use super::rewriter::{Rewriter, rewritten};
use crate::budget::Deadline;
use crate::graph::{Builder, Graph, Model, Node, NodeId, Value};
use crate::number::{Binary, Function, Rational};
use std::collections::BTreeMap;

/// The nodes that may be looked at in one term.
const MAX_FACTORS: usize = 16;

/// `coefficient * rest / base^order`, with an order above zero.
struct Pole {
    coefficient: Rational,
    /// Factors with whole exponents.
    rest: Vec<(NodeId, i32)>,
    base: NodeId,
    order: Rational,
}

/// Nests the poles that may lie within the ranges.
pub fn nested(model: &Model, output: NodeId, deadline: Deadline) -> Option<Model> {
    let graph = &model.graph;
    let divides = |node: &&Node| {
        matches!(node, Node::Div(..) | Node::Powi(_, ..0) | Node::Binary(Binary::Pow, ..))
    };
    graph.nodes().iter().find(divides)?;
    let values = graph.intervals(&model.sides());
    if values.iter().all(|value| value.defined) {
        return None;
    }
    rewritten(model, output, deadline, |to, id| {
        let is_suspect = matches!(graph.node(id), Node::Sum(..)) && !values[id.0 as usize].defined;
        is_suspect.then(|| nest_sum(to, id, &values))?
    })
}

fn nest_sum(to: &mut Rewriter, sum: NodeId, values: &[Value]) -> Option<NodeId> {
    let (constant, all) = to.terms(sum)?;
    let (mut terms, mut shared) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
    for (coefficient, node) in all {
        if let Some(pole) = Pole::of(to.old, (&coefficient, node), values) {
            shared.entry(pole.base).or_default().push((pole, node));
        } else {
            terms.push((coefficient, to.copy(node)));
        }
    }
    shared.values().find(|poles| poles.len() > 1)?;
    for mut poles in shared.into_values() {
        poles.sort_by(|a, b| b.0.order.cmp(&a.0.order).then(a.1.cmp(&b.1)));
        terms.push(match &poles[..] {
            [(only, node)] => (only.coefficient.clone(), to.copy(*node)),
            _ => nest(to, &Vec::from_iter(poles.into_iter().map(|(pole, _)| pole)))?,
        });
    }
    Some(to.algebra.build.sum(constant, &terms))
}

/// The sum of poles with one base, highest first, as the first coefficient times a node. Multiples
/// of a sum share that node, so the two sides of an equation still find each other.
///
/// It is defined where the base is not zero. If some order is no whole number, then neither is some
/// step between orders, and the base must be positive in both forms.
fn nest(to: &mut Rewriter, poles: &[Pole]) -> Option<(Rational, NodeId)> {
    let (lead, base) = (&poles[0].coefficient, to.copy(poles[0].base));
    // The terms so far add up to `top / base^order`.
    let (mut top, mut order) = (to.algebra.integer(0), poles[0].order.clone());
    for pole in poles {
        let mut factors = Vec::new();
        for &(factor, exponent) in &pole.rest {
            let factor = to.copy(factor);
            factors.push(to.algebra.build.powi(factor, exponent));
        }
        let mut step = &order - &pole.order;
        if step.to_i32().is_some_and(|step| step % 2 == 1) {
            factors.push(base);
            step = &step - &Rational::ONE;
        }
        let build = &mut to.algebra.build;
        let term = (build.times(&pole.coefficient, &lead.recip()?), build.product(&factors));
        let higher = (Rational::ONE, over_power(build, top, base, &step));
        (top, order) = (build.sum(Rational::ZERO, &[higher, term]), &order - &step);
    }
    Some((lead.clone(), over_power(&mut to.algebra.build, top, base, &order)))
}

fn over_power(build: &mut Builder, top: NodeId, base: NodeId, order: &Rational) -> NodeId {
    if order.is_zero() {
        return top;
    }
    let order = build.constant(order.clone());
    let power = build.binary(Binary::Pow, base, order);
    build.div(top, power)
}

impl Pole {
    /// A term by its highest pole, if it has one that may lie within the ranges.
    fn of(
        graph: &Graph,
        (coefficient, term): (&Rational, NodeId),
        values: &[Value],
    ) -> Option<Self> {
        let mut rest = factors(graph, term).filter(|_| !coefficient.is_zero())?;
        let poles = rest.iter().enumerate().filter_map(|(index, &factor)| {
            let (base, order) = as_divisor(graph, factor)?;
            values[base.0 as usize].range.contains(0.0).then_some((order, base, index))
        });
        let (order, base, index) = poles.max()?;
        rest.remove(index);
        Some(Self { coefficient: coefficient.clone(), rest, base, order })
    }
}

/// A term as whole powers. A divisor of a divisor stays closed, as its pole would be lost.
fn factors(graph: &Graph, term: NodeId) -> Option<Vec<(NodeId, i32)>> {
    let (mut pending, mut found) = (vec![(term, 1_i32)], Vec::new());
    for _ in 0..MAX_FACTORS {
        let Some((id, power)) = pending.pop() else { return Some(found) };
        match graph.node(id) {
            Node::Product(all) => pending.extend(graph.factors(all).iter().map(|&a| (a, power))),
            Node::Div(a, b) if power > 0 => pending.extend([(a, power), (b, -power)]),
            Node::Powi(a, n) if power > 0 || n > 0 => pending.push((a, power.checked_mul(n)?)),
            _ => found.push((id, power)),
        }
    }
    None
}

/// The base and the order of a factor that divides. A root counts only if its order is no whole
/// number, as that is what keeps the base positive.
fn as_divisor(graph: &Graph, (factor, power): (NodeId, i32)) -> Option<(NodeId, Rational)> {
    let times = Rational::from(-i64::from(power));
    let root = match graph.node(factor) {
        Node::Unary(Function::Sqrt, base) => Some((base, &times * &Rational::fraction(1, 2))),
        Node::Binary(Binary::Pow, base, p) => graph.as_constant(p).map(|p| (base, &times * p)),
        _ => None,
    };
    let root = root.filter(|(_, order)| !order.is_integer());
    Some(root.unwrap_or((factor, times))).filter(|(_, order)| order.signum() > 0)
}
