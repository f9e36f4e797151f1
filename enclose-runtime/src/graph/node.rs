//! The graph's storage and its read-only view.

use crate::number::{Binary, Function, Rational};
use std::collections::{BTreeSet, BinaryHeap};

/// A node's place in its graph. Operands always come before the nodes that use them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub u32);

/// An exact constant's place in its graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ConstId(pub u32);

/// A run of terms or factors: its start and its length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span(pub u32, pub u32);

/// One summand, `coefficient * node`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    /// Zero only to keep the undefined points of a node that has cancelled.
    pub coefficient: ConstId,
    /// What the coefficient multiplies.
    pub node: NodeId,
}

/// How a value compares with zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    /// `value < 0`
    Less,
    /// `value <= 0`
    LessEqual,
    /// `value == 0`
    Equal,
}

impl Relation {
    /// Whether a value of this sign stands in the relation to zero.
    pub(crate) fn holds(self, sign: i32) -> bool {
        match self {
            Self::Less => sign < 0,
            Self::LessEqual => sign <= 0,
            Self::Equal => sign == 0,
        }
    }
}

/// One operation. It is undefined wherever an operand that it evaluates is undefined.
///
/// A condition is a node whose value is 1 for true and 0 for false.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// An exact constant.
    Const(ConstId),
    /// The number π.
    Pi,
    /// A variable of the model.
    Var(u32),
    /// A value from the surrounding Rust code. Binding replaces it before any evaluation.
    Param(u32),
    /// A constant plus terms, which are distinct and sorted by node.
    Sum(ConstId, Span),
    /// Two or more distinct factors, sorted by node.
    Product(Span),
    /// A quotient.
    Div(NodeId, NodeId),
    /// A whole power other than 0 and 1.
    Powi(NodeId, i32),
    /// A function of one argument.
    Unary(Function, NodeId),
    /// A function of two arguments.
    Binary(Binary, NodeId, NodeId),
    /// The condition that a value stands in this relation to zero.
    Compare(Relation, NodeId),
    /// The opposite of a condition.
    Not(NodeId),
    /// Evaluates the second condition only where the first is true.
    And(NodeId, NodeId),
    /// Evaluates the second condition only where the first is false.
    Or(NodeId, NodeId),
    /// A condition and two branches. Only the chosen branch is evaluated.
    If(NodeId, NodeId, NodeId),
}

/// Expressions that share their common parts. It may hold nodes that no output uses.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub(super) nodes: Vec<Node>,
    pub(super) terms: Vec<Term>,
    pub(super) factors: Vec<NodeId>,
    pub(super) constants: Vec<Rational>,
}

impl Graph {
    /// Every node, operands first.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The node at `id`.
    pub fn node(&self, id: NodeId) -> Node {
        self.nodes[id.0 as usize]
    }

    /// The constant at `id`.
    pub fn constant(&self, id: ConstId) -> &Rational {
        &self.constants[id.0 as usize]
    }

    /// The terms of a [`Node::Sum`].
    pub fn terms(&self, Span(start, length): Span) -> &[Term] {
        &self.terms[start as usize..][..length as usize]
    }

    /// The factors of a [`Node::Product`].
    pub fn factors(&self, Span(start, length): Span) -> &[NodeId] {
        &self.factors[start as usize..][..length as usize]
    }

    /// The nodes, terms and factors stored.
    pub(crate) fn size(&self) -> usize {
        self.nodes.len() + self.terms.len() + self.factors.len()
    }

    /// `roots` and all that they use, operands first.
    pub(crate) fn below(&self, roots: &[NodeId]) -> Vec<NodeId> {
        // Operands come before their users, so the copies of a node leave the heap together.
        let (mut pending, mut found) = (BinaryHeap::from(roots.to_vec()), Vec::new());
        while let Some(id) = pending.pop() {
            if found.last() != Some(&id) {
                found.push(id);
                self.for_each_operand(id, |operand| pending.push(operand));
            }
        }
        found.reverse();
        found
    }

    /// The variables that `roots` use, in ascending order.
    pub(crate) fn variables(&self, roots: &[NodeId]) -> Vec<usize> {
        let nodes = self.below(roots).into_iter().map(|id| self.node(id));
        let index = |node| if let Node::Var(index) = node { Some(index as usize) } else { None };
        let mut variables: Vec<_> = nodes.filter_map(index).collect();
        variables.sort_unstable();
        variables
    }

    /// The constant and the terms of a sum as it is stored, or any other node as one term.
    pub(crate) fn summands(&self, id: NodeId) -> (Rational, Vec<(Rational, NodeId)>) {
        let Node::Sum(constant, terms) = self.node(id) else {
            return (Rational::ZERO, vec![(Rational::ONE, id)]);
        };
        let term = |term: &Term| (self.constant(term.coefficient).clone(), term.node);
        (self.constant(constant).clone(), self.terms(terms).iter().map(term).collect())
    }

    /// The operands of the outermost `&&`s, from left to right.
    pub fn conjuncts(&self, condition: NodeId) -> Vec<NodeId> {
        let (mut pending, mut found, mut seen) = (vec![condition], Vec::new(), BTreeSet::new());
        while let Some(id) = pending.pop() {
            match self.node(id) {
                _ if !seen.insert(id) => {}
                Node::And(a, b) => pending.extend([b, a]),
                _ => found.push(id),
            }
        }
        found
    }

    /// Calls `visit` with each operand of a node, in order.
    pub fn for_each_operand(&self, id: NodeId, mut visit: impl FnMut(NodeId)) {
        match self.node(id) {
            Node::Const(_) | Node::Pi | Node::Var(_) | Node::Param(_) => {}
            Node::Sum(_, terms) => self.terms(terms).iter().for_each(|term| visit(term.node)),
            Node::Product(factors) => self.factors(factors).iter().copied().for_each(visit),
            Node::Powi(a, _) | Node::Unary(_, a) | Node::Compare(_, a) | Node::Not(a) => visit(a),
            Node::Div(a, b) | Node::Binary(_, a, b) | Node::And(a, b) | Node::Or(a, b) => {
                [a, b].into_iter().for_each(visit);
            }
            Node::If(condition, a, b) => [condition, a, b].into_iter().for_each(visit),
        }
    }

    /// Calls `visit` with each operand that is evaluated wherever the node is.
    pub(crate) fn for_each_eager_operand(&self, id: NodeId, mut visit: impl FnMut(NodeId)) {
        match self.node(id) {
            Node::If(first, ..) | Node::And(first, _) | Node::Or(first, _) => visit(first),
            _ => self.for_each_operand(id, visit),
        }
    }
}
