//! The linear relaxation that the outputs' affine forms make together.

use super::affine::Combination;
use super::batch::Head;
use super::intervals::{IntervalPack, Intervals};
use super::simd::{Lanes, Mask, Pack, dispatch};
use super::{Batch, Tape};

/// A lower bound on the constant that is part of every weighted sum: −Σ wⱼ·bⱼ, where bⱼ is the upper
/// limit of a constraint with a positive weight, and the lower limit of one with a negative weight.
/// Each constraint then adds wⱼ·(gⱼ − bⱼ), which is at most zero at a feasible point. It is −∞ if a
/// weight has no limit on its side.
#[inline(always)]
pub(super) fn offset<V: Lanes>(tape: &Tape, weights: &[Pack]) -> V {
    let (zero, mut sum) = (V::splat(0.0), V::splat(0.0));
    for (constraint, weight) in tape.constraints.iter().zip(&weights[1..]) {
        let (weight, limits) = (V::load(weight), constraint.limits.outer);
        let (above, below) = (zero.lt(weight), weight.lt(zero));
        if above != 0 && limits.hi() != 0.0 || below != 0 && limits.lo() != 0.0 {
            let lower = V::select(below, V::splat(limits.lo()), zero);
            sum = sum.add_up(weight.mul_up(V::select(above, V::splat(limits.hi()), lower)));
        }
    }
    -sum
}

/// The weighted sum L of the outputs is an affine form, so it is at least its centre less its
/// radius, whatever the weights.
#[inline(always)]
fn relax<V: Lanes>(batch: &mut Batch, tape: &Tape, weights: &[Pack], limit: &Pack) -> Pack {
    let root = tape.ops.len();
    let mut sum = Combination::<V>::begin(batch, tape, root);
    let (zero, infinity) = (V::splat(0.0), V::splat(f64::INFINITY));
    for (output, weight) in tape.outputs().zip(weights) {
        if V::load(weight).abs().le(zero) == Mask::MAX {
            sum.skip(output);
        } else {
            sum.add_unless_zero(batch, output, V::load(weight));
        }
    }
    let (centre, _, radius) = sum.close(batch, Intervals::point(offset::<V>(tape, weights)));
    let neg_lower =
        V::select((centre.abs() + radius).lt(infinity), radius.add_up(-centre), infinity);

    let start = tape.layout.forms[root].start;
    for (coefficient, &variable) in
        batch.coefficients[start..].iter().zip(tape.layout.variables(root))
    {
        let side = (&mut batch.boxes[variable as usize], &batch.heads[variable as usize]);
        narrow_to_slack(side, V::load(coefficient), neg_lower, limit);
    }
    (-neg_lower).pack()
}

/// Take a plane that is at least −`neg_lower` on the box. A variable's symbol that moves t away from
/// its best end adds |`slope`|·t to that, so staying below `limit` bounds t. Every step rounds
/// outward; NaN changes nothing.
#[inline(always)]
pub(super) fn narrow_to_slack<V: Lanes>(
    (side, head): (&mut IntervalPack, &Head),
    slope: V,
    neg_lower: V,
    limit: &Pack,
) {
    let (zero, infinity) = (V::splat(0.0), V::splat(f64::INFINITY));
    let (slack, bounded) = (V::load(limit).add_up(neg_lower).max(zero), neg_lower.lt(infinity));
    let reach = slack.div_up(slope.abs()).add_up(V::splat(-1.0)).mul_up(V::load(&head.radius));
    let ends = Intervals::around(V::load(&head.centre), reach);
    side.narrow(Intervals {
        neg_lo: V::select(bounded & slope.lt(zero), ends.neg_lo, infinity),
        hi: V::select(bounded & zero.lt(slope), ends.hi, infinity),
    });
}

/// One lane's affine form of one output, without rigour: for choosing multipliers and trial points.
#[derive(Debug)]
pub(crate) struct Row {
    pub centre: f64,
    pub error: f64,
    pub radius: f64,
}

impl Tape {
    /// The symbols that the outputs hold between them. The variables among them come first.
    pub fn shared_symbols(&self) -> usize {
        self.layout.forms[self.ops.len()].kept
    }

    /// The variable behind each of the first shared symbols.
    pub fn shared_variables(&self) -> &[u32] {
        self.layout.variables(self.ops.len())
    }
}

impl Batch {
    /// Returns a lower bound on the weighted outputs from their affine forms, and narrows each box
    /// to the points where that sum can be at most its `limit`. The weights are the batch's own,
    /// unless others are given.
    pub fn relax(&mut self, tape: &Tape, weights: Option<&[Pack]>, limit: &Pack) -> Pack {
        let own = std::mem::take(&mut self.weights);
        let lower = dispatch!(self.level, relax(self, tape, weights.unwrap_or(&own), limit));
        self.weights = own;
        lower
    }

    /// Writes the outputs' forms on one lane, with [`Tape::shared_symbols`] coefficients each.
    pub fn rows(&self, tape: &Tape, lane: usize, rows: &mut Vec<Row>, coefficients: &mut Vec<f64>) {
        let (width, layout) = (tape.shared_symbols(), &tape.layout);
        rows.clear();
        coefficients.clear();
        coefficients.resize(width * (tape.constraints.len() + 1), 0.0);
        let mut places = &layout.maps[layout.forms[tape.ops.len()].maps..];
        for (index, slot) in tape.outputs().enumerate() {
            let (form, head) = (&layout.forms[slot], &self.heads[slot]);
            for (coefficient, &place) in
                self.coefficients[form.start..][..form.kept].iter().zip(places)
            {
                coefficients[index * width + place as usize] = coefficient.0[lane];
            }
            places = &places[form.kept..];
            let [centre, error, radius] =
                [&head.centre, &head.error, &head.radius].map(|pack| pack.0[lane]);
            rows.push(Row { centre, error, radius });
        }
    }

    /// The value of a variable when its symbol is `noise`.
    pub fn variable_at(&self, variable: usize, lane: usize, noise: f64) -> f64 {
        self.heads[variable].centre.0[lane] + noise * self.heads[variable].radius.0[lane]
    }
}
