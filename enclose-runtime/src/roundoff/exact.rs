//! The attribute's expressions in rational arithmetic: claims at one input, and ends of ranges.

use super::claim::{Names, Translator};
use super::{Format, Id, Program};
use crate::graph::{Graph, Node, NodeId};
use crate::number::{Binary, Interval, Rational};

/// The value of an expression, given those of its names. `None` if that is undefined, may be
/// irrational or is very long. A condition is 1 or 0.
fn evaluate(
    graph: &Graph,
    root: NodeId,
    names: &Names,
    float: &dyn Fn(Id) -> Option<f64>,
) -> Option<Rational> {
    let mut values: Vec<Option<Rational>> = vec![None; root.0 as usize + 1];
    for id in graph.below(&[root]) {
        let value = match graph.node(id) {
            name @ (Node::Var(_) | Node::Param(_)) => {
                let meaning = names.iter().find(|(known, _)| *known == name);
                meaning.and_then(|&(_, id)| Rational::from_f64(float(id)?))
            }
            node => operation(graph, node, &values),
        };
        values[id.0 as usize] = value.filter(|value| value.bits() <= Rational::MAX_BITS);
    }
    values.pop()?
}

fn operation(graph: &Graph, node: Node, values: &[Option<Rational>]) -> Option<Rational> {
    let of = |id: NodeId| values[id.0 as usize].as_ref();
    let truth = |holds: bool| Rational::from(i64::from(holds));
    Some(match node {
        Node::Const(value) => graph.constant(value).clone(),
        Node::Sum(constant, terms) => {
            graph.terms(terms).iter().try_fold(graph.constant(constant).clone(), |sum, term| {
                Some(&sum + &(graph.constant(term.coefficient) * of(term.node)?))
            })?
        }
        Node::Product(factors) => {
            graph.factors(factors).iter().try_fold(Rational::ONE, |a, &b| Some(&a * of(b)?))?
        }
        Node::Div(a, b) => of(a)? * &of(b)?.recip()?,
        Node::Powi(a, n) if n > 0 || !of(a)?.is_zero() => of(a)?.checked_pow(n)?,
        Node::Unary(function, a) => function.exact(of(a)?)?,
        Node::Binary(Binary::Min, a, b) => of(a)?.min(of(b)?).clone(),
        Node::Binary(Binary::Max, a, b) => of(a)?.max(of(b)?).clone(),
        Node::Compare(relation, a) => truth(relation.holds(of(a)?.signum())),
        Node::Not(a) => truth(of(a)?.is_zero()),
        Node::And(a, b) => of(if of(a)?.is_zero() { a } else { b })?.clone(),
        Node::Or(a, b) => of(if of(a)?.is_zero() { b } else { a })?.clone(),
        Node::If(condition, a, b) => of(if of(condition)?.is_zero() { b } else { a })?.clone(),
        _ => return None,
    })
}

/// Whether a condition holds, if the floats that are known decide that.
pub fn holds_exactly(
    graph: &Graph,
    root: NodeId,
    names: &Names,
    float: &dyn Fn(Id) -> Option<f64>,
) -> Option<bool> {
    evaluate(graph, root, names, float).map(|truth| !truth.is_zero())
}

/// The outermost float of a range with this end, or one beyond it if the end cannot be told from
/// a float. The names must be constants of `program`. `None` if the end is undefined.
pub fn range_end(
    graph: &Graph,
    (end, upper): (NodeId, bool),
    names: &Names,
    program: &mut Program,
    format: Format,
) -> Option<f64> {
    let (lo, hi) = match evaluate(graph, end, names, &|id| program.value(id)) {
        Some(exact) => (exact.enclosure().hi(), exact.enclosure().lo()),
        None => {
            let around: Interval = Translator::constant(graph, end, names, program)?;
            if is_multiple_of_pi(graph, end) {
                (around.lo().next_up(), around.hi().next_down())
            } else {
                (around.lo(), around.hi())
            }
        }
    };
    Some(if upper { format.floor(hi) } else { format.ceil(lo) })
}

/// Such a number is irrational, so it is neither end of its enclosure.
fn is_multiple_of_pi(graph: &Graph, id: NodeId) -> bool {
    match graph.node(id) {
        Node::Sum(_, terms) => matches!(graph.terms(terms), [term]
            if graph.node(term.node) == Node::Pi && !graph.constant(term.coefficient).is_zero()),
        node => node == Node::Pi,
    }
}
