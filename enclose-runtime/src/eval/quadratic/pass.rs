//! The quadratic form of every node, after a full forward pass over the boxes.

use super::forms::{Forms, Head, width};
use super::sum::Sum;
use crate::eval::affine::bulge;
use crate::eval::intervals::Intervals;
use crate::eval::jet::{self, Curve, Jet};
use crate::eval::simd::{Lanes, Mask, Pack, dispatch, lanes, outlined};
use crate::eval::{Batch, IntervalPack, Op, Slot, Tape};
use crate::number::{Binary, Function};

/// The forms beyond those of the slots: two for a curve, and two for a quotient.
const SPARE_FORMS: usize = 4;
/// An output's affine form is replaced if that leaves less than this share of its error. It then
/// loses the symbols that it shared with the others.
const CLEARLY_LESS: f64 = 0.5;

impl Tape {
    /// The coefficients that a pass of quadratic forms sums, unless the tape can have none.
    pub fn quadratic_work(&self) -> Option<usize> {
        let forms = self.ops.len() + self.terms.len() + self.constraints.len();
        self.layout.complete.then(|| forms.saturating_mul(width(self.variables.len())))
    }
}

impl Batch {
    /// Finds the quadratic forms, and tightens each slot's interval and each output's affine form.
    pub fn quadratic(&mut self, tape: &Tape) {
        let (forms, longest_sum) = (tape.ops.len() + SPARE_FORMS, tape.layout.longest_sum);
        self.quadratic.prepare(forms, tape.variables.len(), longest_sum);
        dispatch!(self.level, pass(self, tape));
    }
}

#[inline(always)]
fn pass<V: Lanes>(batch: &mut Batch, tape: &Tape) {
    for slot in 0..tape.ops.len() {
        let valid = outlined!(V, operation(batch, tape, slot));
        outlined!(V, settle(batch, tape, slot, valid));
    }
    for slot in tape.outputs() {
        outlined!(V, hand_back(batch, tape, slot));
    }
}

/// Stores a slot's form, and returns the lanes on which it holds if it is finite.
#[inline(always)]
fn operation<V: Lanes>(batch: &mut Batch, tape: &Tape, slot: Slot) -> Mask {
    let Batch { quadratic: forms, values, flags, derivatives, .. } = batch;
    let (spare, wanted, zero) = (tape.ops.len(), flags[slot].possible, Intervals::exactly(0.0));
    match tape.ops[slot] {
        Op::Linear(constant, ref terms) => {
            let mut sum = Sum::new(forms);
            for term in &tape.terms[terms.clone()] {
                sum = sum.add_about(term.slot, V::splat(term.mid), V::splat(term.rad));
            }
            sum.store(Intervals::splat(constant), slot);
            !0
        }
        Op::Mul(a, b) => {
            Sum::<V>::product(forms, a, b).store(zero, slot);
            !0
        }
        Op::Curve(kind, a) => {
            outlined!(V, curve(forms, kind, [a, slot, spare], &values[a], wanted))
        }
        Op::Div(a, b) => outlined!(V, quotient(forms, [a, b, slot, spare], &values[b], wanted)),
        Op::Surface(Binary::Atan2, y, x) => {
            let (sides, wanted) = ([&values[y], &values[x]], wanted & flags[slot].continuous);
            outlined!(V, angle(forms, [y, x, slot, spare], sides, wanted))
        }
        // Where the choice is decided, one operand has the slope 1 and the other 0.
        Op::Extremum { a, b, .. } | Op::If { a, b, .. } => {
            let [by_a, by_b] = &derivatives[tape.layout.forms[slot].derivatives];
            let (by_a, by_b) = (by_a.load::<V>(), by_b.load::<V>());
            Sum::new(forms).add(a, by_a.hi).add(b, by_b.hi).store(zero, slot);
            by_a.zero() | by_b.zero()
        }
        Op::Variable | Op::Compare(..) | Op::Surface(..) => 0,
    }
}

/// The lanes on which both ends are finite and in order.
#[inline(always)]
fn is_bounded<V: Lanes>(x: Intervals<V>) -> Mask {
    x.ordered() & x.width().lt(V::splat(f64::INFINITY))
}

#[inline(always)]
fn finite_or_zero<V: Lanes>(x: V) -> V {
    V::select(x.abs().lt(V::splat(f64::INFINITY)), x, V::splat(0.0))
}

