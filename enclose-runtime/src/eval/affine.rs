//! Affine forms on eight lanes.
//!
//! Every operation is a weighted sum of its operands' forms plus an interval. A form holds at each
//! point of the box where its node is defined, with one value for each symbol across all forms.

use super::batch::{Batch, Head};
use super::intervals::Intervals;
use super::jet::Jet;
use super::layout::{Form, Layout};
use super::simd::{Lanes, Mask, Pack};
use super::step::{Mode, Step};
use super::tape::Term;
use super::{Slot, Tape};
use crate::number::{Function, Interval};

/// 2⁻¹⁰⁰⁰: more than underflow can lose in one node, at 2⁻¹⁰⁷⁵ for each operation.
pub(super) const TINY: f64 = f64::from_bits(23 << 52);

/// A form being summed in its place in the batch.
///
/// Coefficients round to nearest. Each is a sum of at most one term for each operand, so together
/// they err by less than γ·`size`, where γ is [`Form::gamma`]. Sums of errors have no negative
/// terms, and a factor 1 + γ covers their own rounding. Overflow or NaN anywhere reaches the centre
/// or the radius, and [`Combination::finish`] then discards the form.
pub(super) struct Combination<'a, V> {
    layout: &'a Layout,
    form: &'a Form,
    slot: Slot,
    /// The next operand's entry in the index maps.
    cursor: usize,
    centre: V,
    error: V,
    /// The sum of the magnitudes of all terms.
    size: V,
}

#[inline(always)]
pub(super) fn total<V: Lanes>(coefficients: &[Pack]) -> V {
    let mut sum = V::splat(0.0);
    for coefficient in coefficients {
        sum = sum + V::load(coefficient).abs();
    }
    sum
}

impl<'a, V: Lanes> Combination<'a, V> {
    #[inline(always)]
    pub fn begin(batch: &mut Batch, tape: &'a Tape, slot: Slot) -> Self {
        let (layout, zero) = (&tape.layout, V::splat(0.0));
        let form = &layout.forms[slot];
        for coefficient in &mut batch.coefficients[form.start..][..form.total] {
            *coefficient = zero.pack();
        }
        Self { layout, form, slot, cursor: form.maps, centre: zero, error: zero, size: zero }
    }

    /// Adds the next operand on the given lanes, and returns a bound on its magnitude.
    #[inline(always)]
    fn add_on(&mut self, batch: &mut Batch, operand: Slot, weight: V, on: Option<Mask>) -> V {
        let (source, head) = (&self.layout.forms[operand], &batch.heads[operand]);
        let (earlier, out) = batch.coefficients.split_at_mut(self.form.start);
        let places = &self.layout.maps[self.cursor..][..source.kept];
        self.cursor += source.kept;
        for (coefficient, &place) in earlier[source.start..][..source.kept].iter().zip(places) {
            let sum = &mut out[place as usize];
            *sum = masked::<V>(coefficient, on).fma(weight, V::load(sum)).pack();
        }
        let centre = masked::<V>(&head.centre, on);
        let magnitude = centre.abs() + masked(&head.radius, on);
        self.centre = centre.fma(weight, self.centre);
        self.error = masked::<V>(&head.error, on).fma(weight.abs(), self.error);
        self.size = magnitude.fma(weight.abs(), self.size);
        magnitude
    }

    #[inline(always)]
    pub fn add(&mut self, batch: &mut Batch, operand: Slot, weight: V) {
        self.add_on(batch, operand, weight, None);
    }

    /// Like [`Self::add`], but a zero weight also cancels an unbounded form.
    #[inline(always)]
    pub fn add_unless_zero(&mut self, batch: &mut Batch, operand: Slot, weight: V) {
        self.add_on(batch, operand, weight, Some(!weight.abs().le(V::splat(0.0))));
    }

    /// Passes over the next operand.
    #[inline(always)]
    pub fn skip(&mut self, operand: Slot) {
        self.cursor += self.layout.forms[operand].kept;
    }

