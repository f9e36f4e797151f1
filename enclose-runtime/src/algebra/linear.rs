//! Expressions as exact linear combinations of their other nodes.

use crate::graph::{Builder, Graph, Node, NodeId};
use crate::number::Rational;
use std::collections::BTreeMap;

/// An inner sum is spelled out only under a factor of at most this many bits.
const MAX_FACTOR_BITS: u64 = 1024;
/// The most terms of inner sums that one form spells out.
const MAX_INNER_TERMS: usize = 1024;

/// A constant plus multiples of nodes. It is defined exactly where all of its nodes are, so a term
/// with the coefficient zero still counts.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Linear {
    pub constant: Rational,
    /// Sorted by node.
    pub terms: Vec<(Rational, NodeId)>,
}

impl Linear {
    pub fn of(graph: &Graph, id: NodeId) -> Self {
        let mut form = Self { constant: Rational::ZERO, terms: Vec::new() };
        let (mut pending, mut room) = (BTreeMap::from([(id, Rational::ONE)]), MAX_INNER_TERMS);
        // Operands come before their users, so a node has its whole factor when it is taken.
        while let Some((next, factor)) = pending.pop_last() {
            // The outermost sum is free, also under a sign or a factor.
            let is_outermost =
                pending.is_empty() && form.terms.is_empty() && room == MAX_INNER_TERMS;
            match graph.node(next) {
                Node::Const(value) => form.shift(&factor, graph.constant(value)),
                Node::Sum(value, span)
                    if (is_outermost || span.1 as usize <= room)
                        && factor.bits() <= MAX_FACTOR_BITS =>
                {
                    room -= if is_outermost { usize::from(span.1 > 1) } else { span.1 as usize };
                    form.shift(&factor, graph.constant(value));
                    for term in graph.terms(span) {
                        let sum = pending.entry(term.node).or_insert(Rational::ZERO);
                        *sum = &*sum + &(&factor * graph.constant(term.coefficient));
                    }
                }
                _ => form.terms.push((factor, next)),
            }
        }
        form.terms.reverse();
        form
    }

    fn shift(&mut self, factor: &Rational, value: &Rational) {
        self.constant = &self.constant + &(factor * value);
    }

    /// The first coefficient that is not zero, and the form divided by it.
    pub fn normalised(&self) -> Option<(Rational, Self)> {
        let (lead, _) = self.terms.iter().find(|term| !term.0.is_zero())?;
        let factor = lead.recip()?;
        let terms = self.terms.iter().map(|(c, node)| (c * &factor, *node)).collect();
        Some((lead.clone(), Self { constant: &self.constant * &factor, terms }))
    }

    /// What the term at `index` equals where the form is zero, unless its coefficient is zero.
    pub fn solved_for(&self, index: usize, build: &mut Builder) -> Option<NodeId> {
        let factor = -self.terms[index].0.recip()?;
        let mut others = self.terms.clone();
        others.remove(index);
        let rest = build.sum(self.constant.clone(), &others);
        Some(build.scale(factor, rest))
    }

    /// The terms, by index, that are a variable which occurs in no other term. Where the form is
    /// zero, each of those variables is a function of the rest.
    pub fn isolated(&self, graph: &Graph) -> Vec<(usize, u32)> {
        let nodes = self.terms.iter().map(|term| term.1);
        let others = nodes.filter(|&id| !matches!(graph.node(id), Node::Var(_)));
        let inside = graph.below(&Vec::from_iter(others));
        let isolated = |(index, (c, id)): (usize, &(Rational, NodeId))| match graph.node(*id) {
            Node::Var(x) if !c.is_zero() && inside.binary_search(id).is_err() => Some((index, x)),
            _ => None,
        };
        self.terms.iter().enumerate().filter_map(isolated).collect()
    }
}
