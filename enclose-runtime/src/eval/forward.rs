//! The forward pass: each node's interval, flags and local derivatives, then its affine form.

use super::affine::{self, Combination, curve as curve_form, monomial as monomial_form, stairs};
use super::intervals::{IntervalPack, Intervals};
use super::jet::{self, Curve, Jet};
use super::simd::{Lanes, Mask, dispatch, lanes, outlined};
use super::step::{Mode, Step};
use super::symbols::monomial;
use super::tape::Term;
use super::{Batch, Flags, Op, Slot, Tape};
use crate::graph::Relation;
use crate::number::{Binary, Interval};

/// What a forward pass runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Input {
    Boxes,
    Centres,
}

impl Batch {
    /// Evaluates every slot on the given lanes.
    pub fn forward(&mut self, tape: &Tape, input: Input, mode: Mode, lanes: Mask) {
        let count = tape.variables.len();
        let source = if input == Input::Boxes { &self.boxes } else { &self.centres };
        self.values[..count].copy_from_slice(&source[..count]);
        self.flags[..count].fill(Flags::only(lanes));
        dispatch!(self.level, forward(self, tape, mode));
    }
}

#[inline(always)]
fn forward<V: Lanes>(batch: &mut Batch, tape: &Tape, mode: Mode) {
    let mut jet = Jet::default();
    for (slot, op) in tape.ops.iter().enumerate() {
        let step = Step { tape, slot, mode };
        match *op {
            Op::Variable if step.affine() => affine::variable::<V>(batch, slot),
            Op::Variable => {}
            Op::Linear(constant, ref terms) => {
                outlined!(V, linear(batch, step, constant, &tape.terms[terms.clone()]));
            }
            Op::Mul(a, b) => outlined!(V, product(batch, step, a, b)),
            Op::Div(a, b) => outlined!(V, quotient(batch, step, a, b)),
            Op::Curve(kind, a) => outlined!(V, curve(batch, step, kind, a, &mut jet)),
            Op::Extremum { a, b, lead, larger } => {
                outlined!(V, extremum(batch, step, [a, b, lead], larger));
            }
            Op::Surface(function, a, b) => outlined!(V, surface(batch, step, function, a, b)),
            Op::Compare(relation, a) => outlined!(V, compare(batch, step, relation, a)),
            Op::If { condition, a, b } => outlined!(V, branch(batch, step, condition, a, b)),
        }
    }
}

#[inline(always)]
fn linear<V: Lanes>(batch: &mut Batch, step: Step, constant: Interval, terms: &[Term]) {
    let (mut value, mut flags) = (Intervals::<V>::splat(constant), Flags::regular(!0));
    for term in terms {
        value = value + batch.values[term.slot].load().times(term.coefficient);
        flags = flags & batch.flags[term.slot];
    }
    step.store(batch, value, flags);
    if step.affine() {
        let mut sum = Combination::<V>::begin(batch, step.tape, step.slot);
        for term in terms {
            sum.add_constant_multiple(batch, term);
        }
        sum.finish(batch, step.mode, Intervals::splat(constant), !0);
    }
}

#[inline(always)]
fn product<V: Lanes>(batch: &mut Batch, step: Step, a: Slot, b: Slot) {
    let value = batch.values[a].load::<V>() * batch.values[b].load();
    step.store(batch, value, batch.flags[a] & batch.flags[b]);
    if step.affine() {
        affine::product::<V>(batch, step, a, b);
    }
}

#[inline(always)]
fn quotient<V: Lanes>(batch: &mut Batch, step: Step, a: Slot, b: Slot) {
    let divisor = batch.values[b].load::<V>();
    let own = Flags { possible: !divisor.zero(), ..Flags::regular(divisor.nonzero()) };
    step.store(batch, batch.values[a].load().over(divisor), batch.flags[a] & batch.flags[b] & own);
    if step.mode == Mode::Values {
        return;
    }
    let reciprocal = Intervals::exactly(1.0).over(divisor);
    if step.affine() {
        affine::quotient(batch, step, a, b, reciprocal);
    }
    let value = batch.values[step.slot].load();
    *step.derivatives(batch) = [reciprocal.pack(), (-value * reciprocal).pack()];
}

