//! Best-first branch and bound for one minimum, which can be resumed with a smaller gap.

use super::bounding::Floats;
use super::decompose::grid::{self, Grid};
use super::domain::Task;
use super::engine::Engine;
use super::incumbent::interior_point::{self, Gaps, LocalMinimum};
use super::incumbent::{Incumbent, basin::Basin, descent::descend};
use super::prune::pass::{Aim, Knowledge, Worker};
use super::tree::{
    Cell, Queue,
    bisector::Cuts,
    driver,
    shard::{ROUND, Shard, rebalance},
};
use crate::budget::{Budget, Method, Stop};
use crate::eval::simd::LANES;
use crate::number::{Interval, whole};

/// Passes before a grid is tried.
const FIRST_TURN: u64 = 24;
/// Passes before a local solver is tried on a problem with constraints.
const FIRST_LOCAL_SOLVE: u64 = 4;
/// The same without constraints, where L-BFGS comes first, and is enough unless a valley is narrow.
const FIRST_NEWTON: u64 = 256;
/// Passes before the first descent, and the most passes of one.
const FIRST_DESCENT: u64 = 8;
const LONGEST_DESCENT: u64 = 4096;
/// A grid is ahead if it leaves this share of the gap. Its patience at first and after such a
/// turn, and the factor by which that grows after any other.
const AHEAD: f64 = 0.9;
const FIRST_PATIENCE: f64 = 0.5;
const LEAST_PATIENCE: f64 = 0.25;
const PATIENCE_GROWTH: f64 = 1.5;
/// Boxes spent on locating the minimisers once the minimum is known.
const SETTLING_BOXES: u64 = 1 << 15;
/// That ends early once this many are open and a wave has not thinned them. They then crowd around
/// a flat minimum, and further cuts would hardly change their few hulls.
const CROWD: usize = 64;

#[derive(Debug)]
pub struct Minimum {
    /// Between rounds, all have the same incumbent.
    shards: Vec<Shard>,
    passes: u64,
    /// Passes left for a better incumbent once a retired box has put the gap out of reach.
    grace: Option<u64>,
    /// The pass count at which to try local descent next, and the value at which it last rested.
    next_descent: u64,
    rested_at: f64,
    /// The last local minimum that the interior-point method found.
    local: Option<Box<LocalMinimum>>,
    grid: Option<Box<Grid>>,
    /// The pass count of the grid's next turn, and the passes to wait for each that the turn costs.
    next_turn: u64,
    patience: f64,
    /// Whether the first pass proved the objective defined on the whole domain.
    pub defined: bool,
}

impl Minimum {
    /// Makes the first pass. Values above `ceiling` are not told apart.
    pub fn new(task: &Task, ceiling: f64, engine: &mut Engine) -> Self {
        let mut shard = Shard::new(task, Incumbent::default(), ceiling);
        engine.searches += 1;
        engine.worker.batch.prepare(task.tape);
        // The engine has paid for the first passes.
        let aim = Aim { gap: 0.0, limit: f64::INFINITY, settle: false };
        let (worker, known) = (&mut engine.worker, &mut shard.known);
        let defined = Floats { task, worker, known, aim }.plant(&mut shard.tree);
        let suits_grid = task.rules.method == Method::Auto
            && task.rules.max_depth == u32::MAX
            && task.ranges.len() >= grid::MIN_VARIABLES
            && task.tape.constraints.is_empty()
            && !task.has_integers();
        Self {
            local: None,
            grid: None,
            next_turn: if suits_grid { FIRST_TURN } else { u64::MAX },
            patience: FIRST_PATIENCE,
            shards: vec![shard],
            passes: 0,
            grace: None,
            next_descent: if task.tape.constraints.is_empty() {
                FIRST_DESCENT
            } else {
                FIRST_LOCAL_SOLVE
            },
            rested_at: f64::INFINITY,
            defined,
        }
    }

    fn known(&self) -> &Knowledge {
        &self.shards[0].known
    }

