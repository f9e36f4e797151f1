//! The value of a constant expression, to many more digits than `f64` has.

use super::{Builder, Graph, Node, NodeId};
use crate::number::{
    Binary, Fixed, Function, Interval, LONG_PLACES, Rational, Scalar, Wide, meter,
};
use std::collections::BTreeMap;

/// A longer expression would take too long.
const MAX_NODES: usize = 2_000;
/// The same with the long places, and the work that each node of those counts for.
const MAX_LONG_NODES: usize = 64;
const LONG_NODE_WORK: u64 = 2_000;
/// That work in a builder's word operations.
const LONG_NODE_OPERATIONS: u64 = 1 << 15;

impl Builder {
    /// [`Graph::rounded`], where the longer digits count against the limit on long constants.
    pub(super) fn rounded(&mut self, root: NodeId) -> Option<Interval> {
        if self.graph.digits(root).is_none_or(|value| value.range().is_blurred()) {
            let nodes = self.graph.below(&[root]).len().min(MAX_LONG_NODES);
            self.admit(LONG_NODE_OPERATIONS * nodes as u64, || Rational::ONE);
            self.check().ok()?;
        }
        self.graph.rounded(root)
    }
}

impl Graph {
    /// The value of an expression without variables, if every step is surely defined.
    pub(crate) fn digits(&self, root: NodeId) -> Option<Wide> {
        self.digits_to(root, MAX_NODES)
    }

    /// The floats around that value, from more digits if the usual ones cancel too.
    pub(crate) fn rounded(&self, root: NodeId) -> Option<Interval> {
        let usual = self.digits(root).map(|value| value.range());
        if usual.is_some_and(|range| !range.is_blurred()) {
            return usual;
        }
        self.long_digits(root).map(|value| value.range()).or(usual)
    }

    /// The value to eight times the digits, which takes up to a millisecond for each node.
    pub(crate) fn long_digits(&self, root: NodeId) -> Option<Fixed<LONG_PLACES>> {
        meter::add(LONG_NODE_WORK * self.below(&[root]).len().min(MAX_LONG_NODES) as u64);
        self.digits_to(root, MAX_LONG_NODES)
    }

    fn digits_to<const PLACES: u64>(
        &self,
        root: NodeId,
        most_nodes: usize,
    ) -> Option<Fixed<PLACES>> {
        let mut values: BTreeMap<NodeId, Fixed<PLACES>> = BTreeMap::new();
        for id in Some(self.below(&[root])).filter(|nodes| nodes.len() <= most_nodes)? {
            let value = match self.node(id) {
                Node::Const(value) => Fixed::rational(self.constant(value)),
                Node::Pi => Fixed::pi(),
                Node::Sum(constant, terms) => (self.terms(terms).iter()).fold(
                    Fixed::rational(self.constant(constant)),
                    |sum, term| {
                        let coefficient = Fixed::rational(self.constant(term.coefficient));
                        sum.add(&coefficient.mul(&values[&term.node]))
                    },
                ),
                Node::Product(factors) => (self.factors(factors).iter())
                    .try_fold(Fixed::integer(1), |all, id| all.mul(&values[id]).bounded())?,
                Node::Div(a, b) => values[&a].div(&values[&b])?,
                Node::Powi(a, exponent) => values[&a].powi(exponent)?,
                Node::Unary(function, a) => values[&a].apply(function)?,
                Node::Binary(Binary::Hypot, a, b) => {
                    values[&a].powi(2)?.add(&values[&b].powi(2)?).sqrt()?
                }
                Node::Binary(Binary::Pow, a, b) => values[&a].ln()?.mul(&values[&b]).exp()?,
                Node::Binary(function @ (Binary::Min | Binary::Max), a, b) => {
                    values[&a].extremum(&values[&b], function == Binary::Max)
                }
                // Half the angle has the tangent y/(r + x), except on the negative axis.
                Node::Binary(Binary::Atan2, y, x) => {
                    let (y, x) = (&values[&y], &values[&x]);
                    let length = y.powi(2)?.add(&x.powi(2)?).sqrt()?;
                    y.div(&length.add(x))?.apply(Function::Atan)?.mul(&Fixed::integer(2))
                }
                _ => return None,
            };
            values.insert(id, value.bounded()?);
        }
        values.remove(&root)
    }
}
