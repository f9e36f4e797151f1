//! Writes a function in the few that have series of their own.

use crate::algebra::Algebra;
use crate::graph::{Node, NodeId};
use crate::number::{Binary, Function, Rational};

impl Algebra {
    /// A node in simpler operations, defined and equal wherever it is defined.
    pub(super) fn definition(&mut self, node: Node) -> Option<NodeId> {
        use Function::*;
        let (one, half) = (self.integer(1), Rational::fraction(1, 2));
        let build = &mut self.build;
        let (function, a) = match node {
            Node::Unary(function, a) => (function, a),
            Node::Binary(Binary::Hypot, a, b) => {
                let [a, b] = [a, b].map(|side| build.powi(side, 2));
                let sum = build.add(a, b);
                return Some(build.unary(Sqrt, sum));
            }
            Node::Binary(function @ (Binary::Min | Binary::Max), a, b) => {
                let gap = build.sub(a, b);
                let gap = build.unary(Abs, gap);
                let way = if function == Binary::Max { half.clone() } else { -&half };
                return Some(
                    build.sum(Rational::ZERO, &[(half.clone(), a), (half, b), (way, gap)]),
                );
            }
            _ => return None,
        };
        // The square root of `offset + factor * a^2`.
        let mut root = |offset, factor| {
            let square = build.powi(a, 2);
            let sum = build.affine(offset, factor, square);
            build.unary(Sqrt, sum)
        };
        let [top, bottom] = match function {
            Asinh | Acosh => {
                let root = root(if function == Asinh { 1 } else { -1 }, 1);
                let sum = build.add(a, root);
                return Some(build.unary(Ln, sum));
            }
            // Half of the angle has the tangent sin/(1 + cos).
            Asin => {
                let cos = root(1, -1);
                let bottom = build.add(one, cos);
                let tangent = build.div(a, bottom);
                let angle = build.unary(Atan, tangent);
                return Some(build.affine(0, 2, angle));
            }
            Acos => {
                let terms = [(half, build.pi()), (Rational::MINUS_ONE, build.unary(Asin, a))];
                return Some(build.sum(Rational::ZERO, &terms));
            }
            Atanh => {
                let opposite = build.neg(a);
                let [up, down] = [a, opposite].map(|a| build.unary(Ln1p, a));
                return Some(build.sum(Rational::ZERO, &[(half.clone(), up), (-half, down)]));
            }
            Sinh | Cosh => {
                let opposite = build.neg(a);
                let [up, down] = [a, opposite].map(|a| build.unary(Exp, a));
                let way = if function == Cosh { half.clone() } else { -&half };
                return Some(build.sum(Rational::ZERO, &[(half, up), (way, down)]));
            }
            ExpM1 => {
                let exp = build.unary(Exp, a);
                return Some(build.sub(exp, one));
            }
            Erf => {
                let tail = build.unary(Erfc, a);
                return Some(build.sub(one, tail));
            }
            Ln1p => {
                let sum = build.add(one, a);
                return Some(build.unary(Ln, sum));
            }
            Exp2 => {
                let two = build.integer(2);
                let rate = build.unary(Ln, two);
                let exponent = build.mul(rate, a);
                return Some(build.unary(Exp, exponent));
            }
            Tan => [Sin, Cos].map(|function| build.unary(function, a)),
            Tanh => [Sinh, Cosh].map(|function| build.unary(function, a)),
            Log2 | Log10 => {
                let base = build.integer(if function == Log2 { 2 } else { 10 });
                [a, base].map(|a| build.unary(Ln, a))
            }
            _ => return None,
        };
        Some(build.div(top, bottom))
    }
}
