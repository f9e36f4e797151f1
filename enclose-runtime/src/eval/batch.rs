//! The memory of a batch of boxes, and the entry to each pass.

use super::contract::contract;
use super::forward::forward;
use super::hessian::hessian;
use super::newton::{mean_value, newton};
use super::relax::relax;
use super::reverse::reverse;
use super::simd::{Level, Mask, Pack, dispatch};
use super::{Flags, IntervalPack, Slot, Tape};

/// What a forward pass computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    /// Intervals alone.
    Values,
    /// Intervals, and the local derivatives that the reverse pass needs.
    Slopes,
    /// Affine forms, with each node's range taken from its form.
    Affine,
    /// Intervals, derivatives and affine forms, with forms and intervals tightening each other.
    Full,
}

/// What a forward pass runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Input {
    Boxes,
    Centres,
}

/// An affine form apart from its coefficients: the value is within `error` of `centre` plus the
/// coefficients times their symbols, and so within `radius` of `centre`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Head {
    pub centre: Pack,
    pub error: Pack,
    pub radius: Pack,
}

/// A symmetric interval matrix, as its lower triangle.
#[derive(Debug, Default)]
pub(super) struct Triangle {
    pub entries: Vec<IntervalPack>,
    /// Entries outside this pattern are zero, and their memory is stale.
    pub pattern: Vec<bool>,
}

impl Triangle {
    #[inline(always)]
    pub fn index(row: usize, column: usize) -> usize {
        let (row, column) = (row.max(column), row.min(column));
        row * (row + 1) / 2 + column
    }
}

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

#[derive(Debug, Default)]
pub(crate) struct Batch {
    level: Level,
    /// One entry for each variable. Contraction narrows them in place.
    pub boxes: Vec<IntervalPack>,
    /// A point, or nearly one, for each box.
    pub centres: Vec<IntervalPack>,
    /// The weights of the objective and of each constraint in the function that the gradient, the
    /// Hessian and the relaxation are about.
    pub weights: Vec<Pack>,
    /// The gradient over the boxes, as [`Batch::keep_gradient`] saved it.
    pub gradient: Vec<IntervalPack>,
    pub stationary: Vec<IntervalPack>,

    pub(super) values: Vec<IntervalPack>,
    pub(super) flags: Vec<Flags>,
    pub(super) heads: Vec<Head>,
    pub(super) coefficients: Vec<Pack>,
    /// Slope and curvature for a curve; the two partial derivatives for other operations.
    pub(super) derivatives: Vec<[IntervalPack; 2]>,
    pub(super) adjoints: Vec<IntervalPack>,
    /// The lanes on which contraction has narrowed each slot.
    pub(super) narrowed: Vec<Mask>,
    pub(super) scratch: Vec<IntervalPack>,
    /// Each node's gradient, laid out like its affine coefficients.
    pub(super) tangents: Vec<IntervalPack>,
    pub(super) hessian: Triangle,
}

fn grow<T: Clone + Default>(memory: &mut Vec<T>, length: usize) {
    if memory.len() < length {
        memory.clear();
        memory.reserve_exact(length);
        memory.resize(length, T::default());
    }
}

impl Batch {
    pub fn new(level: Level) -> Self {
        Self { level, ..Self::default() }
    }

    /// Makes room for a tape. A batch may serve many tapes in turn.
    pub fn prepare(&mut self, tape: &Tape) {
        let (variables, slots) = (tape.variables.len(), tape.ops.len());
        for memory in [&mut self.boxes, &mut self.centres, &mut self.gradient] {
            grow(memory, variables);
        }
        grow(&mut self.weights, tape.constraints.len() + 1);
        grow(&mut self.values, slots);
        grow(&mut self.flags, slots);
        grow(&mut self.heads, slots);
        grow(&mut self.coefficients, tape.layout.coefficients);
        grow(&mut self.derivatives, tape.layout.derivatives);
        grow(&mut self.adjoints, slots);
    }

    /// Evaluates every slot on the given lanes.
    pub fn forward(&mut self, tape: &Tape, input: Input, mode: Mode, lanes: Mask) {
        let count = tape.variables.len();
        let source = if input == Input::Boxes { &self.boxes } else { &self.centres };
        self.values[..count].copy_from_slice(&source[..count]);
        self.flags[..count].fill(Flags::only(lanes));
        dispatch!(self.level, forward(self, tape, mode));
    }

    pub fn value(&self, slot: Slot) -> &IntervalPack {
        &self.values[slot]
    }

    pub fn flags(&self, slot: Slot) -> Flags {
        self.flags[slot]
    }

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

    /// Returns a lower bound on the weighted outputs from their affine forms, and narrows each box
    /// to the points where that sum can be at most its `limit`.
    pub fn relax(&mut self, tape: &Tape, limit: &Pack) -> Pack {
        dispatch!(self.level, relax(self, tape, limit))
    }

    /// Narrows each box to its feasible points where the objective is defined and within `allowed`.
    /// Returns the lanes that still hold any. This overwrites the values of the forward pass.
    pub fn contract(&mut self, tape: &Tape, allowed: crate::number::Interval, lanes: Mask) -> Mask {
        grow(&mut self.narrowed, tape.ops.len());
        grow(&mut self.scratch, tape.layout.longest_sum);
        dispatch!(self.level, contract(self, tape, allowed, lanes))
    }

    /// A lower bound on the weighted outputs over the boxes, from the last forward pass at the
    /// centres and the kept gradient.
    pub fn mean_value(&self, tape: &Tape) -> Pack {
        dispatch!(self.level, mean_value(self, tape))
    }

    /// Encloses the Hessian of the weighted outputs, after a forward and a reverse pass.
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

    /// A slot's derivative in each of its [`Tape::dependencies`], after [`Batch::hessian`].
    pub fn slopes(&self, tape: &Tape, slot: Slot) -> &[IntervalPack] {
        let form = &tape.layout.forms[slot];
        &self.tangents[form.start..][..form.variables]
    }

    /// Factorises the Hessian, after a forward and a reverse pass at the centres. The bound may give
    /// up `slack` to get over flat directions.
    pub fn newton(&mut self, tape: &Tape, lanes: Mask, slack: f64) -> Newton {
        grow(&mut self.stationary, tape.variables.len());
        grow(&mut self.scratch, tape.variables.len());
        dispatch!(self.level, newton(self, tape, lanes, slack))
    }
}
