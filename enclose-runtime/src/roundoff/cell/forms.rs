//! The floats of a cell as affine forms in its inputs and its roundings.
//!
//! Take a point within the floats of each operand. By the mean value theorem, a node's float is its
//! exact result there, plus its slopes times its operands' distances from there, plus its rounding.

use super::evaluator::Evaluator;
use super::split::FEW_STEPS;
use crate::number::{Affine, Interval, Summand};
use crate::roundoff::model::{Floats, Id, Op, defined_part, rounding, slopes};

/// A node whose floats span less than this share of its form starts a symbol of its own.
const NARROW: f64 = 0.125;

impl Evaluator<'_> {
    /// Another pass, in which forms narrow the floats. It leaves their slopes in the slots.
    pub fn with_forms(&mut self) -> Option<()> {
        let flips = self.limited.iter().any(|&id| self.slots[id].ideal_limit.is_some());
        let mut next = 0;
        while next < self.order.len() {
            let id = self.order[next];
            next += 1;
            self.step(id, true)?;
            let node = &self.nodes[id];
            if flips && matches!(node.op, Op::Select) {
                self.slots[id].jump = self.difference(node.args[1], node.args[2]);
            }
            let form = self.form(id);
            let slot = &mut self.slots[id];
            slot.opaque = form.is_none();
            if let Some(form) = &form {
                slot.value = slot.value.within(node.format, form.lo(), form.hi())?;
                if self.wholes[id] {
                    slot.value = slot.value.wholes()?;
                }
                self.terms += form.symbols() as u64;
            }
            let range = slot.value.reals();
            self.forms[id] = match form {
                Some(form) if range.hi() - range.lo() >= NARROW * (form.hi() - form.lo()) => {
                    form.within(range)
                }
                _ => range.into(),
            };
            self.release(id);
        }
        Some(())
    }

    /// The float of one node less that of another, where both are finite.
    fn difference(&self, a: Id, b: Id) -> Interval {
        if !(self.slots[a].value.is_finite() && self.slots[b].value.is_finite()) {
            return Interval::ENTIRE;
        }
        let part = |id: Id, sign| Summand {
            slope: Interval::point(sign),
            form: &self.forms[id],
            about: 0.0,
        };
        Affine::linear(&[part(a, 1.0), part(b, -1.0)], Interval::ZERO, false).interval()
    }

    /// The node's form, unless it is a constant or has no slopes on the cell.
    fn form(&mut self, id: Id) -> Option<Affine> {
        let (node, slot) = (&self.nodes[id], &self.slots[id]);
        // A long program frees the forms that its own operations are done with.
        if let Some(line) = self.lines.iter().find(|line| line.id == id && !self.is_long()) {
            let (slope, form) = (Interval::point(line.slope), &self.forms[line.along]);
            return Some(Affine::linear(
                &[Summand { slope, form, about: line.about }],
                line.offset,
                true,
            ));
        }
        if node.arity == 0 || !slot.is_regular() || node.op.is_condition() {
            return None;
        }
        let (value, [a, b, c]) = (slot.value, node.args);
        let args = [self.slots[a].value, self.slots[b].value, self.slots[c].value];
        if let Op::Select = node.op {
            let place = if args[0].truth()? { 1 } else { 2 };
            self.slots[id].slopes = [Interval::ZERO; 3];
            self.slots[id].slopes[place] = Interval::ONE;
            return Some(self.forms[node.args[place]].clone());
        }
        if !(args[0].is_finite() && args[1].is_finite() && args[2].is_finite()) {
            return None;
        }
        // Across many steps, a whole number follows its operand: it is exactly that less a fraction.
        if let Op::Whole(whole) = node.op
            && value.hi - value.lo > FEW_STEPS
        {
            self.slots[id].slopes = [Interval::ONE, Interval::ZERO, Interval::ZERO];
            let operand = Summand { slope: Interval::ONE, form: &self.forms[a], about: 0.0 };
            let fraction = whole.fraction(args[0].reals());
            return Some(Affine::linear(&[operand], -fraction, self.uses[id].0 > 1));
        }
        let found = slopes(node.op, &Floats::all_reals(&args))?;
        self.slots[id].slopes = found;
        let summand = |place: usize| {
            let (form, Floats { lo, hi, .. }) = (&self.forms[node.args[place]], args[place]);
            Summand { slope: found[place], form, about: form.center().clamp(lo, hi) }
        };
        let mut summands = [summand(0), summand(1), summand(2)];
        let [x, y, z] = [summands[0].about, summands[1].about, summands[2].about];
        // ab - xy = b(a - x) + x(b - y)
        if let Op::Mul | Op::MulAdd = node.op {
            summands[1].slope = Interval::point(x);
        }
        let exact =
            defined_part(node, &[Interval::point(x), Interval::point(y), Interval::point(z)]).0;
        let own = rounding(node, &args, [0.0; 3], value, self.library.ulps);
        Some(Affine::linear(&summands[..node.arity], exact + own, self.uses[id].0 > 1))
    }
}
