//! The ideal values and the errors on a cell.
//!
//! By the mean value theorem, a node's error is its slopes times its operands' errors, plus its own
//! rounding, where the slopes are taken over floats and ideal values together. That is an identity,
//! so there is no second-order remainder. The error of a node that is used twice is a noise symbol,
//! so it cancels where its paths meet again.

use super::error_free::{chosen_residual, residual_error};
use super::evaluator::Evaluator;
use super::order::fraction;
use super::signed::Signed;
use super::slot::{Course, Slot, inherits};
use crate::number::{Affine, Function, Interval, Summand};
use crate::roundoff::model::{Floats, Format, Id, Node, Op, grain, real, rounding, slopes};
use crate::roundoff::program::Finite;

const INF: f64 = f64::INFINITY;
const ZERO: Interval = Interval::ZERO;
const ONE: Interval = Interval::ONE;
/// Near a vertical tangent or a kink, slopes that bound an error this much worse are dropped.
const STEEP: f64 = 1.5;
/// Forms of the floats are kept if they bring the round-off below this share.
const FORMS_PAY: f64 = 0.7;

/// Slopes, and a rounding error.
type Linear = ([Interval; 3], Interval);

/// The common part. Two enclosures of the same values miss each other only when there are no such
/// values, and then either will do.
#[inline(always)]
fn meet(a: Interval, b: Interval) -> Interval {
    let both = a.intersect(b);
    if both.is_empty() { a } else { both }
}

/// `sum + slope * error`. Most slopes are ±1 and many errors 0, and a macro runs unoptimised.
#[inline(always)]
fn moved(sum: Interval, slope: Interval, error: Interval) -> Interval {
    match (slope.is_point(), slope.lo()) {
        _ if error.is_zero() || slope.is_zero() => sum,
        (true, 1.0) => sum + error,
        (true, -1.0) => sum - error,
        _ => sum + slope * error,
    }
}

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
            least = error.mig().max(least);
            if error.mag() > most {
                (most, worst) = (error.mag(), Some(id));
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
        if !is_exact && !(a.value.is_finite() && b.value.is_finite() && c.value.is_finite()) {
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
        let serves = linear.mag() <= STEEP * error.mag() || (is_plain && self.has_symbols(node));
        (error, serves.then_some((s, own)))
    }

    /// The error of a choice that is exactly a sum of three earlier floats.
    fn residual_form(&self, id: Id) -> Option<Affine> {
        let parts = if self.residuals[id] {
            chosen_residual(self.nodes, &self.slots, id)?
        } else {
            return None;
        };
        let slope = |part: Signed| if part.negated { -ONE } else { ONE };
        // The float course has other ideal values for the steps, where one has a single float.
        (self.course == Course::Real)
            .then(|| self.sum_of_errors(parts.map(|part| (slope(part), part.id)), ZERO, id))
    }

    fn has_symbols(&self, node: &Node) -> bool {
        let ([a, b, c], forms) = (node.args, &self.forms[..]);
        node.arity > 0 && forms[a].symbols() + forms[b].symbols() + forms[c].symbols() > 0
    }

    /// The error as a form, if it has a symbol or needs one. Other errors are only intervals.
    fn error_form(&self, id: Id, linear: Option<Linear>, error: Interval) -> Option<Affine> {
        let (node, is_shared) = (&self.nodes[id], self.uses[id].0 > 1);
        let (Some((slopes, constant)), true) = (linear, self.has_symbols(node)) else {
            return if is_shared && !error.is_point() { Some(error.into()) } else { None };
        };
        let [a, b, c] = node.args;
        Some(self.sum_of_errors([(slopes[0], a), (slopes[1], b), (slopes[2], c)], constant, id))
    }

    /// The form of node `id`, whose error is `constant` plus multiples of the errors of other nodes.
    fn sum_of_errors(&self, parts: [(Interval, Id); 3], mut constant: Interval, id: Id) -> Affine {
        let (mut summands, mut count, mut rest) =
            ([Summand { slope: ZERO, form: &self.forms[id], about: 0.0 }; 3], 0, &parts[..]);
        while let [(slope, arg), later @ ..] = rest {
            if slope.is_zero() || self.forms[*arg].symbols() == 0 {
                constant = moved(constant, *slope, self.slots[*arg].error);
            } else {
                (summands[count], count) =
                    (Summand { slope: *slope, form: &self.forms[*arg], about: 0.0 }, count + 1);
            }
            rest = later;
        }
        Affine::linear(&summands[..count], constant, self.uses[id].0 > 1)
    }

    fn condition(&mut self, id: Id, node: &Node) -> Option<()> {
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
        (slot.ideal, slot.error) = (ideal.reals(), if agree { ZERO } else { Interval::UNIT });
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
            INF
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
fn choice(condition: &Slot, a: &Slot, b: &Slot, jump: Interval) -> Interval {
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

/// How far errors `a` and `b` in the operands can move an operation whose slopes are of no use.
fn without_slopes(op: Op, a: Interval, b: Interval) -> Option<Interval> {
    let root = || Interval::around(a.mag().sqrt().next_up());
    Some(match op {
        Op::Min | Op::Max => a.hull(b),
        Op::Whole(_) => Interval::around((a.mag() + 1.0).next_up().floor()),
        // |√x - √y| ≤ √|x - y|, and |acos x - acos y| ≤ π √(|x - y| / 2).
        Op::Sqrt => root(),
        Op::Call(Function::Asin | Function::Acos) => root() * 2.23,
        _ => return None,
    })
}
