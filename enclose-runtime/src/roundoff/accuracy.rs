//! What can be proved of an accuracy claim that stays undecided, and where its error comes from.

use super::cell::{Cell, Course, Evaluator, Split};
use super::maximize::{Objective, maximize};
use super::model::{Id, Op, three_digits_up};
use super::program::{Accuracy, Kernel};
use super::settings::Settings;
use super::translate::Engine;
use crate::number::round::{add_up, div_up};
use std::fmt;

/// The nodes that the search may evaluate, and the work of the engine.
const WORK: u64 = 30_000;
const ENGINE_WORK: u64 = 1_000_000;
/// The boxes for the approximation on a cell of several inputs.
const BOXES: u64 = 64;
/// A scaled bound this many times what some input shows says too little, as it does through a zero.
const USELESS: f64 = 1000.0;
/// The search ends this close to a probe, whose side is this share of its cell's.
const GAP: f64 = 1.03;
const PROBE_SIDE: f64 = 1e-3;

/// A proved bound on a result's distance from its specification, by its two causes where it is worst.
#[derive(Clone, Copy, Debug)]
pub struct ErrorBound {
    /// What follows each figure: the claim's scale, or nothing if they are absolute.
    unit: &'static str,
    /// The bound, which holds at every input.
    total: f64,
    /// The distance of the same computation over the reals.
    approximation: f64,
    /// What rounding adds to that.
    roundoff: f64,
}

impl fmt::Display for ErrorBound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [total, approximation, roundoff] =
            [self.total, self.approximation, self.roundoff].map(|figure| {
                let text = three_digits_up(figure);
                let plain = text.parse::<f64>().ok().filter(|it| (0.01..1000.0).contains(it));
                plain.map_or(text, |it| it.to_string())
            });
        write!(
            f,
            "an error of at most {total}{}, of which {approximation} is approximation and {roundoff} is round-off",
            self.unit
        )
    }
}

struct Distance {
    error: Id,
    scale: Option<Id>,
    engine: Engine,
    /// The two parts on each cell that the engine has bounded, and the least sum at a probe.
    parts: Vec<(f64, f64)>,
    seen: f64,
}

impl Distance {
    fn parts(&mut self, evaluator: &mut Evaluator, cell: &Cell) -> Option<(f64, f64)> {
        evaluator.errors(Course::Float)?;
        let slot = &evaluator.slots[self.error];
        let scale = self.scale.map_or(1.0, |id| evaluator.slots[id].value.mignitude());
        if slot.ideal_undefined || scale == 0.0 {
            return Some((f64::INFINITY, f64::INFINITY));
        }
        // Across a step, the error is all but the whole value.
        let is_step =
            |&id: &Id| evaluator.nodes[id].op.is_stepped() && !evaluator.slots[id].value.is_point();
        let is_worth = slot.error.magnitude() < 0.1 * slot.value.magnitude()
            || !evaluator.order.iter().any(is_step);
        let mut ideal = slot.ideal;
        if is_worth && self.engine.work < ENGINE_WORK && !evaluator.is_long() {
            ideal = ideal.intersect(self.engine.fine_range((evaluator, cell), self.error, BOXES));
        }
        Some((div_up(ideal.magnitude(), scale), div_up(slot.error.magnitude(), scale)))
    }
}

impl Objective for Distance {
    fn bound(&mut self, evaluator: &mut Evaluator, cell: &mut Cell) -> Option<f64> {
        if cell.cases() > 0 && evaluator.inputs.len() == 1 {
            evaluator.shave(cell)?;
        }
        evaluator.with_forms()?;
        let parts = self.parts(evaluator, cell)?;
        self.parts.push(parts);
        Some(add_up(parts.0, parts.1))
    }

    fn split(&self, evaluator: &mut Evaluator, cell: &Cell) -> Option<Split> {
        evaluator.split_for_error(cell, self.error).filter(|_| self.engine.work < ENGINE_WORK)
    }

    fn probe(&mut self, evaluator: &mut Evaluator, cell: &Cell, turn: u64) -> Option<f64> {
        let inputs = &evaluator.kernel.inputs;
        let mut near = Cell::at(&cell.sample(inputs, turn));
        for ((range, side), input) in near.inputs.iter_mut().zip(&cell.inputs).zip(inputs) {
            range.hi = input.snap(*side, range.hi + PROBE_SIDE * (side.hi - side.lo)).max(range.lo);
        }
        evaluator.evaluate(&mut near)?;
        let (approximation, roundoff) =
            self.parts(evaluator, &near).filter(|_| evaluator.assumption() == Some(true))?;
        let sum =
            Some(approximation + roundoff).filter(|&sum| sum.is_finite() && roundoff > 0.0)?;
        self.seen = self.seen.min(sum);
        Some(sum * GAP)
    }
}

/// Bounds the distance in an accuracy claim of a safe kernel: in units of its scale if that can be
/// done, and otherwise as it is.
pub fn bound_error(
    kernel: &Kernel,
    Accuracy { error, scale }: Accuracy,
    settings: &Settings,
) -> Option<ErrorBound> {
    scale.map(Some).into_iter().chain([None]).find_map(|scale| {
        let mut evaluator = Evaluator::new(
            kernel,
            settings.ulps,
            &[],
            &Vec::from_iter(scale.into_iter().chain([error])),
        );
        let engine = Engine::new(&settings.budget(WORK, &evaluator));
        let mut distance = Distance { error, scale, engine, parts: Vec::new(), seen: f64::MAX };
        let total =
            maximize((&mut evaluator, Cell::safe(kernel)), &mut distance, (settings, WORK), 0.0);
        let &(approximation, roundoff) =
            distance.parts.iter().find(|parts| add_up(parts.0, parts.1) == total)?;
        let is_useful = total.is_finite() && (scale.is_none() || total / USELESS <= distance.seen);
        let unit = match scale.map(|id| kernel.program.op(id)) {
            Some(Op::Ulp(_)) => " ulp",
            Some(_) => " times the claim's scale",
            None => "",
        };
        is_useful.then_some(ErrorBound { unit, total, approximation, roundoff })
    })
}
