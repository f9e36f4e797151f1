//! Best-first searches for the range of the results and for their round-off.
//!
//! The highest bound among the cells always holds. A probe of a cell only says when to stop.

use super::cell::{Cell, Queued, Split};
use super::evaluator::Evaluator;
use super::funnel::{funnel, with_input};
use super::{Floats, Id, Kernel, Settings};
use std::collections::BinaryHeap;

/// The nodes that the search for the round-off, and for each end of the range, may evaluate.
const ROUNDOFF_WORK: u64 = 500_000;
const RANGE_WORK: u64 = 30_000;

trait Objective {
    /// An upper bound on a cell, or `None` if it holds no input.
    fn bound(&mut self, evaluator: &mut Evaluator, cell: &mut Cell) -> Option<f64>;
    /// Where to split the cell that was just bounded.
    fn split(&self, evaluator: &mut Evaluator, cell: &Cell) -> Option<Split>;
    /// A bound that is good enough, as no search would get much below it.
    fn probe(&mut self, evaluator: &mut Evaluator, cell: &Cell, turn: u64) -> Option<f64>;
}

/// An upper bound, which need not be lower than `enough`.
fn maximize(
    evaluator: &mut Evaluator,
    objective: &mut impl Objective,
    budget: u64,
    mut enough: f64,
) -> f64 {
    let inputs = &evaluator.kernel.inputs;
    let mut heap = BinaryHeap::new();
    let mut ceiling = f64::INFINITY;
    // The highest bound of the cells that were low enough to drop.
    let mut dropped = f64::NEG_INFINITY;
    let mut cells = vec![Cell::whole(inputs)];
    let (mut boxes, mut turn) = (0, 0);
    loop {
        for mut cell in cells {
            boxes += 1;
            let Some(bound) = objective.bound(evaluator, &mut cell) else { continue };
            let stuck = bound >= ceiling - 1e-4 * ceiling.abs() || bound == f64::INFINITY;
            cell.stalls = if stuck { cell.stalls + 1 } else { 0 };
            if bound <= enough {
                dropped = dropped.max(bound);
            } else {
                let split = objective.split(evaluator, &cell);
                heap.push(Queued { priority: bound.min(ceiling), cell, split });
            }
        }
        let Some(Queued { priority, cell, split }) = heap.pop() else { return dropped };
        if boxes < 200 || boxes % 16 < 2 {
            enough = objective.probe(evaluator, &cell, turn).map_or(enough, |at| at.max(enough));
            turn += 1;
        }
        match split {
            Some(split) if priority > enough && boxes < budget => cells = cell.split(inputs, split),
            _ => return priority.max(dropped),
        }
        ceiling = priority;
    }
}

struct Roundoff(Option<usize>);

impl Objective for Roundoff {
    fn bound(&mut self, evaluator: &mut Evaluator, cell: &mut Cell) -> Option<f64> {
        self.0 = evaluator.evaluate_errors(cell)?;
        Some(evaluator.roundoff.hi)
    }

    fn split(&self, evaluator: &mut Evaluator, cell: &Cell) -> Option<Split> {
        evaluator.split_for_error(cell, self.0?)
    }

    fn probe(&mut self, evaluator: &mut Evaluator, cell: &Cell, turn: u64) -> Option<f64> {
        // At a single input the errors are known, and mostly far below their bounds. A few
        // neighbours make the probe see those bounds.
        let inputs = &evaluator.kernel.inputs;
        let mut near = Cell::new(cell.sample(inputs, turn));
        for (range, input) in near.inputs.iter_mut().zip(inputs).filter(|(_, input)| !input.whole) {
            let step = 4.0 * input.format.gap_above(range.mag());
            let [lo, hi] = [range.lo - step, range.hi + step].map(|x| input.snap(input.range, x));
            *range = Floats { lo, hi };
        }
        evaluator.evaluate_errors(&mut near)?;
        let bound = evaluator.roundoff.hi;
        (evaluator.assumption() == Some(true) && bound.is_finite()).then_some(bound * 1.01)
    }
}

/// The results in groups that are searched apart, and the work that each may take.
///
/// The components of a vector read different inputs. One search would split each input in the
/// cells of every other component.
fn groups(kernel: &Kernel, work: u64) -> impl Iterator<Item = (&[Id], u64)> {
    let groups = kernel.results.chunks(kernel.results.len().div_ceil(16).max(1));
    let work = 2 * work / (groups.len() as u64).max(2);
    groups.map(move |group| (group, work))
}

