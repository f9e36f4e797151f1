//! One pass of the search: bound eight boxes, prune or shrink them, and queue what is left.
//!
//! Every rule keeps this true: the infimum is the cutoff, or is the infimum over some box that is
//! still queued or retired. When ties are kept, every global minimiser is in such a box too.

use super::prune::linear_program::Relaxation;
use crate::budget::{Method, Stop};
use crate::eval::simd::{LANES, Level, Mask, Pack, first_lanes, has, lanes};
use crate::eval::{Batch, Flags, Input, IntervalPack, Mode};
use crate::number::Interval;
use crate::search::domain::Task;
use crate::search::incumbent::{maybe_feasible, satisfied};
use crate::search::tree::bisector::{self, Cuts, Lane, Merit, cut_point, relative_width};
use crate::search::tree::queue::{Cell, Queue};
use crate::search::tree::shard::Shard;

/// What one pass knows of one variable, as masks of lanes.
#[derive(Clone, Copy, Debug, Default)]
struct Freedom {
    /// A constraint that may fail in the box depends on it.
    tied: Mask,
    /// A constraint that may fail just outside the box depends on it.
    hemmed: Mask,
    /// The objective is concave in it.
    concave: Mask,
}

/// The memory that one thread needs for passes.
#[derive(Debug, Default)]
pub struct Worker {
    pub batch: Batch,
    relaxation: Relaxation,
    lanes: [Lane; LANES],
    /// The boxes as they were cut, before any narrowing.
    original: Vec<IntervalPack>,
    /// For each constraint, the lanes on which it may fail.
    active: Vec<Mask>,
    freedom: Vec<Freedom>,
    sides: Vec<Interval>,
    merits: Vec<Merit>,
}

/// When a pass may leave a box alone.
#[derive(Clone, Copy, Debug)]
pub struct Aim {
    /// A bound this close to the cutoff is good enough.
    pub gap: f64,
    /// Retire boxes whose values are all within the gap, to locate the minimisers.
    pub settle: bool,
}

impl Worker {
    pub fn new(level: Level) -> Self {
        Self { batch: Batch::new(level), ..Self::default() }
    }

    /// Cuts the best boxes of a queue into the batch, and returns how many lanes they fill.
    pub fn fill(&mut self, task: &Task, queue: &mut Queue, threshold: f64, room: usize) -> usize {
        bisector::fill(task, queue, threshold, room, &mut self.batch.boxes, &mut self.lanes)
    }

    /// Puts the whole domain in the first lane.
    pub fn fill_with_domain(&mut self, task: &Task) {
        self.batch
            .boxes
            .iter_mut()
            .zip(task.ranges)
            .for_each(|(side, range)| side.set(0, range.outer));
        self.lanes[0] = Lane { lower: f64::NEG_INFINITY, depth: 0 };
    }

    /// Bounds the filled lanes, and returns the objective's flags on them.
    pub fn bound(&mut self, task: &Task, shard: &mut Shard, filled: usize, aim: Aim) -> Flags {
        let live = first_lanes(filled);
        shard.boxes += filled as u64;
        shard.depth =
            self.lanes[..filled].iter().fold(shard.depth, |most, lane| most.max(lane.depth));
        let mode = match task.rules.method {
            Method::Auto => Mode::Full,
            Method::Affine => Mode::Affine,
            Method::Interval | Method::Bernstein => Mode::Values,
        };
        self.batch.forward(task.tape, Input::Boxes, mode, live);
        let objective = self.batch.flags(task.tape.objective);
        let mut pass = Pass {
            live: maybe_feasible(&self.batch, task.tape, live & objective.possible),
            upper: [0.0; LANES],
            noise: [0.0; LANES],
            objective,
            regular: Flags::only(0),
            proposed: 0,
            constrained: 0,
            worker: self,
            task,
            shard,
            aim,
        };
        pass.run();
        objective
    }
}