    /// The coefficient's own uncertainty multiplies the whole operand.
    #[inline(always)]
    pub fn add_constant_multiple(&mut self, batch: &mut Batch, term: &Term) {
        let magnitude = self.add_on(batch, term.slot, V::splat(term.mid), None);
        self.error = magnitude.fma(V::splat(term.rad), self.error);
    }

    /// Adds an interval, folds the private symbols, and returns the centre, error and radius.
    #[inline(always)]
    pub fn close(&self, batch: &Batch, rest: Intervals<V>) -> (V, V, V) {
        let (gamma, inflate) = (V::splat(self.form.gamma), V::splat(1.0 + self.form.gamma));
        let (kept, folded) =
            batch.coefficients[self.form.start..][..self.form.total].split_at(self.form.kept);
        let (mid, rad) = rest.mid_rad();
        let rounding = (self.size + mid.abs()).fma(gamma, V::splat(TINY));
        let error = (self.error + rad + total(folded) + rounding) * inflate;
        (self.centre + mid, error, (error + total(kept)) * inflate)
    }

    /// Stores the form, and lets it and the node's interval tighten each other. The form counts
    /// only on the `valid` lanes. Where it does not, or where its error alone is wider than the
    /// interval, the interval replaces it. If the two are disjoint, the node is defined nowhere.
    #[inline(always)]
    pub fn finish(self, batch: &mut Batch, mode: Mode, rest: Intervals<V>, valid: Mask) {
        let (mut centre, mut error, mut radius) = self.close(batch, rest);
        let possible = &mut batch.flags[self.slot].possible;
        let finite = (centre.abs() + radius).lt(V::splat(f64::INFINITY));
        let mut keep = valid & rest.ordered() & finite & *possible;
        let (interval, range) = (batch.values[self.slot].load(), Intervals::around(centre, radius));
        let tightened = if mode == Mode::Affine { range } else { interval.intersect(range) };
        *possible &= tightened.ordered() | !keep;
        keep &= *possible;
        let value = Intervals::select(keep, tightened, interval);
        batch.values[self.slot] = value.pack();
        keep &= (error + error).le(value.width());

        let kept = &mut batch.coefficients[self.form.start..][..self.form.kept];
        if keep != !0 {
            let (mid, rad) = value.mid_rad();
            centre = V::select(keep, centre, mid);
            (error, radius) = (V::select(keep, error, rad), V::select(keep, radius, rad));
            for coefficient in kept.iter_mut() {
                *coefficient = masked::<V>(coefficient, Some(keep)).pack();
            }
        }
        if self.form.own {
            kept[self.form.kept - 1] = error.pack();
            error = V::splat(0.0);
        }
        batch.heads[self.slot] =
            Head { centre: centre.pack(), error: error.pack(), radius: radius.pack() };
    }
}

#[inline(always)]
fn masked<V: Lanes>(pack: &Pack, on: Option<Mask>) -> V {
    match on {
        Some(mask) => V::select(mask, V::load(pack), V::splat(0.0)),
        None => V::load(pack),
    }
}

/// A variable has one coefficient, and the variables come first, so its place is its slot.
#[inline(always)]
pub(super) fn variable<V: Lanes>(batch: &mut Batch, slot: Slot) {
    let (centre, radius) = batch.values[slot].load::<V>().mid_rad();
    batch.coefficients[slot] = radius.pack();
    batch.heads[slot] =
        Head { centre: centre.pack(), error: Pack::default(), radius: radius.pack() };
}

