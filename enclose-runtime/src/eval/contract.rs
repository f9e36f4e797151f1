//! The backward half of forward-backward contraction.
//!
//! A point that matters has every eager node defined, with its value in that node's interval.
//! Each rule keeps all operand values that could give such a value, so no such point is lost. A
//! branch of an `if` need not be evaluated at the point, and is left alone.

use super::batch::grow;
use super::elementary::{self, EXP_LIMIT, LN_LIMIT};
use super::intervals::{IntervalPack, Intervals};
use super::jet::Curve;
use super::simd::{Lanes, Mask, dispatch, lanes, outlined};
use super::tape::Term;
use super::{Batch, Op, Slot, Tape};
use crate::number::{Function, Interval};

impl Batch {
    /// Narrows each box to its feasible points where the objective is defined and within `allowed`.
    /// Returns the lanes that still hold any. This overwrites the values of the forward pass.
    pub fn contract(&mut self, tape: &Tape, allowed: Interval, lanes: Mask) -> Mask {
        grow(&mut self.narrowed, tape.ops.len());
        grow(&mut self.scratch, tape.layout.longest_sum);
        dispatch!(self.level, contract(self, tape, allowed, lanes))
    }
}

#[inline(always)]
fn narrow<V: Lanes>(batch: &mut Batch, slot: Slot, to: Intervals<V>) {
    let old = batch.values[slot].load::<V>();
    batch.narrowed[slot] |= to.neg_lo.lt(old.neg_lo) | to.hi.lt(old.hi);
    batch.values[slot] = old.intersect(to).pack();
}

#[inline(always)]
fn contract<V: Lanes>(batch: &mut Batch, tape: &Tape, allowed: Interval, mut live: Mask) -> Mask {
    batch.narrowed[..tape.ops.len()].fill(0);
    narrow(batch, tape.objective, Intervals::<V>::splat(allowed));
    for constraint in &tape.constraints {
        narrow(batch, constraint.slot, Intervals::<V>::splat(constraint.limits.outer));
    }
    for slot in (0..tape.ops.len()).rev() {
        let news = batch.narrowed[slot] | !batch.flags[slot].defined;
        if news & live == 0 || !tape.layout.forms[slot].eager {
            continue;
        }
        let y = batch.values[slot].load::<V>();
        live &= y.ordered();
        // Lanes without news stay as they are, so that no lane depends on its neighbours.
        let y = Intervals::select(news & live, y, Intervals::entire());
        match tape.ops[slot] {
            Op::Variable => batch.boxes[slot].narrow(y),
            Op::Linear(constant, ref terms) => {
                outlined!(V, sum(batch, y, constant, &tape.terms[terms.clone()]));
            }
            Op::Mul(a, b) => {
                narrow(batch, a, factor(y, batch.values[b].load()));
                narrow(batch, b, factor(y, batch.values[a].load()));
            }
            Op::Div(a, b) => {
                narrow(batch, a, y * batch.values[b].load());
                narrow(batch, b, factor(batch.values[a].load(), y));
            }
            Op::Curve(curve, a) => {
                let x = outlined!(V, preimage(curve, y, &batch.values[a], news & live));
                narrow(batch, a, Intervals::select(news & live, x, Intervals::entire()));
            }
            Op::Extremum { a, b, larger, .. } => {
                let side = if larger {
                    y - Intervals::non_negative()
                } else {
                    y + Intervals::non_negative()
                };
                narrow(batch, a, side);
                narrow(batch, b, side);
            }
            Op::Surface(..) | Op::Compare(..) | Op::If { .. } => {}
        }
    }
    live
}

/// Each term is the sum less the terms before it and those after it.
#[inline(always)]
fn sum<V: Lanes>(batch: &mut Batch, y: Intervals<V>, constant: Interval, terms: &[Term]) {
    let mut rest = y - Intervals::splat(constant);
    for (index, term) in terms.iter().enumerate() {
        batch.scratch[index] = rest.pack();
        rest = rest - batch.values[term.slot].load().times(term.coefficient);
    }
    let mut after = Intervals::<V>::exactly(0.0);
    for (index, term) in terms.iter().enumerate().rev() {
        let (share, x) = (batch.scratch[index].load() - after, batch.values[term.slot].load());
        after = after + x.times(term.coefficient);
        if term.rad == 0.0 && term.mid.abs() == 1.0 {
            narrow(batch, term.slot, share.times(term.coefficient));
        } else if !term.coefficient.contains(0.0) {
            narrow(batch, term.slot, share.over(Intervals::splat(term.coefficient)));
        }
    }
}

