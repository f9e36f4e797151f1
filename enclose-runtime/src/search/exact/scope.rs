//! Which models a search in rationals covers.

use crate::budget::Options;
use crate::error::Error;
use crate::graph::{Graph, Model, Node, NodeId, brief};
use crate::number::{Binary, Function};

/// A node below `roots` whose value need not be rational at a rational point.
pub(crate) fn irrational_part(graph: &Graph, roots: &[NodeId]) -> Option<NodeId> {
    use Function::{Abs, Ceil, Floor, Recip, Sqrt};
    let nodes = graph.below(roots);
    // A square root times zero only marks a domain, as in `clamp` with bounds that vary.
    let mut counts = vec![false; nodes.last().map_or(0, |last| last.0 as usize + 1)];
    roots.iter().for_each(|root| counts[root.0 as usize] = true);
    for &id in &nodes {
        match graph.node(id) {
            Node::Sum(_, terms) => graph.terms(terms).iter().for_each(|term| {
                counts[term.node.0 as usize] |= !graph.constant(term.coefficient).is_zero();
            }),
            _ => graph.for_each_operand(id, |operand| counts[operand.0 as usize] = true),
        }
    }
    nodes.into_iter().find(|&id| match graph.node(id) {
        Node::Unary(Sqrt, _) => counts[id.0 as usize],
        Node::Unary(function, _) => !matches!(function, Abs | Floor | Ceil | Recip),
        Node::Binary(function, ..) => !matches!(function, Binary::Min | Binary::Max),
        node => node == Node::Pi,
    })
}

/// Fails unless a search in rationals covers the model, with `values` as its outputs.
pub(crate) fn check(model: &Model, values: &[NodeId], options: &Options) -> Result<(), Error> {
    let (graph, names) = (&model.graph, &model.variables);
    let what = if options.exact { "exact mode" } else { "the Bernstein method" };
    let mut roots = values.to_vec();
    roots.extend(model.constraints.iter().map(|constraint| constraint.value));
    if let Some(part) = irrational_part(graph, &roots) {
        let part = brief(graph, part, names);
        return Err(Error::new(format!(
            "{what} needs an expression that stays rational, but {part} leaves the rationals"
        )));
    }
    for (variable, (lo, hi)) in names.iter().zip(model.ends()) {
        let ends = [variable.lo, variable.hi].map(|end| graph.as_constant(end?));
        let flaw = match ends {
            [Some(_), Some(_)] => continue,
            _ if !(lo.is_bounded() && hi.is_bounded())
                || variable.lo.zip(variable.hi).is_none() =>
            {
                "a bounded range"
            }
            _ if options.exact => "a range with rational ends",
            _ => continue,
        };
        return Err(Error::new(format!("{what} needs {flaw} for `{}`", variable.name)));
    }
    Ok(())
}
