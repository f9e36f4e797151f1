//! The interval gradient, by one reverse sweep.
//!
//! On a lane where an output is continuous, the result holds its generalised gradient at every
//! point of the box: the chain rule holds for such gradients, and each local slope covers its
//! operand's whole range. A zero adjoint cancels any slope, so unused branches do no harm.

use super::intervals::{IntervalPack, Intervals};
use super::simd::{Lanes, dispatch};
use super::{Batch, Op, Slot, Tape};

impl Batch {
    /// Differentiates the weighted outputs of the last forward pass with respect to every slot.
    pub fn reverse(&mut self, tape: &Tape) {
        dispatch!(self.level, reverse(self, tape));
    }

    pub fn adjoint(&self, slot: Slot) -> &IntervalPack {
        &self.adjoints[slot]
    }

    pub fn keep_gradient(&mut self, tape: &Tape) {
        let count = tape.variables.len();
        self.gradient[..count].copy_from_slice(&self.adjoints[..count]);
    }
}

/// The operands of an operation other than a sum, each with the partial derivative for it.
#[inline(always)]
pub(super) fn partials<V: Lanes>(
    batch: &Batch,
    tape: &Tape,
    slot: Slot,
) -> [Option<(Slot, Intervals<V>)>; 2] {
    let index = tape.layout.forms[slot].derivatives;
    match tape.ops[slot] {
        Op::Variable | Op::Linear(..) | Op::Compare(..) => [None, None],
        Op::Mul(a, b) => [Some((a, batch.values[b].load())), Some((b, batch.values[a].load()))],
        Op::Curve(_, a) => [Some((a, batch.derivatives[index][0].load())), None],
        Op::Div(a, b) | Op::Surface(_, a, b) | Op::Extremum { a, b, .. } | Op::If { a, b, .. } => {
            let [by_a, by_b] = &batch.derivatives[index];
            [Some((a, by_a.load())), Some((b, by_b.load()))]
        }
    }
}

#[inline(always)]
fn reverse<V: Lanes>(batch: &mut Batch, tape: &Tape) {
    for adjoint in &mut batch.adjoints[..tape.ops.len()] {
        *adjoint = Intervals::<V>::exactly(0.0).pack();
    }
    for (slot, weight) in tape.outputs().zip(&batch.weights) {
        batch.adjoints[slot].accumulate(Intervals::point(V::load(weight)));
    }
    for spring in &batch.springs {
        let [stretch, stiffness] = spring.load::<V>(&batch.values);
        batch.adjoints[spring.slot].accumulate(stretch * stiffness);
    }
    for slot in (tape.variables.len()..tape.ops.len()).rev() {
        let adjoint = batch.adjoints[slot].load::<V>();
        if let Op::Linear(_, terms) = &tape.ops[slot] {
            for term in &tape.terms[terms.clone()] {
                batch.adjoints[term.slot].accumulate(adjoint.times(term.coefficient));
            }
            continue;
        }
        let [first, second] = partials::<V>(batch, tape, slot);
        if let Some((operand, partial)) = first {
            batch.adjoints[operand].accumulate(adjoint * partial);
        }
        if let Some((operand, partial)) = second {
            batch.adjoints[operand].accumulate(adjoint * partial);
        }
    }
}
