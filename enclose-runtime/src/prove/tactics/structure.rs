//! Reads a sign off the outermost operation: a product, a sum or a monotone function.

use super::{Outcome, Prover};
use crate::algebra::Identities;
use crate::graph::{Node, NodeId};
use crate::number::{Binary, Function, Rational};
use crate::prove::goal::Goal;

/// The most factors or terms whose signs are proved one by one.
const MAX_PARTS: usize = 8;

impl Prover<'_> {
    pub(super) fn by_structure(&mut self, goal: &Goal) -> Option<Outcome> {
        let (constant, terms) = self.terms(goal.value);
        (terms.len() <= MAX_PARTS).then_some(())?;
        let (fixed, varying): (Vec<_>, Vec<_>) =
            terms.into_iter().partition(|term| self.algebra.is_constant(term.1));
        let offset = self.algebra.build.sum(constant, &fixed);
        if let Some(value) = self.peel(offset, &varying) {
            return Some(self.prove(&goal.with(value, goal.strict)))
                .filter(|outcome| *outcome != Outcome::Open);
        }
        if let Some(value) = self.cubed(goal.value, &varying)
            && self.proves(&goal.with(value, goal.strict))
        {
            return Some(Outcome::Holds);
        }
        let sign = self.algebra.sign(offset).filter(|&sign| sign >= 0)?;
        let proved = match &varying[..] {
            [] => false,
            [(factor, node)] if sign == 0 => self.sign_of_product(goal, *node)? == factor.signum(),
            _ => varying.iter().all(|term| {
                let value = self.algebra.build.sum(Rational::ZERO, std::slice::from_ref(term));
                self.proves(&goal.with(value, goal.strict && sign == 0))
            }),
        };
        Outcome::from_proof(proved)
    }

    /// Goes on with the value multiplied out, if that has fewer nodes, as derivatives often do. In
    /// one variable, Taylor models see the same cancellation.
    pub(super) fn by_cancelling(&mut self, goal: &Goal) -> Option<Outcome> {
        (self.algebra.variables(&[goal.value]).len() > 1).then_some(())?;
        let fraction = self.algebra.expand(goal.value, Identities::Few)?;
        let size = self.algebra.graph().below(&[goal.value]).len();
        (fraction.top.terms().len() < size).then_some(())?;
        let value = self.algebra.fraction_node(&fraction);
        let is_smaller = self.algebra.graph().below(&[value]).len() + 2 < size;
        Outcome::from_proof(is_smaller && self.proves(&goal.with(value, goal.strict)))
    }

    /// The sign that `node` is proved to keep on the goal's region: strictly, or not.
    pub(super) fn sign_on(&mut self, goal: &Goal, node: NodeId, strict: bool) -> Option<i32> {
        [1, -1].into_iter().find(|&sign| {
            let value = self.algebra.affine(0, sign.into(), node);
            self.proves(&goal.with(value, strict))
        })
    }

    /// The sign of a product, a quotient or a power, from those of its parts.
    fn sign_of_product(&mut self, goal: &Goal, node: NodeId) -> Option<i32> {
        let graph = self.algebra.graph();
        // A divisor is not zero where the quotient is defined.
        let parts: Vec<_> = match graph.node(node) {
            Node::Product(factors) => {
                graph.factors(factors).iter().map(|&a| (a, goal.strict)).collect()
            }
            Node::Div(a, b) => vec![(a, goal.strict), (b, false)],
            Node::Powi(a, exponent) => {
                let sign = self.sign_on(goal, a, goal.strict && exponent > 0)?;
                return Some(if exponent % 2 == 0 { 1 } else { sign });
            }
            _ => return None,
        };
        (parts.len() <= MAX_PARTS).then_some(())?;
        parts
            .into_iter()
            .try_fold(1, |sign, (part, strict)| Some(sign * self.sign_on(goal, part, strict)?))
    }

    /// For k f(u) + offset or k f(u) − k f(v) with a strictly monotone f, a value of the same sign
    /// without f.
    pub(super) fn peel(&mut self, offset: NodeId, terms: &[(Rational, NodeId)]) -> Option<NodeId> {
        let ((factor, call), rest) = terms.split_first()?;
        let (argument, increasing) = self.monotone_call(*call)?;
        let other = match rest {
            [] => {
                let level = self.algebra.build.sum(Rational::ZERO, &[(-factor.recip()?, offset)]);
                self.preimage(*call, level)?
            }
            [(opposite, twin)] if *opposite == -factor && self.algebra.sign(offset)? == 0 => {
                let graph = self.algebra.graph();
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
        Some(self.algebra.build.sub(high, low))
    }

    /// For k ∛u + rest, the value k³ u + rest³. It has the same sign, since cubing is increasing.
    fn cubed(&mut self, value: NodeId, terms: &[(Rational, NodeId)]) -> Option<NodeId> {
        let mut roots =
            terms.iter().filter_map(|(factor, node)| match self.algebra.graph().node(*node) {
                Node::Unary(Function::Cbrt, u) => Some((factor, *node, u)),
                _ => None,
            });
        let (factor, root, u) = roots.next().filter(|_| roots.next().is_none())?;
        let build = &mut self.algebra.build;
        let rest = build.sum(Rational::ZERO, &[(Rational::ONE, value), (-factor, root)]);
        let rest = build.powi(rest, 3);
        Some(build.sum(Rational::ZERO, &[(factor.checked_pow(3)?, u), (Rational::ONE, rest)]))
    }

    /// The argument of a function that is strictly monotone on its domain, and its direction.
    fn monotone_call(&self, call: NodeId) -> Option<(NodeId, bool)> {
        use Function::*;
        let graph = self.algebra.graph();
        match graph.node(call) {
            Node::Unary(Sin | Cos | Tan | Cosh | Abs | Floor | Ceil | Recip, _) => None,
            Node::Unary(function, a) => Some((a, function != Acos)),
            Node::Binary(Binary::Pow, a, p) => {
                graph.as_constant(p).filter(|p| !p.is_integer()).map(|p| (a, p.signum() > 0))
            }
            _ => None,
        }
    }

    /// The argument at which a monotone call takes the constant value `level`, if it does.
    fn preimage(&mut self, call: NodeId, level: NodeId) -> Option<NodeId> {
        use Function::*;
        let algebra = &mut self.algebra;
        if let (Node::Unary(f, _), Node::Unary(g, argument)) =
            (algebra.graph().node(call), algebra.graph().node(level))
            && f == g
        {
            return Some(argument);
        }
        let sign = algebra.sign(level)?;
        let function = match algebra.graph().node(call) {
            Node::Unary(function, _) => function,
            Node::Binary(_, _, p) => {
                let inverse = algebra.graph().as_constant(p)?.recip()?;
                (sign >= i32::from(inverse.signum() < 0)).then_some(())?;
                let inverse = algebra.build.constant(inverse);
                return Some(algebra.build.binary(Binary::Pow, level, inverse));
            }
            _ => return None,
        };
        let (one, ten, pi) = (algebra.integer(1), algebra.integer(10), algebra.build.pi());
        let quarter_turn = algebra.build.sum(Rational::ZERO, &[(Rational::fraction(1, 2), pi)]);
        let size = algebra.affine(0, sign.into(), level);
        let (inverse, is_taken) = match function {
            Sqrt => return (sign >= 0).then(|| algebra.build.powi(level, 2)),
            Cbrt => return Some(algebra.build.powi(level, 3)),
            Log10 => return Some(algebra.build.binary(Binary::Pow, ten, level)),
            Erf => return (sign == 0).then(|| algebra.integer(0)),
            Exp => (Ln, sign > 0),
            Exp2 => (Log2, sign > 0),
            ExpM1 => (Ln1p, sign >= 0 || algebra.compare(size, one)? < 0),
            Ln => (Exp, true),
            Log2 => (Exp2, true),
            Ln1p => (ExpM1, true),
            Sinh => (Asinh, true),
            Asinh => (Sinh, true),
            Atanh => (Tanh, true),
            Tanh => (Atanh, algebra.compare(size, one)? < 0),
            Acosh => (Cosh, sign >= 0),
            Atan => (Tan, algebra.compare(size, quarter_turn)? < 0),
            Asin => (Sin, algebra.compare(size, quarter_turn)? <= 0),
            Acos => (Cos, sign >= 0 && algebra.compare(size, pi)? <= 0),
            _ => return None,
        };
        is_taken.then(|| algebra.build.unary(inverse, level))
    }
}
