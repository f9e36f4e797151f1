//! The ideal values and the errors on a cell.
//!
//! By the mean value theorem, a node's error is its slopes times its operands' errors, plus its own
//! rounding, where the slopes are taken over floats and ideal values together. That is an identity,
//! so there is no second-order remainder.

use super::error_free::residual_error;
use super::evaluator::Evaluator;
use super::flips::choice;
use super::order::fraction;
use super::slot::{Course, inherits, meet};
use super::symbols::{Linear, moved};
use crate::number::{Function, Interval};
use crate::roundoff::model::{Floats, Format, Id, Node, Op, grain, real, rounding, slopes};
use crate::roundoff::program::Finite;

const ZERO: Interval = Interval::ZERO;
const ONE: Interval = Interval::ONE;
/// Near a vertical tangent or a kink, slopes that bound an error this much worse are dropped.
const STEEP: f64 = 1.5;
/// Forms of the floats are kept if they bring the round-off below this share.
const FORMS_PAY: f64 = 0.7;

impl Evaluator<'_> {
    /// Sets the errors on the cell that was just evaluated, and on the real course `roundoff` too.
    /// Returns the result that errs most, if any does, or `None` if the cell holds no input.
    pub fn errors(&mut self, course: Course) -> Option<Option<Id>> {
        self.course = course;
        self.error_pass(false)?;
        if course == Course::Float {
            return Some(None);
        }
        // Where rounding flips a test, its operands lie within a rounding error of each other,
        // however wide the box. Forms then see that the branches meet.
        let is_flipped = |id: Id| {
            self.slots[id].ideal_limit.map(|ideal| Some(ideal) != self.slots[id].value.truth())
        };
        if let Some(flips) = self.limited.iter().filter_map(|&id| is_flipped(id)).max() {
            if flips { self.with_forms() } else { self.again() }?;
            self.error_pass(true)?;
        }
        let (mut least, mut most, mut worst) = (0.0, 0.0, None);
        for &id in &self.results {
            let slot = &self.slots[id];
            let error = if slot.ideal_undefined { Interval::ENTIRE } else { slot.error };
            least = error.mignitude().max(least);
            if error.magnitude() > most {
                (most, worst) = (error.magnitude(), Some(id));
            }
        }
        self.roundoff = Floats::new(least, most.max(least));
        Some(worst)
    }

    /// The errors on the real course, after forms where those pay. The `first` cell tells if they do.
    pub fn roundoff_errors(&mut self, first: bool) -> Option<Option<Id>> {
        if self.needs_forms || self.is_long() {
            self.with_forms()?;
        } else if first {
            self.errors(Course::Real)?;
            let plain = self.roundoff.hi;
            self.with_forms()?;
            let worst = self.errors(Course::Real)?;
            self.needs_forms = self.roundoff.hi < FORMS_PAY * plain;
            return Some(worst);
        }
        self.errors(Course::Real)
    }

    fn error_pass(&mut self, again: bool) -> Option<()> {
        let mut next = 0;
        while next < self.order.len() {
            let id = self.order[next];
            next += 1;
            let (node, slot) = (&self.nodes[id], &mut self.slots[id]);
            let is_given = matches!(node.op, Op::Input(_) | Op::Const(_))
                || (matches!(self.course, Course::Float) && slot.value.is_point());
            if is_given && slot.value.is_finite() {
                (slot.ideal, slot.ideal_undefined) = (slot.value.reals(), false);
                (slot.error, slot.own, slot.opaque) = (ZERO, ZERO, true);
                slot.grain = grain(node, slot.value, [0.0; 3]);
                if matches!(node.op, Op::Input(i) if self.kernel.inputs[i].whole) {
                    slot.grain = slot.grain.max(1.0);
                }
                self.forms[id].forget();
            } else if let Op::Roundoff | Op::Ulp(_) = node.op {
                (slot.ideal, slot.ideal_undefined) = (ZERO, true);
                (slot.error, slot.own, slot.opaque) = (slot.value.reals(), ZERO, true);
                self.forms[id] = slot.error.into();
            } else if node.op.is_condition() {
                self.condition(id, node)?;
            } else {
                self.number(id, node, again)?;
            }
            self.release(id);
        }
        Some(())
    }

    fn number(&mut self, id: Id, node: &Node, again: bool) -> Option<()> {
        let slots = &self.slots[..];
        let (slot, a, b, c) =
            (&slots[id], &slots[node.args[0]], &slots[node.args[1]], &slots[node.args[2]]);
        let (value, grains) = (slot.value, [a.grain, b.grain, c.grain]);
        let (mut ideal, defined) = match (node.op, self.course) {
            (Op::Whole(_), Course::Float) => (a.ideal, true),
            _ => real(node, &[a.ideal, b.ideal, c.ideal]),
        };
        if let (Op::Sub, Course::Real) = (node.op, self.course)
            && let Some(range) = fraction(self.nodes, node, a.ideal)
        {
            ideal = ideal.intersect(range);
        }
        if again {
            ideal = ideal.intersect(slot.ideal);
        }
        let flags = [a.ideal_undefined, b.ideal_undefined, c.ideal_undefined];
        let is_stand_in = !slot.is_regular()
            && (matches!(node.format, Format::Exact)
                || self.kernel.program.finite() == Finite::All);
        let undefined =
            !defined || is_stand_in || (node.arity > 0 && inherits(node.op, a.ideal.into(), flags));

        let is_number = value.is_finite() || matches!(node.format, Format::Exact);
        let mut error = if is_number { value.reals() - ideal } else { Interval::ENTIRE };
        let mut linear = None;
        if let (Op::Select, true) = (node.op, is_number) {
            error = meet(error, choice(a, b, c, if again { slot.jump } else { Interval::ENTIRE }));
            linear = match (a.value.truth(), Floats::from(a.ideal).truth()) {
                (Some(true), Some(true)) => Some(([ZERO, ONE, ZERO], ZERO)),
                (Some(false), Some(false)) => Some(([ZERO, ZERO, ONE], ZERO)),
                _ => None,
            };
        } else if defined && slot.is_regular() {
            (error, linear) = self.operation(id, node, error);
        }

        let form = self.residual_form(id).or_else(|| self.error_form(id, linear, error));
        let slot = &mut self.slots[id];
        if let Some(form) = form {
            error = meet(error, form.interval());
            self.terms += form.symbols() as u64;
            self.forms[id] = form.within(error);
        } else {
            self.forms[id].forget();
        }
        slot.ideal = if is_number { ideal.intersect(value.reals() - error) } else { ideal };
        (slot.ideal_undefined, slot.error, slot.opaque) = (undefined, error, linear.is_none());
        (slot.grain, slot.jump) = (grain(node, value, grains), Interval::ENTIRE);
        (slot.slopes, slot.own) = linear.unwrap_or(([ZERO; 3], error));
        (!slot.ideal.is_empty()).then_some(())
    }

    /// Narrows the error of an operation that does not fault, and gives its slopes if they serve.
    fn operation(&self, id: Id, node: &Node, mut error: Interval) -> (Interval, Option<Linear>) {
        let slots = &self.slots[..];
        let (a, b, c) = (&slots[node.args[0]], &slots[node.args[1]], &slots[node.args[2]]);
        let (args, grains) = ([a.value, b.value, c.value], [a.grain, b.grain, c.grain]);
        let is_exact =
            node.arity == 0 || (a.error.is_zero() && b.error.is_zero() && c.error.is_zero());
        let are_finite = a.value.is_finite() && b.value.is_finite() && c.value.is_finite();
        if !is_exact && !are_finite {
            return (error, None);
        }
        if let (Op::Whole(whole), Course::Float) = (node.op, self.course) {
            let own = if a.grain >= 1.0 { ZERO } else { -whole.fraction(a.value.reals()) };
            return (meet(error, a.error + own), Some(([ONE, ZERO, ZERO], own)));
        }
        let mut own = rounding(node, &args, grains, slots[id].value, self.library.ulps);
        if self.residuals[id] && !own.is_zero() {
            own = residual_error(self.nodes, slots, id).map_or(own, |bound| meet(bound, own));
        }
        if is_exact {
            return (meet(error, own), Some(([ZERO; 3], own)));
        }
        if let Some(reach) = without_slopes(node.op, a.error, b.error) {
            error = meet(error, reach + own);
        }
        let Some(s) = slopes(node.op, &[a.both(), b.both(), c.both()]) else {
            return (error, None);
        };
        let mut linear = own;
        let (errors, mut place) = ([a.error, b.error, c.error], 0);
        while place < node.arity {
            linear = moved(linear, s[place], errors[place]);
            place += 1;
        }
        error = meet(error, linear);
        // A long sum's error can be far below its terms', and still has to cancel later.
        let is_plain =
            matches!(node.op, Op::Add | Op::Sub | Op::Neg | Op::Cast | Op::Mul | Op::MulAdd);
        let serves =
            linear.magnitude() <= STEEP * error.magnitude() || (is_plain && self.has_symbols(node));
        (error, serves.then_some((s, own)))
    }
}

/// How far errors `a` and `b` in the operands can move an operation whose slopes are of no use.
fn without_slopes(op: Op, a: Interval, b: Interval) -> Option<Interval> {
    let root = || Interval::around(a.magnitude().sqrt().next_up());
    Some(match op {
        Op::Min | Op::Max => a.hull(b),
        Op::Whole(_) => Interval::around((a.magnitude() + 1.0).next_up().floor()),
        // |√x - √y| ≤ √|x - y|, and |acos x - acos y| ≤ π √(|x - y| / 2).
        Op::Sqrt => root(),
        Op::Call(Function::Asin | Function::Acos) => root() * 2.23,
        _ => return None,
    })
}
