//! The interval Hessian of the weighted outputs.
//!
//! It is the sum, over the nonlinear nodes, of each node's adjoint times its local second
//! derivatives times its operands' gradients. It holds on lanes where the outputs are smooth.

use super::batch::{Triangle, grow};
use super::intervals::{IntervalPack, Intervals};
use super::jacobian::tangent;
use super::simd::{Lanes, dispatch, outlined};
use super::{Batch, Op, Slot, Spring, Tape};

impl Batch {
    /// Encloses the Hessian of the weighted outputs, after a forward and a reverse pass. It does
    /// the work of [`Batch::jacobian`] too.
    pub fn hessian(&mut self, tape: &Tape) {
        let entries = Triangle::index(tape.variables.len(), 0);
        grow(&mut self.tangents, tape.layout.coefficients);
        grow(&mut self.hessian.entries, entries);
        self.hessian.pattern.clear();
        self.hessian.pattern.resize(entries, false);
        dispatch!(self.level, hessian(self, tape));
    }

    /// A second derivative, unless it is always zero, between [`Batch::hessian`] and [`Batch::newton`].
    pub fn second_derivative(&self, row: usize, column: usize) -> Option<&IntervalPack> {
        let index = Triangle::index(row, column);
        self.hessian.pattern[index].then(|| &self.hessian.entries[index])
    }
}

#[inline(always)]
fn hessian<V: Lanes>(batch: &mut Batch, tape: &Tape) {
    for variable in 0..tape.variables.len() {
        batch.tangents[variable] = Intervals::<V>::exactly(1.0).pack();
        batch.hessian.add(variable, variable, Intervals::<V>::exactly(0.0));
    }
    for slot in tape.variables.len()..tape.ops.len() {
        outlined!(V, tangent(batch, tape, slot));
        let (adjoint, stored) =
            (batch.adjoints[slot].load::<V>(), tape.layout.forms[slot].derivatives);
        match tape.ops[slot] {
            Op::Curve(_, a) => {
                square(batch, tape, adjoint * batch.derivatives[stored][1].load(), a)
            }
            Op::Mul(a, b) => outlined!(V, cross(batch, tape, adjoint, a, b)),
            // The second derivatives of q = a/b are −(∇q·∇bᵀ + ∇b·∇qᵀ)/b.
            Op::Div(_, b) => {
                let weight = -adjoint * batch.derivatives[stored][0].load();
                outlined!(V, cross(batch, tape, weight, slot, b));
            }
            _ => {}
        }
    }
    for index in 0..batch.springs.len() {
        let Spring { slot, stiffness, .. } = batch.springs[index];
        outlined!(V, square(batch, tape, Intervals::point(V::load(&stiffness)), slot));
    }
}

/// Adds weight·∇a·∇aᵀ.
#[inline(always)]
fn square<V: Lanes>(batch: &mut Batch, tape: &Tape, weight: Intervals<V>, a: Slot) {
    let (variables, gradient) =
        (tape.layout.variables(a), &batch.tangents[tape.layout.forms[a].start..]);
    for (index, &row) in variables.iter().enumerate() {
        let entry = gradient[index].load::<V>();
        batch.hessian.add(row as usize, row as usize, weight * entry.sqr());
        let scaled = weight * entry;
        for (&column, other) in variables[..index].iter().zip(gradient) {
            batch.hessian.add(row as usize, column as usize, scaled * other.load());
        }
    }
}

/// Adds weight·(∇a·∇bᵀ + ∇b·∇aᵀ).
#[inline(always)]
fn cross<V: Lanes>(batch: &mut Batch, tape: &Tape, weight: Intervals<V>, a: Slot, b: Slot) {
    let layout = &tape.layout;
    for (&row, left) in layout.variables(a).iter().zip(&batch.tangents[layout.forms[a].start..]) {
        let scaled = weight * left.load();
        for (&column, right) in
            layout.variables(b).iter().zip(&batch.tangents[layout.forms[b].start..])
        {
            let term = scaled * right.load();
            batch.hessian.add(
                row as usize,
                column as usize,
                if row == column { term + term } else { term },
            );
        }
    }
}