/// A bound on the distance of each result from its ideal value, within about 1% of the model's.
pub fn bound_roundoff(kernel: &Kernel, settings: &Settings) -> f64 {
    groups(kernel, ROUNDOFF_WORK).fold(0.0, |most, (results, work)| {
        let mut evaluator = Evaluator::new(kernel, settings.ulps, results, &[]);
        let budget = settings.budget(work, evaluator.order.len());
        maximize(&mut evaluator, &mut Roundoff(None), budget, most).max(most)
    })
}

/// The greatest result, or the opposite of the least.
struct End {
    upper: bool,
    /// The result with the highest bound on the latest cell.
    worst: usize,
    /// The results seen at single inputs.
    seen: Option<Floats>,
}

impl End {
    fn of(&self, range: Floats) -> f64 {
        if self.upper { range.hi } else { -range.lo }
    }
}

impl Objective for End {
    fn bound(&mut self, evaluator: &mut Evaluator, cell: &mut Cell) -> Option<f64> {
        evaluator.evaluate(cell)?;
        evaluator.linearize();
        let mut most = f64::NEG_INFINITY;
        for place in 0..evaluator.results.len() {
            let id = evaluator.results[place];
            if self.of(evaluator.slots[id].value) > most {
                evaluator.tighten(id, self.upper)?;
            }
            if self.of(evaluator.slots[id].value) > most {
                (most, self.worst) = (self.of(evaluator.slots[id].value), id);
            }
        }
        Some(most)
    }

    fn split(&self, evaluator: &mut Evaluator, cell: &Cell) -> Option<Split> {
        evaluator.split_for_values(cell, &[self.worst])
    }

    fn probe(&mut self, evaluator: &mut Evaluator, cell: &Cell, turn: u64) -> Option<f64> {
        evaluator.evaluate(&mut Cell::new(cell.sample(&evaluator.kernel.inputs, turn)))?;
        evaluator.assumption()?;
        let values = evaluator.results.iter().map(|&id| evaluator.slots[id].value);
        let seen = values.chain(self.seen).reduce(Floats::hull)?;
        self.seen = Some(seen);
        Some(self.of(seen) + 2e-5 * (seen.hi * 0.5 - seen.lo * 0.5))
    }
}

/// Holds every result. The ends are reversed if there is none.
pub fn bound_range(kernel: &Kernel, settings: &Settings) -> Floats {
    let mut all = Floats { lo: f64::INFINITY, hi: f64::NEG_INFINITY };
    for (results, work) in groups(kernel, RANGE_WORK) {
        let mut range = range_of(kernel, results, settings, work);
        if let [result] = *results
            && let Some(simpler) = through_funnel(kernel, result, settings)
        {
            let Floats { lo, hi } = range_of(&simpler, results, settings, work);
            range = Floats { lo: range.lo.max(lo), hi: range.hi.min(hi) };
        }
        all = Floats { lo: all.lo.min(range.lo), hi: all.hi.max(range.hi) };
    }
    all
}

/// A kernel in which `root` takes every value that it does in this one, from a single input.
pub(super) fn through_funnel(kernel: &Kernel, root: Id, settings: &Settings) -> Option<Kernel> {
    let node = funnel(&kernel.program, root)?;
    let Floats { lo, hi } = range_of(kernel, &[node], settings, RANGE_WORK);
    (lo <= hi).then(|| with_input(kernel, node, Floats::between(lo, hi)))
}

fn range_of(kernel: &Kernel, results: &[Id], settings: &Settings, work: u64) -> Floats {
    let mut evaluator = Evaluator::new(kernel, settings.ulps, results, &[]);
    let budget = settings.budget(work, evaluator.order.len());
    let mut end = End { upper: true, worst: 0, seen: None };
    let whole = Cell::whole(&kernel.inputs);
    for turn in 0..4 {
        end.probe(&mut evaluator, &whole, turn);
    }
    let hi = maximize(&mut evaluator, &mut end, budget, f64::NEG_INFINITY);
    end.upper = false;
    Floats { lo: 0.0 - maximize(&mut evaluator, &mut end, budget, f64::NEG_INFINITY), hi: hi + 0.0 }
}
