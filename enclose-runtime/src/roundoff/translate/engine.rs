//! Puts the questions about a cell to `search` and `prove`, and counts what they cost.

use super::bounds::{Bounds, Errors};
use crate::budget::{Budget, Stop};
use crate::eval::point::Evaluation;
use crate::graph::{Model, Node};
use crate::number::Interval;
use crate::prove;
use crate::roundoff::cell::{Cell, Course, Evaluator, Fault};
use crate::roundoff::model::{Floats, Id, Op};
use crate::search::{RangeSearch, taylor};

/// Work is counted in units of fuel, each about as long as one operation of a program takes on a
/// cell. These are the units for translating a node, and for searching one on a box.
const TRANSLATION_WORK: u64 = 40;
const BOX_WORK: u64 = 4;
/// The boxes that set the fuel of one proof, and those for the range of a factor.
const PROOF_BOXES: u64 = 60_000;
const FACTOR_BOXES: u64 = 40;
/// The factors that are narrowed on one cell.
const MAX_FACTORS: usize = 12;
/// The points at which a margin is tried before its proof.
const SAMPLES: u64 = 6;
/// The fuel for the Taylor models of one end of a range, and the share of it that they may leave open.
const TAYLOR_FUEL: u64 = 150_000;
const TAYLOR_GAP: f64 = 0.02;

/// What became of a question.
pub(crate) enum Answer {
    Proved,
    /// The errors leave no margin, perhaps near this input. A smaller cell may.
    NoMargin(Option<Vec<f64>>),
    /// The proof ran out.
    Open,
}

pub(crate) struct Engine {
    budget: Budget,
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

    /// Whether a test has this outcome on all of a cell, whose errors the evaluator holds. Only a
    /// `thorough` proof goes past a short search and a little algebra.
    pub fn prove(&mut self, (evaluator, cell): (&mut Evaluator, &Cell), test: (Id, bool), thorough: bool) -> Answer {
        let mut answer = Answer::NoMargin(None);
        for errors in [Errors::Absolute, Errors::Relative] {
            if errors == Errors::Relative {
                evaluator.relative_errors();
            }
            let mut bounds = Bounds::new(evaluator, errors);
            self.work += TRANSLATION_WORK * evaluator.order.len() as u64;
            let Some(margin) = bounds.margin(test.0, test.1) else { continue };
            let constraints = bounds.constraints(cell);
            let Some(model) = bounds.ideals.finish(margin, constraints) else { continue };
            if let Some(point) = plain_failure(evaluator, cell, &model) {
                answer = Answer::NoMargin(Some(point));
                continue;
            }
            let mut part = self.budget.part(PROOF_BOXES);
            part.ration_fuel(model.graph.nodes().len());
            let fuel = part.reserve();
            let outcome = prove::positive(&model, test.1, thorough, &mut part);
            self.work += fuel - part.reserve() + BOX_WORK * part.boxes() * model.graph.nodes().len() as u64;
            match outcome {
                Ok(_) => return Answer::Proved,
                Err(None) => return Answer::Open,
                Err(Some(guess)) => {
                    let guess = guess.iter().map(|x| x.enclosure().mid());
                    answer = Answer::NoMargin(Some(input_near(evaluator, cell, guess)));
                }
            }
        }
        answer
    }

