//! Bounds from an expansion about each box's centre, to first and to second order.
//!
//! A centre may be a narrow interval. Both bounds need it to meet the box, and give −∞ otherwise.

use super::batch::{Triangle, grow};
use super::intervals::Intervals;
use super::relax::offset;
use super::simd::{Lanes, Mask, Pack, dispatch};
use super::{Batch, Tape};

/// What the second-order test proves of each lane.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Newton {
    /// A convex quadratic lies below the function on the box, and is at least `bound`.
    pub convex: Mask,
    pub bound: Pack,
    /// Also, the function is strictly convex, and any stationary point of the box lies in
    /// [`Batch::stationary`].
    pub located: Mask,
}

impl Batch {
    /// A lower bound on the weighted outputs over the boxes, from the last forward pass at the
    /// centres and the kept gradient.
    pub fn mean_value(&self, tape: &Tape) -> Pack {
        dispatch!(self.level, mean_value(self, tape))
    }

    /// Factorises the Hessian, after a forward and a reverse pass at the centres. The bound may give
    /// up `slack` to get over flat directions.
    pub fn newton(&mut self, tape: &Tape, lanes: Mask, slack: f64) -> Newton {
        grow(&mut self.stationary, tape.variables.len());
        grow(&mut self.scratch, tape.variables.len());
        dispatch!(self.level, newton(self, tape, lanes, slack))
    }
}

/// A lower bound on the weighted outputs at the centres, and the lanes where the centre is defined and in the box.
/// For `slopes` it must not sit on a kink either, where they might be those of the wrong side.
#[inline(always)]
fn at_centres<V: Lanes>(batch: &Batch, tape: &Tape, slopes: bool) -> (Intervals<V>, Mask) {
    let offset = offset::<V>(tape, &batch.weights);
    let (mut value, mut valid) = (Intervals::new(offset, V::splat(f64::INFINITY)), !0);
    for (slot, weight) in tape.outputs().zip(&batch.weights) {
        let weight = Intervals::point(V::load(weight));
        value = value + batch.values[slot].load() * weight;
        let flags = batch.flags[slot];
        valid &= if slopes { flags.open } else { flags.defined } | weight.zero();
    }
    for spring in &batch.springs {
        let ([stretch, stiffness], flags) =
            (spring.load::<V>(&batch.values), batch.flags[spring.slot]);
        value = value + (stretch.sqr() * stiffness).scale(V::splat(0.5));
        valid &= flags.open;
    }
    for (centre, range) in batch.centres.iter().zip(&batch.boxes[..tape.variables.len()]) {
        valid &= centre.load::<V>().intersect(range.load()).ordered();
    }
    (value, valid)
}

/// The mean value theorem: f(x) lies in f(c) + ∇f(box)·(x − c), where f is continuous.
#[inline(always)]
fn mean_value<V: Lanes>(batch: &Batch, tape: &Tape) -> Pack {
    let (mut value, valid) = at_centres::<V>(batch, tape, false);
    for variable in 0..tape.variables.len() {
        let step = batch.boxes[variable].load() - batch.centres[variable].load();
        value = value + batch.gradient[variable].load() * step;
    }
    V::select(valid, value.lo(), V::splat(f64::NEG_INFINITY)).pack()
}

