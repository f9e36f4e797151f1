//! Tests that rounding can flip, so that the floats take one branch and the reals another.

use super::evaluator::Evaluator;
use super::slot::{Course, Slot, inherits, meet};
use crate::number::Interval;
use crate::roundoff::model::{Floats, Id, Node, Op, real};

impl Evaluator<'_> {
    /// Sets the ideal outcome of a condition, and whether that can differ from its float's.
    pub(super) fn condition(&mut self, id: Id, node: &Node) -> Option<()> {
        let [a, b, _] = node.args;
        let (x, y, value) = (&self.slots[a], &self.slots[b], self.slots[id].value);
        // How far rounding moves the comparison, or for a connective whether it moves any.
        let shift = if node.op == Op::Less { x.error - y.error } else { x.error.hull(y.error) };
        let mut ideal: Floats =
            if shift.is_zero() { value } else { real(node, &[x.ideal, y.ideal, x.ideal]).0.into() };
        let undefined =
            inherits(node.op, x.ideal.into(), [x.ideal_undefined, y.ideal_undefined, false]);
        if let (Some(outcome), Course::Real) = (self.slots[id].ideal_limit, self.course) {
            ideal = ideal.intersect(Floats::point(outcome.into()))?;
            if let Op::Less | Op::Negative = node.op {
                self.confine(node, (value.lo > 0.0, outcome), shift)?;
            }
        }
        let slot = &mut self.slots[id];
        let agree = shift.is_zero() || (value.is_point() && value == ideal);
        (slot.ideal, slot.error) =
            (ideal.reals(), if agree { Interval::ZERO } else { Interval::UNIT });
        (slot.ideal_undefined, slot.own, slot.opaque) = (undefined, slot.error, true);
        self.forms[id].forget();
        Some(())
    }

    /// Narrows the operands of a test with these float and ideal outcomes.
    ///
    /// If the two disagree, then 0 lies between the operands' difference in floats and their
    /// difference over the reals, so each is within the shift of 0.
    fn confine(
        &mut self,
        node: &Node,
        (float, ideal): (bool, bool),
        shift: Interval,
    ) -> Option<()> {
        let [a, b, _] = node.args;
        let reach = if float == ideal {
            f64::INFINITY
        } else if float {
            -shift.lo()
        } else {
            shift.hi()
        };
        if reach < 0.0 {
            return None;
        }
        let gap = if ideal { Interval::raw(-reach, 0.0) } else { Interval::raw(0.0, reach) };
        // The ranges of the first and of the second operand, if the first less the second is in `gap`.
        let operands = |x: Interval, y: Interval, gap: Interval| match node.op {
            Op::Less => [(a, y + gap), (b, x - gap)],
            _ => [(a, gap); 2],
        };
        let (x, y) = (self.slots[a].value, self.slots[b].value);
        if float != ideal && x.is_finite() && y.is_finite() {
            for (id, range) in operands(x.reals(), y.reals(), -gap) {
                self.slots[id].value =
                    self.slots[id].value.within(node.format, range.lo(), range.hi())?;
            }
        }
        for (id, range) in operands(self.slots[a].ideal, self.slots[b].ideal, gap) {
            self.slots[id].ideal =
                Some(self.slots[id].ideal.intersect(range)).filter(|it| !it.is_empty())?;
        }
        Some(())
    }
}

/// The error of a choice: that of a branch, or the jump between them where rounding flips it.
pub(super) fn choice(condition: &Slot, a: &Slot, b: &Slot, jump: Interval) -> Interval {
    let (float, ideal, flips) = (condition.value, condition.ideal, !condition.error.is_zero());
    let (first, second) = (float.hi > 0.0, float.lo == 0.0);
    let mut error = Interval::EMPTY;
    if first && ideal.hi() > 0.0 {
        error = error.hull(a.error);
    }
    if second && ideal.lo() == 0.0 {
        error = error.hull(b.error);
    }
    if flips && first && ideal.lo() == 0.0 {
        error = error.hull(meet(a.value.reals() - b.ideal, b.error + jump));
    }
    if flips && second && ideal.hi() > 0.0 {
        error = error.hull(meet(b.value.reals() - a.ideal, a.error - jump));
    }
    error
}
