//! Puts the questions about a cell to `search` and `prove`, and counts what they cost.

use super::bounds::{Bounds, Errors};
use super::contact::ways_to_prove;
use crate::algebra::Number;
use crate::budget::{Budget, Stop};
use crate::eval::point::Evaluation;
use crate::graph::{Model, Node};
use crate::number::{Interval, Rational};
use crate::prove;
use crate::roundoff::cell::{Cell, Course, Evaluator, Fault};
use crate::roundoff::model::{Floats, Format, Id, Op};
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
/// The samples at which a margin is tried before its proof: the middle, zero and three others.
const SAMPLES: [u64; 5] = [0, 2, 4, 8, 12];
/// The fuel for the Taylor models of one end of a range, and the share of it that they may leave open.
const TAYLOR_FUEL: u64 = 150_000;
const TAYLOR_GAP: f64 = 0.02;

/// What became of a question.
pub(crate) enum Answer {
    Proved,
    /// The errors leave no margin, perhaps near this input. A smaller cell may.
    NoMargin(Option<Vec<f64>>),
    /// They leave none at zero, but only by what underflow adds.
    Underflows,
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

    /// Whether a test has this outcome on all of a cell, whose errors the evaluator holds.
    pub fn prove(
        &mut self,
        (evaluator, cell): (&mut Evaluator, &Cell),
        test: (Id, bool),
    ) -> Answer {
        let mut answer = Answer::NoMargin(None);
        for errors in [Errors::Absolute, Errors::Relative, Errors::Variables] {
            match errors {
                // Each sign of a single input has a smooth margin, where both together have a kink.
                Errors::Relative if matches!(evaluator.inputs[..], [(i, _)] if cell.inputs[i].lo < 0.0 && cell.inputs[i].hi > 0.0) => {
                    break;
                }
                Errors::Relative => evaluator.relative_errors(),
                Errors::Variables if is_linear(evaluator, test.0) => break,
                _ => {}
            }
            answer = match self.prove_with((evaluator, cell), test, errors) {
                Answer::NoMargin(None) => answer,
                Answer::NoMargin(point) => Answer::NoMargin(point),
                settled => return settled,
            };
        }
        answer
    }

    fn prove_with(
        &mut self,
        (evaluator, cell): (&Evaluator, &Cell),
        (test, outcome): (Id, bool),
        errors: Errors,
    ) -> Answer {
        let mut models = Vec::new();
        for side in [true, false] {
            let mut bounds = Bounds::new(evaluator, errors, Some(side));
            self.work += TRANSLATION_WORK * evaluator.order.len() as u64;
            let Some(margin) = bounds.margin(test, outcome) else { return Answer::NoMargin(None) };
            let (constraints, has_sides) = (bounds.constraints(cell), bounds.kink.is_some());
            let Some(model) = bounds.ideals.finish(margin, constraints) else {
                return Answer::NoMargin(None);
            };
            if let Some((point, margin)) = plain_failure(evaluator, cell, &model) {
                let is_zero = evaluator.inputs.iter().all(|&(i, _)| point[i] == 0.0);
                let is_tiny = margin > -Format::F32.tiny() / Format::F32.epsilon();
                return if errors == Errors::Relative && is_zero && is_tiny {
                    Answer::Underflows
                } else {
                    Answer::NoMargin(Some(point))
                };
            }
            let mut found = ways_to_prove(model, outcome);
            let Some(way) = found.find(|(model, _)| !fails_at_an_end(model, &self.budget)) else {
                return Answer::NoMargin(None);
            };
            models.push(way);
            if !has_sides {
                break;
            }
        }
        for (model, strict) in models {
            let mut part = self.budget.part(PROOF_BOXES);
            part.ration_fuel(model.graph.nodes().len());
            let fuel = part.reserve();
            let outcome = prove::positive(&model, strict, &mut part);
            self.work +=
                fuel - part.reserve() + BOX_WORK * part.boxes() * model.graph.nodes().len() as u64;
            if let Err(guess) = outcome {
                let near = |guess: Vec<Rational>| {
                    input_near(evaluator, cell, guess.iter().map(|x| x.enclosure().mid()))
                };
                return guess.map_or(Answer::Open, |guess| Answer::NoMargin(Some(near(guess))));
            }
        }
        Answer::Proved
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
        let ends = [found.min.witness, found.max.witness].into_iter().flatten();
        (
            found.min.value.hull(found.max.value),
            ends.map(|at| input_near(evaluator, cell, at.point)).collect(),
        )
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
        let error = evaluator.slots[id].error.mag();
        let is_done = |least: Interval| {
            least.is_bounded() && least.width() <= TAYLOR_GAP * (least.mig() + error)
        };
        let [lo, hi] = [false, true].map(|negate| {
            let mut part = self.budget.part(PROOF_BOXES);
            part.ration_fuel(model.graph.nodes().len());
            part.refuel(TAYLOR_FUEL);
            let (fuel, least) = (
                part.reserve(),
                taylor::minimize(&model, (model.outputs[0], negate), &mut part, is_done),
            );
            self.work += fuel - part.reserve();
            least.map_or(f64::NEG_INFINITY, |least| least.value.lo())
        });
        Interval::or_empty(lo, -hi)
    }

