//! Puts the questions about a cell to `search` and `prove`, and counts what they cost.

use super::bounds::{Bounds, Errors};
use crate::budget::{Budget, Stop};
use crate::eval::point::Evaluation;
use crate::graph::{Model, Node};
use crate::number::Interval;
use crate::roundoff::cell::{Cell, Evaluator};
use crate::roundoff::model::Id;
use crate::search::{RangeSearch, taylor};

/// Work is counted in units of fuel, each about as long as one operation of a program takes on a
/// cell. These are the units for translating a node, and for searching one on a box.
const TRANSLATION_WORK: u64 = 40;
const BOX_WORK: u64 = 4;
/// The boxes that set the fuel of one proof.
const PROOF_BOXES: u64 = 60_000;
/// The fuel for the Taylor models of one end of a range, and the share of it that they may leave open.
const TAYLOR_FUEL: u64 = 150_000;
const TAYLOR_GAP: f64 = 0.02;

pub(crate) struct Engine {
    pub(super) budget: Budget,
    /// All that it has done.
    pub work: u64,
}

impl Engine {
    /// It shares the deadline and the memory of `budget`, but not its boxes.
    pub fn new(budget: &Budget) -> Self {
        let mut budget = budget.part(0);
        budget.max_boxes = u64::MAX;
        Self { budget, work: 0 }
    }

    /// Starts a translation, and pays for it.
    pub(super) fn bounds<'a>(
        &mut self,
        evaluator: &'a Evaluator,
        errors: Errors,
        side: Option<bool>,
    ) -> Bounds<'a> {
        self.work += TRANSLATION_WORK * evaluator.order.len() as u64;
        Bounds::new(evaluator, errors, side)
    }

    /// Runs a method on a model with the fuel of one proof, and pays for what it takes.
    pub(super) fn paid<T>(&mut self, model: &Model, method: impl FnOnce(&mut Budget) -> T) -> T {
        let (mut part, nodes) = (self.budget.part(PROOF_BOXES), model.graph.nodes().len());
        part.ration_fuel(nodes);
        let (fuel, result) = (part.reserve(), method(&mut part));
        self.work += fuel - part.reserve() + BOX_WORK * part.boxes() * nodes as u64;
        result
    }

    /// The outcome of a test at a single input, with as many digits as it takes. It needs the errors.
    pub fn outcome(&self, evaluator: &Evaluator, test: Id) -> Option<bool> {
        let mut bounds = Bounds::new(evaluator, Errors::Absolute, None);
        let margins = [bounds.margin(test, true)?, bounds.margin(test, false)?];
        let graph = bounds.ideals.build.finish().ok()?;
        let mut point = Evaluation::at(&graph, &[], self.budget.deadline);
        let nodes = graph.below(&margins);
        if nodes.iter().any(|&id| matches!(graph.node(id), Node::Var(_))) {
            return None;
        }
        point.run(&nodes);
        let holds = point.compare(margins[0], 0.0).is_some_and(|sign| sign > 0);
        (holds || point.compare(margins[1], 0.0)? >= 0).then_some(holds)
    }

    /// Holds the ideal values of a node that has one on all the cell, from at most so many boxes.
    /// It also gives inputs near the two ends.
    pub fn range(
        &mut self,
        (evaluator, cell): (&Evaluator, &Cell),
        id: Id,
        boxes: u64,
    ) -> (Interval, Vec<Vec<f64>>) {
        let Some(model) = self.problem(evaluator, cell, id) else {
            return (Interval::ENTIRE, Vec::new());
        };
        let mut search = RangeSearch::new(&model, model.outputs[0], self.budget.part(boxes), false);
        let stop = search.enclose(u64::MAX).unwrap_or(Stop::MaxBoxes);
        let found = search.extremes(stop);
        self.work += BOX_WORK * found.boxes * model.graph.nodes().len() as u64;
        let range = Interval::or_empty(found.min.value.lo(), found.max.value.hi());
        let ends = [found.min.witness, found.max.witness].into_iter().flatten();
        (range, ends.map(|at| input_near(evaluator, cell, at.point)).collect())
    }

    /// Likewise for a small difference of two smooth functions, as Taylor models bound it in one input.
    pub fn fine_range(
        &mut self,
        (evaluator, cell): (&Evaluator, &Cell),
        id: Id,
        boxes: u64,
    ) -> Interval {
        let Some(model) =
            self.problem(evaluator, cell, id).filter(|model| model.variables.len() == 1)
        else {
            return self.range((evaluator, cell), id, boxes).0;
        };
        let error = evaluator.slots[id].error.magnitude();
        let is_done = |least: Interval| {
            least.is_bounded() && least.width() <= TAYLOR_GAP * (least.mignitude() + error)
        };
        let [lo, hi] = [false, true].map(|negate| {
            let least = self.paid(&model, |budget| {
                budget.refuel(TAYLOR_FUEL);
                taylor::minimize(&model, (model.outputs[0], negate), budget, is_done)
            });
            least.map_or(f64::NEG_INFINITY, |least| least.value.lo())
        });
        Interval::or_empty(lo, -hi)
    }

    fn problem(&mut self, evaluator: &Evaluator, cell: &Cell, id: Id) -> Option<Model> {
        let mut bounds = self.bounds(evaluator, Errors::Absolute, None);
        let (value, constraints) = (bounds.ideals.ideal(id)?, bounds.constraints(cell));
        bounds.ideals.finish(value, constraints)
    }
}

/// The input of a cell that is nearest a point of its problem.
pub(super) fn input_near(
    evaluator: &Evaluator,
    cell: &Cell,
    guess: impl IntoIterator<Item = f64>,
) -> Vec<f64> {
    let inputs = &evaluator.kernel.inputs;
    let mut point = cell.sample(inputs, 0);
    for (&(i, _), value) in evaluator.inputs.iter().zip(guess) {
        point[i] = inputs[i].snap(cell.inputs[i], value);
    }
    point
}
