//! Infinite Rust values, as the ends of ranges and in comparisons.

use super::{Argument, Builder, Graph, Model, Node, NodeId, Term};
use crate::error::Error;
use crate::number::Rational;

/// For each node: ±∞ if it is an infinite value or a sum that has such terms, as in `-k` or
/// `0 +- k`; NaN if it uses one in any other way; and 0 if it uses none.
pub(super) fn infinities(graph: &Graph, arguments: &[Argument]) -> Vec<f64> {
    let mut all: Vec<f64> = Vec::with_capacity(graph.nodes().len());
    for (id, &node) in (0..).map(NodeId).zip(graph.nodes()) {
        let inside = |id: NodeId| if all[id.0 as usize] == 0.0 { 0.0 } else { f64::NAN };
        let mut sum = 0.0;
        match node {
            Node::Param(index) => sum = arguments[index as usize].non_finite().unwrap_or(0.0),
            Node::Sum(_, terms) => {
                for &Term { coefficient, node } in graph.terms(terms) {
                    let is_value = matches!(graph.node(node), Node::Param(_));
                    let term = if is_value { all[node.0 as usize] } else { inside(node) };
                    sum += f64::from(graph.constant(coefficient).signum()) * term;
                }
            }
            _ => graph.for_each_operand(id, |operand| sum += inside(operand)),
        }
        all.push(sum);
    }
    all
}

/// Takes infinite terms out of comparisons and constraints, where only the sign counts.
///
/// The sum becomes ±1 plus zero times each of its other terms. That has the infinity's sign, and
/// is undefined wherever one of them is.
#[cold]
pub(super) fn settle_comparisons(model: &mut Model, arguments: &[Argument]) -> Result<(), Error> {
    let (from, infinities) = (&model.graph, infinities(&model.graph, arguments));
    let sign = |builder: &mut Builder, id: NodeId| {
        let infinity = Some(infinities[id.0 as usize]).filter(|sum| sum.is_infinite())?;
        let mut terms = Vec::new();
        from.for_each_operand(id, |term| terms.push((Rational::ZERO, term)));
        terms.retain(|&(_, term)| infinities[term.0 as usize] == 0.0);
        Some(builder.sum(if infinity > 0.0 { Rational::ONE } else { Rational::MINUS_ONE }, &terms))
    };
    let mut builder = Builder::from_graph(from.clone());
    model.outputs = builder.import(from, &model.outputs, |builder, id| {
        let Node::Compare(relation, a) = from.node(id) else { return None };
        sign(builder, a).map(|sign| builder.compare(relation, sign))
    });
    for constraint in &mut model.constraints {
        constraint.value = sign(&mut builder, constraint.value).unwrap_or(constraint.value);
    }
    model.graph = builder.finish()?;
    Ok(())
}
