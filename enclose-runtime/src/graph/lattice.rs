//! The values that expressions in whole variables can take.

use super::{Graph, Model, Node, NodeId, Span};
use crate::number::{Binary, Function, Rational};
use num_integer::Integer;

/// A higher power of any step but 1 is too long to be of use.
const MAX_EXPONENT: i32 = 64;
/// A limit stands one in this many parts of a step beyond the last value that it allows.
const CLEARANCE: i64 = 1024;

/// For each node, a step of which all its values are whole multiples, if one is known.
pub(crate) struct Lattice {
    steps: Vec<Option<Rational>>,
}

impl Lattice {
    pub fn of(model: &Model) -> Self {
        let mut lattice = Self { steps: Vec::with_capacity(model.graph.nodes().len()) };
        for &node in model.graph.nodes() {
            let step = match node {
                Node::Var(index) => model.variables[index as usize].whole.then_some(Rational::ONE),
                _ => lattice.step(&model.graph, node),
            };
            lattice.steps.push(step.filter(|step| step.to_small().is_some()));
        }
        lattice
    }

    fn at(&self, id: NodeId) -> Option<&Rational> {
        self.steps[id.0 as usize].as_ref()
    }

    /// Sums and choices have the common step of their parts, and products the product of them.
    fn step(&self, graph: &Graph, node: Node) -> Option<Rational> {
        match node {
            Node::Const(value) => Some(graph.constant(value).abs()),
            Node::Sum(constant, terms) => {
                common_step(graph.constant(constant), &self.step_of_terms(graph, terms)?)
            }
            Node::Product(factors) => {
                graph.factors(factors).iter().try_fold(Rational::ONE, |all, &factor| {
                    Some(&all * self.at(factor)?).filter(|all| all.to_small().is_some())
                })
            }
            Node::Powi(a, 0..) if self.at(a)?.is_one() => Some(Rational::ONE),
            Node::Powi(a, exponent @ 0..MAX_EXPONENT) => self.at(a)?.checked_pow(exponent),
            Node::Unary(Function::Floor | Function::Ceil, _) => Some(Rational::ONE),
            Node::Unary(Function::Abs, a) => self.at(a).cloned(),
            Node::Binary(Binary::Min | Binary::Max, a, b) | Node::If(_, a, b) => {
                common_step(self.at(a)?, self.at(b)?)
            }
            _ => None,
        }
    }

    fn step_of_terms(&self, graph: &Graph, terms: Span) -> Option<Rational> {
        graph.terms(terms).iter().try_fold(Rational::ZERO, |step, term| {
            let coefficient = graph.constant(term.coefficient);
            let own = if coefficient.is_zero() { coefficient } else { self.at(term.node)? };
            common_step(&step, &(coefficient * own))
        })
    }

    /// A node's values, if they lie on a grid.
    pub fn grid(&self, graph: &Graph, id: NodeId) -> Option<Grid> {
        let (offset, step) = match graph.node(id) {
            Node::Sum(constant, terms) => {
                (graph.constant(constant).clone(), self.step_of_terms(graph, terms)?)
            }
            _ => (Rational::ZERO, self.at(id)?.clone()),
        };
        Some(Grid { offset, per_step: step.recip()?, step })
    }

    /// A step of which 1 and all values of a node are whole multiples.
    pub fn part_of_one(&self, id: NodeId) -> Option<Rational> {
        common_step(self.at(id)?, &Rational::ONE)
    }

    /// Whether all values of a node are whole.
    pub fn is_whole(&self, id: NodeId) -> bool {
        self.at(id).is_some_and(Rational::is_integer)
    }
}

/// The greatest number of which both are whole multiples, if they are short.
fn common_step(a: &Rational, b: &Rational) -> Option<Rational> {
    let ((a, p), (b, q)) = (a.to_small()?, b.to_small()?);
    Rational::new(a.gcd(&b), (p / p.gcd(&q)).checked_mul(q)?)
}

/// An offset plus the whole multiples of a positive step.
pub(crate) struct Grid {
    offset: Rational,
    step: Rational,
    per_step: Rational,
}

impl Grid {
    /// The last value below zero, or at it unless `strict`.
    fn last_below_zero(&self, strict: bool) -> Rational {
        let place = &-&self.offset * &self.per_step;
        let steps = if strict { &place.ceil() - &Rational::ONE } else { place.floor() };
        &self.offset + &(&steps * &self.step)
    }

    /// A number that is no value. Just those lie below it that are below zero, or at it unless
    /// `strict`. It is halfway between two values.
    pub fn divide(&self, strict: bool) -> Rational {
        &self.last_below_zero(strict) + &(&self.step * &Rational::fraction(1, 2))
    }

    /// The same, but only as far from the values below it as rounding needs.
    pub fn limit(&self, strict: bool) -> Rational {
        &self.last_below_zero(strict) + &(&self.step * &Rational::fraction(1, CLEARANCE))
    }
}
