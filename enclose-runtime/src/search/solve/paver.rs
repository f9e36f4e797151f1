//! The bounder of a search for solutions: it narrows boxes, and sorts what is left of them.

use super::resolution::Resolution;
use super::roots::{Root, isolate};
use crate::budget::{Budget, Method, Spent};
use crate::eval::simd::{LANES, Mask, first_lanes, has, lanes};
use crate::number::Interval;
use crate::search::domain::{Range, Task, load_whole};
use crate::search::mask::any;
use crate::search::prune::pass::{Aim, Knowledge, Pass, Worker};
use crate::search::prune::{narrow, propagation::propagate};
use crate::search::tree::bisector::{Cuts, fill, relative_width};
use crate::search::tree::{Bounder, Cell, Tree};

/// The most sides of the slivers at one end of each side of a box.
const MAX_SLIVER_SIDES: usize = 1 << 12;

/// What a shard has taken out of its tree, other than boxes with no solution.
#[derive(Debug)]
pub struct Found {
    pub roots: Vec<Root>,
    pub inside: Vec<Vec<Interval>>,
    /// Parts of inside boxes that may lie beyond an end which is no float.
    pub slivers: Vec<Vec<Interval>>,
    /// Whether `max_depth` has kept a box from being cut.
    pub is_too_deep: bool,
    known: Knowledge,
}

impl Default for Found {
    fn default() -> Self {
        let known = Knowledge { ceiling: f64::INFINITY, ..Knowledge::default() };
        Self {
            roots: Vec::new(),
            inside: Vec::new(),
            slivers: Vec::new(),
            is_too_deep: false,
            known,
        }
    }
}

impl Found {
    /// The boxes held.
    pub fn len(&self) -> usize {
        2 * self.roots.len() + self.inside.len() + self.slivers.len()
    }

    /// Takes a box on which every constraint holds. Only its part within the true ranges is inside.
    /// If the rest has too many faces to list, the whole box stands for them.
    fn add_inside(&mut self, mut sides: Vec<Interval>, ranges: &[Range]) {
        let sure =
            Vec::from_iter(sides.iter().zip(ranges).map(|(&side, range)| range.within(side)));
        let doubtful = sides.iter().zip(&sure).filter(|(side, sure)| side != sure).count();
        let is_empty = sure.iter().any(|side| side.is_empty());
        if is_empty || doubtful * sides.len() > MAX_SLIVER_SIDES {
            self.slivers.push(sides);
        } else {
            for (x, &sure) in sure.iter().enumerate() {
                let ends = [(sides[x].lo(), sure.lo()), (sure.hi(), sides[x].hi())];
                for (lo, hi) in ends.into_iter().filter(|(lo, hi)| lo < hi) {
                    sides[x] = Interval::raw(lo, hi);
                    self.slivers.push(sides.clone());
                }
                sides[x] = sure;
            }
        }
        self.inside.extend((!is_empty).then_some(sure));
    }
}

/// The worker's batch must be prepared for the task.
pub struct Paver<'a> {
    pub task: &'a Task<'a>,
    pub worker: &'a mut Worker,
    pub found: &'a mut Found,
    pub resolution: &'a Resolution,
}

impl Paver<'_> {
    /// Takes in the whole domain.
    pub fn plant(&mut self, tree: &mut Tree<Cuts>) {
        load_whole(self.task.ranges, &mut self.worker.batch);
        self.worker.cells[0] = Cell::default();
        self.bound(first_lanes(1), tree);
    }

    fn bound(&mut self, mut live: Mask, tree: &mut Tree<Cuts>) {
        let (task, count) = (self.task, self.task.ranges.len());
        if task.rules.method == Method::Auto {
            live = propagate(task, self.worker, f64::INFINITY, live);
        }
        if !any(live) {
            return;
        }
        let aim = Aim { gap: 0.0, limit: f64::INFINITY, settle: true };
        let mut pass = Pass::new((task, self.worker, &mut self.found.known), aim, live);
        narrow(&mut pass, self.resolution.has_roots);
        let Pass { live, constrained, smeared, .. } = pass;
        let mut sides = Vec::with_capacity(count);
        for lane in lanes(live) {
            sides.clear();
            sides.extend(self.worker.batch.boxes[..count].iter().map(|side| side.lane(lane)));
            if has(constrained, lane) || self.resolution.has_roots && !task.fixes_integers(&sides) {
                self.add(lane, &sides, has(smeared, lane), tree);
            } else if !(self.resolution.is_root_sized(&sides) && self.take_root(&sides)) {
                self.found.add_inside(sides.clone(), task.ranges);
            }
        }
    }

    /// Returns whether a root accounts for the box.
    fn take_root(&mut self, sides: &[Interval]) -> bool {
        let root = isolate(self.task, self.worker, sides, &self.resolution.is_unknown);
        let is_found = root.is_some();
        self.found.known.projection.record(is_found);
        self.found.roots.extend(root);
        is_found
    }

    /// Gives a box that is not settled its next cuts, or takes its root.
    fn add(&mut self, lane: usize, sides: &[Interval], is_smeared: bool, tree: &mut Tree<Cuts>) {
        let Self { task, worker, found, resolution } = self;
        let Worker { batch, bisector, original, freedom, cells, .. } = worker;
        let old = |x: usize| original[x].lane(lane);
        let has_halved = (0..sides.len())
            .any(|x| resolution.is_wide(x, old(x)) && 2.0 * sides[x].width() < old(x).width());
        // A variable that no open constraint depends on is not cut, but for a root's whole ones.
        let matters =
            |x: usize| has(freedom[x].tied, lane) || resolution.has_roots && task.ranges[x].whole;
        let may_cut = |x: usize| matters(x) && resolution.is_wide(x, sides[x]);
        let open = Vec::from_iter(
            (0..sides.len()).map(|x| if may_cut(x) { sides[x] } else { Interval::ZERO }),
        );
        let depth = cells[lane].depth;
        let promise = |x: usize| {
            if is_smeared {
                batch.smears[x].0[lane]
            } else {
                relative_width(sides[x], &task.ranges[x])
            }
        };
        let cuts = bisector.choose(&open, task.ranges, promise, |_| false);
        let is_last = cuts.is_empty() || depth >= tree.max_depth;
        let resolution = *resolution;
        if resolution.has_roots
            && task.fixes_integers(sides)
            && (is_last || resolution.is_small(sides) && found.known.projection.is_due())
            && self.take_root(sides)
        {
            return;
        }
        // A box that shrank by half may shrink again without a cut.
        let note = if has_halved { Cuts::default() } else { cuts };
        let can_cut = has_halved || !cuts.is_empty();
        self.found.is_too_deep |= can_cut && depth >= tree.max_depth;
        tree.add(Cell { lower: resolution.rank(sides, depth), depth, note }, sides, can_cut);
    }
}

impl Bounder<Cuts> for Paver<'_> {
    const BATCH: usize = LANES;
    const PERSISTS: bool = true;

    fn is_open(&self, _: &f64) -> bool {
        true
    }

    fn branch(&mut self, tree: &mut Tree<Cuts>, budget: &mut Budget) -> Result<(), Spent> {
        let (Worker { batch, cells, .. }, room) = (&mut *self.worker, budget.boxes_left());
        let filled = fill(tree, self.task.ranges, room, &mut batch.boxes, cells);
        budget.charge(filled as u64);
        self.bound(first_lanes(filled), tree);
        Ok(())
    }
}
