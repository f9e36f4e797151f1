//! Compares like with like: f(a) ≥ f(b) from a ≥ b, where f has more steps than cases could cover.

use super::Prover;
use super::attempt::{Attempt, any, attempt, sufficient};
use crate::algebra::{Algebra, Term};
use crate::graph::{Graph, Node, NodeId};
use crate::number::{Binary, Function};
use crate::prove::rules::Unproved::DoesNotApply;
use crate::prove::rules::{self, Form, Proving, require};
use std::collections::HashMap;
use std::mem::{Discriminant, discriminant};

/// The most nodes and terms among which pairs are sought, and the latest facts that are looked at.
const MAX_NODES: usize = 512;
const MAX_TERMS: usize = 32;
const MAX_FACTS: usize = 4;

/// Takes a sum apart into pairs of like terms and a smooth rest, and a pair into its operands.
pub fn compare(prover: &mut Prover, &mut Attempt { goal, .. }: &mut Attempt) -> Proving {
    let groups = paired(prover, goal.value)?;
    let count = groups.iter().max().map_or(0, |last| last + 1);
    if count > 1 {
        let floors = vec![prover.algebra.integer(0); count];
        return sufficient(rules::sum(prover, goal, &groups, &floors));
    }
    attempt!(sufficient(rules::operands(prover, goal, &mut most_alike)));
    sufficient(rules::same_sign(prover, goal, Form::Peeled))
}

/// The same from the other side: a > b from f(a) > f(b).
pub fn converse(prover: &mut Prover, &mut Attempt { goal, .. }: &mut Attempt) -> Proving {
    let graph = prover.algebra.graph();
    require(!has(graph, goal.value, is_kink))?;
    let facts = goal.region.facts().iter().enumerate().rev().take(MAX_FACTS);
    let facts = Vec::from_iter(facts.filter(|(_, fact)| has(graph, fact.value, is_step)));
    any(facts, |(index, fact)| {
        paired(prover, fact.value)?;
        rules::contradiction(prover, goal, index)
    })
}

fn is_step(node: Node) -> bool {
    matches!(node, Node::Unary(function, _) if function.has_steps())
}

fn is_kink(node: Node) -> bool {
    is_step(node) || matches!(node, Node::Binary(Binary::Min | Binary::Max, ..))
}

fn has(graph: &Graph, root: NodeId, is_wanted: fn(Node) -> bool) -> bool {
    graph.below(&[root]).into_iter().any(|id| is_wanted(graph.node(id)))
}

/// A group for each varying term, if those with kinks come in pairs. The others share group 0, which
/// is the one that makes a sum strict.
fn paired(prover: &mut Prover, value: NodeId) -> Result<Vec<usize>, rules::Unproved> {
    require(has(prover.algebra.graph(), value, is_kink))?;
    let (_, terms) = prover.algebra.varying_terms(value);
    let (algebra, graph) = (&prover.algebra, prover.algebra.graph());
    let nodes = graph.below(&[value]).len();
    require(terms.len() <= MAX_TERMS && nodes <= MAX_NODES)?;
    prover.budget.burn(terms.len() * nodes)?;
    let mut single =
        Vec::from_iter((0..terms.len()).filter(|&at| has(graph, terms[at].1, is_kink)));
    let (mut groups, first_pair) = (vec![0; terms.len()], usize::from(single.len() < terms.len()));
    require(!single.is_empty())?;
    for group in first_pair..first_pair + single.len().div_ceil(2) {
        let first = single.remove(0);
        let is_twin = |&at: &usize| are_twins(graph, &terms[first], &terms[at]);
        let choices = Vec::from_iter(single.iter().copied().filter(is_twin));
        let nodes = Vec::from_iter(choices.iter().map(|&at| terms[at].1));
        let &second =
            choices.get(most_alike(algebra, terms[first].1, &nodes)).ok_or(DoesNotApply)?;
        single.retain(|&at| at != second);
        (groups[first], groups[second]) = (group, group);
    }
    Ok(groups)
}

fn are_twins(graph: &Graph, (plus, a): &Term, (minus, b): &Term) -> bool {
    let [a, b] = [a, b].map(|&id| graph.node(id));
    *plus == -minus && (operation(a) == operation(b) || is_step(a) && is_step(b))
}

/// A node without its operands.
type Operation = (Discriminant<Node>, Option<Function>, Option<Binary>);

fn operation(node: Node) -> Operation {
    match node {
        Node::Unary(function, _) => (discriminant(&node), Some(function), None),
        Node::Binary(function, ..) => (discriminant(&node), None, Some(function)),
        _ => (discriminant(&node), None, None),
    }
}

/// The choice that is the node itself, or else the first that differs from it in the fewest
/// operations and constants.
fn most_alike(algebra: &Algebra, node: NodeId, choices: &[NodeId]) -> usize {
    let graph = algebra.graph();
    let distance = |choice: NodeId| {
        let mut surplus = HashMap::<_, i64>::new();
        for (root, weight) in [(node, 1), (choice, -1)] {
            for node in graph.below(&[root]).into_iter().map(|id| graph.node(id)) {
                let mut count = |constant| {
                    *surplus.entry((operation(node), constant)).or_default() += weight;
                };
                match node {
                    Node::Const(value) => count(Some(value)),
                    Node::Sum(_, terms) => {
                        graph.terms(terms).iter().for_each(|term| count(Some(term.coefficient)));
                    }
                    _ => count(None),
                }
            }
        }
        (choice != node, surplus.into_values().map(i64::abs).sum::<i64>())
    };
    (0..choices.len()).min_by_key(|&at| distance(choices[at])).unwrap_or(0)
}
