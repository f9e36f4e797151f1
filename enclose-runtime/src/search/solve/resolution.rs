//! How finely a search for solutions cuts, and in what order.

use crate::budget::Method;
use crate::number::Interval;
use crate::search::domain::{Task, load_whole};
use crate::search::engine::Engine;
use crate::search::prune::propagation::propagate;

/// Without a `precision`, a side is cut down to this share of its variable's size where there may be
/// roots, and in a paving to this share of what contraction leaves of its range.
const FINE: f64 = 1e-9;
const COARSE: f64 = 1.0 / 256.0;
/// Roots are sought depth first, down to boxes of this share of their variables' sizes.
const SMALL: f64 = 1.0 / 1024.0;

pub struct Resolution {
    /// For each variable, whether its range has more than one point.
    pub is_unknown: Vec<bool>,
    /// Whether there are as many equations as real unknowns, or more. With whole ones, there must
    /// be some equation.
    pub has_roots: bool,
    /// For each variable, whether it is cut down to single whole numbers by default.
    is_listed: Vec<bool>,
    /// The widths of the ranges, and what contraction leaves of them.
    widths: Vec<[f64; 2]>,
    precision: Option<f64>,
    relative: Option<f64>,
}

impl Resolution {
    pub fn new(
        task: &Task,
        is_unknown: Vec<bool>,
        has_equation: bool,
        engine: &mut Engine,
    ) -> Self {
        let (worker, options) = (&mut engine.worker, &engine.budget.options);
        worker.batch.prepare(task.tape);
        load_whole(task.ranges, &mut worker.batch);
        if task.rules.method == Method::Auto {
            propagate(task, worker, f64::INFINITY, 1);
        }
        let sides = worker.batch.boxes[..task.ranges.len()].iter().map(|side| side.lane(0));
        let count = |whole: bool| {
            task.ranges
                .iter()
                .zip(&is_unknown)
                .filter(|&(range, &is)| is && range.whole == whole)
                .count()
        };
        let has_roots = task.tape.equations().count() >= count(false)
            && (has_equation || count(true) == 0)
            && task.has_jacobian();
        let is_discrete = has_roots || count(false) == 0;
        Self {
            has_roots,
            is_listed: task.ranges.iter().map(|range| range.whole && is_discrete).collect(),
            is_unknown,
            widths: sides
                .zip(task.ranges)
                .map(|(side, range)| [range.outer.width(), side.width()])
                .collect(),
            precision: options.precision,
            relative: options.relative,
        }
    }

    /// The size of a variable on this side. Roots may lie far closer together than their range is
    /// wide, so their distance from zero counts too.
    fn size(&self, variable: usize, side: Interval) -> f64 {
        self.widths[variable][0].min(side.mignitude().max(1.0))
    }

    /// Whether a side is wide enough to be cut.
    pub fn is_wide(&self, variable: usize, side: Interval) -> bool {
        let least = match (self.precision, self.relative) {
            (None, None) if self.is_listed[variable] => 0.0,
            (None, None) if self.has_roots => FINE * self.size(variable, side),
            (None, None) => {
                let left = self.widths[variable][1];
                let whole = if left.is_finite() { left } else { side.mignitude().max(1.0) };
                (COARSE * whole).max(FINE * self.size(variable, side))
            }
            (width, share) => width.unwrap_or(0.0).max(share.unwrap_or(0.0) * side.mignitude()),
        };
        self.is_unknown[variable] && side.hi() - side.lo() > least.min(f64::MAX)
    }

    /// The greatest share of its variable's size that a side takes.
    fn extent(&self, sides: &[Interval]) -> f64 {
        let unknowns = sides.iter().enumerate().filter(|&(x, _)| self.is_unknown[x]);
        let shares = unknowns.map(|(x, &side)| (side.hi() - side.lo()) / self.size(x, side));
        shares.fold(0.0, f64::max)
    }

    /// Whether a box may be worth a test for a root.
    pub fn is_small(&self, sides: &[Interval]) -> bool {
        self.extent(sides) <= SMALL
    }

    /// Whether a box is one point of a system with roots.
    pub fn is_root_sized(&self, sides: &[Interval]) -> bool {
        self.has_roots
            && sides.iter().zip(&self.is_unknown).all(|(side, is)| !is || side.is_point())
    }

    /// A box's place in the queue. A paving goes level by level, so that it is even wherever it stops.
    /// Roots are sought depth first, in little memory. But small boxes that are still open wait their
    /// turn by size, so that a curve of solutions does not take the budget from the roots beside it.
    pub fn rank(&self, sides: &[Interval], depth: u32) -> f64 {
        if self.has_roots {
            (SMALL / self.extent(sides).max(f64::MIN_POSITIVE)).max(1.0)
        } else {
            f64::from(depth)
        }
    }
}