/// Where f is smooth, f(c + d) = f(c) + g·d + ½dᵀHd for some H in the interval Hessian. Interval
/// elimination encloses the factors H = LDLᵀ of every such H. If D is positive, the least value of
/// that quadratic is f(c) − ½Σzᵢ²/Dᵢ with z = L⁻¹g, and a stationary point is c − H⁻¹g.
///
/// A variable whose centre covers its range is a parameter: d is 0 there, so its row becomes that
/// of the identity. Two steps add to the diagonal, and the solution then is not the stationary point.
/// With |dᵢ| ≤ r, a term gᵢdᵢ that cannot be negative is at least |gᵢ|·dᵢ²/r, which replaces it.
/// Any other variable may add s·(dᵢ² − r²)/2 ≤ 0, with s·r²/2 about its share of `slack`.
#[inline(always)]
fn newton<V: Lanes>(batch: &mut Batch, tape: &Tape, lanes: Mask, slack: f64) -> Newton {
    let (count, zero) = (tape.variables.len(), Intervals::<V>::exactly(0.0));
    let (mut bound, valid) = at_centres::<V>(batch, tape, true);
    let (mut convex, mut located) = (lanes & valid, if slack > 0.0 { 0 } else { !0 });
    let Batch { hessian, stationary: z, scratch: column, boxes, centres, adjoints, .. } = batch;

    for i in 0..count {
        let (range, centre, slope) =
            (boxes[i].load::<V>(), centres[i].load::<V>(), adjoints[i].load());
        let fixed = range.neg_lo.le(centre.neg_lo) & range.hi.le(centre.hi);
        let uphill = slope.positive() & range.neg_lo.le(centre.neg_lo) & centre.hi.le(centre.lo())
            | slope.negative() & range.hi.le(centre.hi) & centre.hi.le(centre.lo());
        located &= fixed | !uphill;
        z[i] = Intervals::select(fixed | uphill, zero, slope).pack();
        if uphill & !fixed & lanes != 0 || slack > 0.0 {
            let (step, half) = (range - centre, V::splat(0.5));
            let reach = step.magnitude();
            let rise = -slope.abs().neg_lo.div_up(reach.mul_up(half));
            let bought =
                (V::splat(2.0 * slack / count as f64) / reach / reach).min(V::splat(1e300));
            let bought = Intervals::select(fixed | uphill, zero, Intervals::point(bought));
            bound = bound - step.sqr() * bought.scale(half);
            hessian.add(i, i, Intervals::select(uphill & !fixed, Intervals::point(rise), bought));
        }
        for j in (0..if fixed & lanes == 0 { 0 } else { count })
            .filter(|&j| hessian.pattern[Triangle::index(i, j)])
        {
            let entry = &mut hessian.entries[Triangle::index(i, j)];
            let identity = Intervals::exactly(if i == j { 1.0 } else { 0.0 });
            *entry = Intervals::select(fixed, identity, entry.load::<V>()).pack();
        }
    }

    for k in 0..count {
        let (pivot, z_k) = (hessian.entries[Triangle::index(k, k)].load::<V>(), z[k].load::<V>());
        convex &= pivot.positive();
        if convex == 0 {
            return Newton { convex, bound: Pack::default(), located: 0 };
        }
        let inverse = Intervals::exactly(1.0).over(pivot);
        bound = bound - z_k.sqr() * inverse.scale(V::splat(0.5));
        z[k] = (z_k * inverse).pack();
        for i in k + 1..count {
            if !hessian.pattern[Triangle::index(i, k)] {
                continue;
            }
            let entry = hessian.entries[Triangle::index(i, k)].load::<V>();
            let multiplier = entry * inverse;
            column[i] = entry.pack();
            hessian.entries[Triangle::index(i, k)] = multiplier.pack();
            hessian.add(i, i, -(entry.sqr() * inverse));
            z[i].accumulate(-(multiplier * z_k));
            for (j, other) in column.iter().enumerate().take(i).skip(k + 1) {
                if hessian.pattern[Triangle::index(j, k)] {
                    hessian.add(i, j, -(multiplier * other.load()));
                }
            }
        }
    }

    for k in (0..count).rev() {
        for i in k + 1..count {
            if hessian.pattern[Triangle::index(i, k)] {
                let term = hessian.entries[Triangle::index(i, k)].load::<V>() * z[i].load();
                z[k].accumulate(-term);
            }
        }
    }
    for i in 0..count {
        z[i] = (centres[i].load::<V>() - z[i].load()).pack();
    }
    Newton { convex, bound: bound.lo().pack(), located: located & convex }
}
