//! The ideal values and the errors on a cell.
//!
//! By the mean-value theorem, a node's error is its slopes times its operands' errors, plus its own
//! rounding, where the slopes are taken over floats and ideal values together. That is an identity,
//! so there is no second-order remainder. Summed forward, it bounds each node's error; summed
//! backward, it lets errors that reach the result along several paths cancel.

use super::cell::Cell;
use super::evaluator::{Evaluator, inherits};
use super::float::Fault;
use super::op::Node;
use super::real::{real, slopes};
use super::relation::fraction;
use super::rough::Rough;
use super::rounding::{grain, rounding};
use super::slot::Slot;
use super::{Floats, Format, Id, Op};
use crate::number::Function;

const INF: f64 = f64::INFINITY;

impl Evaluator<'_> {
    /// Like `evaluate`, and also sets `roundoff`. Returns the result that errs most, if any does.
    pub fn evaluate_errors(&mut self, cell: &mut Cell) -> Option<Option<Id>> {
        self.evaluate(cell)?;
        self.errors(false)?;
        if !self.decisions.is_empty() {
            self.forward(true)?;
            self.bound_jumps();
            self.errors(true)?;
        }
        let (mut least, mut most, mut worst) = (0.0, 0.0, None);
        for place in 0..self.results.len() {
            let id = self.results[place];
            let mut error = self.slots[id].error;
            if self.slots[id].ideal_undefined {
                error = Rough::ENTIRE;
            } else if error.mag() > most {
                error = error.meet(self.sweep(id));
            }
            least = error.reals().mig().max(least);
            if error.mag() > most {
                (most, worst) = (error.mag(), Some(id));
            }
        }
        self.roundoff = Floats { lo: least, hi: most.min(self.most_roundoff).max(least) };
        Some(worst)
    }

    fn errors(&mut self, again: bool) -> Option<()> {
        let mut next = 0;
        while next < self.result_order.len() {
            let id = self.result_order[next];
            next += 1;
            let node = &self.nodes[id];
            match node.op {
                Op::Input(_) | Op::Const(_) => {
                    let slot = &mut self.slots[id];
                    (slot.ideal, slot.own, slot.opaque) = (slot.value, Rough::ZERO, true);
                    slot.grain = grain(node, slot.value, [0.0; 3]);
                    if matches!(node.op, Op::Input(i) if self.kernel.inputs[i].whole) {
                        slot.grain = slot.grain.max(1.0);
                    }
                }
                op if op.is_condition() => self.condition(id, node)?,
                _ => self.number(id, node, again)?,
            }
        }
        Some(())
    }

    fn number(&mut self, id: Id, node: &Node, again: bool) -> Option<()> {
        let slots = &mut self.slots[..];
        let (a, b, c) = (&slots[node.args[0]], &slots[node.args[1]], &slots[node.args[2]]);
        let (value, faults) = (slots[id].value, !matches!(slots[id].fault, Fault::No));
        let grains = [a.grain, b.grain, c.grain];
        let (mut ideal, defined) = real(node, &[a.ideal, b.ideal, c.ideal]);
        if let Op::Sub = node.op {
            ideal = ideal.intersect(fraction(self.nodes, node))?;
        }
        if again {
            ideal = ideal.intersect(slots[id].ideal)?;
        }
        let flags = [a.ideal_undefined, b.ideal_undefined, c.ideal_undefined];
        let undefined = node.arity > 0 && inherits(node.op, a.ideal, flags);

        let mut error = Rough::of(value) - Rough::of(ideal);
        let mut form = None;
        if let Op::Select = node.op {
            let jump = if again { slots[id].jump } else { Rough::ENTIRE };
            error = error.meet(choice(a, b, c, jump));
            form = match (a.value.truth(), a.ideal.truth()) {
                (Some(true), Some(true)) => {
                    Some(([Rough::ZERO, Rough::ONE, Rough::ZERO], Rough::ZERO))
                }
                (Some(false), Some(false)) => {
                    Some(([Rough::ZERO, Rough::ZERO, Rough::ONE], Rough::ZERO))
                }
                _ => None,
            };
        } else if defined && !faults {
            let own = rounding(node, &[a.value, b.value, c.value], grains, value, self.ulps);
            if node.arity == 0 || (a.error.is_zero() && b.error.is_zero() && c.error.is_zero()) {
                error = error.meet(own);
                form = Some(([Rough::ZERO; 3], own));
            } else {
                error = error.meet(without_slopes(node.op, a.error, b.error) + own);
                if let Some(s) = slopes(node.op, &[a.both(), b.both(), c.both()]) {
                    let linear = s[0] * a.error + s[1] * b.error + s[2] * c.error + own;
                    error = error.meet(linear);
                    // Near a vertical tangent or a kink the other bounds are the better.
                    form = if linear.mag() <= 1.5 * error.mag() { Some((s, own)) } else { None };
                }
            }
        }

        let slot = &mut slots[id];
        let near = if error.is_zero() { Rough::of(value) } else { Rough::of(value) - error };
        slot.ideal = ideal.intersect(Floats::between(near.lo, near.hi))?;
        slot.ideal_undefined = undefined || faults || !defined;
        (slot.grain, slot.jump) = (grain(node, value, grains), Rough::ENTIRE);
        (slot.error, slot.opaque) = (error, form.is_none());
        (slot.slopes, slot.own) = form.unwrap_or(([Rough::ZERO; 3], error));
        Some(())
    }

    fn condition(&mut self, id: Id, node: &Node) -> Option<()> {
        let [a, b, _] = node.args;
        let (x, y) = (self.slots[a], self.slots[b]);
        let Slot { value, decision, .. } = self.slots[id];
        // How far rounding moves the comparison, or for a connective whether it moves any.
        let shift = if node.op == Op::Less { x.error - y.error } else { x.error.hull(y.error) };
        let mut ideal =
            if shift.is_zero() { value } else { real(node, &[x.ideal, y.ideal, x.ideal]).0 };
        if let Some(outcome) = decision.and_then(|decision| decision.ideal) {
            ideal = ideal.intersect(Floats::point(outcome.into()))?;
            // The difference of the operands, over the reals and in floats. If the two outcomes
            // disagree, then 0 lies between these, so each is within the shift of 0.
            let (mut gap, float) = (if outcome { (-INF, 0.0) } else { (0.0, INF) }, value.lo > 0.0);
            if outcome != float {
                let reach = if float { -shift.lo } else { shift.hi };
                if reach < 0.0 {
                    return None;
                }
                gap = if outcome { (-reach, 0.0) } else { (0.0, reach) };
                let (first, second) =
                    confine(node, x.value, y.value, (-gap.1, -gap.0), node.format)?;
                (self.slots[b].value, self.slots[a].value) = (second, first);
            }
            let (first, second) = confine(node, x.ideal, y.ideal, gap, Format::Exact)?;
            (self.slots[b].ideal, self.slots[a].ideal) = (second, first);
        }
        let slot = &mut self.slots[id];
        let agree = shift.is_zero() || (value.is_point() && value == ideal);
        (slot.ideal, slot.error) = (ideal, if agree { Rough::ZERO } else { Rough::around(1.0) });
        slot.ideal_undefined =
            inherits(node.op, x.ideal, [x.ideal_undefined, y.ideal_undefined, false]);
        (slot.own, slot.opaque) = (slot.error, true);
        Some(())
    }
}