    pub fn incumbent(&self) -> &Incumbent {
        &self.known().incumbent
    }

    fn least(&self, bound: impl Fn(&Shard) -> f64) -> f64 {
        self.shards.iter().map(bound).fold(f64::INFINITY, f64::min)
    }

    /// Holds the infimum. It is empty if no point is feasible and defined.
    pub fn value(&self) -> Interval {
        let lower = self.least(|Shard { tree, known }| {
            tree.queue.lower().min(tree.retired.lower()).min(known.cutoff())
        });
        if lower == f64::INFINITY {
            Interval::EMPTY
        } else {
            Interval::raw(lower, self.incumbent().value)
        }
    }

    fn queues(&self) -> impl Iterator<Item = &Queue<Cuts, Interval, f64>> {
        self.shards.iter().flat_map(|shard| [&shard.tree.retired, &shard.tree.queue])
    }

    /// The box with the least bound.
    pub fn lowest_box(&self) -> Option<&[Interval]> {
        self.queues().min_by(|a, b| a.lower().total_cmp(&b.lower()))?.peek()
    }

    /// The boxes that may hold a value below the cutoff. Ties must have been kept.
    pub fn open_boxes(&self) -> impl Iterator<Item = &[Interval]> {
        let cells = self.queues().flat_map(Queue::iter);
        cells.filter(|(cell, _)| cell.lower < self.known().cutoff()).map(|(_, sides)| sides)
    }

    /// Why the lowest of the retired boxes that still matter was retired.
    pub fn obstacle(&self) -> Option<Stop> {
        let trees = self.shards.iter().map(|shard| &shard.tree);
        let tree = trees.min_by(|a, b| a.retired.lower().total_cmp(&b.retired.lower()))?;
        (tree.retired.lower() < self.known().cutoff()).then_some(tree.reason)
    }

    /// Works towards a gap of `gap`, for about `quota` passes.
    pub fn advance(&mut self, task: &Task, gap: f64, quota: u64, engine: &mut Engine) {
        let end = self.passes + quota;
        while self.passes < end && driver::exhausted(&engine.budget).is_none() {
            let floor = self.least(|shard| shard.tree.retired.lower());
            let mut limit = f64::INFINITY;
            if floor < self.known().threshold(gap) {
                let grace = *self.grace.get_or_insert(2 * self.passes + 2 * ROUND);
                limit = if self.passes < grace { limit } else { floor };
            }
            let open = self.known().threshold(gap).min(limit);
            if self.least(|shard| shard.tree.queue.lower()) >= open {
                return;
            }
            if self.passes >= self.next_descent {
                self.descend(task, gap, engine);
                continue;
            }
            if self.passes >= self.next_turn {
                self.next_turn = self.take_turn(task, engine).unwrap_or(u64::MAX);
                continue;
            }
            rebalance(&mut self.shards, self.passes, open, |first| first.sibling(task));
            let passes = if self.shards.len() == 1 {
                ROUND.min(end.min(self.next_descent).min(self.next_turn) - self.passes)
            } else {
                ROUND
            };
            let (aim, sharers) =
                (Aim { gap, limit, settle: false }, engine.searches * self.shards.len());
            self.passes +=
                engine.for_each(task, &mut self.shards, move |task, worker, shard, budget| {
                    let Shard { tree, known } = shard;
                    worker.batch.prepare(task.tape);
                    tree.sharers = sharers;
                    driver::run(&mut Floats { task, worker, known, aim }, tree, budget, passes);
                });
            engine.depth = self.shards.iter().fold(engine.depth, |most, s| most.max(s.known.depth));
            self.share_incumbent();
        }
    }

