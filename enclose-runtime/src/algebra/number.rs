//! Exact coordinates: fractions, and the plainest irrational numbers.

use crate::graph::{Builder, Graph, NodeId};
use crate::number::{Function, Interval, Rational};

/// A real number that is known exactly.
#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Plain(Rational),
    /// This multiple of π.
    Pi(Rational),
    /// The square root of the magnitude, with the same sign.
    Root(Rational),
    Exp(Rational),
    /// The logarithm of a positive number.
    Ln(Rational),
    /// A constant expression, and its enclosure.
    Node(NodeId, Interval),
}

impl Number {
    pub fn enclosure(&self) -> Interval {
        match self {
            Self::Plain(q) => q.enclosure(),
            Self::Pi(q) => q.enclosure() * Interval::PI,
            Self::Root(q) => q.abs().enclosure().sqrt() * f64::from(q.signum()),
            Self::Exp(q) => q.enclosure().exp(),
            Self::Ln(q) => q.enclosure().ln(),
            Self::Node(_, enclosure) => *enclosure,
        }
    }

    pub fn approximate(&self) -> f64 {
        if let Self::Plain(value) = self { value.approximate() } else { self.enclosure().mid() }
    }

    /// The number as a node of another graph than `graph`, which a [`Number::Node`] is from.
    pub fn import(&self, build: &mut Builder, graph: &Graph) -> NodeId {
        match self {
            Self::Node(id, _) => build.import(graph, &[*id], |_, _| None)[0],
            _ => self.node(build),
        }
    }

    /// The number as a node of the graph that a [`Number::Node`] is from.
    pub fn node(&self, build: &mut Builder) -> NodeId {
        let mut call = |function, q: &Rational| {
            let argument = build.constant(q.clone());
            build.unary(function, argument)
        };
        let (factor, node) = match self {
            Self::Plain(q) => return build.constant(q.clone()),
            Self::Exp(q) => return call(Function::Exp, q),
            Self::Ln(q) => return call(Function::Ln, q),
            Self::Node(id, _) => return *id,
            Self::Root(q) => (i64::from(q.signum()).into(), call(Function::Sqrt, &q.abs())),
            Self::Pi(q) => (q.clone(), build.pi()),
        };
        build.sum(Rational::ZERO, &[(factor, node)])
    }
}