/// The operands of a comparison, cut so that the first less the second is within `gap`.
fn confine(
    node: &Node,
    a: Floats,
    b: Floats,
    (lo, hi): (f64, f64),
    format: Format,
) -> Option<(Floats, Floats)> {
    if node.op == Op::Negative {
        return Some((a.within(format, lo, hi)?, b));
    }
    let gap = Floats { lo, hi }.reals();
    let (first, second) = (b.reals() + gap, a.reals() - gap);
    Some((a.within(format, first.lo(), first.hi())?, b.within(format, second.lo(), second.hi())?))
}

/// The error of a choice: that of a branch, or the jump between them where rounding flips it.
fn choice(condition: &Slot, a: &Slot, b: &Slot, jump: Rough) -> Rough {
    let (float, ideal, flips) = (condition.value, condition.ideal, !condition.error.is_zero());
    let first_for_second = (Rough::of(a.value) - Rough::of(b.ideal)).meet(b.error + jump);
    let second_for_first = (Rough::of(b.value) - Rough::of(a.ideal)).meet(a.error - jump);
    let cases = [
        (float.hi > 0.0 && ideal.hi > 0.0, a.error),
        (float.lo == 0.0 && ideal.lo == 0.0, b.error),
        (flips && float.hi > 0.0 && ideal.lo == 0.0, first_for_second),
        (flips && float.lo == 0.0 && ideal.hi > 0.0, second_for_first),
    ];
    let errors = cases.into_iter().filter_map(|(possible, error)| possible.then_some(error));
    errors.reduce(Rough::hull).unwrap_or(Rough::ENTIRE)
}

/// How far errors `a` and `b` in the operands can move an operation whose slopes are of no use.
fn without_slopes(op: Op, a: Rough, b: Rough) -> Rough {
    let root = |factor: f64| Rough::around(a.mag().sqrt().next_up()) * Rough::point(factor);
    match op {
        Op::Min | Op::Max => a.hull(b),
        Op::Whole(_) => Rough::around((a.mag() + 1.0).next_up().floor()),
        // |√x - √y| ≤ √|x - y|, and |acos x - acos y| ≤ π √(|x - y| / 2).
        Op::Sqrt => root(1.0),
        Op::Call(Function::Asin | Function::Acos) => root(2.23),
        _ => Rough::ENTIRE,
    }
}