    /// Takes the exact values of the retired points that keep the gap open. `exact` holds the
    /// objective's value at a point, is empty if that is not feasible and defined, or cannot tell.
    pub fn settle_points(
        &mut self,
        (task, gap): (&Task, f64),
        exact: &dyn Fn(&[Interval]) -> Option<Interval>,
        budget: &mut Budget,
    ) {
        for Shard { tree, known } in &mut self.shards {
            if tree.retired.lower() >= known.threshold(gap) {
                continue;
            }
            for (mut cell, sides) in tree.retired.drain().iter() {
                let is_due = !cell.note.is_settled && cell.lower < known.threshold(gap);
                if is_due
                    && sides.iter().all(|side| side.is_point())
                    && driver::exhausted(budget).is_none()
                {
                    budget.charge(1);
                    cell.note.is_settled = true;
                    match exact(sides).map(|value| task.signed(value)) {
                        Some(value) if value.is_empty() => continue,
                        Some(value) => {
                            cell.lower = cell.lower.max(value.lo());
                            if value.hi() < known.incumbent.value {
                                known.incumbent.take(value.hi(), sides.iter().copied());
                            }
                        }
                        None => {}
                    }
                }
                if cell.lower < known.cutoff() || task.rules.keep_ties {
                    tree.retired.push(cell, sides);
                }
            }
        }
        self.share_incumbent();
        if self.least(|shard| shard.tree.retired.lower()) >= self.known().threshold(gap) {
            self.grace = None;
        }
    }

    fn descend(&mut self, task: &Task, gap: f64, engine: &mut Engine) {
        self.next_descent = 2 * self.passes;
        if task.rules.method != Method::Auto || task.ranges.len() == 1 {
            return;
        } else if !task.tape.constraints.is_empty() {
            return self.solve_locally(task, gap, engine);
        }
        let enough = self.value().lo() + 0.5 * gap;
        let incumbent = &mut self.shards[0].known.incumbent;
        if incumbent.value < self.rested_at - gap {
            let batch = &mut engine.worker.batch;
            batch.prepare(task.tape);
            let passes = (2 * self.passes).min(LONGEST_DESCENT);
            if descend(task, batch, incumbent, (passes, enough)) {
                self.rested_at = incumbent.value;
            }
            self.share_incumbent();
        }
        if self.passes >= FIRST_NEWTON {
            self.solve_locally(task, gap, engine);
        }
    }

    /// Looks for a local minimum among the queued boxes, and for a basin around it.
    #[inline(never)]
    fn solve_locally(&mut self, task: &Task, gap: f64, engine: &mut Engine) {
        if !task.has_hessian() || task.has_integers() {
            return;
        }
        let (cutoff, open) = (self.known().cutoff(), self.value().width());
        let mut hull = vec![Interval::EMPTY; task.ranges.len()];
        let cells = self.shards.iter().flat_map(|shard| shard.tree.queue.iter());
        for (_, sides) in cells.filter(|(cell, _)| cell.lower <= cutoff) {
            hull.iter_mut().zip(sides).for_each(|(all, &side)| *all = all.hull(side));
        }
        let start = match (self.incumbent(), self.lowest_box()) {
            (best, _) if best.value < f64::INFINITY => best.point(),
            (_, sides) => sides.unwrap_or(&hull).iter().map(|side| side.mid()).collect(),
        };
        let Worker { batch, relaxation, .. } = &mut engine.worker;
        let (incumbent, simplex) = (&mut self.shards[0].known.incumbent, &mut relaxation.simplex);
        let gaps = Gaps { open, wanted: gap };
        // While nothing better turns up, only the hull has changed.
        if self.local.as_ref().is_none_or(|local| (local.value - incumbent.value).abs() > gap) {
            let local =
                interior_point::solve(task, (batch, simplex), incumbent, (&hull, start), gaps);
            self.local = local.map(Box::new);
            self.share_incumbent();
        }
        let enough = self.known().threshold(gap);
        if let Some(local) = &self.local
            && hull.iter().zip(&local.point).all(|(side, &x)| side.contains(x))
            && let Some(basin) = Basin::find(task, batch, &hull, local, enough)
        {
            self.shards.iter_mut().for_each(|shard| shard.adopt(&basin));
        }
    }

