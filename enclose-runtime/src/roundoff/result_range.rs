//! The range of a kernel's results: from the engine over the reals, and from cells of floats.

use super::cell::{Cell, Course, Evaluator, Split};
use super::maximize::{Objective, groups, maximize};
use super::model::{Floats, Id};
use super::program::Kernel;
use super::settings::Settings;
use super::translate::Engine;
use crate::number::Interval;

/// The nodes that the search for each end may evaluate. The engine gets one in this many of its boxes.
const WORK: u64 = 24_000;
const ENGINE_SHARE: u64 = 3;
/// Where the engine has found an end, the cells get this share of their work.
const LAST_SHARE: u64 = 24;
/// How close to the results seen an end must come, for the width of the range.
const GAP: f64 = 2e-5;
/// The inputs that are run before any search, apart from two corners.
const FIRST_SAMPLES: u64 = 4;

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
        self.of(self.seen) + GAP * (self.seen.hi * 0.5 - self.seen.lo * 0.5).max(0.0)
    }

    fn see(&mut self, evaluator: &mut Evaluator, point: &[f64]) -> Option<()> {
        evaluator.evaluate(&mut Cell::at(point))?;
        evaluator.assumption()?;
        let values = evaluator.results.iter().map(|&id| evaluator.slots[id].value);
        self.seen = values.filter(|value| value.is_finite()).fold(self.seen, Floats::hull);
        Some(())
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

/// Holds every number among the results. The ends are reversed if there is none. `roundoff` bounds
/// their errors, and if it is finite the kernel must be safe.
pub fn bound_range(kernel: &Kernel, roundoff: f64, settings: &Settings) -> Floats {
    let ranges = groups(kernel, WORK)
        .map(|(results, work)| range_of(kernel, (results, roundoff), (settings, work)));
    let all = ranges.fold(Floats::NONE, Floats::hull);
    Floats::new(all.lo, all.hi)
}

/// Holds the floats of one node other than NaN, with both zeros or neither.
pub(super) fn float_range(kernel: &Kernel, id: Id, settings: &Settings) -> Floats {
    let Floats { lo, hi, .. } = range_of(kernel, (&[id], f64::INFINITY), (settings, WORK));
    Floats::between(lo, hi)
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
    for turn in 0..FIRST_SAMPLES {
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
