//! The range of a kernel's results, and their round-off, as bounds for the driver of `search`.
//!
//! The highest bound among the cells always holds. A probe of a cell only says when to stop.

use super::cell::{Cell, Course, Evaluator, Split};
use super::model::{Floats, Id};
use super::program::Kernel;
use super::settings::Settings;
use super::translate::Engine;
use crate::budget::{Budget, Spent};
use crate::number::Interval;
use crate::search::tree::{self, Bounder, driver};
use std::rc::Rc;

/// The nodes that the search for the round-off, and for each end of the range, may evaluate.
const ROUNDOFF_WORK: u64 = 500_000;
const RANGE_WORK: u64 = 24_000;
/// The engine may do this much work to narrow cells, and take this share of a range's boxes.
const NARROWING_WORK: u64 = 200_000;
const ENGINE_SHARE: u64 = 3;
/// Where the engine has found an end, the cells get this share of their work.
const LAST_SHARE: u64 = 24;
/// How close to a probe a bound on the round-off must come, and one on the range for its width.
const ROUNDOFF_GAP: f64 = 1.01;
const RANGE_GAP: f64 = 2e-5;
/// A split that improves a bound by less than this share has stalled.
const STALL: f64 = 1e-4;
/// So many splits each get a probe, and after that one in this many.
const EARLY_PROBES: u64 = 100;
const PROBE_PERIOD: u64 = 8;
/// The most searches for the results of one kernel.
const MAX_GROUPS: usize = 16;
/// The floats on each side of a probe of the round-off.
const NEIGHBOURS: f64 = 4.0;

pub(super) trait Objective {
    /// An upper bound on a cell that was just evaluated, or `None` if it holds no input.
    fn bound(&mut self, evaluator: &mut Evaluator, cell: &mut Cell) -> Option<f64>;
    /// Where to split the cell that was just bounded.
    fn split(&self, evaluator: &mut Evaluator, cell: &Cell) -> Option<Split>;
    /// A bound that is good enough, as no search would get much below it.
    fn probe(&mut self, evaluator: &mut Evaluator, cell: &Cell, turn: u64) -> Option<f64>;
}

type Note = Rc<(Cell, Option<Split>)>;

/// The driver minimises, so a cell's lower bound there is the opposite of its upper bound here.
struct Search<'a, 'e, O> {
    evaluator: &'a mut Evaluator<'e>,
    objective: &'a mut O,
    settings: &'a Settings,
    engine: Engine,
    enough: f64,
    /// The highest bound of the cells that were low enough to drop.
    dropped: f64,
    splits: u64,
}

/// An upper bound on the cells of `whole`, which need not be lower than `enough`.
pub(super) fn maximize(
    (evaluator, whole): (&mut Evaluator, Cell),
    objective: &mut impl Objective,
    (settings, work): (&Settings, u64),
    enough: f64,
) -> f64 {
    let mut budget = settings.budget(work, evaluator);
    let (engine, mut tree) = (Engine::new(&budget), tree::Tree::new(0, budget.max_depth()));
    let mut search = Search {
        evaluator,
        objective,
        settings,
        engine,
        enough,
        dropped: f64::NEG_INFINITY,
        splits: 0,
    };
    search.add(whole, f64::INFINITY, &mut tree, &mut budget);
    driver::run(&mut search, &mut tree, &mut budget, u64::MAX);
    search.dropped.max(-tree.lowest().lower())
}

impl<O: Objective> Search<'_, '_, O> {
    fn add(
        &mut self,
        mut cell: Cell,
        ceiling: f64,
        tree: &mut tree::Tree<Note>,
        budget: &mut Budget,
    ) {
        let bound = self.bound(&mut cell);
        budget.charge(1 + self.settings.surcharge(self.evaluator));
        let Some(bound) = bound else { return };
        let stuck = bound >= ceiling - STALL * ceiling.abs() || bound == f64::INFINITY;
        cell.stalls = if stuck { cell.stalls + 1 } else { 0 };
        if bound <= self.enough {
            self.dropped = self.dropped.max(bound.min(ceiling));
        } else {
            let (split, depth) = (self.objective.split(self.evaluator, &cell), cell.depth);
            tree.add(
                tree::Cell { lower: -bound.min(ceiling), depth, note: Rc::new((cell, split)) },
                &[],
                split.is_some(),
            );
        }
    }

