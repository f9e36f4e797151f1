//! Drives the searches of one expression to the precision asked.

use super::decompose::parts::{Leaf, MAX, MIN, Part};
use super::decompose::{regions::Region, separation::Separator};
use super::domain::{self, Range};
use super::engine::Engine;
use super::exact::Points;
use super::presolve::{Lift, Presolved};
use super::tree::driver::exhausted;
use super::{Extreme, Extremes, Finding};
use crate::budget::{Budget, Method, Options, Stop};
use crate::eval::Goal;
use crate::graph::{Lattice, Model, NodeId};
use crate::number::{Interval, Rational};

/// The quota doubles up to the most. Past a small one, it does so only while the passes of a quota
/// sweep less than this many bytes.
const SMALL_QUOTA: u64 = 64;
const MOST_QUOTA: u64 = 4096;
const QUOTA_BYTES: u64 = 1 << 26;
/// When no part moves, their gaps shrink by this factor, down to this share.
const TIGHTENING: f64 = 32.0;
const TIGHTEST: f64 = 1e-4;
/// The boxes for a rough idea of a range's width, and the share of that width to aim for.
const ROUGH_BOXES: u64 = 64;
const ROUGH_GAP: f64 = 0.125;
/// The share of the best value that the gaps of all parts may take in a search for a sign.
const MARGIN: f64 = 0.9;

/// An end of a range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// The infimum.
    Min = MIN.cast_signed(),
    /// The supremum.
    Max = MAX.cast_signed(),
}

/// The searches for one expression's range. They can be resumed.
pub(crate) struct RangeSearch {
    ranges: Vec<Range>,
    root: Part,
    lift: Lift,
    engine: Engine,
    /// Passes that each search makes before the gaps are looked at again.
    quota: u64,
    /// With whole variables, the presolved model and its one output.
    discrete: Option<Model>,
    /// Whether the expression takes only whole values.
    is_whole: bool,
}

impl RangeSearch {
    /// Plans the searches and makes the first pass.
    pub fn new(model: &Model, output: NodeId, budget: Budget, keep_ties: bool) -> Self {
        Self::below(model, output, Engine::new(budget, keep_ties), f64::INFINITY)
    }

    pub(super) fn below(model: &Model, output: NodeId, mut engine: Engine, ceiling: f64) -> Self {
        let presolved = Presolved::reduced(model, output, &engine.budget);
        let Presolved { model, output, bands, .. } = &presolved;
        let (mut planner, ranges) = domain::prepare(model);
        let mut root = None;
        let is_small =
            || domain::has_few_points(ranges.iter().map(|range| (range.whole, range.outer)));
        if engine.rules.method == Method::Auto && ranges.len() > 1 && !is_small() {
            let mut separator = Separator::new(&model.graph, planner, &ranges, &mut engine);
            root = if bands.is_empty() {
                separator.separate(*output, 0)
            } else {
                separator.under(*output, bands)
            };
            planner = separator.into_planner();
        }
        let root = root.unwrap_or_else(|| {
            let tape = planner.plan(&Goal::node(*output), bands);
            Part::Leaf(Box::new(Leaf::new(tape, &ranges, ceiling, &mut engine)))
        });
        let discrete =
            model.has_integers().then(|| Model { outputs: vec![*output], ..Model::clone(model) });
        let is_whole = discrete.as_ref().is_some_and(|model| Lattice::of(model).is_whole(*output));
        Self { ranges, root, lift: presolved.into_lift(), engine, quota: 2, discrete, is_whole }
    }

    /// Enclosures of the infimum and the supremum. Those of whole values are whole, or infinite.
    fn ends(&self) -> [Interval; 2] {
        self.root.ends().map(|end| if self.is_whole { end.integers() } else { end })
    }

    /// Works towards these gaps for one quota.
    fn refine(&mut self, gaps: [f64; 2]) {
        self.root.refine(gaps, self.quota, &mut self.engine);
        if let (Part::Leaf(leaf), Some(model)) = (&mut self.root, &self.discrete) {
            let points = Points::new(model, model.outputs[0], &self.engine.budget);
            leaf.settle_points(&points, gaps, &mut self.engine);
        }
    }

    /// Whether the first pass proved the expression defined on the whole domain.
    pub fn is_defined(&self) -> bool {
        self.root.is_defined()
    }

    /// The search's account, which other methods on the same range pay from too.
    pub fn budget(&mut self) -> &mut Budget {
        &mut self.engine.budget
    }

