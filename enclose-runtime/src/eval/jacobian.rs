//! The interval gradient of every node, by one forward sweep, and each variable's share in them.
//!
//! As in the reverse sweep, a node that is continuous on a lane gets its generalised gradient there.

use super::batch::grow;
use super::intervals::Intervals;
use super::reverse::partials;
use super::simd::{Lanes, Mask, dispatch, outlined};
use super::{Batch, Op, Slot, Tape};
use crate::number::Interval;

/// What is left of the smear of a variable that occurs in sums alone. Affine forms are exact in it.
const AFFINE_SHARE: f64 = 0.01;
/// Slopes and widths count as at most this, so that their products are finite.
const HUGE: f64 = 1e150;

impl Batch {
    /// Differentiates every slot of the last forward pass. The tape must know its dependencies.
    pub fn jacobian(&mut self, tape: &Tape) {
        grow(&mut self.tangents, tape.layout.coefficients);
        dispatch!(self.level, jacobian(self, tape));
    }

    /// A slot's variables, each with the derivative in it on the first lane, after [`Batch::jacobian`].
    pub fn gradient_of(&self, tape: &Tape, slot: Slot) -> impl Iterator<Item = (usize, Interval)> {
        let slopes = &self.tangents[tape.layout.forms[slot].start..];
        let variables = tape.layout.variables(slot).iter();
        variables.zip(slopes).map(|(&x, slope)| (x as usize, slope.lane(0)))
    }

    /// Fills [`Batch::smears`], after [`Batch::jacobian`]. A variable's smear in an output is its
    /// steepest slope times its width. This sums its share of the smears over the objective and the
    /// constraints that are `active`.
    pub fn smear(&mut self, tape: &Tape, active: &[Mask]) {
        grow(&mut self.smears, tape.variables.len());
        dispatch!(self.level, smear(self, tape, active));
    }
}

#[inline(always)]
fn jacobian<V: Lanes>(batch: &mut Batch, tape: &Tape) {
    batch.tangents[..tape.variables.len()].fill(Intervals::<V>::exactly(1.0).pack());
    for slot in tape.variables.len()..tape.ops.len() {
        outlined!(V, tangent(batch, tape, slot));
    }
}

#[inline(always)]
fn smear<V: Lanes>(batch: &mut Batch, tape: &Tape, active: &[Mask]) {
    let (zero, most) = (V::splat(0.0), V::splat(HUGE));
    batch.smears[..tape.variables.len()].fill(zero.pack());
    for (slot, &counts) in tape.outputs().zip([!0].iter().chain(active)) {
        let (variables, start) = (tape.layout.variables(slot), tape.layout.forms[slot].start);
        let mut total = V::splat(f64::MIN_POSITIVE);
        for is_known in [false, true] {
            for (&x, slope) in variables.iter().zip(&batch.tangents[start..]) {
                let width = batch.values[x as usize].load::<V>().width().min(most);
                let smear = slope.load::<V>().magnitude().min(most) * width;
                if is_known {
                    let sum = &mut batch.smears[x as usize];
                    *sum = (V::load(sum) + V::select(counts, smear / total, zero)).pack();
                } else {
                    total = total + smear;
                }
            }
        }
    }
    for (variable, sum) in batch.smears[..tape.variables.len()].iter_mut().enumerate() {
        if tape.is_affine_in(variable) {
            *sum = (V::load(sum) * V::splat(AFFINE_SHARE)).pack();
        }
    }
}

/// A node's gradient from those of its operands.
#[inline(always)]
pub(super) fn tangent<V: Lanes>(batch: &mut Batch, tape: &Tape, slot: Slot) {
    let (forms, form) = (&tape.layout.forms, &tape.layout.forms[slot]);
    for entry in &mut batch.tangents[form.start..][..form.variables] {
        *entry = Intervals::<V>::exactly(0.0).pack();
    }
    let mut places = &tape.layout.maps[form.maps..];
    if let Op::Linear(_, terms) = &tape.ops[slot] {
        for term in &tape.terms[terms.clone()] {
            let source = &forms[term.slot];
            for (index, &place) in places[..source.variables].iter().enumerate() {
                let entry =
                    batch.tangents[source.start + index].load::<V>().times(term.coefficient);
                batch.tangents[form.start + place as usize].accumulate(entry);
            }
            places = &places[source.kept..];
        }
    }
    for (operand, partial) in partials::<V>(batch, tape, slot).into_iter().flatten() {
        let source = &forms[operand];
        for (index, &place) in places[..source.variables].iter().enumerate() {
            let entry = batch.tangents[source.start + index].load() * partial;
            batch.tangents[form.start + place as usize].accumulate(entry);
        }
        places = &places[source.kept..];
    }
}