    fn bound(&mut self, cell: &mut Cell) -> Option<f64> {
        self.evaluator.evaluate(cell)?;
        let cases = cell.cases();
        if cases > cell.narrowed.map_or(0, |(before, _)| before)
            && self.engine.work < NARROWING_WORK
            && self.evaluator.inputs.len() > 1
        {
            self.engine.narrow(self.evaluator, cell)?;
        }
        self.objective.bound(self.evaluator, cell)
    }
}

impl<O: Objective> Bounder<Note> for Search<'_, '_, O> {
    fn is_open(&self, &lower: &f64) -> bool {
        -lower > self.enough
    }

    fn branch(&mut self, tree: &mut tree::Tree<Note>, budget: &mut Budget) -> Result<(), Spent> {
        let tree::Cell { lower, note, .. } = tree.parent(0).0;
        let (cell, split) = &*note;
        if self.splits < EARLY_PROBES || self.splits.is_multiple_of(PROBE_PERIOD) {
            let turn = self.splits.min(EARLY_PROBES)
                + self.splits.saturating_sub(EARLY_PROBES) / PROBE_PERIOD;
            self.enough = self
                .objective
                .probe(self.evaluator, cell, turn)
                .map_or(self.enough, |at| at.max(self.enough));
        }
        self.splits += 1;
        match split.filter(|_| self.is_open(&lower)) {
            Some(split) => cell
                .split(self.evaluator.kernel, split)
                .into_iter()
                .for_each(|part| self.add(part, -lower, tree, budget)),
            None => self.dropped = self.dropped.max(-lower),
        }
        Ok(())
    }

    fn extra_bytes(&self) -> usize {
        Cell::bytes(self.evaluator.kernel)
    }
}

/// The result that errs most on the latest cell.
struct Roundoff(Option<Id>);

impl Objective for Roundoff {
    fn bound(&mut self, evaluator: &mut Evaluator, cell: &mut Cell) -> Option<f64> {
        self.0 = evaluator.roundoff_errors(cell.depth == 0)?;
        Some(evaluator.roundoff.hi)
    }

    fn split(&self, evaluator: &mut Evaluator, cell: &Cell) -> Option<Split> {
        evaluator.split_for_error(cell, self.0?)
    }

    fn probe(&mut self, evaluator: &mut Evaluator, cell: &Cell, turn: u64) -> Option<f64> {
        // At a single input the errors are known, and mostly far below their bounds. A few
        // neighbours make the probe see those bounds.
        let inputs = &evaluator.kernel.inputs;
        let mut near = Cell::at(&cell.sample(inputs, turn));
        for (range, input) in near.inputs.iter_mut().zip(inputs).filter(|(_, input)| !input.whole) {
            let step = NEIGHBOURS * input.format.gap_above(range.mag());
            let [lo, hi] = [range.lo - step, range.hi + step].map(|x| input.snap(input.range, x));
            *range = Floats::new(lo, hi);
        }
        evaluator.evaluate(&mut near)?;
        evaluator.roundoff_errors(false)?;
        let bound = evaluator.roundoff.hi;
        (evaluator.assumption() == Some(true) && bound.is_finite()).then_some(bound * ROUNDOFF_GAP)
    }
}

/// The results in groups that are searched apart, and the work that each may take.
///
/// The components of a vector read different inputs. One search would split each input in the
/// cells of every other component.
fn groups(kernel: &Kernel, work: u64) -> impl Iterator<Item = (&[Id], u64)> {
    let groups = kernel.results.chunks(kernel.results.len().div_ceil(MAX_GROUPS).max(1));
    let work = 2 * work / (groups.len() as u64).max(2);
    groups.map(move |group| (group, work))
}

/// A bound on the distance of each result of a safe kernel from its ideal value, within about 1% of
/// the model's.
pub fn bound_roundoff(kernel: &Kernel, settings: &Settings) -> f64 {
    groups(kernel, ROUNDOFF_WORK).fold(0.0, |most, (results, work)| {
        let mut evaluator = Evaluator::new(kernel, settings.ulps, results, &[]);
        maximize((&mut evaluator, Cell::safe(kernel)), &mut Roundoff(None), (settings, work), most)
            .max(most)
    })
}

/// The greatest result, or the opposite of the least.
struct End {
    upper: bool,
    /// The result with the highest bound on the latest cell.
    worst: Id,
    /// The results seen at single inputs.
    seen: Floats,
}

