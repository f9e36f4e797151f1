//! Where to cut a box, and the cutting.

use super::queue::Queue;
use crate::eval::IntervalPack;
use crate::eval::simd::LANES;
use crate::number::{Interval, narrow};
use crate::search::domain::{Range, Task};

/// Up to three cuts, best first, so that one box can fill a batch. With none, the box is only
/// evaluated again.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cuts {
    variables: [u32; 3],
    count: u8,
    /// One bit for each cut that keeps only the two faces, rather than two halves.
    faces: u8,
}

/// How much a cut in one variable promises.
#[derive(Clone, Copy, Debug, Default)]
pub struct Merit {
    /// Zero rules the variable out.
    pub score: f64,
    /// A minimum lies on one of the variable's two faces.
    pub faces: bool,
}

impl Cuts {
    pub fn choose(merits: &mut [Merit]) -> Self {
        let mut cuts = Self::default();
        for level in 0..cuts.variables.len() {
            let (mut best, mut score) = (0, 0.0);
            for (variable, merit) in merits.iter().enumerate() {
                if merit.score > score {
                    (best, score) = (variable, merit.score);
                }
            }
            if score == 0.0 {
                break;
            }
            cuts.variables[level] = narrow(best);
            cuts.faces |= u8::from(merits[best].faces) << level;
            cuts.count += 1;
            merits[best].score *= if merits[best].faces { 0.0 } else { 0.4 };
        }
        cuts
    }

    pub fn is_empty(self) -> bool {
        self.count == 0
    }
}

/// A point strictly inside `x`, if there is one. Far ends are approached by squaring, and so is 0
/// from very near, so that either is reached in tens of cuts rather than a thousand.
#[inline]
pub fn cut_point(x: Interval) -> Option<f64> {
    let (lo, hi) = (x.lo(), x.hi());
    let size = hi.max(-lo);
    let point = if (1e-30..1e30).contains(&size) {
        0.5 * (lo + hi)
    } else if lo < 0.0 && hi > 0.0 {
        0.0
    } else {
        let near = lo.abs().min(hi.abs());
        let far = if size == f64::INFINITY {
            (2.0 * near).max(near * near / 256.0).clamp(1.0, f64::MAX)
        } else if near == 0.0 && size < 1.0 {
            (size * size.sqrt().sqrt()).max(f64::from_bits(1))
        } else if size > 4.0 * near {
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
        width / (1.0 + x.mag())
    } else {
        1.0 / (2.0 + x.mig()).log2()
    };
    share.max(f64::MIN_POSITIVE)
}

/// What a lane inherits from the box that it was cut from.
#[derive(Clone, Copy, Debug, Default)]
pub struct Lane {
    pub lower: f64,
    pub depth: u32,
}

/// Cuts the best boxes below `threshold` into at most `room` lanes, and returns how many it filled.
/// With few such boxes, each is cut more than once.
pub fn fill(
    task: &Task,
    queue: &mut Queue,
    threshold: f64,
    room: usize,
    boxes: &mut [IntervalPack],
    lanes: &mut [Lane; LANES],
) -> usize {
    let boxes = &mut boxes[..task.ranges.len()];
    let mut cuts = [Cuts::default(); LANES];
    let mut filled = 0;
    while 2 * filled + 2 <= room.max(2) && queue.lower() < threshold {
        let Some((cell, sides)) = queue.pop() else { break };
        boxes.iter_mut().zip(sides).for_each(|(pack, &side)| pack.set(filled, side));
        (lanes[filled], cuts[filled]) = (Lane { lower: cell.lower, depth: cell.depth }, cell.cuts);
        filled += 1;
    }
    for level in 0..3 {
        let parents = filled;
        for lane in 0..parents {
            if filled >= room
                || level >= cuts[lane].count
                || lanes[lane].depth >= task.rules.max_depth
            {
                continue;
            }
            let variable = cuts[lane].variables[level as usize] as usize;
            let (side, range) = (boxes[variable].lane(lane), &task.ranges[variable]);
            let Some(point) = cut_point(side) else { continue };
            let [low, high] = if cuts[lane].faces >> level & 1 == 1 {
                [range.face(side, false), range.face(side, true)]
            } else {
                [Interval::raw(side.lo(), point), Interval::raw(point, side.hi())]
            };
            boxes.iter_mut().for_each(|pack| pack.set(filled, pack.lane(lane)));
            boxes[variable].set(lane, low);
            boxes[variable].set(filled, high);
            lanes[lane].depth += 1;
            (lanes[filled], cuts[filled]) = (lanes[lane], cuts[lane]);
            filled += 1;
        }
    }
    filled
}
