//! Lane kernels that are built from `exp`, `ln`, `sin` and `cos` by interval arithmetic.
//!
//! Every step rounds outward, so they need no error bound of their own. They lose a few digits to
//! the scalar functions, and so take only wide intervals, where that does not show.

use super::elementary::{self, EXP_LIMIT, LN_LIMIT};
use super::intervals::Intervals;
use super::simd::{Lanes, Mask, outlined};
use crate::number::{Function, Interval};

/// An interval is wide if it spans this share of its magnitude.
const WIDE: f64 = 1e-7;
/// Nearer to zero than this, eˣ − e⁻ˣ cancels too much. Further than this, its square overflows.
const HYPERBOLIC: [f64; 2] = [1e-3, 300.0];
/// The second derivative of `tanh` peaks at 4/(3√3).
const MOST_BEND: f64 = 0.77;

/// The range, the values at both ends, the slope and the curvature, and the lanes that they hold on.
/// The function is smooth on an open set around each of those.
pub(super) type Parts<V> = ([Intervals<V>; 5], Mask);

#[inline(always)]
pub(super) fn is_wide<V: Lanes>(x: Intervals<V>) -> Mask {
    (x.magnitude() * V::splat(WIDE)).lt(x.width())
}

/// For x > 0, each of xᵖ, xᵖ⁻¹ and xᵖ⁻² is monotonic, so it lies between its values at the ends.
#[inline(always)]
pub(super) fn power<V: Lanes>(x: Intervals<V>, exponent: Interval) -> Parts<V> {
    let p = Intervals::splat(exponent);
    let (lo, has_lo) = outlined!(V, powers(x.lo(), p));
    let (hi, has_hi) = outlined!(V, powers(x.hi, p));
    let bend = Intervals::splat(exponent * (exponent - 1.0));
    let parts = [lo[0].hull(hi[0]), lo[0], hi[0], p * lo[1].hull(hi[1]), bend * lo[2].hull(hi[2])];
    (parts, has_lo & has_hi)
}

/// xᵖ = exp(p·ln x) and the next two lower powers, and the lanes within the limits of both kernels.
#[inline(always)]
fn powers<V: Lanes>(x: V, p: Intervals<V>) -> ([Intervals<V>; 3], Mask) {
    let logarithm = elementary::ln(x) * p;
    let value = Intervals {
        neg_lo: elementary::exp(logarithm.lo()).neg_lo,
        hi: elementary::exp(logarithm.hi).hi,
    };
    let first = value.over(Intervals::point(x));
    let in_domain = V::splat(1.0 / LN_LIMIT).le(x) & x.le(V::splat(LN_LIMIT));
    let valid = in_domain & logarithm.magnitude().le(V::splat(EXP_LIMIT));
    ([value, first, first.over(Intervals::point(x))], valid)
}

/// `sinh` and `tanh` rise. `cosh` has its one minimum, 1, at 0. The first two derivatives of each
/// of `sinh` and `cosh` are the other and itself, and those of t = tanh are s = 1/cosh² and −2·t·s.
#[inline(always)]
pub(super) fn hyperbolic<V: Lanes>(x: Intervals<V>, function: Function) -> Parts<V> {
    let ([sinh_lo, cosh_lo], has_lo) = outlined!(V, sinh_cosh(x.lo()));
    let ([sinh_hi, cosh_hi], has_hi) = outlined!(V, sinh_cosh(x.hi));
    let (sinh, mut cosh) = (sinh_lo.hull(sinh_hi), cosh_lo.hull(cosh_hi));
    cosh.neg_lo = V::select(x.nonzero(), cosh.neg_lo, V::splat(-1.0));
    let parts = match function {
        Function::Sinh => [sinh, sinh_lo, sinh_hi, cosh, sinh],
        Function::Cosh => [cosh, cosh_lo, cosh_hi, sinh, cosh],
        _ => {
            let (lo, hi) = (sinh_lo.over(cosh_lo), sinh_hi.over(cosh_hi));
            let range = lo.hull(hi).intersect(Intervals::between(-1.0, 1.0));
            let slope = Intervals::exactly(1.0).over(cosh.sqr());
            let bend = (range + range) * slope;
            [range, lo, hi, slope, (-bend).intersect(Intervals::between(-MOST_BEND, MOST_BEND))]
        }
    };
    (parts, has_lo & has_hi)
}

#[inline(always)]
fn sinh_cosh<V: Lanes>(x: V) -> ([Intervals<V>; 2], Mask) {
    let (size, half) = (x.abs(), V::splat(0.5));
    let grown = elementary::exp(x);
    let shrunk = Intervals::exactly(1.0).over(grown);
    let is_clear = V::splat(HYPERBOLIC[0]).le(size) | size.le(V::splat(0.0));
    let valid = is_clear & size.le(V::splat(HYPERBOLIC[1]));
    ([(grown - shrunk).scale(half), (grown + shrunk).scale(half)], valid)
}

/// An interval that is shorter than π, and whose cosine has one sign at both ends, holds no pole.
/// There t = tan rises, with the derivatives s = 1 + t² and 2·t·s.
#[inline(always)]
pub(super) fn tangent<V: Lanes>(x: Intervals<V>) -> Parts<V> {
    let (lo, hi) = (elementary::sin_cos(x.lo()), elementary::sin_cos(x.hi));
    let (at_lo, at_hi) = (lo.sin.over(lo.cos), hi.sin.over(hi.cos));
    let range = at_lo.hull(at_hi);
    let slope = Intervals::exactly(1.0) + range.sqr();
    let is_short = x.width().le(V::splat(std::f64::consts::PI));
    let in_domain = x.magnitude().le(V::splat(elementary::TRIG_LIMIT));
    let valid = lo.cos.hull(hi.cos).nonzero() & is_short & in_domain;
    ([range, at_lo, at_hi, slope, (range + range) * slope], valid)
}