/// Approximates f by the parabola through its values at the ends and the middle m of its operand's
/// range. For any α and κ, with d = x − m, g(x) = f(x) − d·(α + κd) has the slope f′ − α − 2κd and
/// the curvature f″ − 2κ. On each half it lies in the hull of its end values plus its [`bulge`]. All
/// that is evaluated in intervals.
#[inline(always)]
fn curve<V: Lanes>(
    forms: &mut Forms,
    kind: Curve,
    [a, to, spare]: [usize; 3],
    range: &IntervalPack,
    wanted: Mask,
) -> Mask {
    let (x, zero, one) = (range.load::<V>(), V::splat(0.0), V::splat(1.0));
    let x = match kind {
        // A root has no value at the other points.
        Curve::Function(Function::Sqrt) => x.intersect(Intervals::non_negative()),
        _ => x,
    };
    let middle = x.mid_rad().0.max(x.lo()).min(x.hi);
    let (mut valid, mut jets) = (wanted & is_bounded(x), [Jet::default(); 2]);
    let halves = [Intervals::new(x.lo(), middle), Intervals::new(middle, x.hi)];
    let mut chords = [zero; 2];
    for ((half, jet), chord) in halves.iter().zip(&mut jets).zip(&mut chords) {
        jet::evaluate::<V>(kind, &half.pack(), valid, true, jet);
        let (at_lo, at_hi) = (jet.at_lo.load::<V>(), jet.at_hi.load::<V>());
        valid &= jet.connected & jet.flags.possible & is_bounded(at_lo) & is_bounded(at_hi);
        *chord = (at_hi.hi - at_lo.hi) / half.width();
    }
    let alpha = finite_or_zero((chords[0] + chords[1]) * V::splat(0.5));
    let kappa = Intervals::point(finite_or_zero((chords[1] - chords[0]) / x.width()));

    let mut rests = [Intervals::<V>::entire(); 2];
    for (jet, rest) in jets.iter().zip(&mut rests) {
        let domain = jet.domain.load::<V>();
        let lo = Intervals::point(domain.lo()) - Intervals::point(middle);
        let hi = Intervals::point(domain.hi) - Intervals::point(middle);
        let at_lo = jet.at_lo.load() - lo * (Intervals::point(alpha) + kappa * lo);
        let at_hi = jet.at_hi.load() - hi * (Intervals::point(alpha) + kappa * hi);
        let slope = jet.slope.load() - Intervals::point(alpha) - (kappa + kappa) * lo.hull(hi);
        let curvature = jet.curvature.load() - (kappa + kappa);
        *rest = at_lo.hull(at_hi) + bulge(slope, curvature, domain.width());
        // A hull would drop NaN.
        valid &= rest.ordered();
    }
    let (offset, factor) = (spare, spare + 1);
    Sum::new(forms).add(a, one).store(Intervals::point(-middle), offset);
    Sum::new(forms).add(offset, kappa.hi).store(Intervals::point(alpha), factor);
    Sum::product(forms, offset, factor).store(rests[0].hull(rests[1]), to);
    valid
}

/// For any number q, a/b = q + (a − q·b)·(1/b). That way, what the operands share cancels first.
#[inline(always)]
fn quotient<V: Lanes>(
    forms: &mut Forms,
    [a, b, to, spare]: [usize; 4],
    divisor: &IntervalPack,
    wanted: Mask,
) -> Mask {
    let (excess, inverse, recip) = (spare + 2, spare + 3, Curve::Function(Function::Recip));
    let q = finite_or_zero(V::load(&forms.heads[a].centre) / V::load(&forms.heads[b].centre));
    Sum::new(forms).add(a, V::splat(1.0)).add(b, -q).store(Intervals::exactly(0.0), excess);
    let valid = outlined!(V, curve(forms, recip, [b, inverse, spare], divisor, wanted));
    Sum::product(forms, excess, inverse).store(Intervals::point(q), to);
    valid
}

