//! The memory of a batch of boxes, which all passes share.

use super::intervals::Intervals;
use super::quadratic::Forms;
use super::simd::{Lanes, Level, Mask, Pack};
use super::{Flags, IntervalPack, Slot, Tape};

/// An affine form apart from its coefficients: the value is within `error` of `centre` plus the
/// coefficients times their symbols, and so within `radius` of `centre`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Head {
    pub centre: Pack,
    pub error: Pack,
    pub radius: Pack,
}

/// The term `stiffness * (slot - rest)^2 / 2`. The stiffness is finite, and not negative.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spring {
    pub slot: Slot,
    pub rest: f64,
    pub stiffness: Pack,
}

impl Spring {
    /// The slot less its rest, and the stiffness.
    #[inline(always)]
    pub(super) fn load<V: Lanes>(&self, values: &[IntervalPack]) -> [Intervals<V>; 2] {
        [
            values[self.slot].load() - Intervals::exactly(self.rest),
            Intervals::point(V::load(&self.stiffness)),
        ]
    }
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

    #[inline(always)]
    pub fn add<V: Lanes>(&mut self, row: usize, column: usize, term: Intervals<V>) {
        let index = Self::index(row, column);
        if std::mem::replace(&mut self.pattern[index], true) {
            self.entries[index].accumulate(term);
        } else {
            self.entries[index] = term.pack();
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Batch {
    pub(super) level: Level,
    /// One entry for each variable. Contraction narrows them in place.
    pub boxes: Vec<IntervalPack>,
    /// A point, or nearly one, for each box.
    pub centres: Vec<IntervalPack>,
    /// The weights of the objective and of each constraint in the function that the gradient, the
    /// Hessian and the relaxation are about.
    pub weights: Vec<Pack>,
    /// Terms that the gradient, the Hessian and the expansions add to that function. Mostly none.
    pub springs: Vec<Spring>,
    /// The gradient over the boxes, as [`Batch::keep_gradient`] saved it.
    pub gradient: Vec<IntervalPack>,
    pub stationary: Vec<IntervalPack>,
    /// How much each variable matters to the outputs, as [`Batch::smear`] found it.
    pub smears: Vec<Pack>,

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
    pub(super) quadratic: Forms,
}

pub(super) fn grow<T: Clone + Default>(memory: &mut Vec<T>, length: usize) {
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

    pub fn value(&self, slot: Slot) -> &IntervalPack {
        &self.values[slot]
    }

    pub fn flags(&self, slot: Slot) -> Flags {
        self.flags[slot]
    }
}
