//! What the rules work on: eight boxes, and what is known of them.

use super::linear_program::Relaxation;
use super::payoff::Payoff;
use crate::budget::Method;
use crate::eval::simd::{LANES, Level, Mask, Pack, has, lanes};
use crate::eval::{Batch, Flags, Input, IntervalPack, Mode};
use crate::number::{Interval, round};
use crate::search::domain::Task;
use crate::search::feasibility::maybe_feasible;
use crate::search::incumbent::{Incumbent, basin::Basin};
use crate::search::mask::{any, select};
use crate::search::tree::Cell;
use crate::search::tree::bisector::{Bisector, Cuts};

/// What one pass knows of one variable, as masks of lanes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Freedom {
    /// A constraint that may fail in the box depends on it.
    pub tied: Mask,
    /// A constraint that may fail just outside the box depends on it.
    pub hemmed: Mask,
    /// The objective is concave in it.
    pub concave: Mask,
}

/// The memory that one thread needs for passes.
#[derive(Debug, Default)]
pub struct Worker {
    pub batch: Batch,
    pub relaxation: Relaxation,
    pub bisector: Bisector,
    pub cells: [Cell<Cuts>; LANES],
    /// The boxes as they were cut, before any narrowing.
    pub original: Vec<IntervalPack>,
    /// For each constraint, the lanes on which it may fail.
    pub active: Vec<Mask>,
    pub freedom: Vec<Freedom>,
    pub sides: Vec<Interval>,
}

impl Worker {
    pub fn new(level: Level) -> Self {
        Self { batch: Batch::new(level), ..Self::default() }
    }
}

/// What a search carries from pass to pass, apart from its boxes.
#[derive(Debug, Default)]
pub struct Knowledge {
    pub incumbent: Incumbent,
    /// Values above this are of no interest, even without an incumbent.
    pub ceiling: f64,
    pub basin: Option<Basin>,
    pub contraction: Payoff,
    pub quadratic: Payoff,
    pub second_order: Payoff,
    pub tightening: Payoff,
    pub projection: Payoff,
    pub last_chance: Payoff,
    /// The depth of the deepest box so far.
    pub depth: u32,
    /// The passes so far that were deep enough for quadratic forms.
    pub deep_passes: u32,
}

impl Knowledge {
    /// Points with a greater value need not be kept.
    pub fn cutoff(&self) -> f64 {
        self.incumbent.value.min(self.ceiling)
    }

    /// Boxes with a lower bound below this keep the gap open.
    pub fn threshold(&self, gap: f64) -> f64 {
        round::sub_up(self.incumbent.value, gap).min(self.ceiling)
    }
}

/// When a pass may leave a box alone.
#[derive(Clone, Copy, Debug)]
pub struct Aim {
    /// A bound this close to the cutoff is good enough.
    pub gap: f64,
    /// Boxes with a bound of this or more wait, whatever the gap.
    pub limit: f64,
    /// Retire boxes whose values are all within the gap, to locate the minimisers.
    pub settle: bool,
}

pub struct Pass<'a> {
    pub task: &'a Task<'a>,
    pub worker: &'a mut Worker,
    pub known: &'a mut Knowledge,
    pub aim: Aim,
    /// Lanes whose boxes are still needed.
    pub live: Mask,
    /// Upper bounds on the objective over the boxes.
    pub upper: [f64; LANES],
    /// A lower bound at or above this is as good as rounding allows.
    pub noise: [f64; LANES],
    pub objective: Flags,
    /// The flags of the objective and the active constraints together.
    pub regular: Flags,
    /// Lanes on which some constraint may fail, and those with a point from the linear program.
    pub constrained: Mask,
    pub proposed: Mask,
    /// The lanes that the batch's smears cover.
    pub smeared: Mask,
    /// Whether the batch holds the Hessian.
    pub second_order: bool,
    /// If it holds quadratic forms, the bounds before those. Lanes that were not live have NaN.
    pub before_quadratic: Option<[f64; LANES]>,
}

impl<'a> Pass<'a> {
    /// Evaluates the boxes on these lanes. Those that are infeasible, undefined or worse than the
    /// cutoff are dropped at once.
    pub fn new(
        (task, worker, known): (&'a Task<'a>, &'a mut Worker, &'a mut Knowledge),
        aim: Aim,
        filled: Mask,
    ) -> Self {
        let mode = match task.rules.method {
            Method::Auto => Mode::Full,
            Method::Affine => Mode::Affine,
            Method::Interval | Method::Bernstein => Mode::Values,
        };
        let batch = &mut worker.batch;
        batch.forward(task.tape, Input::Boxes, mode, filled);
        let objective = batch.flags(task.tape.objective);
        let live = maybe_feasible(batch, task.tape, filled & objective.possible);
        let (mut lower, mut upper) = (Pack::default(), [0.0; LANES]);
        for lane in lanes(live) {
            let value = task.objective(batch, lane);
            (lower.0[lane], upper[lane]) = (value.lo(), value.hi());
        }
        let mut pass = Self {
            task,
            worker,
            known,
            aim,
            live,
            upper,
            noise: [f64::INFINITY; LANES],
            objective,
            regular: Flags::only(0),
            constrained: 0,
            proposed: 0,
            smeared: 0,
            second_order: false,
            before_quadratic: None,
        };
        pass.raise(&lower, live);
        pass.apply(|pass| {
            let Worker { batch, original, freedom, .. } = pass.worker;
            original.clear();
            original.extend_from_slice(&batch.boxes[..task.ranges.len()]);
            freedom.clear();
            freedom.resize(task.ranges.len(), Freedom::default());
        });
        pass
    }

    /// Applies a rule, unless no box is left.
    pub fn apply(&mut self, rule: impl FnOnce(&mut Self)) {
        if any(self.live) {
            rule(self);
        }
    }

    /// Raises the lower bounds on these lanes, and drops the boxes that cannot beat the cutoff.
    /// A NaN does neither.
    pub fn raise(&mut self, bounds: &Pack, valid: Mask) {
        let cutoff = self.known.cutoff();
        self.live &= !select(self.live, |lane| {
            let lower = &mut self.worker.cells[lane].lower;
            if has(valid, lane) && bounds.0[lane] > *lower {
                *lower = bounds.0[lane];
            }
            *lower > cutoff || *lower == cutoff && !self.task.rules.keep_ties
        });
    }

    /// The lanes that the Hessian covers and whose bounds are not good enough yet.
    pub fn open_to_second_order(&self) -> Mask {
        let smooth = if self.second_order { self.live & self.regular.smooth } else { 0 };
        let enough = self.known.cutoff() - self.aim.gap;
        select(smooth, |lane| self.aim.settle || self.worker.cells[lane].lower < enough)
    }
}
