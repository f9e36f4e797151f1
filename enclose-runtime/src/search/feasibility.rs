//! What the last forward pass says of the constraints, as masks of lanes.

use super::mask::select;
use crate::eval::simd::Mask;
use crate::eval::{Batch, Constraint, Tape};

/// The lanes on which a constraint holds at every point.
pub fn satisfied(batch: &Batch, &Constraint { slot, limits }: &Constraint, among: Mask) -> Mask {
    select(among & batch.flags(slot).defined, |lane| limits.admit(batch.value(slot).lane(lane)))
}

/// The lanes on which every point is feasible.
pub fn feasible(batch: &Batch, tape: &Tape, among: Mask) -> Mask {
    tape.constraints.iter().fold(among, |mask, constraint| satisfied(batch, constraint, mask))
}

/// The lanes on which some point may be feasible.
pub fn maybe_feasible(batch: &Batch, tape: &Tape, mut among: Mask) -> Mask {
    for &Constraint { slot, limits } in &tape.constraints {
        among &= batch.flags(slot).possible;
        among &= !select(among, |lane| limits.exclude(batch.value(slot).lane(lane)));
    }
    among
}
