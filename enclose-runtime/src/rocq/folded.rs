//! Terms from the graph, for what has no written form.

use super::polynomial::number;
use crate::graph::{Graph, Node, NodeId, Relation};
use crate::number::{Binary, Rational};
use crate::syntax::{Op, Term};
use std::collections::HashMap;

/// A node as a term, unless that does not fit.
pub fn folded(graph: &Graph, root: NodeId, is_condition: bool) -> Option<Term> {
    let mut terms = HashMap::<NodeId, [Term; 2]>::new();
    for id in graph.below(&[root]) {
        let (value, truth) = (|id| terms[&id][0].clone(), |id| terms[&id][1].clone());
        let [zero, one] = [0, 1].map(Term::integer);
        // To the graph, a condition is the number 1 or 0.
        let as_value = |term: Term| {
            [term.clone(), Op::Not.of([Op::Compare(Relation::Equal).of([term, zero.clone()])])]
        };
        let as_truth = |term: Term| [Op::If.of([term.clone(), one.clone(), zero.clone()]), term];
        let call = |name, arguments: &[Term]| as_value(Op::Call(name).of(arguments));
        let both = match graph.node(id) {
            Node::Const(constant) => {
                let constant = graph.constant(constant);
                [number(constant), Op::Truth(!constant.is_zero()).of([])]
            }
            Node::Pi => as_value(Op::Pi.of([])),
            Node::Var(index) => as_value(Op::Variable(index as usize).of([])),
            Node::Param(_) => unreachable!("a claim's Rust values are bound"),
            Node::Sum(..) => {
                let (constant, summands) = graph.summands(id);
                let summands = summands.into_iter().map(|(factor, id)| (factor, value(id)));
                as_value(sum(summands, &constant)?)
            }
            Node::Product(factors) => {
                let times = |a: Term, b| if a.fits() { Op::Mul.of([a, b]) } else { a };
                as_value(graph.factors(factors).iter().map(|&id| value(id)).reduce(times)?)
            }
            Node::Div(a, b) => as_value(Op::Div.of([a, b].map(value))),
            Node::Powi(a, exponent) => call("powf", &[value(a), Term::integer(exponent.into())]),
            Node::Unary(function, a) => call(function.name(), &[value(a)]),
            Node::Binary(function, a, b) => call(name(function), &[a, b].map(value)),
            Node::Compare(relation, a) => {
                as_truth(Op::Compare(relation).of([value(a), zero.clone()]))
            }
            Node::Not(a) => as_truth(Op::Not.of([truth(a)])),
            Node::And(a, b) => as_truth(Op::And.of([a, b].map(truth))),
            Node::Or(a, b) => as_truth(Op::Or.of([a, b].map(truth))),
            Node::If(c, a, b) => {
                [Op::If.of([truth(c), value(a), value(b)]), Op::If.of([c, a, b].map(truth))]
            }
        };
        if !both[0].fits() {
            return None;
        }
        terms.insert(id, both);
    }
    Some(terms[&root][usize::from(is_condition)].clone())
}

fn name(function: Binary) -> &'static str {
    match function {
        Binary::Pow => "powf",
        Binary::Min => "min",
        Binary::Max => "max",
        Binary::Atan2 => "atan2",
        Binary::Hypot => "hypot",
    }
}

/// Each term times its factor, plus a constant, unless that does not fit.
pub fn sum(
    summands: impl IntoIterator<Item = (Rational, Term)>,
    constant: &Rational,
) -> Option<Term> {
    let one = Term::integer(1);
    let last = (!constant.is_zero()).then(|| (constant.clone(), one.clone()));
    let times = |factor: &Rational, term: Term| match factor {
        _ if term == one => number(factor),
        _ if factor.is_one() => term,
        _ => Op::Mul.of([number(factor), term]),
    };
    let mut summands = summands.into_iter().chain(last);
    let first = summands.next().map_or(Term::integer(0), |(factor, term)| times(&factor, term));
    summands.try_fold(first, |sum, (factor, term)| {
        let op = if factor.signum() < 0 { Op::Sub } else { Op::Add };
        Some(op.of([sum, times(&factor.abs(), term)])).filter(Term::fits)
    })
}
