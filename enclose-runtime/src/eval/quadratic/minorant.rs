//! A plane below the weighted outputs' quadratic form, which touches it at or near its lowest corner.

use super::sum::Sum;
use crate::eval::affine::{TINY, total};
use crate::eval::intervals::Intervals;
use crate::eval::relax::{narrow_to_slack, offset};
use crate::eval::simd::{Lanes, Mask, Pack, dispatch};
use crate::eval::{Batch, Tape};

/// The most variables of a quadratic form.
pub(crate) const MAX_QUADRATIC_VARIABLES: usize = 12;
/// The terms of the plane are together at most this many times the form's radius.
const GROWTH: f64 = 8.0;

impl Batch {
    /// Like [`Batch::relax`] with the batch's own weights, from the forms of [`Batch::quadratic`].
    pub fn relax_quadratic(&mut self, tape: &Tape, limit: &Pack) -> Pack {
        dispatch!(self.level, relax(self, tape, limit))
    }
}

/// Each quadratic term lies above a plane, for any signs σ, any t and any w between 0 and cσᵢσⱼ:
///
/// - c·εᵢεⱼ ≥ w·(σᵢεᵢ + σⱼεⱼ) − |c|, as (1 − σᵢεᵢ)(1 − σⱼεⱼ) ≥ 0 and |εᵢεⱼ| ≤ 1;
/// - c·(2ε² − 1) ≥ 4ct·ε − |c|·(2t² + 1), as (ε − t)² ≥ 0. If c is negative, t is 0.
///
/// They are chosen to cancel as much of the linear part as they can. The sums round to nearest,
/// which γ times the size of their terms covers, with `TINY` for underflow. NaN gives no bound.
#[inline(always)]
fn relax<V: Lanes>(batch: &mut Batch, tape: &Tape, limit: &Pack) -> Pack {
    let (zero, one, infinity) = (V::splat(0.0), V::splat(1.0), V::splat(f64::INFINITY));
    let (root, count, forms) = (tape.ops.len(), tape.variables.len(), &mut batch.quadratic);
    let mut sum = Sum::<V>::new(forms);
    for (output, weight) in tape.outputs().zip(&batch.weights) {
        if V::load(weight).abs().le(zero) != Mask::MAX {
            sum = sum.add(output, V::load(weight));
        }
    }
    sum.store(Intervals::point(offset::<V>(tape, &batch.weights)), root);
    let (head, gamma) = (forms.heads[root], V::splat(forms.gamma));
    let (slopes, quadratic) = forms.of(root).split_at_mut(count);
    let row = |i: usize| &quadratic[i * (i + 1) / 2..][..=i];

    let (mut signs, mut shares) = ([one; MAX_QUADRATIC_VARIABLES], [zero; MAX_QUADRATIC_VARIABLES]);
    for i in 0..count {
        signs[i] = V::select(V::load(&slopes[i]).lt(zero), one, -one);
        for (j, c) in row(i)[..i].iter().enumerate() {
            let most = (V::load(c) * signs[i] * signs[j]).max(zero);
            (shares[i], shares[j]) = (shares[i] + most, shares[j] + most);
        }
    }
    for i in 0..count {
        shares[i] = (V::load(&slopes[i]).abs() / shares[i]).min(one);
    }
    let mut depth = V::load(&head.error);
    for i in 0..count {
        for (j, c) in row(i)[..i].iter().enumerate() {
            let w = (V::load(c) * signs[i] * signs[j]).max(zero) * shares[i].min(shares[j]);
            slopes[i] = w.fma(signs[i], V::load(&slopes[i])).pack();
            slopes[j] = w.fma(signs[j], V::load(&slopes[j])).pack();
            depth = depth + V::load(c).abs();
        }
    }
    for (i, slope) in slopes.iter_mut().enumerate() {
        let (c, four) = (V::load(&row(i)[i]), V::splat(4.0));
        let t = V::select(zero.lt(c), (-V::load(slope) / (four * c)).max(-one).min(one), zero);
        *slope = (four * t).fma(c, V::load(slope)).pack();
        depth = (t + t).fma(t, one).fma(c.abs(), depth);
    }
    let size = head.radius::<V>() * V::splat(GROWTH);
    let depth = depth + total(slopes) + size.fma(gamma, V::splat(TINY));
    let centre = V::load(&head.centre);
    let neg_lower = V::select((centre.abs() + depth).lt(infinity), depth.add_up(-centre), infinity);
    for (variable, slope) in slopes.iter().enumerate() {
        let side = (&mut batch.boxes[variable], &batch.heads[variable]);
        narrow_to_slack(side, V::load(slope), neg_lower, limit);
    }
    (-neg_lower).pack()
}
