//! Hands the bound of a basin to the boxes inside it.

use super::pass::{Pass, Worker};
use crate::eval::simd::lanes;

/// A bound on the feasible points of a basin holds for those of every box within it.
pub fn prune(pass: &mut Pass) {
    let (Some(basin), Worker { batch, cells, .. }) = (&pass.known.basin, &mut *pass.worker) else {
        return;
    };
    for lane in lanes(pass.live) {
        let sides = batch.boxes.iter().map(|side| side.lane(lane));
        cells[lane].lower = basin.raise(cells[lane].lower, sides);
    }
}
