//! Where operations are defined and comparisons are true, as signs of expressions.

use super::Algebra;
use crate::graph::{Node, NodeId, Relation};
use crate::number::{Binary, Function};

/// `value` is defined and at least zero, or above zero when strict.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fact {
    pub value: NodeId,
    pub strict: bool,
}

impl Fact {
    pub fn weak(value: NodeId) -> Self {
        Self { value, strict: false }
    }

    pub fn strict(value: NodeId) -> Self {
        Self { value, strict: true }
    }
}

/// A comparison with zero.
#[derive(Clone, Copy)]
pub enum Literal {
    Sign(Fact),
    Zero(NodeId),
}

impl Algebra {
    /// The fact that holds wherever this one's value is defined and has the wrong sign.
    pub fn opposite(&mut self, fact: Fact) -> Fact {
        Fact { value: self.build.neg(fact.value), strict: !fact.strict }
    }

    /// Facts that together say what a literal does.
    pub fn facts(&mut self, literal: Literal) -> Vec<Fact> {
        match literal {
            Literal::Sign(fact) => vec![fact],
            Literal::Zero(value) => vec![Fact::weak(value), Fact::weak(self.build.neg(value))],
        }
    }

    /// The ways in which `a` stands in a relation to zero, or does not.
    pub fn comparison(&mut self, relation: Relation, a: NodeId, truth: bool) -> Vec<Literal> {
        let above = Fact { value: a, strict: relation != Relation::Less };
        match (relation, truth) {
            (Relation::Equal, true) => vec![Literal::Zero(a)],
            (Relation::Equal, false) => {
                [above, Fact::strict(self.build.neg(a))].map(Literal::Sign).into()
            }
            (_, true) => vec![Literal::Sign(self.opposite(above))],
            (_, false) => vec![Literal::Sign(above)],
        }
    }

    /// The ways in which a node's operands lie outside its domain, each a conjunction.
    pub fn outside_domain(&mut self, id: NodeId) -> Vec<Vec<Literal>> {
        use Function::{Cos, Floor, Recip, Tan};
        use Literal::{Sign, Zero};
        match self.graph().node(id) {
            Node::Div(_, a) | Node::Powi(a, ..0) | Node::Unary(Recip, a) => vec![vec![Zero(a)]],
            Node::Unary(Tan, a) => vec![vec![Zero(self.build.unary(Cos, a))]],
            Node::Unary(function, a) => (function.edges())
                .map(|(edge, inward, strict)| {
                    vec![Sign(Fact { value: self.affine(edge * inward, -inward, a), strict })]
                })
                .collect(),
            Node::Binary(Binary::Atan2, y, x) => {
                let [y, x] = [y, x].map(|a| self.build.powi(a, 2));
                let sum = self.build.add(y, x);
                vec![vec![Sign(Fact::weak(self.build.neg(sum)))]]
            }
            Node::Binary(Binary::Pow, a, b) => {
                let [a_below, b_below] = [a, b].map(|x| Sign(Fact::strict(self.build.neg(x))));
                let floor = self.build.unary(Floor, b);
                let fractional = Sign(Fact::strict(self.build.sub(b, floor)));
                vec![vec![fractional, a_below], vec![b_below, Zero(a)]]
            }
            _ => Vec::new(),
        }
    }
}
