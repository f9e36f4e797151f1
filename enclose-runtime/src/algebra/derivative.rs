//! Symbolic derivatives.

use super::Algebra;
use crate::graph::{Node, NodeId};
use crate::number::{Binary, Function, Rational, narrow};
use std::collections::BTreeMap;

/// The derivative of a product has the square of its factors.
const MAX_FACTORS: usize = 64;

impl Algebra {
    /// The derivative of `root` by a variable, or `None` if the variable passes through a kink or
    /// a jump.
    ///
    /// On an open interval where both expressions are defined, `root` is differentiable. That says
    /// nothing of other points: for those, ask [`Self::continuous_part`].
    pub fn derivative(&mut self, root: NodeId, variable: usize) -> Option<NodeId> {
        // A node that does not depend on the variable has no entry.
        let mut slopes = BTreeMap::new();
        for id in self.graph().below(&[root]) {
            let mut varying = Vec::new();
            self.graph().for_each_operand(id, |a| varying.extend(slopes.get(&a).map(|&d| (a, d))));
            varying.sort_unstable();
            if self.graph().node(id) == Node::Var(narrow(variable)) {
                slopes.insert(id, self.integer(1));
            } else if !varying.is_empty() {
                slopes.insert(id, self.chain_rule(id, &varying)?);
            }
        }
        Some(slopes.get(&root).copied().unwrap_or_else(|| self.integer(0)))
    }

    /// `varying` holds the operands that depend on the variable, each with its derivative.
    fn chain_rule(&mut self, id: NodeId, varying: &[(NodeId, NodeId)]) -> Option<NodeId> {
        let slope = |of| varying.binary_search_by_key(&of, |v| v.0).ok().map(|at| varying[at].1);
        let (plus, minus) = (Rational::ONE, Rational::from(-1));
        let mut terms = Vec::new();
        match self.graph().node(id) {
            Node::Sum(_, summands) => {
                for term in self.graph().terms(summands) {
                    let coefficient = self.graph().constant(term.coefficient);
                    let inner = slope(term.node).filter(|_| !coefficient.is_zero());
                    terms.extend(inner.map(|inner| (coefficient.clone(), inner)));
                }
            }
            Node::Product(factors) => {
                let factors = Some(self.graph().factors(factors).to_vec())
                    .filter(|f| f.len() <= MAX_FACTORS)?;
                for &(factor, slope) in varying {
                    let others = factors.iter().map(|&f| if f == factor { slope } else { f });
                    terms.push((plus.clone(), self.build.product(&others.collect::<Vec<_>>())));
                }
            }
            Node::Div(a, b) => {
                terms.extend(slope(a).map(|slope| (plus, self.build.div(slope, b))));
                if let Some(slope) = slope(b) {
                    let (top, bottom) = (self.build.mul(a, slope), self.build.powi(b, 2));
                    terms.push((minus, self.build.div(top, bottom)));
                }
            }
            Node::Powi(a, exponent) => {
                let lowered = self.build.powi(a, exponent.checked_sub(1)?);
                terms.push((i64::from(exponent).into(), self.build.mul(lowered, slope(a)?)));
            }
            Node::Unary(function, a) => {
                let outer = self.outer_slope(function, a, id)?;
                terms.push((plus, self.build.mul(outer, slope(a)?)));
            }
            Node::Binary(Binary::Hypot, a, b) => {
                for operand in [a, b] {
                    let top = slope(operand).map(|slope| self.build.mul(operand, slope));
                    terms.extend(top.map(|top| (plus.clone(), self.build.div(top, id))));
                }
            }
            Node::Binary(Binary::Pow, a, b) => {
                let factors = match (slope(a), slope(b)) {
                    (Some(slope), None) => {
                        let lowered = self.affine(-1, 1, b);
                        [b, self.build.binary(Binary::Pow, a, lowered), slope]
                    }
                    // A base of zero leaves the logarithm, and so the slope, undefined.
                    (None, Some(slope)) => [id, self.build.unary(Function::Ln, a), slope],
                    _ => return None,
                };
                terms.push((plus, self.build.product(&factors)));
            }
            _ => return None,
        }
        Some(self.build.sum(Rational::ZERO, &terms))
    }

    /// The derivative of `function` at `a`, where its value is `value`.
    fn outer_slope(&mut self, function: Function, a: NodeId, value: NodeId) -> Option<NodeId> {
        use Function::*;
        let (square, value_square) = (self.build.powi(a, 2), self.build.powi(value, 2));
        let ln = |this: &mut Self, base| {
            let base = this.integer(base);
            this.build.unary(Ln, base)
        };
        let (sign, bottom) = match function {
            Exp => return Some(value),
            ExpM1 => return Some(self.build.unary(Exp, a)),
            Exp2 => {
                let scale = ln(self, 2);
                return Some(self.build.mul(value, scale));
            }
            Sin => return Some(self.build.unary(Cos, a)),
            Cos => {
                let sin = self.build.unary(Sin, a);
                return Some(self.build.neg(sin));
            }
            Sinh => return Some(self.build.unary(Cosh, a)),
            Cosh => return Some(self.build.unary(Sinh, a)),
            Tan => return Some(self.affine(1, 1, value_square)),
            Tanh => return Some(self.affine(1, -1, value_square)),
            Erf | Erfc => {
                let (growth, pi) = (self.build.unary(Exp, square), self.build.pi());
                let root = self.build.unary(Sqrt, pi);
                (if function == Erf { 2 } else { -2 }, self.build.mul(growth, root))
            }
            Sqrt => (1, self.affine(0, 2, value)),
            Cbrt => (1, self.affine(0, 3, value_square)),
            Recip => (-1, square),
            Ln => (1, a),
            Ln1p => (1, self.affine(1, 1, a)),
            Log2 | Log10 => {
                let scale = ln(self, if function == Log2 { 2 } else { 10 });
                (1, self.build.mul(a, scale))
            }
            Atan => (1, self.affine(1, 1, square)),
            Atanh => (1, self.affine(1, -1, square)),
            Asin | Acos | Asinh | Acosh => {
                let radicand = match function {
                    Asinh => self.affine(1, 1, square),
                    Acosh => self.affine(-1, 1, square),
                    _ => self.affine(1, -1, square),
                };
                (if function == Acos { -1 } else { 1 }, self.build.unary(Sqrt, radicand))
            }
            Abs | Floor | Ceil => return None,
        };
        let top = self.integer(sign);
        Some(self.build.div(top, bottom))
    }
}
