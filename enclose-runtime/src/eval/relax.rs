//! The linear relaxation that the outputs' affine forms make together.

use super::affine::Combination;
use super::intervals::Intervals;
use super::simd::{Lanes, Pack, dispatch};
use super::{Batch, Tape};

/// The weighted sum L of the outputs is an affine form, so it is at least its centre less its
/// radius, whatever the weights. A variable's symbol that moves t away from its best end adds
/// |coefficient|·t to that, so L ≤ `limit` bounds t. Every step rounds outward; NaN changes nothing.
#[inline(always)]
fn relax<V: Lanes>(batch: &mut Batch, tape: &Tape, limit: &Pack) -> Pack {
    let root = tape.ops.len();
    let mut sum = Combination::<V>::begin(batch, tape, root);
    for (index, output) in tape.outputs().enumerate() {
        sum.add_unless_zero(batch, output, V::load(&batch.weights[index]));
    }
    let (centre, _, radius) = sum.close(batch, Intervals::exactly(0.0));
    let (zero, infinity) = (V::splat(0.0), V::splat(f64::INFINITY));
    let neg_lower =
        V::select((centre.abs() + radius).lt(infinity), radius.add_up(-centre), infinity);
    let slack = V::load(limit).add_up(neg_lower).max(zero);
    let bounded = neg_lower.lt(infinity);

    let start = tape.layout.forms[root].start;
    for (coefficient, &variable) in
        batch.coefficients[start..].iter().zip(tape.layout.variables(root))
    {
        let (coefficient, head) = (V::load(coefficient), &batch.heads[variable as usize]);
        let reach =
            slack.div_up(coefficient.abs()).add_up(V::splat(-1.0)).mul_up(V::load(&head.radius));
        let ends = Intervals::around(V::load(&head.centre), reach);
        batch.boxes[variable as usize].narrow(Intervals {
            neg_lo: V::select(bounded & coefficient.lt(zero), ends.neg_lo, infinity),
            hi: V::select(bounded & zero.lt(coefficient), ends.hi, infinity),
        });
    }
    (-neg_lower).pack()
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
    /// to the points where that sum can be at most its `limit`.
    pub fn relax(&mut self, tape: &Tape, limit: &Pack) -> Pack {
        dispatch!(self.level, relax(self, tape, limit))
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