/// With centres p, q and deviations A, B: (p + A)(q + B) = q·a + p·b − pq + AB. A symbol that both
/// hold gives AB a term aᵢbᵢεᵢ² with εᵢ² in [0, 1], so AB lies within
/// rad A·rad B − ½Σ|aᵢbᵢ| of ½Σaᵢbᵢ. The product of the radii joins `size`, to cover this rounding.
#[inline(always)]
pub(super) fn product<V: Lanes>(batch: &mut Batch, step: Step, a: Slot, b: Slot) {
    let (p, q) = (V::load(&batch.heads[a].centre), V::load(&batch.heads[b].centre));
    let radii = V::load(&batch.heads[a].radius) * V::load(&batch.heads[b].radius);
    let mut sum = Combination::<V>::begin(batch, step.tape, step.slot);
    sum.add(batch, a, q);
    sum.add(batch, b, p);
    let (left, right) = (sum.layout.forms[a].start, sum.layout.forms[b].start);
    let (mut signed, mut unsigned) = (V::splat(0.0), V::splat(0.0));
    for &[i, j] in sum.layout.maps[sum.cursor..][..2 * sum.form.pairs].as_chunks().0 {
        let term = V::load(&batch.coefficients[left + i as usize])
            * V::load(&batch.coefficients[right + j as usize]);
        (signed, unsigned) = (signed + term, unsigned + term.abs());
    }
    sum.centre = signed.fma(V::splat(0.5), (-p).fma(q, sum.centre));
    sum.error = sum.error + unsigned.fma(V::splat(-0.5), radii);
    sum.size = sum.size + radii;
    sum.finish(batch, step.mode, Intervals::exactly(0.0), !0);
}

/// For any number q, a/b = q + (a − q·b)/b. The form of a − q·b is summed first, so that what the
/// operands share cancels, and then multiplied by the interval 1/b = m ± ρ.
#[inline(always)]
pub(super) fn quotient<V: Lanes>(
    batch: &mut Batch,
    step: Step,
    a: Slot,
    b: Slot,
    reciprocal: Intervals<V>,
) {
    let q = V::load(&batch.heads[a].centre) / V::load(&batch.heads[b].centre);
    let mut sum = Combination::<V>::begin(batch, step.tape, step.slot);
    sum.add(batch, a, V::splat(1.0));
    sum.add(batch, b, -q);
    let (centre, _, radius) = sum.close(batch, Intervals::exactly(0.0));
    let (m, rho) = reciprocal.mid_rad();
    for coefficient in &mut batch.coefficients[sum.form.start..][..sum.form.total] {
        *coefficient = (V::load(coefficient) * m).pack();
    }
    sum.centre = centre * m;
    // What underflow lost so far is multiplied too.
    sum.error = (sum.error + V::splat(TINY)) * m.abs();
    sum.size = sum.size * m.abs();
    let rest = Intervals::around(q, centre.abs().add_up(radius).mul_up(rho));
    sum.finish(batch, step.mode, rest, !0);
}

/// (c + rε)ⁿ = Σ C(n, j)·cⁿ⁻ʲ·rʲ·εʲ, where every power of the variable uses the same symbol for εʲ.
/// An even power lies in [0, 1], so its symbol stands for 2εʲ − 1.
///
/// Each term takes at most n + 1 roundings, which γ covers. The binomials are exact. A factor that
/// underflows loses 2⁻¹⁰⁷⁵ times at most 2³⁵·max(1, `size`), which γ·`size` and `TINY` cover.
#[inline(always)]
pub(super) fn monomial<V: Lanes>(batch: &mut Batch, step: Step, variable: Slot, n: u32) {
    let n = n as usize;
    let (c, r) = (V::load(&batch.heads[variable].centre), V::load(&batch.heads[variable].radius));
    let mut sum = Combination::<V>::begin(batch, step.tape, step.slot);
    let (places, out) =
        (&sum.layout.maps[sum.cursor..][..n], &mut batch.coefficients[sum.form.start..]);
    let mut power = V::splat(1.0);
    for &place in places {
        power = power * r;
        out[place as usize] = power.pack();
    }
    power = V::splat(1.0);
    for j in (1..=n).rev() {
        let coefficient = &mut out[places[j - 1] as usize];
        let mut term =
            V::load(coefficient) * power * V::splat(f64::from(BINOMIALS[n][j.min(n - j)]));
        sum.size = sum.size + term.abs();
        if j % 2 == 0 {
            term = term * V::splat(0.5);
            sum.centre = sum.centre + term;
        }
        *coefficient = term.pack();
        power = power * c;
    }
    (sum.centre, sum.size) = (sum.centre + power, sum.size + power.abs());
    sum.finish(batch, step.mode, Intervals::exactly(0.0), !0);
}