    /// Gives the grid a turn, and returns when the next is due. If its bound is clearly ahead, its
    /// hull replaces every box: each of the two holds all that matters. If not, it waits longer.
    #[inline(never)]
    fn take_turn(&mut self, task: &Task, engine: &mut Engine) -> Option<u64> {
        let mut grid =
            if let Some(grid) = self.grid.take() { grid } else { Grid::new(task)?.into() };
        let cost = grid.cost(task);
        if cost * LANES as u64 > engine.budget.boxes_left() {
            return None;
        }
        engine.budget.charge(cost * LANES as u64);
        self.passes += cost;
        let (batch, incumbent) = (&mut engine.worker.batch, &mut self.shards[0].known.incumbent);
        if let Some(point) = grid.bound(task, batch, &incumbent.point())
            && incumbent.offer(task, batch, &point)
        {
            self.share_incumbent();
            self.next_descent = self.passes;
        }
        let (cutoff, old) = (self.known().cutoff(), self.value().lo());
        let rest = grid.prune(cutoff);
        let ahead = |lower: f64| lower > old && (cutoff - lower) <= AHEAD * (cutoff - old);
        if rest.as_ref().is_none_or(|(lower, _)| ahead(*lower)) {
            let mut shard = self.shards[0].sibling(task);
            if let Some((lower, hull)) = &rest {
                shard.tree.queue.push(Cell { lower: *lower, ..Cell::default() }, hull);
            }
            (self.shards, self.grace, self.patience) = (vec![shard], None, LEAST_PATIENCE);
        } else {
            self.patience *= PATIENCE_GROWTH;
        }
        // The pieces nearest the cutoff often go without a split, once the others are finer.
        let middle = rest?.0.midpoint(cutoff);
        if !(grid.split(middle) || grid.split(cutoff)) {
            return None;
        }
        let wait = whole((self.patience * grid.cost(task) as f64).floor()).unwrap_or(u64::MAX);
        self.grid = Some(grid);
        Some(self.passes.saturating_add(wait.max(2)))
    }

    fn share_incumbent(&mut self) {
        if self.shards.len() > 1 {
            let incumbents = self.shards.iter().map(|shard| &shard.known.incumbent);
            let best = incumbents.min_by(|a, b| a.value.total_cmp(&b.value)).cloned();
            let best = best.unwrap_or_default();
            self.shards.iter_mut().for_each(|shard| shard.known.incumbent.clone_from(&best));
        }
    }

    /// Returns boxes that hold every minimiser. It first cuts them, evenly and within a budget of its
    /// own, until the values on each are within `gap` of the minimum.
    pub fn minimisers(
        &mut self,
        task: &Task,
        gap: f64,
        engine: &mut Engine,
    ) -> impl Iterator<Item = &[Interval]> + use<'_> {
        let end = engine.budget.boxes() + SETTLING_BOXES;
        engine.worker.batch.prepare(task.tape);
        let aim = Aim { gap, limit: f64::INFINITY, settle: true };
        let (mut before, mut fewest) = (None, usize::MAX);
        while before != Some(engine.budget.boxes()) && driver::exhausted(&engine.budget).is_none() {
            before = Some(engine.budget.boxes());
            let cells = self.shards.iter().flat_map(|shard| shard.tree.queue.iter());
            let open = cells.filter(|(cell, _)| cell.lower <= self.incumbent().value).count();
            if open >= fewest.max(CROWD) {
                break;
            }
            fewest = fewest.min(open);
            for Shard { tree, known } in &mut self.shards {
                let mut floats = Floats { task, worker: &mut engine.worker, known, aim };
                driver::wave(&mut floats, tree, &mut engine.budget, end);
                engine.depth = engine.depth.max(known.depth);
            }
            self.share_incumbent();
        }
        let cells = self.queues().flat_map(Queue::iter);
        cells.filter(|(cell, _)| cell.lower <= self.incumbent().value).map(|(_, sides)| sides)
    }
}
