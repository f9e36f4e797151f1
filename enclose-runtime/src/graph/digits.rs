//! The value of a constant expression, to many more digits than `f64` has.

use super::{Graph, Node, NodeId};
use crate::number::{Binary, Scalar, Wide};
use std::collections::BTreeMap;

/// A longer expression would take too long.
const MAX_NODES: usize = 2_000;

impl Graph {
    /// The value of an expression without variables, if every step is surely defined.
    pub(crate) fn digits(&self, root: NodeId) -> Option<Wide> {
        let mut values: BTreeMap<NodeId, Wide> = BTreeMap::new();
        for id in Some(self.below(&[root])).filter(|nodes| nodes.len() <= MAX_NODES)? {
            let value = match self.node(id) {
                Node::Const(value) => Wide::rational(self.constant(value)),
                Node::Pi => Wide::pi(),
                Node::Sum(constant, terms) => (self.terms(terms).iter()).fold(
                    Wide::rational(self.constant(constant)),
                    |sum, term| {
                        let coefficient = Wide::rational(self.constant(term.coefficient));
                        sum.add(&coefficient.mul(&values[&term.node]))
                    },
                ),
                Node::Product(factors) => (self.factors(factors).iter())
                    .try_fold(Wide::integer(1), |all, id| all.mul(&values[id]).bounded())?,
                Node::Div(a, b) => values[&a].div(&values[&b])?,
                Node::Powi(a, exponent) => values[&a].powi(exponent)?,
                Node::Unary(function, a) => values[&a].apply(function)?,
                Node::Binary(Binary::Hypot, a, b) => {
                    values[&a].powi(2)?.add(&values[&b].powi(2)?).sqrt()?
                }
                Node::Binary(Binary::Pow, a, b) => values[&a].ln()?.mul(&values[&b]).exp()?,
                _ => return None,
            };
            values.insert(id, value.bounded()?);
        }
        values.remove(&root)
    }
}
