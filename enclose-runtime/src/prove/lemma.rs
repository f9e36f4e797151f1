//! Small claims that callers state about an expression of their own.

use super::rules::Unproved::{Fails, Open};
use super::rules::{Ledger, Question, Theorem};
use super::strategy::{ROUNDS, ROUNDS_ON_A_LINE, SHORT_ROUNDS, Strategy};
use super::tactics::{Prover, State};
use crate::budget::{Budget, Method, Options};
use crate::graph::{Model, NodeId};
use crate::number::{Interval, Rational};
use crate::search::{Defined, Point};

/// The most cases, and the most boxes, that settling definedness may take. A few cases get a
/// second round.
const MAX_TASKS: usize = 256;
const FEW_TASKS: usize = 4;
const DEFINEDNESS_BOXES: u64 = 20_000;
/// The boxes of each search, and the fuel, for one bound.
const BOUND_BOXES: u64 = 200;
const BOUND_FUEL: u64 = 100_000;
/// The fuel in one variable under constraints, whose multiple roots take a derivative for each order.
const ROOT_FUEL: u64 = 800_000;

/// Whether `node` is defined at every feasible point. It has boxes of its own.
pub(crate) fn definedness(model: &Model, node: NodeId, budget: &Budget) -> Defined {
    let mut budget = budget.part(0);
    budget.max_boxes = DEFINEDNESS_BOXES;
    budget.options =
        Options { method: Method::Auto, exact: false, max_depth: None, ..budget.options };
    budget.ration_fuel(model.graph.nodes().len());
    let mut prover = Prover::new(model, &mut budget, State::default());
    let ledger = Ledger::new(&mut prover, Question::Defined(node));
    let Some(ledger) = ledger.ok().filter(|ledger| ledger.tasks().len() <= MAX_TASKS) else {
        return Defined::Unknown;
    };
    let rounds = &ROUNDS[..if ledger.tasks().len() <= FEW_TASKS { 2 } else { 1 }];
    let mut strategy = Strategy::new(&mut prover, ledger, Some(node));
    if let Ok(Some(refuted)) = strategy.run(rounds) {
        assert!(refuted.refutation.is_about(model, Some(node)));
        let point =
            (0..model.variables.len()).map(|variable| refuted.refutation.approximate(variable));
        return Defined::NotAt(Point::new(&model.variables, &Vec::from_iter(point)));
    }
    strategy.finish().map_or(Defined::Unknown, |_| Defined::Everywhere)
}

/// Tries to prove that `factor * node >= bound` at every feasible point where `node` is defined,
/// by a short search and, if `persist`, by the other methods. Otherwise it gives points where that
/// may fail.
pub(crate) fn at_least(
    model: &Model,
    (factor, node, bound): (Rational, NodeId, Rational),
    persist: bool,
    budget: &mut Budget,
) -> Result<Theorem<Question>, Vec<Vec<Rational>>> {
    let (mut prover, mut guesses) = (Prover::new(model, budget, State::default()), Vec::new());
    let may_have_root =
        !factor.is_zero() && model.variables.len() == 1 && !model.constraints.is_empty();
    let question = Question::AtLeast { factor, node, bound };
    let mut ledger = Ledger::new(&mut prover, question).map_err(|_| Vec::new())?;
    if let Some(task) = ledger.tasks().first().cloned() {
        let (mut result, found) =
            prover.search(&task.goals[0], BOUND_BOXES).map_err(|_| Vec::new())?;
        let middle =
            |stuck: &Vec<_>| stuck.iter().map(|&x| Rational::from_f64(Interval::mid(x))).collect();
        guesses
            .extend(found.stuck.as_ref().and_then(middle).into_iter().chain(found.witness.clone()));
        prover.allow(BOUND_BOXES, if may_have_root { ROOT_FUEL } else { BOUND_FUEL });
        if persist && matches!(result, Err(Open)) {
            result = prover.reason(&task.goals[0], &found);
            if let Err(Fails(guess)) = &result {
                guesses.push(guess.clone());
            }
        }
        if let Ok(theorem) = result {
            ledger.close(&prover, 0, &theorem);
        }
    }
    ledger.finish(&prover).map_err(|_| guesses)
}

/// Tries to prove that the model's one output is positive, or if not `strict` at least zero, at every
/// feasible point where it is defined. Otherwise it gives a point where that seems to fail, if it
/// has one.
pub(crate) fn positive(
    model: &Model,
    strict: bool,
    budget: &mut Budget,
) -> Result<Theorem<Question>, Option<Vec<Rational>>> {
    let mut prover = Prover::new(model, budget, State::default());
    let ledger = Ledger::new(&mut prover, Question::Positive { strict }).map_err(|_| None)?;
    let mut strategy = Strategy::new(&mut prover, ledger, None);
    let rounds = if model.variables.len() == 1 { &ROUNDS_ON_A_LINE[..] } else { &SHORT_ROUNDS };
    strategy.prove_only(rounds.iter().copied(), u64::MAX)?;
    strategy.finish().map_err(|_| None)
}
