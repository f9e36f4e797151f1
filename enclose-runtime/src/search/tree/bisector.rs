//! Where to cut a box of floats, and the cutting.

use super::{Cell, Tree};
use crate::eval::IntervalPack;
use crate::eval::simd::{LANES, has};
use crate::number::{Interval, narrow};
use crate::search::domain::Range;

/// The cuts that make eight boxes of one.
const LEVELS: usize = LANES.ilog2() as usize;
/// What is left of a variable's score once it has been cut.
const SECOND_CUT: f64 = 0.4;
/// Sides of these sizes are cut in the middle.
const ORDINARY: std::ops::Range<f64> = 1e-30..1e30;
/// From here on, the way to an infinite end is by squaring. Before, it is by doubling.
const SQUARING: f64 = 256.0;
/// A side whose ends are further apart than this factor spans many magnitudes.
pub const WIDE_RATIO: f64 = 4.0;

/// Up to three cuts, best first, so that one box can fill a batch. With none, the box is only
/// evaluated again.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cuts {
    variables: [u32; LEVELS],
    count: u8,
    /// One bit for each cut that keeps only the two faces, rather than two halves.
    faces: u8,
    /// For a retired box: whether it is a point that has been evaluated exactly.
    pub is_settled: bool,
}

impl Cuts {
    pub fn is_empty(self) -> bool {
        self.count == 0
    }
}

#[derive(Debug, Default)]
pub struct Bisector {
    /// How much a cut in each variable promises. Zero rules it out.
    scores: Vec<f64>,
}

impl Bisector {
    /// Cuts the variables of most `promise`. If those figures are of no use, it cuts the widest side
    /// for its range. `faces` tells whether a minimum lies on one of a variable's two faces.
    pub fn choose(
        &mut self,
        sides: &[Interval],
        ranges: &[Range],
        promise: impl Fn(usize) -> f64,
        faces: impl Fn(usize) -> bool,
    ) -> Cuts {
        let scores = &mut self.scores;
        scores.clear();
        scores.extend(
            sides.iter().enumerate().map(|(x, &side)| cut_point(side).map_or(0.0, |_| promise(x))),
        );
        if !scores.iter().sum::<f64>().is_normal() {
            for ((score, &side), range) in scores.iter_mut().zip(sides).zip(ranges) {
                *score = cut_point(side).map_or(0.0, |_| relative_width(side, range));
            }
        }
        let mut cuts = Cuts::default();
        for level in 0..LEVELS {
            let (mut best, mut most) = (0, 0.0);
            for (variable, &score) in scores.iter().enumerate() {
                if score > most {
                    (best, most) = (variable, score);
                }
            }
            if most == 0.0 {
                break;
            }
            let faces = faces(best);
            cuts.variables[level] = narrow(best);
            cuts.faces |= u8::from(faces) << level;
            cuts.count += 1;
            scores[best] *= if faces { 0.0 } else { SECOND_CUT };
        }
        cuts
    }
}

/// A point strictly inside `x`, if there is one. Far ends are approached by squaring, and so is 0
/// from very near, so that either is reached in tens of cuts rather than a thousand.
#[inline]
pub fn cut_point(x: Interval) -> Option<f64> {
    let (lo, hi) = (x.lo(), x.hi());
    let size = hi.max(-lo);
    let point = if ORDINARY.contains(&size) {
        0.5 * (lo + hi)
    } else if lo < 0.0 && hi > 0.0 {
        0.0
    } else {
        let near = lo.abs().min(hi.abs());
        let far = if size == f64::INFINITY {
            (2.0 * near).max(near * near / SQUARING).clamp(1.0, f64::MAX)
        } else if near == 0.0 && size < 1.0 {
            (size * size.sqrt().sqrt()).max(f64::from_bits(1))
        } else if size > WIDE_RATIO * near {
            near.max(f64::from(u8::from(size > 1.0))).sqrt() * size.sqrt()
        } else {
            near + 0.5 * (size - near)
        };
        let far = if near < far && far < size { far } else { near + 0.5 * (size - near) };
        if hi > 0.0 { far } else { -far }
    };
    (lo < point && point < hi).then_some(point)
}

/// The share of its range that a side covers, or something like it for unbounded ranges.
pub fn relative_width(x: Interval, range: &Range) -> f64 {
    let (width, whole) = (x.hi() - x.lo(), range.outer.hi() - range.outer.lo());
    let share = if whole.is_finite() {
        width / whole
    } else if width.is_finite() {
        width / (1.0 + x.magnitude())
    } else {
        1.0 / (2.0 + x.mignitude()).log2()
    };
    share.max(f64::MIN_POSITIVE)
}

/// Cuts the tree's parents into at most `room` lanes, and returns how many it filled. With few parents,
/// each is cut more than once. A lane inherits the cell of its parent.
pub fn fill(
    tree: &Tree<Cuts>,
    ranges: &[Range],
    room: u64,
    boxes: &mut [IntervalPack],
    cells: &mut [Cell<Cuts>; LANES],
) -> usize {
    let (boxes, room) = (&mut boxes[..ranges.len()], narrow(room.min(LANES as u64)));
    let mut filled = tree.parents();
    for (lane, (cell, sides)) in (0..filled).map(|index| tree.parent(index)).enumerate() {
        boxes.iter_mut().zip(sides).for_each(|(pack, &side)| pack.set(lane, side));
        cells[lane] = cell;
    }
    for level in 0..LEVELS {
        let so_far = filled;
        for lane in 0..so_far {
            let Cell { depth, note: cuts, .. } = cells[lane];
            if filled >= room || level >= cuts.count.into() || depth >= tree.max_depth {
                continue;
            }
            let variable = cuts.variables[level] as usize;
            let (side, range) = (boxes[variable].lane(lane), &ranges[variable]);
            let Some(point) = cut_point(side) else { continue };
            let [low, high] = if has(cuts.faces, level) {
                [range.face(side, false), range.face(side, true)]
            } else {
                range.halves(side, point)
            };
            boxes.iter_mut().for_each(|pack| pack.set(filled, pack.lane(lane)));
            boxes[variable].set(lane, low);
            boxes[variable].set(filled, high);
            cells[lane].depth += 1;
            cells[filled] = cells[lane];
            filled += 1;
        }
    }
    filled
}
