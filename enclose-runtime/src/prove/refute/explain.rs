//! Puts a counterexample into words.

use super::{Failure, Refutation, Refuter};
use crate::algebra::Number;
use crate::eval::point::{Evaluation, State};
use crate::graph::{Builder, Graph, Node, NodeId, Relation, brief};
use crate::number::{Interval, Rational, decimal_digits};
use crate::prove::verdict::Coordinate;

/// The most comparisons to show.
const MAX_COMPARISONS: usize = 4;

/// `value` as `±(expression - bound)`, the way it was most likely written.
pub struct Shown {
    pub graph: Graph,
    pub expression: NodeId,
    pub bound: Rational,
    pub negated: bool,
}

pub fn show(graph: &Graph, value: NodeId) -> Shown {
    let (mut constant, mut terms) = (Rational::ZERO, vec![(Rational::ONE, value)]);
    if let Node::Sum(first, rest) = graph.node(value) {
        let rest =
            graph.terms(rest).iter().map(|t| (graph.constant(t.coefficient).clone(), t.node));
        (constant, terms) =
            (graph.constant(first).clone(), rest.filter(|t| !t.0.is_zero()).collect());
    }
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

fn span_text(lo: &Rational, hi: &Rational) -> String {
    format!("{}..{}", lo.exact_text(), hi.exact_text())
}

impl Refuter<'_> {
    /// `segment` replaces one coordinate by the ends of a bracket.
    pub(super) fn describe(
        &self,
        place: &mut Evaluation,
        failure: Failure,
        segment: Option<(usize, [Rational; 2])>,
    ) -> Refutation {
        let variables = &self.model.variables;
        let mut reason = match failure {
            Failure::Undefined(cause) => {
                format!("{} is undefined", brief(self.graph, cause, variables))
            }
            Failure::False(condition) => self.why_false(place, condition),
        };
        let (mut coordinates, mut symbolic) = (Vec::new(), Vec::new());
        for (index, (variable, number)) in variables.iter().zip(place.coordinates).enumerate() {
            let name = variable.name.to_string();
            let (exact, approximate) = match (&segment, number) {
                (Some((axis, [lo, hi])), _) if *axis == index => {
                    (span_text(lo, hi), lo.midpoint(hi).approximate())
                }
                (_, Number::Plain(value)) => (value.exact_text(), value.approximate()),
                _ => {
                    let mut build = Builder::new();
                    let node = number
                        .node(&mut build, |b, id| b.import(self.graph, &[id], |_, _| None)[0]);
                    symbolic.push(format!("{name} = {}", build.graph().show(node, &[])));
                    let range = number.enclosure();
                    let [lo, hi] = [range.lo(), range.hi()].map(Rational::from_f64);
                    let text = lo.zip(hi).map(|(lo, hi)| {
                        span_text(
                            &lo.to_digits(15, Rational::floor),
                            &hi.to_digits(15, Rational::ceil),
                        )
                    });
                    (
                        text.unwrap_or_else(|| format!("{:e}..{:e}", range.lo(), range.hi())),
                        range.mid(),
                    )
                }
            };
            coordinates.push(Coordinate { name, exact, approximate });
        }
        if !symbolic.is_empty() {
            reason += &format!(", at exactly {}", symbolic.join(", "));
        }
        Refutation { coordinates, reason }
    }

    /// The comparisons that make a condition false.
    fn why_false(&self, place: &mut Evaluation, condition: NodeId) -> String {
        let (mut pending, mut reasons) = (vec![condition], Vec::new());
        while let Some(id) = pending.pop().filter(|_| reasons.len() < MAX_COMPARISONS) {
            match self.graph.node(id) {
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
                    reasons.push(self.comparison(
                        place,
                        relation,
                        value,
                        place.truth(id) == Some(true),
                    ));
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
        &self,
        place: &mut Evaluation,
        relation: Relation,
        value: NodeId,
        holds: bool,
    ) -> String {
        let Shown { graph, expression, bound, negated } = show(self.graph, value);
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
                if range.width() < 1e-8 * range.mig() && !is_rational(self.graph, value) =>
            {
                middle(range)
            }
            _ => place.value(value).map(|(value, _)| value),
        };
        let amount = match found {
            Some(Ok(exact)) if shifted(exact.clone()).exact_text().len() <= 20 => {
                shifted(exact).exact_text()
            }
            Some(Ok(near) | Err(near)) => {
                // Enough digits to show the first two in which the value and the bound differ.
                let (value, size) = (shifted(near.clone()), bound.abs().max(near.abs()));
                let digits = 3 + decimal_digits(size.scale() - near.scale());
                format!(
                    "about {}",
                    value.to_digits(digits.clamp(6, 70), Rational::nearest_integer).exact_text()
                )
            }
            None => {
                let State::Value(range) = place.state(value) else {
                    return "a comparison fails".into();
                };
                format!("in {}", bound.enclosure() + if negated { -range } else { range })
            }
        };
        let expression = brief(&graph, expression, &self.model.variables);
        let not = if holds { "" } else { "not " };
        format!("{expression} is {amount}, which is {not}{symbol} {}", bound.exact_text())
    }
}

/// Whether a node has no function that would take long to evaluate to many digits.
fn is_rational(graph: &Graph, node: NodeId) -> bool {
    crate::search::exact::irrational_part(graph, &[node]).is_none()
}
