//! Rounding, signs and remainders, written with `floor`, `ceil` and choices.

use super::{Builder, NodeId, Relation};
use crate::number::{Binary, Function, Rational};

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
        let taken = self.mul(b, times);
        self.sub(a, taken)
    }

    /// The remainder that is never negative.
    pub(crate) fn rem_euclid(&mut self, a: NodeId, b: NodeId) -> NodeId {
        let size = self.unary(Function::Abs, b);
        let quotient = self.div(a, size);
        let times = self.unary(Function::Floor, quotient);
        let taken = self.mul(size, times);
        self.sub(a, taken)
    }
}