#[inline(always)]
fn curve<V: Lanes>(batch: &mut Batch, step: Step, kind: Curve, a: Slot, jet: &mut Jet) {
    let operand = batch.flags[a];
    jet::evaluate::<V>(kind, &batch.values[a], operand.possible, step.mode != Mode::Values, jet);
    step.store(batch, jet.range.load::<V>(), operand & jet.flags);
    if step.mode == Mode::Values {
        return;
    }
    *step.derivatives(batch) = [jet.slope, jet.curvature];
    match (monomial(step.tape, step.slot), kind) {
        _ if !step.affine() => {}
        (Some((_, n)), _) => outlined!(V, monomial_form(batch, step, a, n)),
        (_, Curve::Function(round)) if round.has_steps() => {
            outlined!(V, stairs(batch, step, a, round))
        }
        _ => outlined!(V, curve_form(batch, step, a, jet)),
    }
}

/// With a weight w in [0, 1] and d = `lead`, the larger operand exceeds w·a + (1 − w)·b by
/// max((1 − w)·d, −w·d), and the smaller falls short by the same. Taking each weight from 1 in turn
/// makes them sum to exactly 1.
#[inline(always)]
fn extremum<V: Lanes>(batch: &mut Batch, step: Step, [a, b, lead]: [Slot; 3], larger: bool) {
    let (x, y, d) =
        (batch.values[a].load::<V>(), batch.values[b].load(), batch.values[lead].load::<V>());
    let (first, second) = (d.at_least_zero(), d.at_most_zero());
    let smooth = first | second;
    let own = Flags { smooth, open: d.nonzero() | !smooth, ..Flags::regular(!0) };
    let value = if larger { x.max(y) } else { -(-x).max(-y) };
    step.store(batch, value, batch.flags[a] & batch.flags[b] & own);
    let share = truth::<V>(first, second & !first);
    *step.derivatives(batch) = [share.pack(), (Intervals::exactly(1.0) - share).pack()];
    if step.affine() {
        let (zero, one) = (V::splat(0.0), V::splat(1.0));
        let weight = V::select(smooth, share.hi, (d.hi / d.width()).max(zero).min(one));
        let other = one - weight;
        let weight = one - other;
        let gap = V::select(smooth, zero, other.mul_up(d.hi).max(weight.mul_up(d.neg_lo)));
        let gap = Intervals::new(zero, gap);
        let mut sum = Combination::begin(batch, step.tape, step.slot);
        sum.add_unless_zero(batch, a, weight);
        sum.add_unless_zero(batch, b, other);
        let bounded = smooth | d.width().lt(V::splat(f64::INFINITY));
        sum.finish(batch, step.mode, if larger { gap } else { -gap }, bounded);
    }
}

/// 1 on the lanes that are `yes`, 0 on those that are `no`, and [0, 1] on the rest.
#[inline(always)]
fn truth<V: Lanes>(yes: Mask, no: Mask) -> Intervals<V> {
    let (zero, one) = (V::splat(0.0), V::splat(1.0));
    Intervals::new(V::select(yes, one, zero), V::select(no, zero, one))
}

/// The mean-value form: f(a, b) lies in f(m) + ∂f/∂a·(a − mₐ) + ∂f/∂b·(b − m_b), for the midpoint m.
#[inline(always)]
fn surface<V: Lanes>(batch: &mut Batch, step: Step, function: Binary, a: Slot, b: Slot) {
    let (x, y) = (batch.values[a].load::<V>(), batch.values[b].load::<V>());
    let (mid_x, mid_y) = (x.mid_rad().0, y.mid_rad().0);
    let operands = batch.flags[a] & batch.flags[b];
    let mut results = [Intervals::<V>::entire().pack(); 4];
    let arguments =
        [x.pack(), y.pack(), Intervals::point(mid_x).pack(), Intervals::point(mid_y).pack()];
    let own = surface_lanes(function, &arguments, operands.possible, step.mode, &mut results);
    let [range, by_a, by_b, at_middle] = results;
    step.store(batch, range.load::<V>(), operands & own);
    *step.derivatives(batch) = [by_a, by_b];
    if step.affine() {
        let mut sum = Combination::begin(batch, step.tape, step.slot);
        let mut rest = at_middle.load::<V>();
        let mut valid = own.continuous;
        for (slot, value, middle, partial) in [(a, x, mid_x, by_a), (b, y, mid_y, by_b)] {
            let (slope, spread) = partial.load::<V>().mid_rad();
            let stray =
                Intervals::around(V::splat(0.0), spread) * (value - Intervals::point(middle));
            rest = rest + stray - Intervals::point(middle).scale(slope);
            valid &= value.lo().le(middle) & middle.le(value.hi);
            sum.add(batch, slot, slope);
        }
        sum.finish(batch, step.mode, rest, valid);
    }
}

