//! Undoes a strictly monotone function, which keeps the sign of a difference.

use super::{Algebra, Term};
use crate::graph::{Node, NodeId};
use crate::number::{Binary, Function, Rational};

impl Algebra {
    /// For k f(u) + offset or k f(u) − k f(v) with a strictly monotone f, a value of the same sign
    /// without f.
    pub fn peel(&mut self, offset: NodeId, terms: &[Term]) -> Option<NodeId> {
        let ((factor, call), rest) = terms.split_first()?;
        let (argument, increasing) = self.monotone_call(*call)?;
        let other = match rest {
            [] => {
                let level = self.build.sum(Rational::ZERO, &[(-factor.recip()?, offset)]);
                self.preimage(*call, level)?
            }
            [(opposite, twin)] if *opposite == -factor && self.sign(offset)? == 0 => {
                let graph = self.graph();
                match (graph.node(*call), graph.node(*twin)) {
                    (Node::Unary(f, _), Node::Unary(g, v)) if f == g => v,
                    (Node::Binary(_, _, p), Node::Binary(Binary::Pow, v, q)) if p == q => v,
                    _ => return None,
                }
            }
            _ => return None,
        };
        let (high, low) =
            if increasing == (factor.signum() > 0) { (argument, other) } else { (other, argument) };
        Some(self.build.sub(high, low))
    }

    /// For k ∛u + rest, the value k³ u + rest³. It has the same sign, since cubing is increasing.
    pub fn cubed(&mut self, value: NodeId) -> Option<NodeId> {
        let (_, terms) = self.varying_terms(value);
        let mut roots = terms.iter().filter_map(|(factor, node)| match self.graph().node(*node) {
            Node::Unary(Function::Cbrt, u) => Some((factor, *node, u)),
            _ => None,
        });
        let (factor, root, u) = roots.next().filter(|_| roots.next().is_none())?;
        let build = &mut self.build;
        let rest = build.sum(Rational::ZERO, &[(Rational::ONE, value), (-factor, root)]);
        let rest = build.powi(rest, 3);
        Some(build.sum(Rational::ZERO, &[(factor.checked_pow(3)?, u), (Rational::ONE, rest)]))
    }

    /// The argument of a function that is strictly monotone on its domain, and its direction.
    fn monotone_call(&self, call: NodeId) -> Option<(NodeId, bool)> {
        use Function::*;
        let graph = self.graph();
        match graph.node(call) {
            Node::Unary(Sin | Cos | Tan | Cosh | Abs | Floor | Ceil | Recip, _) => None,
            Node::Unary(Acos | Erfc, a) => Some((a, false)),
            Node::Unary(Sqrt | Cbrt | Exp | Exp2 | ExpM1 | Ln | Ln1p | Log2 | Log10, a)
            | Node::Unary(Asin | Atan | Sinh | Tanh | Asinh | Acosh | Atanh | Erf, a) => {
                Some((a, true))
            }
            Node::Binary(Binary::Pow, a, p) => {
                graph.as_constant(p).filter(|p| !p.is_integer()).map(|p| (a, p.signum() > 0))
            }
            _ => None,
        }
    }

    /// The argument at which a monotone call takes the constant value `level`, if it does.
    fn preimage(&mut self, call: NodeId, level: NodeId) -> Option<NodeId> {
        use Function::*;
        if let (Node::Unary(f, _), Node::Unary(g, argument)) =
            (self.graph().node(call), self.graph().node(level))
            && f == g
        {
            return Some(argument);
        }
        let sign = self.sign(level)?;
        let function = match self.graph().node(call) {
            Node::Unary(function, _) => function,
            Node::Binary(_, _, p) => {
                let inverse = self.graph().as_constant(p)?.recip()?;
                if sign < i32::from(inverse.signum() < 0) {
                    return None;
                }
                let inverse = self.build.constant(inverse);
                return Some(self.build.binary(Binary::Pow, level, inverse));
            }
            _ => return None,
        };
        let (one, ten, pi) = (self.integer(1), self.integer(10), self.build.pi());
        let quarter_turn = self.build.sum(Rational::ZERO, &[(Rational::fraction(1, 2), pi)]);
        let size = self.affine(0, sign.into(), level);
        let (inverse, is_taken) = match function {
            Sqrt => return (sign >= 0).then(|| self.build.powi(level, 2)),
            Cbrt => return Some(self.build.powi(level, 3)),
            Log10 => return Some(self.build.binary(Binary::Pow, ten, level)),
            Erf => return (sign == 0).then(|| self.integer(0)),
            Erfc => return (self.compare(level, one)? == 0).then(|| self.integer(0)),
            Exp => (Ln, sign > 0),
            Exp2 => (Log2, sign > 0),
            ExpM1 => (Ln1p, sign >= 0 || self.compare(size, one)? < 0),
            Ln => (Exp, true),
            Log2 => (Exp2, true),
            Ln1p => (ExpM1, true),
            Sinh => (Asinh, true),
            Asinh => (Sinh, true),
            Atanh => (Tanh, true),
            Tanh => (Atanh, self.compare(size, one)? < 0),
            Acosh => (Cosh, sign >= 0),
            Atan => (Tan, self.compare(size, quarter_turn)? < 0),
            Asin => (Sin, self.compare(size, quarter_turn)? <= 0),
            Acos => (Cos, sign >= 0 && self.compare(size, pi)? <= 0),
            _ => return None,
        };
        is_taken.then(|| self.build.unary(inverse, level))
    }
}