impl End {
    fn of(&self, range: Floats) -> f64 {
        if self.upper { range.hi } else { -range.lo }
    }

    fn enough(&self) -> f64 {
        self.of(self.seen) + RANGE_GAP * (self.seen.hi * 0.5 - self.seen.lo * 0.5).max(0.0)
    }
}

impl Objective for End {
    fn bound(&mut self, evaluator: &mut Evaluator, _: &mut Cell) -> Option<f64> {
        evaluator.with_forms()?;
        let end = |&id: &Id| self.of(evaluator.slots[id].value);
        self.worst = evaluator.results.iter().copied().max_by(|a, b| end(a).total_cmp(&end(b)))?;
        Some(self.of(evaluator.slots[self.worst].value))
    }

    fn split(&self, evaluator: &mut Evaluator, cell: &Cell) -> Option<Split> {
        evaluator.split_for_values(cell, &[self.worst])
    }

    fn probe(&mut self, evaluator: &mut Evaluator, cell: &Cell, turn: u64) -> Option<f64> {
        self.see(evaluator, &cell.sample(&evaluator.kernel.inputs, turn))?;
        Some(self.enough())
    }
}

impl End {
    fn see(&mut self, evaluator: &mut Evaluator, point: &[f64]) -> Option<()> {
        evaluator.evaluate(&mut Cell::at(point))?;
        evaluator.assumption()?;
        let values = evaluator.results.iter().map(|&id| evaluator.slots[id].value);
        self.seen = values.filter(|value| value.is_finite()).fold(self.seen, Floats::hull);
        Some(())
    }
}

/// Holds every number among the results. The ends are reversed if there is none. `roundoff` bounds
/// their errors, and if it is finite the kernel must be safe.
pub fn bound_range(kernel: &Kernel, roundoff: f64, settings: &Settings) -> Floats {
    let ranges = groups(kernel, RANGE_WORK)
        .map(|(results, work)| range_of(kernel, (results, roundoff), (settings, work)));
    let all = ranges.fold(Floats::NONE, Floats::hull);
    Floats::new(all.lo, all.hi)
}

/// Holds the floats of one node, with both zeros or neither, and NaN unless the kernel rules it out.
pub(super) fn float_range(kernel: &Kernel, id: Id, settings: &Settings) -> Floats {
    let Floats { lo, hi, .. } = range_of(kernel, (&[id], f64::INFINITY), (settings, RANGE_WORK));
    Floats { nan: kernel.program.may_be_nan(id), ..Floats::between(lo, hi) }
}

fn range_of(
    kernel: &Kernel,
    (results, roundoff): (&[Id], f64),
    (settings, work): (&Settings, u64),
) -> Floats {
    let mut evaluator = Evaluator::new(kernel, settings.ulps, results, &[]);
    let mut known = Floats::new(f64::NEG_INFINITY, f64::INFINITY);
    let (mut end, mut whole) =
        (End { upper: true, worst: 0, seen: Floats::NONE }, Cell::safe(kernel));
    for turn in 0..4 {
        end.probe(&mut evaluator, &whole, turn);
    }
    for upper in [false, true] {
        end.see(&mut evaluator, &whole.corner(upper));
    }
    // Each float is within the round-off of its ideal value, which the engine bounds.
    if let ([id], true) = (results, roundoff.is_finite() && !evaluator.is_long())
        && evaluator.evaluate(&mut whole).is_some()
        && evaluator.slots[*id].value != end.seen
        && evaluator.errors(Course::Real).is_some()
    {
        let budget = settings.budget(work, &evaluator);
        let (ideal, extremes) =
            Engine::new(&budget).range((&evaluator, &whole), *id, budget.max_boxes / ENGINE_SHARE);
        let Floats { lo, hi, .. } = (ideal + Interval::around(roundoff)).into();
        known =
            Floats::new(kernel.program.format(*id).ceil(lo), kernel.program.format(*id).floor(hi));
        extremes.iter().for_each(|point| _ = end.see(&mut evaluator, point));
    }
    let [lo, hi] = [false, true].map(|upper| {
        end.upper = upper;
        let enough = end.enough();
        // The floats themselves can still take an end from near a round number to just that.
        let work = if end.of(known) <= enough { work / LAST_SHARE } else { work };
        maximize((&mut evaluator, whole.clone()), &mut end, (settings, work), enough)
            .min(end.of(known))
    });
    Floats::new(0.0 - lo, hi + 0.0)
}
