//! The series of each node of an expression, from those of its operands.

use super::series::{Arithmetic, Series};
use crate::algebra::Identities;
use crate::algebra::poly::Poly;
use crate::graph::{Node, NodeId};
use crate::number::{Binary, Function, Rational};
use std::collections::BTreeMap;

/// The series of the nodes so far. Each is evaluated wherever the root is, so it is defined there.
pub struct Expansion<'a> {
    pub arithmetic: Arithmetic<'a>,
    pub variable: usize,
    pub known: BTreeMap<NodeId, Series>,
}

impl Expansion<'_> {
    /// Expands a node, and before that all which it needs.
    pub fn run(&mut self, root: NodeId) -> Option<Series> {
        let mut pending = vec![root];
        while let Some(id) = pending.pop() {
            if self.known.contains_key(&id) {
                continue;
            }
            let size = self.arithmetic.algebra.graph().below(&[id]).len();
            self.arithmetic.budget.burn(size).ok()?;
            let mut missing = self.operands(id);
            missing.retain(|operand| !self.known.contains_key(operand));
            if missing.is_empty() {
                let series = self.expand(id).filter(Series::is_short)?;
                self.known.insert(id, series);
            } else {
                pending.push(id);
                pending.extend(missing);
            }
        }
        self.of(root)
    }

    fn of(&self, id: NodeId) -> Option<Series> {
        self.known.get(&id).cloned()
    }

    /// The nodes whose series give that of this one.
    fn operands(&mut self, id: NodeId) -> Vec<NodeId> {
        let (algebra, mut operands) = (&mut *self.arithmetic.algebra, Vec::new());
        match algebra.graph().node(id) {
            _ if !algebra.uses(id, self.variable) => {}
            Node::Sum(..) => operands.extend(algebra.terms(id).1.iter().map(|term| term.1)),
            node if let Some(simpler) = algebra.definition(node) => operands.push(simpler),
            _ => algebra.graph().for_each_eager_operand(id, |operand| operands.push(operand)),
        }
        operands
    }

    fn expand(&mut self, id: NodeId) -> Option<Series> {
        let algebra = &mut *self.arithmetic.algebra;
        if !algebra.uses(id, self.variable) {
            let value = algebra.expand(id, Identities::All).unwrap_or(Poly::atom(id).into());
            return self.arithmetic.constant(value);
        }
        let node = algebra.graph().node(id);
        if let Some(simpler) = algebra.definition(node) {
            return self.of(simpler);
        }
        if let Some(factors) = algebra.factors(id) {
            let one = self.arithmetic.rational(Rational::ONE)?;
            return factors.into_iter().try_fold(one, |product, (base, exponent)| {
                let base = self.of(base)?;
                let power = self.arithmetic.pow(&base, &i64::from(exponent).into())?;
                self.arithmetic.mul(&product, &power)
            });
        }
        match node {
            Node::Sum(..) => {
                let (constant, terms) = algebra.terms(id);
                let mut parts = vec![(Rational::ONE, self.arithmetic.rational(constant)?)];
                for (factor, node) in terms {
                    parts.push((factor, self.of(node)?));
                }
                self.arithmetic.sum(&Vec::from_iter(parts.iter().map(|(k, a)| (k.clone(), a))))
            }
            Node::Unary(function, a) => self.unary(function, a),
            Node::Binary(Binary::Pow, a, b) => {
                let exponent = algebra.graph().as_constant(b).cloned();
                let base = self.of(a)?;
                match exponent {
                    Some(exponent) => self.arithmetic.pow(&base, &exponent),
                    None if self.arithmetic.bound(&base).1.lo() > 0.0 => {
                        let (ln, exponent) = (self.arithmetic.ln(&base)?, self.of(b)?);
                        let product = self.arithmetic.mul(&ln, &exponent)?;
                        self.arithmetic.exp(&product)
                    }
                    None => None,
                }
            }
            _ => None,
        }
    }

    fn unary(&mut self, function: Function, a: NodeId) -> Option<Series> {
        let a = self.of(a)?;
        let arithmetic = &mut self.arithmetic;
        let sign = arithmetic.bound(&a).1.sign();
        match (function, sign) {
            (Function::Sqrt, _) => arithmetic.pow(&a, &Rational::fraction(1, 2)),
            (Function::Cbrt, Some(sign)) => {
                let size = arithmetic.abs(&a)?;
                let root = arithmetic.pow(&size, &Rational::fraction(1, 3))?;
                arithmetic.sum(&[(i64::from(sign).into(), &root)])
            }
            (Function::Exp, _) => arithmetic.exp(&a),
            (Function::Ln, _) => arithmetic.ln(&a),
            (Function::Sin | Function::Cos, _) => arithmetic.wave(function, &a),
            (Function::Atan, _) => arithmetic.atan(&a),
            (Function::Erfc, _) => arithmetic.erfc(&a),
            (Function::Abs, _) => arithmetic.abs(&a),
            _ => arithmetic.roughly(function, &a),
        }
    }
}
