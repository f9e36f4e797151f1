//! Masks of lanes, from a test of each lane.

use crate::eval::simd::{Mask, lanes};

/// The lanes of `among` that pass the test.
pub fn select(among: Mask, mut test: impl FnMut(usize) -> bool) -> Mask {
    lanes(among).fold(0, |mask, lane| mask | Mask::from(test(lane)) << lane)
}

pub fn any(mask: Mask) -> bool {
    mask != 0
}
