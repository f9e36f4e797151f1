//! The floats at the ends of an attribute's ranges.

use super::claim::Names;
use super::dag::Program;
use crate::graph::{Builder, Graph, Node, NodeId};
use crate::number::Rational;
use crate::roundoff::model::Format;

/// The outermost float of a range with this end, or one beyond it if the end cannot be told from
/// a float. The names must be constants of `program`. `None` if the end is undefined.
pub fn range_end(
    graph: &Graph,
    (end, upper): (NodeId, bool),
    names: &Names,
    program: &Program,
    format: Format,
) -> Option<f64> {
    let (graph, end) = with_constants(graph, end, names, program)?;
    let value = Some(graph.intervals(&[])[end.0 as usize]).filter(|value| value.defined)?;
    let (lo, hi) = (value.range.lo(), value.range.hi());
    let (lo, hi) = match graph.as_constant(end) {
        Some(_) => (hi, lo),
        None if is_multiple_of_pi(&graph, end) => (lo.next_up(), hi.next_down()),
        None => (lo, hi),
    };
    Some(if upper { format.floor(hi) } else { format.ceil(lo) })
}

/// An upper or a lower bound on an end: itself if it is rational, and otherwise as near as 256 binary
/// places and the floats can tell. `None` likewise.
pub fn end_bound(
    graph: &Graph,
    (end, upper): (NodeId, bool),
    names: &Names,
    program: &Program,
) -> Option<Rational> {
    let (graph, end) = with_constants(graph, end, names, program)?;
    if let Some(exact) = graph.as_constant(end) {
        return Some(exact.clone());
    }
    let value = Some(graph.intervals(&[])[end.0 as usize]).filter(|value| value.defined)?;
    let coarse = if upper { value.range.hi() } else { value.range.lo() };
    let coarse = Rational::from_f64(coarse.clamp(f64::MIN, f64::MAX))?;
    let fine = graph.digits(end).map(|digits| digits.end(upper));
    Some(fine.filter(|fine| (*fine < coarse) == upper).unwrap_or(coarse))
}

/// An expression with the values of its names in their places.
fn with_constants(
    graph: &Graph,
    root: NodeId,
    names: &Names,
    program: &Program,
) -> Option<(Graph, NodeId)> {
    let mut build = Builder::new();
    let root = build.import(graph, &[root], |build, id| {
        let &(_, meaning) = names.iter().find(|(name, _)| *name == graph.node(id))?;
        Some(build.constant(program.rational(meaning)?))
    })[0];
    Some((build.finish().ok()?, root))
}

/// Such a number is irrational, so it is neither end of its enclosure.
fn is_multiple_of_pi(graph: &Graph, id: NodeId) -> bool {
    match graph.node(id) {
        Node::Sum(_, terms) => matches!(graph.terms(terms), [term]
            if graph.node(term.node) == Node::Pi && !graph.constant(term.coefficient).is_zero()),
        node => node == Node::Pi,
    }
}
