//! Rounding, signs and remainders, written with `floor`, `ceil` and choices.

use super::{Builder, Node, NodeId, Relation};
use crate::number::{Binary, Function, Rational};

/// The interval of a constant is narrower than this share of it.
const NARROW: f64 = 1e-9;

/// A step function that has no node of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    Round,
    Trunc,
    Signum,
}

impl Builder {
    pub(crate) fn step(&mut self, step: Step, a: NodeId) -> NodeId {
        match step {
            Step::Round => self.toward_zero(a, Rational::fraction(1, 2)),
            Step::Trunc => self.toward_zero(a, Rational::ZERO),
            Step::Signum => {
                let is_negative = self.compare(Relation::Less, a);
                let [below, above] = [-1, 1].map(|sign| self.integer(sign));
                self.select(is_negative, below, above)
            }
        }
    }

    /// `a` moved away from zero by `shift`, which is below 1, and then rounded toward zero. On
    /// either side of zero, one of the two terms is 0. Both rise with `a`, so intervals are tight.
    fn toward_zero(&mut self, a: NodeId, shift: Rational) -> NodeId {
        let zero = self.integer(0);
        let sides =
            [(Binary::Max, Function::Floor, shift.clone()), (Binary::Min, Function::Ceil, -shift)];
        let [above, below] = sides.map(|(pick, round, shift)| {
            let part = self.binary(pick, a, zero);
            let shifted = self.sum(shift, &[(Rational::ONE, part)]);
            self.unary(round, shifted)
        });
        self.add(above, below)
    }

    /// `a % b`, which has the sign of `a`.
    pub(crate) fn rem(&mut self, a: NodeId, b: NodeId) -> NodeId {
        let quotient = self.div(a, b);
        let times = self.step(Step::Trunc, quotient);
        let is_fixed = self.is_fixed(b);
        self.rest(a, (b, is_fixed), quotient, times)
    }

    /// The remainder that is never negative.
    pub(crate) fn rem_euclid(&mut self, a: NodeId, b: NodeId) -> NodeId {
        let size = self.unary(Function::Abs, b);
        let quotient = self.div(a, size);
        let times = self.unary(Function::Floor, quotient);
        let is_fixed = self.is_fixed(b);
        self.rest(a, (size, is_fixed), quotient, times)
    }

    /// `a - b*times`. If `b` varies, that is written `b*(a/b - times)`, in which affine forms cancel.
    fn rest(
        &mut self,
        a: NodeId,
        (b, is_fixed): (NodeId, bool),
        quotient: NodeId,
        times: NodeId,
    ) -> NodeId {
        if is_fixed {
            let taken = self.mul(b, times);
            return self.sub(a, taken);
        }
        let fraction = self.sub(quotient, times);
        self.mul(b, fraction)
    }

    /// Whether a divisor seems to be a constant. Either answer gives a true remainder.
    fn is_fixed(&mut self, b: NodeId) -> bool {
        let range = self.value(b).range;
        matches!(self.graph.node(b), Node::Param(_)) || range.width() < NARROW * range.mignitude()
    }
}