/// Fills in the range, the two partial derivatives and the value at the midpoint.
#[inline(never)]
fn surface_lanes(
    function: Binary,
    [a, b, mid_a, mid_b]: &[IntervalPack; 4],
    wanted: Mask,
    mode: Mode,
    [range, by_a, by_b, at_middle]: &mut [IntervalPack; 4],
) -> Flags {
    let widen = |x: Interval| Interval::raw(x.lo().next_down(), x.hi().next_up());
    let mut flags = Flags::only(0);
    for lane in lanes(wanted) {
        let (x, y) = (a.lane(lane), b.lane(lane));
        range.set(lane, function.range(x, y));
        flags.possible |= Mask::from(!range.lane(lane).is_empty()) << lane;
        flags.defined |= Mask::from(function.is_defined_on(x, y)) << lane;
        if mode == Mode::Values {
            continue;
        }
        let beyond = function.partials(widen(x), widen(y));
        if let Some((first, second)) = beyond.or_else(|| function.partials(x, y)) {
            by_a.set(lane, first);
            by_b.set(lane, second);
            at_middle.set(lane, function.range(mid_a.lane(lane), mid_b.lane(lane)));
            flags.continuous |= 1 << lane;
            flags.open |= Mask::from(beyond.is_some()) << lane;
        }
    }
    flags
}

/// A decided condition is constant on the box, and beyond it if its operand stays off zero.
#[inline(always)]
fn compare<V: Lanes>(batch: &mut Batch, step: Step, relation: Relation, a: Slot) {
    let (x, operand) = (batch.values[a].load::<V>(), batch.flags[a]);
    let (yes, no) = match relation {
        Relation::Less => (x.negative(), x.at_least_zero()),
        Relation::LessEqual => (x.at_most_zero(), x.positive()),
        Relation::Equal => (x.zero(), x.nonzero()),
    };
    let steady = operand.defined & (yes | no);
    let open = operand.open & x.nonzero();
    step.store(
        batch,
        truth::<V>(yes, no),
        Flags { continuous: steady, smooth: steady, open, ..operand },
    );
    *step.derivatives(batch) = [Intervals::<V>::exactly(0.0).pack(); 2];
    if step.affine() {
        Combination::<V>::begin(batch, step.tape, step.slot).finish(
            batch,
            step.mode,
            truth(yes, no),
            !0,
        );
    }
}

/// A decided `if` is its chosen branch. An undecided one may jump, and is the hull of both.
#[inline(always)]
fn branch<V: Lanes>(batch: &mut Batch, step: Step, condition: Slot, a: Slot, b: Slot) {
    let test = batch.values[condition].load::<V>();
    let (yes, no) = (test.positive(), test.hi.lt(V::splat(1.0)));
    let (x, y) = (batch.values[a].load::<V>(), batch.values[b].load());
    let (first, second) = (batch.flags[a], batch.flags[b]);
    let either = Flags {
        possible: first.possible | second.possible,
        defined: first.defined & second.defined,
        ..Flags::only(0)
    };
    let flags = batch.flags[condition] & either.with(yes, first).with(no, second);
    let (only_x, only_y) = (yes | !second.possible & !no, no | !first.possible & !yes);
    let value = Intervals::select(only_x, x, Intervals::select(only_y, y, x.hull(y)));
    step.store(batch, value, flags);
    let shares = [truth::<V>(yes, no), truth::<V>(no, yes)];
    *step.derivatives(batch) = [shares[0].pack(), shares[1].pack()];
    if step.affine() {
        let mut sum = Combination::begin(batch, step.tape, step.slot);
        sum.add_unless_zero(batch, a, shares[0].lo());
        sum.add_unless_zero(batch, b, shares[1].lo());
        sum.finish(
            batch,
            step.mode,
            Intervals::select(yes | no, Intervals::exactly(0.0), value),
            !0,
        );
    }
}