    /// The outcome of a test at a single input, with as many digits as it takes. It needs the errors.
    pub fn outcome(&mut self, evaluator: &Evaluator, test: Id) -> Option<bool> {
        self.work += TRANSLATION_WORK * evaluator.order.len() as u64;
        let mut bounds = Bounds::new(evaluator, Errors::Absolute);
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
    pub fn range(&mut self, (evaluator, cell): (&Evaluator, &Cell), id: Id, boxes: u64) -> (Interval, Vec<Vec<f64>>) {
        let Some(model) = self.problem(evaluator, cell, id) else { return (Interval::ENTIRE, Vec::new()) };
        let mut search = RangeSearch::new(&model, model.outputs[0], self.budget.part(boxes), false);
        let stop = search.enclose(u64::MAX).unwrap_or(Stop::MaxBoxes);
        let found = search.extremes(stop);
        self.work += BOX_WORK * found.boxes * model.graph.nodes().len() as u64;
        let ends = [found.min.witness, found.max.witness].into_iter().flatten();
        (found.min.value.hull(found.max.value), ends.map(|at| input_near(evaluator, cell, at.point)).collect())
    }

    /// Likewise for a small difference of two smooth functions, as Taylor models bound it in one input.
    pub fn fine_range(&mut self, (evaluator, cell): (&Evaluator, &Cell), id: Id, boxes: u64) -> Interval {
        let Some(model) = self.problem(evaluator, cell, id).filter(|model| model.variables.len() == 1) else {
            return self.range((evaluator, cell), id, boxes).0;
        };
        let error = evaluator.slots[id].error.mag();
        let is_done = |least: Interval| least.is_bounded() && least.width() <= TAYLOR_GAP * (least.mig() + error);
        let [lo, hi] = [false, true].map(|negate| {
            let mut part = self.budget.part(PROOF_BOXES);
            part.ration_fuel(model.graph.nodes().len());
            part.refuel(TAYLOR_FUEL);
            let (fuel, least) = (part.reserve(), taylor::minimize(&model, (model.outputs[0], negate), &mut part, is_done));
            self.work += fuel - part.reserve();
            least.map_or(f64::NEG_INFINITY, |least| least.value.lo())
        });
        Interval::or_empty(lo, -hi)
    }

    fn problem(&mut self, evaluator: &Evaluator, cell: &Cell, id: Id) -> Option<Model> {
        self.work += TRANSLATION_WORK * evaluator.order.len() as u64;
        let mut bounds = Bounds::new(evaluator, Errors::Absolute);
        let (value, constraints) = (bounds.ideals.ideal(id)?, bounds.constraints(cell));
        bounds.ideals.finish(value, constraints)
    }

    /// Narrows the factors of the operands that may make an operation fault, under the cell's
    /// constraints, and evaluates it again. `None` if it holds no input.
    ///
    /// A product near zero has a sign that only its factors show.
    pub fn narrow(&mut self, evaluator: &mut Evaluator, cell: &mut Cell) -> Option<()> {
        let mut tried = Vec::new();
        cell.narrowed = Some((cell.cases(), cell.depth));
        while tried.len() < MAX_FACTORS && !evaluator.is_long() {
            let Some(id) = doubtful_factor(evaluator, &tried) else { break };
            tried.push(id);
            evaluator.errors(Course::Float)?;
            let slot = &evaluator.slots[id];
            if !slot.ideal_undefined && slot.error.is_bounded() {
                let range = self.range((evaluator, cell), id, FACTOR_BOXES).0 + slot.error;
                let value = slot.value.within(evaluator.nodes[id].format, range.lo(), range.hi())?;
                cell.learn(id, Floats::between(value.lo, value.hi));
                evaluator.evaluate(cell)?;
            }
        }
        Some(())
    }
}

/// The first factor, of those not tried, of an operand that may be outside its operation's domain.
fn doubtful_factor(evaluator: &Evaluator, tried: &[Id]) -> Option<Id> {
    let Evaluator { nodes, slots, order, .. } = evaluator;
    let mut seen = vec![false; nodes.len()];
    for &id in order.iter().filter(|&&id| slots[id].fault == Fault::Maybe) {
        let (mut pending, is_signed) = match nodes[id].op {
            Op::Div | Op::Rem => (vec![nodes[id].args[1]], true),
            Op::Sqrt | Op::Powi(..0) | Op::Call2(_) => (vec![nodes[id].args[0]], true),
            Op::Call(function) if function.edges().count() > 0 => {
                (vec![nodes[id].args[0]], function.edges().all(|edge| edge.0 == 0))
            }
            _ => continue,
        };
        while let Some(factor) = pending.pop() {
            let (node, value) = (&nodes[factor], slots[factor].value);
            if std::mem::replace(&mut seen[factor], true) || node.arity == 0 || (is_signed && value.mig() > 0.0) {
                continue;
            }
            let is_product = matches!(node.op, Op::Mul | Op::Div | Op::Neg | Op::Abs | Op::Sqrt | Op::Cast | Op::Powi(_));
            if is_signed && is_product {
                pending.extend(node.operands());
            } else if !tried.contains(&factor) {
                return Some(factor);
            }
        }
    }
    None
}

/// A feasible sample at which the model's output is plainly negative.
fn plain_failure(evaluator: &Evaluator, cell: &Cell, model: &Model) -> Option<Vec<f64>> {
    let ends = [cell.corner(false), cell.corner(true)];
    let inner = (0..SAMPLES - 2).map(|turn| cell.sample(&evaluator.kernel.inputs, 4 * turn));
    ends.into_iter().chain(inner).find(|point| {
        let place = Vec::from_iter(evaluator.inputs.iter().map(|&(i, _)| Interval::point(point[i])));
        model.value_over(model.outputs[0], &place).is_some_and(|(value, sure)| sure && value.hi() < 0.0)
    })
}

/// The input of a cell that is nearest a point of its problem.
fn input_near(evaluator: &Evaluator, cell: &Cell, guess: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let inputs = &evaluator.kernel.inputs;
    let mut point = cell.sample(inputs, 0);
    for (&(i, _), value) in evaluator.inputs.iter().zip(guess) {
        point[i] = inputs[i].snap(cell.inputs[i], value);
    }
    point
}
