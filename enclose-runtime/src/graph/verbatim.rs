//! Nodes outside the normal form, whose intervals are those of another program's arithmetic.

use super::{Builder, Node, NodeId, Span, Term};
use crate::number::{Rational, narrow};

impl Builder {
    /// A sum in which nothing merges or cancels.
    pub(crate) fn verbatim_sum(&mut self, terms: &[(i64, NodeId)]) -> NodeId {
        let span = Span(narrow(self.graph.terms.len()), narrow(terms.len()));
        for &(coefficient, node) in terms {
            let coefficient = self.intern_constant(coefficient.into());
            self.graph.terms.push(Term { coefficient, node });
        }
        let zero = self.intern_constant(Rational::ZERO);
        self.intern(Node::Sum(zero, span))
    }

    pub(crate) fn verbatim_product(&mut self, a: NodeId, b: NodeId) -> NodeId {
        let span = Span(narrow(self.graph.factors.len()), 2);
        self.graph.factors.extend([a, b]);
        self.intern(Node::Product(span))
    }

    /// Any node but a sum or a product, as it is.
    pub(crate) fn verbatim(&mut self, node: Node) -> NodeId {
        self.intern(node)
    }
}