    /// Refines until `wanted`, given the two ends, asks nothing more: a gap of ∞ for both. Returns
    /// `None` if it paused, with more than `pause` boxes evaluated.
    fn drive(
        &mut self,
        pause: u64,
        wanted: &dyn Fn(&Options, [Interval; 2]) -> [f64; 2],
    ) -> Option<Stop> {
        let mut tightening = 1.0;
        loop {
            let ends = self.ends();
            let gaps = wanted(&self.engine.budget.options, ends);
            if ends[MIN].is_empty() || gaps == [f64::INFINITY; 2] {
                return Some(Stop::Converged);
            }
            if let Some(stop) = exhausted(&self.engine.budget) {
                return Some(stop);
            }
            let boxes = self.engine.budget.boxes();
            if boxes > pause {
                return None;
            }
            let open = [MIN, MAX].into_iter().filter(|&end| gaps[end].is_finite());
            self.engine.budget.report(open.map(|end| ends[end].width()).fold(0.0, f64::max));
            self.refine(gaps.map(|gap| gap * tightening));
            if self.quota < SMALL_QUOTA || self.quota < QUOTA_BYTES / self.root.footprint() as u64 {
                self.quota = (2 * self.quota).min(MOST_QUOTA);
            }
            // If every part has met its share or is stuck, those that can go on are asked for more.
            if self.engine.budget.boxes() == boxes
                && self.ends() == ends
                && exhausted(&self.engine.budget).is_none()
            {
                tightening /= TIGHTENING;
                if tightening < TIGHTEST || matches!(self.root, Part::Leaf(_)) {
                    return Some(self.root.obstacle());
                }
            }
        }
    }

    /// Searches for both ends. Returns `None` if it paused, with more than `pause` boxes evaluated.
    pub fn enclose(&mut self, pause: u64) -> Option<Stop> {
        self.drive(pause, &|options, ends| [MIN, MAX].map(|end| open_gap(options, ends, end, 1.0)))
    }

    /// Searches for both ends, to this share of the gap that the options ask for.
    pub(super) fn enclose_closer(&mut self, share: f64) -> Stop {
        let wanted = |options: &_, ends| [MIN, MAX].map(|end| open_gap(options, ends, end, share));
        self.drive(u64::MAX, &wanted).unwrap_or(Stop::MaxBoxes)
    }

    /// Searches for one end. The default precision depends on the width of the range, so the other
    /// end gets a little work first.
    pub fn optimise(&mut self, end: End) -> Stop {
        let (options, end) = (&self.engine.budget.options, end as usize);
        if options.precision.is_none() && options.relative.is_none() {
            self.drive(ROUGH_BOXES, &|_, ends| {
                let whole = ends[MIN].hull(ends[MAX]).width().min(1.0);
                let is_known = attained_width(ends) >= whole / 2.0;
                [if is_known { f64::INFINITY } else { ROUGH_GAP * whole }; 2]
            });
        }
        let wanted = |options: &_, ends| {
            let gap = open_gap(options, ends, end, 1.0);
            [MIN, MAX].map(|each| if each == end { gap } else { f64::INFINITY })
        };
        self.drive(u64::MAX, &wanted).unwrap_or(Stop::MaxBoxes)
    }

    /// A few boxes that hold every point where the end is attained. Ties must have been kept.
    pub fn regions(&mut self, end: End) -> Vec<Vec<Interval>> {
        let ends = self.ends();
        if ends[MIN].is_empty() {
            return Vec::new();
        }
        let gap = tolerance(&self.engine.budget.options, ends, end as usize);
        let regions = self.root.regions(end as usize, gap, &self.ranges, &mut self.engine);
        let sides = |region: Region| {
            let ranges = self.ranges.iter().enumerate();
            let mut sides = Vec::from_iter(
                ranges.map(|(x, range)| region.get(&x).copied().unwrap_or(range.outer)),
            );
            self.lift.apply(&mut sides);
            sides
        };
        regions.into_iter().map(sides).collect()
    }

    /// What is known so far.
    pub fn extremes(&self, stop: Stop) -> Extremes {
        let ends = self.ends();
        let [min, max] = [MIN, MAX].map(|end| {
            let mut sides = Vec::from_iter(self.ranges.iter().map(|range| range.witness(0.0)));
            self.lift.eliminated().for_each(|x| sides[x] = self.ranges[x].outer);
            let found = !ends[end].is_empty() && self.root.witness(end, &mut sides);
            Extreme { value: ends[end], witness: found.then(|| self.lift.witness(sides)) }
        });
        Extremes { min, max, stop, boxes: self.engine.budget.boxes(), depth: self.engine.depth }
    }
}

