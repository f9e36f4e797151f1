//! The derivative of one smooth operation, from those of its operands.

use super::{Builder, Node, NodeId};
use crate::number::{Binary, Function, Rational};

/// Written out, the derivative of a product has the square of its factors. A longer one is nested.
const MAX_FACTORS: usize = 64;

impl Builder {
    /// `None` for an operation with a kink or a jump, and for a power whose base and exponent both
    /// vary. `slope` gives the derivatives of the operands that vary, of which there is at least one.
    /// `at` gives what stands for the operation and for each operand in the result.
    pub(crate) fn chain_rule(
        &mut self,
        id: NodeId,
        slope: &dyn Fn(NodeId) -> Option<NodeId>,
        at: &dyn Fn(NodeId) -> NodeId,
    ) -> Option<NodeId> {
        let (plus, minus) = (Rational::ONE, Rational::from(-1));
        let mut terms = Vec::new();
        match self.graph.node(id) {
            Node::Sum(_, summands) => {
                for term in self.graph.terms(summands) {
                    let coefficient = self.graph.constant(term.coefficient);
                    let inner = slope(term.node).filter(|_| !coefficient.is_zero());
                    terms.extend(inner.map(|inner| (coefficient.clone(), inner)));
                }
            }
            Node::Product(factors) => {
                let factors = self.graph.factors(factors).to_vec();
                if factors.len() > MAX_FACTORS {
                    return self.nested_product_rule(&factors, slope, at);
                }
                for (factor, slope) in factors.iter().filter_map(|&f| Some((f, slope(f)?))) {
                    let others = factors.iter().map(|&f| if f == factor { slope } else { at(f) });
                    terms.push((plus.clone(), self.product(&others.collect::<Vec<_>>())));
                }
            }
            Node::Div(a, b) => {
                terms.extend(slope(a).map(|slope| (plus, self.div(slope, at(b)))));
                if let Some(slope) = slope(b) {
                    let (top, bottom) = (self.mul(at(a), slope), self.powi(at(b), 2));
                    terms.push((minus, self.div(top, bottom)));
                }
            }
            Node::Powi(a, exponent) => {
                let lowered = self.integer(i64::from(exponent) - 1);
                let lowered = self.binary(Binary::Pow, at(a), lowered);
                terms.push((i64::from(exponent).into(), self.mul(lowered, slope(a)?)));
            }
            Node::Unary(function, a) => {
                let outer = self.outer_slope(function, at(a), at(id))?;
                terms.push((plus, self.mul(outer, slope(a)?)));
            }
            Node::Binary(Binary::Hypot, a, b) => {
                for operand in [a, b] {
                    let top = slope(operand).map(|slope| self.mul(at(operand), slope));
                    terms.extend(top.map(|top| (plus.clone(), self.div(top, at(id)))));
                }
            }
            Node::Binary(Binary::Pow, a, b) => {
                let factors = match (slope(a), slope(b)) {
                    (Some(slope), None) => {
                        let lowered = self.affine(-1, 1, at(b));
                        [at(b), self.binary(Binary::Pow, at(a), lowered), slope]
                    }
                    // A base of zero leaves the logarithm, and so the slope, undefined.
                    (None, Some(slope)) => [at(id), self.unary(Function::Ln, at(a)), slope],
                    _ => return None,
                };
                terms.push((plus, self.product(&factors)));
            }
            _ => return None,
        }
        Some(self.sum(Rational::ZERO, &terms))
    }

    /// With p the product of the factors so far, (p·f)′ = p′·f + p·f′.
    fn nested_product_rule(
        &mut self,
        factors: &[NodeId],
        slope: &dyn Fn(NodeId) -> Option<NodeId>,
        at: &dyn Fn(NodeId) -> NodeId,
    ) -> Option<NodeId> {
        let (mut product, mut derivative) = (self.integer(1), None);
        for &factor in factors {
            let terms = [derivative.zip(Some(at(factor))), slope(factor).zip(Some(product))];
            let terms = Vec::from_iter(terms.into_iter().flatten().map(|(a, b)| self.mul(a, b)));
            derivative = terms.into_iter().reduce(|a, b| self.add(a, b));
            product = self.mul(product, at(factor));
        }
        derivative
    }

    /// The derivative of `function` at `a`, where its value is `value`.
    fn outer_slope(&mut self, function: Function, a: NodeId, value: NodeId) -> Option<NodeId> {
        use Function::*;
        let (square, value_square) = (self.powi(a, 2), self.powi(value, 2));
        let ln = |this: &mut Self, base| {
            let base = this.integer(base);
            this.unary(Ln, base)
        };
        let (sign, bottom) = match function {
            Exp => return Some(value),
            ExpM1 => return Some(self.unary(Exp, a)),
            Exp2 => {
                let scale = ln(self, 2);
                return Some(self.mul(value, scale));
            }
            Sin => return Some(self.unary(Cos, a)),
            Cos => {
                let sin = self.unary(Sin, a);
                return Some(self.neg(sin));
            }
            Sinh => return Some(self.unary(Cosh, a)),
            Cosh => return Some(self.unary(Sinh, a)),
            Tan => return Some(self.affine(1, 1, value_square)),
            Tanh => return Some(self.affine(1, -1, value_square)),
            Erf | Erfc => {
                let (growth, pi) = (self.unary(Exp, square), self.pi());
                let root = self.unary(Sqrt, pi);
                (if function == Erf { 2 } else { -2 }, self.mul(growth, root))
            }
            Sqrt => (1, self.affine(0, 2, value)),
            Cbrt => (1, self.affine(0, 3, value_square)),
            Recip => (-1, square),
            Ln => (1, a),
            Ln1p => (1, self.affine(1, 1, a)),
            Log2 | Log10 => {
                let scale = ln(self, if function == Log2 { 2 } else { 10 });
                (1, self.mul(a, scale))
            }
            Atan => (1, self.affine(1, 1, square)),
            Atanh => (1, self.affine(1, -1, square)),
            Asin | Acos | Asinh | Acosh => {
                let radicand = match function {
                    Asinh => self.affine(1, 1, square),
                    Acosh => self.affine(-1, 1, square),
                    _ => self.affine(1, -1, square),
                };
                (if function == Acos { -1 } else { 1 }, self.unary(Sqrt, radicand))
            }
            Abs | Floor | Ceil => return None,
        };
        let top = self.integer(sign);
        Some(self.div(top, bottom))
    }
}
