//! Puts a counterexample into words.

use crate::algebra::Number;
use crate::eval::point::{Evaluation, State};
use crate::graph::{Builder, Graph, Model, Node, NodeId, Relation, brief};
use crate::number::{Interval, Rational, decimal_digits};
use crate::prove::rules::{Failure, Refutation};
use crate::search::exact::irrational_part;

/// The most comparisons to show, and the most characters of an exact value.
const MAX_COMPARISONS: usize = 4;
const MAX_EXACT_TEXT: usize = 20;
/// The digits of a value that is not shown exactly.
const LEAST_DIGITS: i32 = 6;
const MOST_DIGITS: i32 = 70;
/// An interval that is narrower than this share of itself saves working out functions to more digits.
const SHARP: f64 = 1e-8;

/// A counterexample, and why it is one.
pub struct Refuted {
    pub refutation: Refutation,
    pub reason: String,
}

/// `value` as `±(expression - bound)`, the way it was most likely written.
pub struct Shown {
    pub graph: Graph,
    pub expression: NodeId,
    pub bound: Rational,
    pub negated: bool,
}

pub fn show(graph: &Graph, value: NodeId) -> Shown {
    let (constant, mut terms) = graph.summands(value);
    terms.retain(|term| !term.0.is_zero());
    let balance: i32 = terms.iter().map(|term| term.0.signum()).sum();
    let negated = balance < 0 || (balance == 0 && constant.signum() > 0);
    let sign = Rational::from(if negated { -1 } else { 1 });
    let mut build = Builder::new();
    let nodes = build.import(graph, &Vec::from_iter(terms.iter().map(|term| term.1)), |_, _| None);
    let terms: Vec<_> = terms.iter().map(|term| &term.0 * &sign).zip(nodes).collect();
    let expression = build.sum(Rational::ZERO, &terms);
    match build.finish() {
        Ok(graph) => Shown { graph, expression, bound: -(&constant * &sign), negated },
        Err(_) => {
            Shown { graph: graph.clone(), expression: value, bound: Rational::ZERO, negated: false }
        }
    }
}

pub fn describe(model: &Model, (refutation, mut place): (Refutation, Evaluation)) -> Refuted {
    let mut reason = match refutation.failure() {
        Failure::Undefined(cause) => {
            format!("{} is undefined", brief(&model.graph, cause, &model.variables))
        }
        Failure::False(condition) => why_false(model, &mut place, condition),
    };
    let mut link = ", at exactly ";
    for (index, (variable, number)) in model.variables.iter().zip(refutation.point()).enumerate() {
        if refutation.segment(index).is_none() && !matches!(number, Number::Plain(_)) {
            let mut build = Builder::new();
            let node = number.import(&mut build, &model.graph);
            reason += &format!("{link}{} = {}", variable.name, build.graph().show(node, &[]));
            link = ", ";
        }
    }
    Refuted { refutation, reason }
}

/// The comparisons that make a condition false.
fn why_false(model: &Model, place: &mut Evaluation, condition: NodeId) -> String {
    let (mut pending, mut reasons) = (vec![condition], Vec::new());
    while let Some(id) = pending.pop().filter(|_| reasons.len() < MAX_COMPARISONS) {
        match model.graph.node(id) {
            Node::Not(a) => pending.push(a),
            node @ (Node::And(a, b) | Node::Or(a, b)) => {
                // Either one operand decides, or both are needed.
                let decisive = Some(matches!(node, Node::Or(..)));
                match [a, b].into_iter().find(|&operand| place.truth(operand) == decisive) {
                    Some(operand) => pending.push(operand),
                    None => pending.extend([b, a]),
                }
            }
            Node::If(c, a, b) => pending.push(if place.truth(c) == Some(true) { a } else { b }),
            Node::Compare(relation, value) => {
                let holds = place.truth(id) == Some(true);
                reasons.push(comparison(model, place, relation, value, holds));
            }
            _ => {}
        }
    }
    if reasons.is_empty() {
        "the claim is false whatever the values".into()
    } else {
        reasons.join(", and ")
    }
}

fn comparison(
    model: &Model,
    place: &mut Evaluation,
    relation: Relation,
    value: NodeId,
    holds: bool,
) -> String {
    let Shown { graph, expression, bound, negated } = show(&model.graph, value);
    let symbol = match (relation, negated) {
        (Relation::Equal, _) => "==",
        (Relation::Less, false) => "<",
        (Relation::Less, true) => ">",
        (Relation::LessEqual, false) => "<=",
        (Relation::LessEqual, true) => ">=",
    };
    let shifted = |value: Rational| &bound + &if negated { -value } else { value };
    let middle = |range: Interval| Rational::from_f64(range.mid()).map(Err);
    let found = match place.state(value) {
        _ if place.compare(value, 0.0) == Some(0) => Some(Ok(Rational::ZERO)),
        State::Value(range)
            if range.width() < SHARP * range.mignitude()
                && irrational_part(&model.graph, &[value]).is_some() =>
        {
            middle(range)
        }
        _ => place.value(value).map(|(value, _)| value),
    };
    let amount = match found {
        Some(Ok(exact)) if shifted(exact.clone()).exact_text().len() <= MAX_EXACT_TEXT => {
            shifted(exact).exact_text()
        }
        Some(Ok(near) | Err(near)) => {
            // Enough digits to show the first two in which the value and the bound differ.
            let (value, size) = (shifted(near.clone()), bound.abs().max(near.abs()));
            let digits = 3 + decimal_digits(size.scale() - near.scale());
            format!(
                "about {}",
                value
                    .to_digits(digits.clamp(LEAST_DIGITS, MOST_DIGITS), Rational::nearest_integer)
                    .exact_text()
            )
        }
        None => {
            let State::Value(range) = place.state(value) else {
                return "a comparison fails".into();
            };
            format!("in {}", bound.enclosure() + if negated { -range } else { range })
        }
    };
    let expression = brief(&graph, expression, &model.variables);
    let not = if holds { "" } else { "not " };
    format!("{expression} is {amount}, which is {not}{symbol} {}", bound.exact_text())
}