struct Pass<'a> {
    worker: &'a mut Worker,
    task: &'a Task<'a>,
    shard: &'a mut Shard,
    aim: Aim,
    /// Lanes whose boxes are still needed.
    live: Mask,
    /// Upper bounds on the objective over the boxes.
    upper: [f64; LANES],
    /// A lower bound at or above this is as good as rounding allows.
    noise: [f64; LANES],
    objective: Flags,
    /// The flags of the objective and the active constraints together.
    regular: Flags,
    /// Lanes on which some constraint may fail, and those with a point from the inner program.
    constrained: Mask,
    proposed: Mask,
}

impl Pass<'_> {
    fn run(&mut self) {
        let (task, tape) = (self.task, self.task.tape);
        let mut lower = Pack::default();
        for lane in lanes(self.live) {
            let value = task.signed(self.worker.batch.value(tape.objective).lane(lane));
            (lower.0[lane], self.upper[lane]) = (value.lo(), value.hi());
        }
        self.raise(&lower, !0);
        if self.live == 0 {
            return;
        }
        let Worker { batch, original, freedom, .. } = &mut *self.worker;
        original.clear();
        original.extend_from_slice(&batch.boxes[..task.ranges.len()]);
        freedom.clear();
        freedom.resize(task.ranges.len(), Freedom::default());
        if task.rules.method == Method::Auto {
            self.apply_every_rule();
        } else {
            self.evaluate_centres(Mode::Values);
        }
        lanes(self.live).for_each(|lane| self.enqueue(lane));
    }

    fn apply_every_rule(&mut self) {
        let tape = self.task.tape;
        self.classify_constraints();
        self.relax();
        if self.live == 0 {
            return;
        }
        let second_order = self.live & self.regular.smooth != 0
            && self.task.has_hessian()
            && self.shard.second_order.is_due();
        if !second_order {
            self.weigh_idle_constraints();
        }
        self.worker.batch.reverse(tape);
        self.worker.batch.keep_gradient(tape);
        if second_order {
            self.worker.batch.hessian(tape);
        }
        self.contract();
        self.test_monotonicity();
        if self.live == 0 {
            return;
        }
        self.evaluate_centres(if second_order { Mode::Slopes } else { Mode::Values });
        self.raise(&self.worker.batch.mean_value(tape), self.regular.continuous);
        if second_order {
            self.test_second_order();
        }
    }

    /// Raises the lower bounds on these lanes, and drops the boxes that cannot beat the cutoff.
    fn raise(&mut self, bounds: &Pack, valid: Mask) {
        let cutoff = self.shard.cutoff();
        for lane in lanes(self.live) {
            let lower = &mut self.worker.lanes[lane].lower;
            if has(valid, lane) && bounds.0[lane] > *lower {
                *lower = bounds.0[lane];
            }
            if *lower > cutoff || *lower == cutoff && !self.task.rules.keep_ties {
                self.live &= !(1 << lane);
            }
        }
    }

    fn classify_constraints(&mut self) {
        let (tape, Worker { batch, active, freedom, .. }) = (self.task.tape, &mut *self.worker);
        self.regular = self.objective;
        active.clear();
        for (index, constraint) in tape.constraints.iter().enumerate() {
            let (flags, value) = (batch.flags(constraint.slot), batch.value(constraint.slot));
            let tied = self.live & !satisfied(batch, tape, index, self.live);
            let slack = lanes(self.live & flags.open).filter(|&lane| value.lane(lane).hi() < 0.0);
            let hemmed = !slack.fold(0, |mask: Mask, lane| mask | 1 << lane);
            let mark = |x: &mut Freedom| (x.tied, x.hemmed) = (x.tied | tied, x.hemmed | hemmed);
            match tape.dependencies(constraint.slot) {
                Some(variables) => variables.iter().for_each(|&x| mark(&mut freedom[x as usize])),
                None => freedom.iter_mut().for_each(mark),
            }
            self.regular = self.regular.with(tied, self.regular & flags);
            self.constrained |= tied;
            active.push(tied);
        }
    }

    /// With weights λ ≥ 0, a feasible point has f + Σλⱼgⱼ ≤ f, and Σλⱼgⱼ ≤ 0. So a lower bound on the
    /// first sum bounds f, and a positive one on the second proves the box infeasible.
    fn relax(&mut self) {
        let (task, Worker { batch, relaxation, active, .. }) = (self.task, &mut *self.worker);
        batch.weights[0] = Pack([task.sign; LANES]);
        batch.weights[1..=active.len()].fill(Pack::default());
        let mut limit = Pack([self.shard.cutoff(); LANES]);
        let mut doomed: Mask = 0;
        for lane in
            lanes(self.live & self.constrained).take_while(|_| Relaxation::is_affordable(task))
        {
            if relaxation.weigh(task, batch, lane, active) {
                self.proposed |= Mask::from(relaxation.propose(task, batch, lane)) << lane;
            } else {
                (doomed, limit.0[lane]) = (doomed | 1 << lane, 0.0);
            }
        }
        let lower = batch.relax(task.tape, &limit);
        for lane in lanes(doomed) {
            self.live &= !(Mask::from(lower.0[lane] > 0.0) << lane);
            batch.weights[..=active.len()].iter_mut().for_each(|weight| weight.0[lane] = 0.0);
            batch.weights[0].0[lane] = task.sign;
        }
        self.raise(&lower, !doomed);
    }

    /// Gives each active constraint a little weight, so that the choice of cut sees its curvature
    /// even when the relaxation ignores it.
    fn weigh_idle_constraints(&mut self) {
        let (tape, Worker { batch, active, .. }) = (self.task.tape, &mut *self.worker);
        for (index, constraint) in tape.constraints.iter().enumerate() {
            for lane in lanes(self.live & active[index]) {
                let width = |value: Interval| value.hi() - value.lo();
                let ratio = width(batch.value(tape.objective).lane(lane))
                    / width(batch.value(constraint.slot).lane(lane));
                batch.weights[index + 1].0[lane] +=
                    if ratio.is_normal() && ratio < 1e100 { 0.05 * ratio } else { 1e-100 };
            }
        }
    }

    /// Removes points that are infeasible, undefined or worse than the cutoff.
    fn contract(&mut self) {
        let (task, cutoff) = (self.task, self.shard.cutoff());
        let needed = self.live & (self.constrained | !self.objective.defined) != 0;
        let before = self.live;
        let Worker { batch, original, .. } = &mut *self.worker;
        let tried = needed || cutoff < f64::INFINITY && self.shard.contraction.is_due();
        if tried {
            self.live = batch.contract(
                task.tape,
                task.signed(Interval::raw(f64::NEG_INFINITY, cutoff)),
                self.live,
            );
        }
        let mut halved = 0;
        for (new, old) in batch.boxes.iter().zip(&*original) {
            for lane in lanes(self.live) {
                let (new, old) = (new.lane(lane), old.lane(lane));
                self.live &= !(Mask::from(new.lo() > new.hi()) << lane);
                halved += u32::from(new.hi() - new.lo() < 0.6 * (old.hi() - old.lo()));
            }
        }
        if tried && !needed {
            self.shard.contraction.record(halved + 2 * (before ^ self.live).count_ones() >= 2);
        }
    }

    fn is_bounded(&self, lane: usize) -> bool {
        self.worker.original.iter().all(|side| side.lane(lane).is_bounded())
    }

    /// Where the objective is monotonic in a variable that no active constraint ties, the least
    /// values are on one face, and the box shrinks to it. If the slope is strict and the domain, the
    /// feasible set and that slope all go on past the face, then points there are better by a fixed
    /// amount, as the box is compact, and the box holds no minimum at all.
    fn test_monotonicity(&mut self) {
        let weak = !self.task.rules.keep_ties;
        for (variable, range) in self.task.ranges.iter().enumerate() {
            let freedom = self.worker.freedom[variable];
            for lane in lanes(self.live & self.objective.continuous & !freedom.tied) {
                let slope = self.worker.batch.gradient[variable].lane(lane);
                let strict = slope.lo() > 0.0 || slope.hi() < 0.0;
                if !(strict || weak && (slope.lo() == 0.0 || slope.hi() == 0.0)) {
                    continue;
                }
                let (side, upper) =
                    (self.worker.batch.boxes[variable].lane(lane), slope.lo() < 0.0);
                let beyond = has(self.objective.open & !freedom.hemmed, lane)
                    && range.extends_past(side, upper);
                if strict && beyond && self.is_bounded(lane) {
                    self.live &= !(1 << lane);
                } else if range.face(side, upper).is_bounded() {
                    self.worker.batch.boxes[variable].set(lane, range.face(side, upper));
                }
            }
        }
    }

    /// Evaluates one promising point of each box, for the incumbent and for expansions about it.
    fn evaluate_centres(&mut self, mode: Mode) {
        let (task, Worker { batch, freedom, .. }) = (self.task, &mut *self.worker);
        for (variable, range) in task.ranges.iter().enumerate() {
            for lane in lanes(self.live) {
                let side = batch.boxes[variable].lane(lane);
                let x = if has(freedom[variable].tied & self.proposed, lane) {
                    batch.centres[variable].lane(lane).lo()
                } else if has(self.regular.continuous & !freedom[variable].tied, lane) {
                    stationary_guess(side, batch.gradient[variable].lane(lane))
                } else {
                    f64::NAN
                };
                let x =
                    if x.is_finite() { x } else { cut_point(side).unwrap_or_else(|| side.mid()) };
                let witness = range.witness(x.max(side.lo()).min(side.hi()));
                let on_end = side.hi() <= range.inner_lo || side.lo() >= range.inner_hi;
                let centre = if on_end && !has(freedom[variable].tied, lane) {
                    witness.hull(side)
                } else {
                    witness
                };
                batch.centres[variable].set(lane, centre);
            }
        }
        batch.forward(task.tape, Input::Centres, mode, self.live);
        self.noise = [f64::INFINITY; LANES];
        for lane in lanes(self.shard.incumbent.update(task, batch, self.live)) {
            let value = task.signed(batch.value(task.tape.objective).lane(lane));
            if value.is_bounded() {
                self.noise[lane] = value.hi() - 2.0 * (value.hi() - value.lo());
            }
        }
        self.raise(&Pack::default(), 0);
    }

    /// Uses the Hessian. A function that is concave in a variable is least on one of its two faces.
    /// One that is strictly convex has at most one stationary point in the box, which is then its
    /// minimiser there; so the box shrinks to the Newton enclosure when that lies inside it.
    fn test_second_order(&mut self) {
        let (task, smooth) = (self.task, self.live & self.regular.smooth);
        let enough = self.shard.cutoff() - self.aim.gap;
        let is_open = |pass: &Self, lane: usize| {
            has(pass.live, lane) && (pass.aim.settle || pass.worker.lanes[lane].lower < enough)
        };
        let before = lanes(smooth).filter(|&lane| is_open(self, lane)).count();
        if before == 0 {
            return;
        }
        let mut gains = 0;
        for (variable, freedom) in self.worker.freedom.iter_mut().enumerate() {
            let curvature = self.worker.batch.second_derivative(variable, variable);
            for lane in lanes(smooth & !freedom.tied) {
                let most = curvature.map_or(0.0, |curvature| curvature.lane(lane).hi());
                freedom.concave |=
                    Mask::from(most < 0.0 || most == 0.0 && !task.rules.keep_ties) << lane;
            }
        }
        self.worker.batch.reverse(task.tape);
        let newton = self.worker.batch.newton(task.tape, smooth, 0.0);
        self.raise(&newton.bound, newton.convex);
        let Batch { boxes, stationary, centres, .. } = &mut self.worker.batch;
        for lane in lanes(self.live & newton.located & !self.constrained) {
            let free = |x: &usize| !boxes[*x].lane(lane).is_subset(centres[*x].lane(lane));
            if (0..task.ranges.len()).filter(free).all(|x| {
                let (range, point) = (&task.ranges[x], stationary[x].lane(lane));
                point.is_subset(boxes[x].lane(lane))
                    && range.inner_lo <= point.lo()
                    && point.hi() <= range.inner_hi
            }) {
                for x in 0..task.ranges.len() {
                    if !boxes[x].lane(lane).is_subset(centres[x].lane(lane)) {
                        boxes[x].set(lane, stationary[x].lane(lane));
                    }
                }
                gains += 1;
            }
        }
        gains += before - lanes(smooth).filter(|&lane| is_open(self, lane)).count();
        self.shard.second_order.record(gains > 0);
    }

    /// Queues a box with its next cuts, or retires it.
    fn enqueue(&mut self, lane: usize) {
        let (task, Worker { batch, sides, original, lanes, .. }) = (self.task, &mut *self.worker);
        sides.clear();
        sides.extend(batch.boxes[..task.ranges.len()].iter().map(|side| side.lane(lane)));
        let changed = sides.iter().zip(&*original).any(|(&side, old)| side != old.lane(lane));
        let Lane { lower, depth } = lanes[lane];
        let lower = self.shard.basin.as_ref().map_or(lower, |basin| basin.raise(lower, sides));
        // A box that shrank by half may shrink again without a cut, once there are others to fill the batch.
        let shrunk = sides
            .iter()
            .zip(&*original)
            .any(|(side, old)| 2.0 * side.width() < old.lane(lane).width());
        let cuts = if shrunk && self.shard.queue.len() > LANES {
            Cuts::default()
        } else {
            self.choose_cuts(lane)
        };
        let cell = Cell { lower, depth, cuts };
        let spent = if self.aim.settle {
            self.upper[lane] <= self.shard.cutoff() + self.aim.gap
        } else {
            // Rounding at one point says nothing of a box that spans many magnitudes.
            let spans = |side: &Interval| side.mag() > 4.0 * side.mig().max(1.0);
            lower >= self.noise[lane]
                && !task.rules.keep_ties
                && !self.worker.sides.iter().any(spans)
        };
        let sides = &self.worker.sides;
        if spent || cell.cuts.is_empty() && !changed {
            self.shard.retire(cell, sides, Stop::Resolution, task.rules.keep_ties);
        } else if depth >= task.rules.max_depth {
            self.shard.retire(cell, sides, Stop::MaxDepth, task.rules.keep_ties);
        } else {
            self.shard.queue.push(cell, sides);
        }
    }

    /// Cuts where the slope varies most across the box, favouring sides that were cut least.
    /// Without usable slopes, it cuts the widest side for its range.
    fn choose_cuts(&mut self, lane: usize) -> Cuts {
        let (task, Worker { batch, sides, merits, freedom, .. }) = (self.task, &mut *self.worker);
        let weak = task.rules.method == Method::Auto && !task.rules.keep_ties;
        let mut total = if has(self.regular.continuous, lane) && !self.aim.settle {
            0.0
        } else {
            f64::INFINITY
        };
        merits.clear();
        for (variable, &side) in sides.iter().enumerate() {
            let slope = batch.gradient[variable].lane(lane);
            let freedom = freedom[variable];
            let concave = has(freedom.concave, lane) || weak && task.tape.is_linear_in(variable);
            let faces = concave && !has(freedom.tied, lane) && side.is_bounded();
            let score = cut_point(side)
                .map_or(0.0, |_| (slope.hi() - slope.lo()) * (side.hi() - side.lo()));
            let score = score * relative_width(side, &task.ranges[variable]).sqrt();
            merits.push(Merit { score, faces });
            total += score;
        }
        if !total.is_normal() {
            for ((merit, &side), range) in merits.iter_mut().zip(&*sides).zip(task.ranges) {
                merit.score = cut_point(side).map_or(0.0, |_| relative_width(side, range));
            }
        }
        Cuts::choose(merits)
    }
}

/// Where the slope would be zero if it rose evenly across the side. This centre also gives the best
/// mean-value bound. It is rounded to a short binary fraction, to hit round optima exactly.
fn stationary_guess(side: Interval, slope: Interval) -> f64 {
    if slope.lo() >= 0.0 {
        return side.lo();
    } else if slope.hi() <= 0.0 {
        return side.hi();
    }
    let width = side.hi() - side.lo();
    let x = side.lo() + width * (slope.lo() / (slope.lo() - slope.hi()));
    let grid = f64::from_bits(width.to_bits() & f64::INFINITY.to_bits()) * (3 << 27) as f64;
    x + grid - grid
}