/// The values x for which x·`other` can lie in `product`. Any x will do if both may be zero.
#[inline(always)]
fn factor<V: Lanes>(product: Intervals<V>, other: Intervals<V>) -> Intervals<V> {
    Intervals::select(product.nonzero() | other.nonzero(), product.over(other), Intervals::entire())
}

#[inline(always)]
fn preimage<V: Lanes>(
    curve: Curve,
    y: Intervals<V>,
    x: &IntervalPack,
    wanted: Mask,
) -> Intervals<V> {
    let size = y.intersect(Intervals::non_negative());
    match curve {
        Curve::Power(2) => either_sign(size.sqrt(), x.load()),
        Curve::Power(4) => either_sign(size.sqrt().sqrt(), x.load()),
        Curve::Power(n) => {
            let inverse = Intervals::exactly(1.0).over(Intervals::exactly(f64::from(n)));
            let above = outlined!(V, root(size, inverse));
            if n % 2 == 0 {
                return either_sign(above, x.load());
            }
            let below = -outlined!(V, root(Intervals::non_negative().intersect(-y), inverse));
            Intervals::select(
                y.positive(),
                above,
                Intervals::select(y.negative(), below, above.hull(below)),
            )
        }
        Curve::RealPower(power) => {
            outlined!(V, root(size, Intervals::exactly(1.0).over(Intervals::splat(power))))
        }
        Curve::Function(Function::Abs) => either_sign(size, x.load()),
        Curve::Function(Function::Sqrt) => size.sqr(),
        // Also |x| ≥ 1/|y|, which keeps x off the pole where y may be zero.
        Curve::Function(Function::Recip) => {
            let least = V::splat(-1.0).div_up(y.magnitude().abs()).max(V::splat(-f64::MAX));
            let size = Intervals { neg_lo: least, hi: V::splat(f64::INFINITY) };
            Intervals::exactly(1.0).over(y).intersect(either_sign(size, x.load()))
        }
        Curve::Function(Function::Exp) => outlined!(V, ln(y)),
        Curve::Function(Function::Ln) => outlined!(V, exp(y)),
        // Inverting a wave costs more than the little that it removes.
        Curve::Function(Function::Sin | Function::Cos) => Intervals::entire(),
        Curve::Function(function) => table_preimage(function, &y.pack(), x, wanted).load(),
    }
}

#[inline(never)]
fn table_preimage(
    function: Function,
    y: &IntervalPack,
    x: &IntervalPack,
    wanted: Mask,
) -> IntervalPack {
    let mut kept = *x;
    for lane in lanes(wanted).filter(|&lane| x.lane(lane).lo() <= x.lane(lane).hi()) {
        kept.set(lane, function.preimage(y.lane(lane), x.lane(lane)));
    }
    kept
}

/// The part of x whose magnitude can lie in `size`. A side that x does not reach is dropped.
#[inline(always)]
fn either_sign<V: Lanes>(size: Intervals<V>, x: Intervals<V>) -> Intervals<V> {
    Intervals {
        neg_lo: V::select(x.neg_lo.lt(size.lo()), size.neg_lo, size.hi),
        hi: V::select(x.hi.lt(size.lo()), size.neg_lo, size.hi),
    }
}

/// y^`inverse` for y ≥ 0.
#[inline(always)]
fn root<V: Lanes>(y: Intervals<V>, inverse: Intervals<V>) -> Intervals<V> {
    let logarithm = outlined!(V, ln(y));
    outlined!(V, exp(logarithm * inverse))
}

/// The logarithm of the positive part. Past the kernel's limits, ends move outward.
#[inline(always)]
fn ln<V: Lanes>(y: Intervals<V>) -> Intervals<V> {
    let (least, most, infinity) =
        (V::splat(1.0 / LN_LIMIT), V::splat(LN_LIMIT), V::splat(f64::INFINITY));
    Intervals {
        neg_lo: V::select(least.le(y.lo()), elementary::ln(y.lo().min(most)).neg_lo, infinity),
        hi: V::select(y.hi.le(most), elementary::ln(y.hi.max(least)).hi, infinity),
    }
}

#[inline(always)]
fn exp<V: Lanes>(y: Intervals<V>) -> Intervals<V> {
    let most = V::splat(EXP_LIMIT);
    Intervals {
        neg_lo: elementary::exp(y.lo().min(most)).neg_lo,
        hi: V::select(y.hi.le(most), elementary::exp(y.hi).hi, V::splat(f64::INFINITY)),
    }
}
