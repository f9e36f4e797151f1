//! What a forward pass computes, and where it stores the results for one node.

use super::intervals::{IntervalPack, Intervals};
use super::simd::Lanes;
use super::{Batch, Flags, Slot, Tape};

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

/// One node of one pass.
#[derive(Clone, Copy)]
pub(super) struct Step<'a> {
    pub tape: &'a Tape,
    pub slot: Slot,
    pub mode: Mode,
}

impl Step<'_> {
    #[inline(always)]
    pub fn affine(self) -> bool {
        matches!(self.mode, Mode::Affine | Mode::Full)
    }

    #[inline(always)]
    pub fn derivatives(self, batch: &mut Batch) -> &mut [IntervalPack; 2] {
        &mut batch.derivatives[self.tape.layout.forms[self.slot].derivatives]
    }

    /// Stores the interval. Lanes without a value get 0, which keeps NaN out of later nodes.
    #[inline(always)]
    pub fn store<V: Lanes>(self, batch: &mut Batch, value: Intervals<V>, flags: Flags) {
        let value = Intervals::select(flags.possible, value, Intervals::exactly(0.0));
        (batch.values[self.slot], batch.flags[self.slot]) = (value.pack(), flags);
    }
}
