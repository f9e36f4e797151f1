//! The sign of an expression near one end of a variable's range, where floats see only 0/0, ∞ − ∞
//! or an overflow.
//!
//! The variable is written in a large parameter t, and each node becomes a series in falling rates
//! of growth. Terms cancel exactly, and an interval bounds all that is left out.

mod definitions;
mod functions;
mod scale;
mod series;
#[cfg(test)]
mod tests;

use super::poly::{Fraction, Poly};
use super::{Algebra, Identities};
use crate::budget::Budget;
use crate::graph::{Node, NodeId};
use crate::number::{Binary, Function, Interval, Rational, narrow};
use scale::{Power, Scale};
use series::{Arithmetic, Series};
use std::collections::BTreeMap;

/// The least start. Scales need one above e.
pub const LEAST_START: f64 = 4.0;
/// The most nodes that are expanded, and the most terms of a series.
const MAX_NODES: usize = 400;
const MAX_ORDER: usize = 64;

/// The points `end + inward/t` of a variable, or `-inward*t` if it has no such end, for t ≥ `start`.
#[derive(Clone, Copy)]
pub struct Approach {
    pub variable: usize,
    pub end: Option<NodeId>,
    /// 1 at a lower end, and -1 at an upper one.
    pub inward: i64,
    pub start: f64,
    /// The terms that a series keeps.
    pub order: usize,
}

impl Algebra {
    /// An interval that holds the values of `root` on the approach, each times some positive number.
    /// The other variables are within `hull`, and the end is a defined constant.
    pub fn sign_near(
        &mut self,
        root: NodeId,
        approach: Approach,
        hull: &[Interval],
        budget: &mut Budget,
    ) -> Option<Interval> {
        self.series(root, approach, hull, budget).map(|(_, range)| range)
    }

    /// The series of `root`, and that interval.
    fn series(
        &mut self,
        root: NodeId,
        approach: Approach,
        hull: &[Interval],
        budget: &mut Budget,
    ) -> Option<(Series, Interval)> {
        let Approach { variable, end, inward, start, order } = approach;
        let is_small = self.graph().below(&[root]).len() <= MAX_NODES;
        if !(is_small && start >= LEAST_START && (1..=MAX_ORDER).contains(&order)) {
            return None;
        }
        let t = Scale::from(Power(Rational::ONE, Rational::ZERO));
        let terms = match end {
            Some(end) => {
                let end = self.expand(end, Identities::All)?;
                vec![(Scale::ONE, end), (t.recip(), Fraction::integer(inward))]
            }
            None => vec![(t, Fraction::integer(-inward))],
        };
        let atoms = BTreeMap::new();
        let mut arithmetic = Arithmetic { algebra: self, budget, start, order, hull, atoms };
        let x = arithmetic.collect(terms, Vec::new())?;
        let known = BTreeMap::from([(arithmetic.algebra.build.var(narrow(variable)), x)]);
        let mut expansion = Expansion { arithmetic, variable, known };
        let series = expansion.of(root)?;
        let (_, range) = expansion.arithmetic.bound(&series);
        self.trusted((series, range)).ok().filter(|_| !range.is_empty())
    }
}

/// The series of the nodes so far. Each is evaluated wherever the root is, so it is defined there.
struct Expansion<'a> {
    arithmetic: Arithmetic<'a>,
    variable: usize,
    known: BTreeMap<NodeId, Series>,
}

impl Expansion<'_> {
    fn of(&mut self, id: NodeId) -> Option<Series> {
        if !self.known.contains_key(&id) {
            let series = self.expand(id)?;
            self.known.insert(id, series);
        }
        self.known.get(&id).cloned()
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
