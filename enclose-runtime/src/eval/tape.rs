//! A straight-line program for one objective and its constraints.

use super::jet::Curve;
use super::layout::{Layout, Occurrence, Slot};
use super::limits::Limits;
use crate::number::{Binary, Interval};
use std::ops::Range;

/// `coefficient * slot`, with the coefficient also as a centre and a radius.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub coefficient: Interval,
    pub mid: f64,
    pub rad: f64,
    pub slot: Slot,
}

impl Term {
    pub fn new(coefficient: Interval, slot: Slot) -> Self {
        let (mid, rad) = if coefficient.is_point() {
            (coefficient.lo(), 0.0)
        } else {
            (coefficient.mid(), coefficient.radius())
        };
        Self { coefficient, mid, rad, slot }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Op {
    Variable,
    /// A constant plus a run of [`Tape::terms`].
    Linear(Interval, Range<usize>),
    Mul(Slot, Slot),
    Div(Slot, Slot),
    Curve(Curve, Slot),
    /// The larger or the smaller operand. `lead` is at least 0 where that is `a`, and its size is
    /// their distance.
    Extremum {
        a: Slot,
        b: Slot,
        lead: Slot,
        larger: bool,
    },
    /// `atan2`, `hypot` or a power with a varying exponent.
    Surface(Binary, Slot, Slot),
    /// 1 where the operand stands in this relation to 0, else 0.
    Compare(crate::graph::Relation, Slot),
    If {
        condition: Slot,
        a: Slot,
        b: Slot,
    },
}

/// A slot that is defined and within limits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Constraint {
    pub slot: Slot,
    pub limits: Limits,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Tape {
    /// The model's index of each variable.
    pub variables: Vec<usize>,
    pub ops: Vec<Op>,
    pub terms: Vec<Term>,
    pub objective: Slot,
    pub constraints: Vec<Constraint>,
    pub(super) layout: Layout,
}

impl Tape {
    /// Visits the operands whose affine forms an operation combines, in the order of its index maps.
    #[inline]
    pub fn for_each_operand(&self, slot: Slot, mut visit: impl FnMut(Slot)) {
        let (operands, count) = match self.ops[slot] {
            Op::Variable => return,
            Op::Linear(_, ref terms) => {
                return self.terms[terms.clone()].iter().for_each(|term| visit(term.slot));
            }
            Op::Curve(_, a) | Op::Compare(_, a) => ([a; 3], 1),
            Op::Mul(a, b) | Op::Div(a, b) | Op::Surface(_, a, b) | Op::Extremum { a, b, .. } => {
                ([a, b, b], 2)
            }
            Op::If { condition, a, b } => ([a, b, condition], 3),
        };
        operands[..count].iter().copied().for_each(visit);
    }

    /// The objective, then each constraint.
    pub fn outputs(&self) -> impl Iterator<Item = Slot> {
        std::iter::once(self.objective).chain(self.constraints.iter().map(|c| c.slot))
    }

    /// The slots that must be zero.
    pub fn equations(&self) -> impl Iterator<Item = Slot> {
        self.constraints.iter().filter(|each| each.limits.is_equation()).map(|each| each.slot)
    }

    /// The variables that a slot depends on, unless the forms were too large to keep them all.
    pub fn dependencies(&self, slot: Slot) -> Option<&[u32]> {
        self.layout.complete.then(|| self.layout.variables(slot))
    }

    /// About the products that second derivatives take, unless the forms are too large to have any.
    pub fn hessian_work(&self) -> Option<u64> {
        self.layout.complete.then_some(self.layout.hessian_work)
    }

    /// Whether the objective is an affine function of this variable when the others are fixed.
    pub fn is_linear_in(&self, variable: usize) -> bool {
        self.layout.complete && self.layout.occurrences[variable] <= Occurrence::Linear
    }

    /// Whether this variable occurs in sums alone, so that affine forms are exact in it.
    pub fn is_affine_in(&self, variable: usize) -> bool {
        self.layout.complete && self.layout.occurrences[variable] == Occurrence::InSums
    }

    /// The bytes that a batch needs for this tape, roughly.
    pub fn footprint(&self) -> usize {
        704 * self.ops.len() + 64 * self.layout.coefficients
    }
}