/// Where `atan2` is continuous on its operands' ranges, it differs from its value at their middle
/// (x₀, y₀) by the angle between the two points. That is atan u with u = (x₀y − y₀x)/(x₀x + y₀y), if
/// the divisor is positive.
///
/// For |u| ≤ r, atan u is within r⁵/5 of u − u³/3, and u³ is within r³/4 of 3r²u/4.
#[inline(always)]
fn angle<V: Lanes>(
    forms: &mut Forms,
    [y, x, to, spare]: [usize; 4],
    [ys, xs]: [&IntervalPack; 2],
    wanted: Mask,
) -> Mask {
    let (ys, xs, zero) = (ys.load::<V>(), xs.load::<V>(), Intervals::exactly(0.0));
    let (y0, x0) = (ys.mid_rad().0, xs.mid_rad().0);
    let inside = ys.lo().le(y0) & y0.le(ys.hi) & xs.lo().le(x0) & x0.le(xs.hi);
    let (cross, dot) = (spare + 2, spare + 3);
    Sum::new(forms).add(y, x0).add(x, -y0).store(zero, cross);
    Sum::new(forms).add(x, x0).add(y, y0).store(zero, dot);
    let dots = xs * Intervals::point(x0) + ys * Intervals::point(y0);
    let dots = dots.intersect(forms.heads[dot].range());
    let (wanted, recip) = (wanted & inside & dots.positive(), Curve::Function(Function::Recip));
    let valid = outlined!(V, curve(forms, recip, [dot, dot, spare], &dots.pack(), wanted));
    Sum::<V>::product(forms, cross, dot).store(zero, to);

    let (mut at_middle, ys, xs) = (zero.pack(), Intervals::point(y0), Intervals::point(x0));
    let (ys, xs) = (ys.pack(), xs.pack());
    for lane in lanes(valid) {
        at_middle.set(lane, ys.lane(lane).atan2(xs.lane(lane)));
    }
    let r = forms.heads[to].range::<V>().magnitude();
    let square = r.mul_up(r);
    let (slope, spread) =
        (Intervals::exactly(1.0) - Intervals::point(r).sqr().scale(V::splat(0.25))).mid_rad();
    let series = square.div_up(V::splat(5.0)).add_up(V::splat(1.0).div_up(V::splat(12.0)));
    let stray = Intervals::around(V::splat(0.0), series.mul_up(square).mul_up(r));
    Sum::new(forms).add_about(to, slope, spread).store(at_middle.load() + stray, to);
    valid
}

/// A slot's affine form has at most this error, if only the variables' symbols are kept.
#[inline(always)]
fn affine_error<V: Lanes>(batch: &Batch, tape: &Tape, slot: Slot) -> V {
    let (form, mut error) = (&tape.layout.forms[slot], V::load(&batch.heads[slot].error));
    for coefficient in &batch.coefficients[form.start..][form.variables..form.kept] {
        error = error.add_up(V::load(coefficient).abs());
    }
    error
}

/// Tightens the slot's interval by its form. Where the form does not hold, or has the greater
/// error, the affine form takes its place.
#[inline(always)]
fn settle<V: Lanes>(batch: &mut Batch, tape: &Tape, slot: Slot, valid: Mask) {
    let (head, interval) = (batch.quadratic.heads[slot], batch.values[slot].load::<V>());
    let (error, tightened) =
        (affine_error::<V>(batch, tape, slot), interval.intersect(head.range()));
    let valid = valid & head.is_finite::<V>() & tightened.ordered() & batch.flags[slot].possible;
    batch.values[slot] = Intervals::select(valid, tightened, interval).pack();
    let keep = valid & V::load(&head.error).le(error);
    if keep == !0 {
        return;
    }
    let (out, zero) = (batch.quadratic.of(slot), V::splat(0.0));
    for coefficient in out.iter_mut() {
        *coefficient = either(keep, coefficient, zero);
    }
    let (slopes, mut linear) = (&batch.coefficients[tape.layout.forms[slot].start..], zero);
    for (&variable, slope) in tape.layout.variables(slot).iter().zip(slopes) {
        out[variable as usize] = either(keep, &out[variable as usize], V::load(slope));
        linear = linear.add_up(V::load(slope).abs());
    }
    batch.quadratic.heads[slot] = Head {
        centre: either(keep, &head.centre, V::load(&batch.heads[slot].centre)),
        error: either(keep, &head.error, error),
        linear: either(keep, &head.linear, linear),
        curved: either(keep, &head.curved, error),
    };
}

#[inline(always)]
fn either<V: Lanes>(keep: Mask, old: &Pack, new: V) -> Pack {
    V::select(keep, V::load(old), new).pack()
}

/// The linear part of a quadratic form, with all the rest as its error, is an affine form. It has
/// no slope in a variable that the slot does not depend on.
#[inline(always)]
fn hand_back<V: Lanes>(batch: &mut Batch, tape: &Tape, slot: Slot) {
    let (head, form) = (batch.quadratic.heads[slot], &tape.layout.forms[slot]);
    let limit = affine_error::<V>(batch, tape, slot) * V::splat(CLEARLY_LESS);
    let keep = !(head.is_finite::<V>() & V::load(&head.curved).lt(limit));
    let (slopes, others) =
        batch.coefficients[form.start..][..form.kept].split_at_mut(form.variables);
    for (slope, &variable) in slopes.iter_mut().zip(tape.layout.variables(slot)) {
        *slope = either(keep, slope, V::load(&batch.quadratic.of(slot)[variable as usize]));
    }
    for other in others {
        *other = either(keep, other, V::splat(0.0));
    }
    let affine = &mut batch.heads[slot];
    affine.centre = either(keep, &affine.centre, V::load(&head.centre));
    affine.error = either(keep, &affine.error, V::load(&head.curved));
    affine.radius = either(keep, &affine.radius, head.radius::<V>());
}
