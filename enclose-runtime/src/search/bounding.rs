//! Bounds in floats for the driver: cut into eight boxes, prune them, and add what is left.

use super::domain::{Task, load_whole};
use super::mask::any;
use super::prune::pass::{Aim, Knowledge, Pass, Worker};
use super::prune::{projection::last_chance, propagation::propagate, prune};
use super::tree::bisector::{Cuts, WIDE_RATIO, fill, relative_width};
use super::tree::{Bounder, Cell, Tree};
use crate::budget::{Budget, Method, Spent};
use crate::eval::Flags;
use crate::eval::simd::{LANES, Mask, first_lanes, has, lanes};
use crate::number::Interval;

/// The worker's batch must be prepared for the task.
pub struct Floats<'a> {
    pub task: &'a Task<'a>,
    pub worker: &'a mut Worker,
    pub known: &'a mut Knowledge,
    pub aim: Aim,
}

impl Floats<'_> {
    /// Bounds the whole domain, and returns whether the objective is defined on all of it.
    pub fn plant(&mut self, tree: &mut Tree<Cuts>) -> bool {
        load_whole(self.task.ranges, &mut self.worker.batch);
        self.worker.cells[0] = Cell { lower: f64::NEG_INFINITY, ..Cell::default() };
        has(self.bound(first_lanes(1), tree).defined, 0)
    }

    /// Bounds the filled lanes, and returns the objective's flags on them.
    fn bound(&mut self, filled: Mask, tree: &mut Tree<Cuts>) -> Flags {
        let mut pass = Pass::new((self.task, self.worker, self.known), self.aim, filled);
        prune(&mut pass);
        lanes(pass.live).for_each(|lane| add(&mut pass, lane, tree));
        pass.objective
    }
}

impl Bounder<Cuts> for Floats<'_> {
    const BATCH: usize = LANES;
    const PERSISTS: bool = true;

    fn is_open(&self, &lower: &f64) -> bool {
        if self.aim.settle {
            lower < self.known.cutoff().next_up()
        } else {
            lower < self.known.threshold(self.aim.gap).min(self.aim.limit)
        }
    }

    fn branch(&mut self, tree: &mut Tree<Cuts>, budget: &mut Budget) -> Result<(), Spent> {
        let (Worker { batch, cells, .. }, room) = (&mut *self.worker, budget.boxes_left());
        let filled = fill(tree, self.task.ranges, room, &mut batch.boxes, cells);
        budget.charge(filled as u64);
        self.known.depth =
            cells[..filled].iter().fold(self.known.depth, |most, cell| most.max(cell.depth));
        let mut live = first_lanes(filled);
        if !self.task.tape.constraints.is_empty() && self.task.rules.method == Method::Auto {
            live = propagate(self.task, self.worker, self.known.cutoff(), live);
        }
        if any(live) {
            self.bound(live, tree);
        }
        Ok(())
    }

    fn matters(&self, &lower: &f64) -> bool {
        lower <= self.known.cutoff()
    }
}

fn span(x: Interval) -> f64 {
    x.hi() - x.lo()
}

/// Adds a lane's box to the tree, with its next cuts. They go where a variable's slope varies most
/// across the box, favouring sides that were cut least. Under constraints, every second level goes by
/// the variables' smears instead: each rule alone neglects some that matter.
fn add(pass: &mut Pass, lane: usize, tree: &mut Tree<Cuts>) {
    let Worker { batch, bisector, cells, original, freedom, sides, .. } = &mut *pass.worker;
    let (task, cell) = (pass.task, cells[lane]);
    sides.clear();
    sides.extend(batch.boxes[..task.ranges.len()].iter().map(|side| side.lane(lane)));
    let pairs = || sides.iter().zip(&*original).map(|(&new, old)| (new, old.lane(lane)));
    // A box that shrank by half may shrink again without a cut, once there are others to fill the batch.
    let cuts =
        if tree.queue.len() > LANES && pairs().any(|(new, old)| 2.0 * new.width() < old.width()) {
            Cuts::default()
        } else {
            let sloped = has(pass.regular.continuous, lane) && !pass.aim.settle;
            let by_smear = has(pass.smeared, lane) && cell.depth.is_multiple_of(2);
            let promise = |x: usize| {
                if by_smear {
                    batch.smears[x].0[lane]
                } else if sloped {
                    let spread = span(batch.gradient[x].lane(lane)) * span(sides[x]);
                    spread * relative_width(sides[x], &task.ranges[x]).sqrt()
                } else {
                    0.0
                }
            };
            let weak = task.rules.method == Method::Auto && !task.rules.keep_ties;
            bisector.choose(sides, task.ranges, promise, |x| {
                let concave = has(freedom[x].concave, lane) || weak && task.tape.is_linear_in(x);
                concave && !has(freedom[x].tied, lane) && sides[x].is_bounded()
            })
        };
    let spent = if pass.aim.settle {
        pass.upper[lane] <= pass.known.cutoff() + pass.aim.gap
    } else {
        // Rounding at one point says nothing of a box that spans many magnitudes.
        let spans = |side: &Interval| side.magnitude() > WIDE_RATIO * side.mignitude().max(1.0);
        cell.lower >= pass.noise[lane]
            && !task.rules.keep_ties
            && !sides.iter().any(spans)
            && task.fixes_integers(sides)
    };
    let can_cut = !spent && (!cuts.is_empty() || pairs().any(|(new, old)| new != old));
    tree.add(Cell { note: cuts, ..cell }, sides, can_cut);
    if !can_cut && has(pass.constrained, lane) {
        last_chance(pass, lane);
    }
}