const ROWS: usize = super::symbols::MAX_MONOMIAL as usize + 1;

/// The left half of Pascal's triangle.
static BINOMIALS: [[u32; ROWS / 2 + 1]; ROWS] = {
    let mut table = [[0; ROWS / 2 + 1]; ROWS];
    let mut n = 0;
    while n < ROWS {
        table[n][0] = 1;
        let mut j = 1;
        while n > 0 && j <= ROWS / 2 {
            table[n][j] = table[n - 1][j - 1] + table[n - 1][j];
            j += 1;
        }
        n += 1;
    }
    table
};

/// On an interval of width w, a function g passes the hull of its two end values by no more than
/// either of these:
///
/// - w²/8 times the curvature that bends that way (the error of linear interpolation);
/// - w·pq/(p + q) when g′ lies in [−p, q] (where the steepest lines from the two ends cross).
#[inline(always)]
pub(super) fn bulge<V: Lanes>(
    slope: Intervals<V>,
    curvature: Intervals<V>,
    width: V,
) -> Intervals<V> {
    let zero = V::splat(0.0);
    let (p, q) = (slope.neg_lo.max(zero), slope.hi.max(zero));
    // pq/(p + q) never exceeds min(p, q), which also stands in when it is 0/0 or ∞/∞.
    let tent = p.mul_up(q).div_up((-p).add_up(-q).abs()).min(p.min(q)).mul_up(width);
    let bend = width.mul_up(width).mul_up(V::splat(0.125));
    Intervals {
        neg_lo: curvature.hi.max(zero).mul_up(bend).min(tent),
        hi: curvature.neg_lo.max(zero).mul_up(bend).min(tent),
    }
}

/// Approximates f by its chord. For any slope α, f(x) − αx lies in the hull of its two end values
/// plus its [`bulge`].
#[inline(always)]
pub(super) fn curve<V: Lanes>(batch: &mut Batch, step: Step, a: Slot, jet: &Jet) {
    let (x, slope, curvature) =
        (jet.domain.load::<V>(), jet.slope.load::<V>(), jet.curvature.load::<V>());
    let (at_lo, at_hi, width) = (jet.at_lo.load::<V>(), jet.at_hi.load::<V>(), x.width());
    let alpha = ((at_hi.hi - at_lo.hi) / width).max(slope.lo()).min(slope.hi);
    let ends = (at_lo - Intervals::point(x.lo()).scale(alpha))
        .hull(at_hi - Intervals::point(x.hi).scale(alpha));
    let rest = ends + bulge(slope - Intervals::point(alpha), curvature, width);

    let mut sum = Combination::begin(batch, step.tape, step.slot);
    sum.add(batch, a, alpha);
    let valid = jet.connected & width.lt(V::splat(f64::INFINITY));
    sum.finish(batch, step.mode, rest, valid);
}

/// `floor(x)` lies in x + [−1, 0], and `ceil(x)` in x + [0, 1]. Across several steps that keeps what
/// a remainder needs to cancel. Across fewer, the range alone is closer.
#[inline(always)]
pub(super) fn stairs<V: Lanes>(batch: &mut Batch, step: Step, a: Slot, round: Function) {
    let (one, width) = (V::splat(1.0), batch.values[step.slot].load::<V>().width());
    let offset =
        if round == Function::Floor { Interval::raw(-1.0, 0.0) } else { Interval::raw(0.0, 1.0) };
    let mut sum = Combination::begin(batch, step.tape, step.slot);
    sum.add(batch, a, one);
    let valid = one.lt(width) & width.lt(V::splat(f64::INFINITY));
    sum.finish(batch, step.mode, Intervals::splat(offset), valid);
}
