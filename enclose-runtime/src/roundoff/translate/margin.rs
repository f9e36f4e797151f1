//! Proves the outcome of a test on a cell, by the sign of its margin.

use super::bounds::Errors;
use super::contact::ways_to_prove;
use super::engine::{Engine, input_near};
use crate::algebra::Number;
use crate::budget::Budget;
use crate::eval::point::Evaluation;
use crate::graph::Model;
use crate::number::{Interval, Rational};
use crate::prove;
use crate::roundoff::cell::{Cell, Evaluator};
use crate::roundoff::model::{Format, Id, Op};

/// The samples at which a margin is tried before its proof: the middle, zero and three others.
const SAMPLES: [u64; 5] = [0, 2, 4, 8, 12];
/// No error of underflow is this large.
const UNDERFLOW: f64 = f32::MIN_POSITIVE as f64;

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

impl Engine {
    /// Whether a test has this outcome on all of a cell, whose errors the evaluator holds.
    pub fn prove(
        &mut self,
        (evaluator, cell): (&mut Evaluator, &Cell),
        test: (Id, bool),
    ) -> Answer {
        let spans_zero = |&(i, _): &(usize, Id)| cell.inputs[i].lo < 0.0 && cell.inputs[i].hi > 0.0;
        let has_kink = evaluator.inputs.len() == 1 && spans_zero(&evaluator.inputs[0]);
        let mut answer = Answer::NoMargin(None);
        for errors in [Errors::Absolute, Errors::Relative, Errors::Variables] {
            match errors {
                // Each sign of a single input has a smooth margin of its own.
                Errors::Relative if has_kink => break,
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
            let mut bounds = self.bounds(evaluator, errors, Some(side));
            let Some(margin) = bounds.margin(test, outcome) else { return Answer::NoMargin(None) };
            let (constraints, has_sides) = (bounds.constraints(cell), bounds.kink.is_some());
            let Some(model) = bounds.ideals.finish(margin, constraints) else {
                return Answer::NoMargin(None);
            };
            if let Some((point, margin)) = plain_failure(evaluator, cell, &model) {
                let is_zero = evaluator.inputs.iter().all(|&(i, _)| point[i] == 0.0);
                return if errors == Errors::Relative && is_zero && margin > -UNDERFLOW {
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
            if let Err(guess) = self.paid(&model, |budget| prove::positive(&model, strict, budget))
            {
                let near = |guess: Vec<Rational>| {
                    input_near(evaluator, cell, guess.iter().map(|x| x.enclosure().mid()))
                };
                return guess.map_or(Answer::Open, |guess| Answer::NoMargin(Some(near(guess))));
            }
        }
        Answer::Proved
    }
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
