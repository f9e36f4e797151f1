//! The round-off of a kernel's results.

use super::cell::{Cell, Evaluator, Split};
use super::maximize::{Objective, groups, maximize};
use super::model::{Floats, Id};
use super::program::Kernel;
use super::settings::Settings;

/// The nodes that the search may evaluate.
const WORK: u64 = 500_000;
/// How close to a probe the bound must come.
const GAP: f64 = 1.01;
/// The floats on each side of a probe.
const NEIGHBOURS: f64 = 4.0;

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
            let step = NEIGHBOURS * input.format.gap_above(range.magnitude());
            let [lo, hi] = [range.lo - step, range.hi + step].map(|x| input.snap(input.range, x));
            *range = Floats::new(lo, hi);
        }
        evaluator.evaluate(&mut near)?;
        evaluator.roundoff_errors(false)?;
        let bound = evaluator.roundoff.hi;
        (evaluator.assumption() == Some(true) && bound.is_finite()).then_some(bound * GAP)
    }
}

/// A bound on the distance of each result of a safe kernel from its ideal value, within about 1% of
/// the model's.
pub fn bound_roundoff(kernel: &Kernel, settings: &Settings) -> f64 {
    groups(kernel, WORK).fold(0.0, |most, (results, work)| {
        let mut evaluator = Evaluator::new(kernel, settings.ulps, results, &[]);
        maximize((&mut evaluator, Cell::safe(kernel)), &mut Roundoff(None), (settings, work), most)
            .max(most)
    })
}