    fn problem(&mut self, evaluator: &Evaluator, cell: &Cell, id: Id) -> Option<Model> {
        self.work += TRANSLATION_WORK * evaluator.order.len() as u64;
        let mut bounds = Bounds::new(evaluator, Errors::Absolute, None);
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
                let value =
                    slot.value.within(evaluator.nodes[id].format, range.lo(), range.hi())?;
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
            if std::mem::replace(&mut seen[factor], true)
                || node.arity == 0
                || (is_signed && value.mig() > 0.0)
            {
                continue;
            }
            let is_product = matches!(
                node.op,
                Op::Mul | Op::Div | Op::Neg | Op::Abs | Op::Sqrt | Op::Cast | Op::Powi(_)
            );
            if is_signed && is_product {
                pending.extend(node.operands());
            } else if !tried.contains(&factor) {
                return Some(factor);
            }
        }
    }
    None
}

/// Whether a test reads the floats that err through sums, multiples and kinks alone.
fn is_linear(evaluator: &Evaluator, test: Id) -> bool {
    let errs = |id: Id| !evaluator.slots[id].error.is_zero();
    evaluator.kernel.program.needed([test]).into_iter().all(|id| {
        let node = &evaluator.nodes[id];
        match node.op {
            _ if node.format != Format::Exact || !errs(id) => true,
            Op::Mul => !(errs(node.args[0]) && errs(node.args[1])),
            op => !op.is_library() && op != Op::Div,
        }
    })
}

/// A feasible sample at which the model's output is plainly negative, and about that output.
fn plain_failure(evaluator: &Evaluator, cell: &Cell, model: &Model) -> Option<(Vec<f64>, f64)> {
    let ends = [cell.corner(false), cell.corner(true)];
    let inner = SAMPLES.into_iter().map(|turn| cell.sample(&evaluator.kernel.inputs, turn));
    ends.into_iter().chain(inner).find_map(|point| {
        let mut place =
            Vec::from_iter(evaluator.inputs.iter().map(|&(i, _)| Interval::point(point[i])));
        place.resize(model.variables.len(), Interval::ZERO);
        let (value, sure) = model.value_over(model.outputs[0], &place)?;
        (sure && value.hi() < 0.0).then(|| (point, value.lo()))
    })
}

/// Whether the output is negative at an end of a single variable, where a margin is mostly least.
/// One that only many digits show would take long to refute.
fn fails_at_an_end(model: &Model, budget: &Budget) -> bool {
    let ([variable], graph) = (&model.variables[..], &model.graph) else { return false };
    [variable.lo, variable.hi].into_iter().filter_map(|end| graph.as_constant(end?)).any(|end| {
        let coordinates = [Number::Plain(end.clone())];
        let mut point = Evaluation::at(graph, &coordinates, budget.deadline);
        point.run(&graph.below(&model.outputs));
        point.compare(model.outputs[0], 0.0) == Some(-1)
    })
}

/// The input of a cell that is nearest a point of its problem.
fn input_near(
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