/// The range is at least this wide.
fn attained_width(ends: [Interval; 2]) -> f64 {
    (ends[MAX].lo() - ends[MIN].hi()).max(0.0)
}

fn tolerance(options: &Options, ends: [Interval; 2], end: usize) -> f64 {
    let attained = if end == MIN { ends[MIN].hi() } else { ends[MAX].lo() };
    options
        .tolerance(if attained.is_finite() { attained.abs() } else { 0.0 }, attained_width(ends))
        .min(f64::MAX)
}

/// The gap at which an end has converged, or ∞ if it has.
fn open_gap(options: &Options, ends: [Interval; 2], end: usize, share: f64) -> f64 {
    let tolerance = share * tolerance(options, ends, end);
    if ends[end].width() <= tolerance { f64::INFINITY } else { tolerance }
}

pub(super) fn has_converged(options: &Options, ends: [Interval; 2]) -> bool {
    [MIN, MAX].into_iter().all(|end| open_gap(options, ends, end, 1.0) == f64::INFINITY)
}

/// A value of the output is at least this exactly when it has the sign. Where values lie on a grid,
/// that is any float above those that fail and at most the first that does not.
fn least_allowed(model: &Model, strict: bool) -> f64 {
    let on_grid = || {
        let grid = Lattice::of(model).grid(&model.graph, model.outputs[0])?;
        let [limit, divide] = [grid.limit(!strict), grid.divide(!strict)].map(|at| at.enclosure());
        (limit.hi() <= divide.lo()).then_some(limit.hi())
    };
    model.has_integers().then(on_grid).flatten().unwrap_or(f64::from_bits(strict.into()))
}

/// [`sign`](super::sign()) in floats.
pub(super) fn sign(model: &Model, strict: bool, budget: &mut Budget) -> Finding {
    let least_allowed = least_allowed(model, strict);
    let is_decided = |least: Interval| least.lo() >= least_allowed || least.hi() < least_allowed;
    let engine = Engine::new(budget.part(u64::MAX), false);
    let mut search = RangeSearch::below(model, model.outputs[0], engine, least_allowed);
    let whole = matches!(search.root, Part::Leaf(_));
    let stop = search.drive(u64::MAX, &|_, [least, _]| {
        let margin = if whole || least.hi() == f64::INFINITY {
            0.0
        } else {
            MARGIN * (least.hi() - least_allowed)
        };
        [if is_decided(least) { f64::INFINITY } else { margin }, f64::INFINITY]
    });
    let Extremes { min: least, stop, boxes, .. } = search.extremes(stop.unwrap_or(Stop::MaxBoxes));
    let stuck = (!is_decided(least.value)).then(|| {
        let mut sides: Vec<Interval> = search.ranges.iter().map(|range| range.outer).collect();
        search.root.lowest_box(MIN, &mut sides);
        search.lift.apply(&mut sides);
        sides
    });
    budget.charge(boxes);
    let holds = least.value.lo() >= least_allowed;
    let witness =
        least.witness.and_then(|at| at.point.into_iter().map(Rational::from_f64).collect());
    let fails = !holds && least.value.hi() < least_allowed;
    Finding { holds, fails, least: least.value, witness, stuck, stop, boxes }
}

/// A box such that the model's output is negative at some feasible point only if it is so at one in
/// that box, where strict constraints count as weak. `None` if the search cannot tell.
///
/// The infimum is the cutoff, or that over some box in the tree. No value found is negative, so the
/// cutoff is zero. The tree keeps ties, and with them every retired box. Restating and presolving must
/// add no point here, or the search could move to one where the output is undefined.
pub(crate) fn remains(model: &Model, budget: &mut Budget) -> Option<Vec<Interval>> {
    if !domain::fits(model, model.outputs[0]) {
        return None;
    }
    let engine = Engine::new(budget.part(u64::MAX), true);
    let mut search = RangeSearch::below(model, model.outputs[0], engine, 0.0);
    if matches!(search.root, Part::Leaf(_)) {
        search.drive(u64::MAX, &|_, _| [0.0, f64::INFINITY]);
    }
    budget.charge(search.engine.budget.boxes());
    let Part::Leaf(leaf) = &search.root else { return None };
    let mut sides = Vec::from_iter(search.ranges.iter().map(|range| range.outer));
    leaf.open_hull(&mut sides);
    search.lift.apply(&mut sides);
    (search.ends()[MIN].hi() >= 0.0).then_some(sides)
}
