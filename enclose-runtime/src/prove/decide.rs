//! Decides a claim, and explains one that stays open.

use super::refute::{Refuter, show};
use super::rules::{Ledger, Question};
use super::strategy::{self, Pending, ROUNDS, Strategy};
use super::tactics::{Prover, State};
use super::{Counterexample, Proof, Undecided, Verdict};
use crate::budget::{Budget, Method, Stop};
use crate::error::Error;
use crate::graph::{Model, brief};
use crate::number::{Interval, Rational, decimal};
use crate::search::{Definedness, exact};
use std::fmt::Write;

/// The most variables whose ranges an explanation lists.
const MAX_LISTED: usize = 12;

pub(super) fn decide(model: &Model, mut budget: Budget) -> Result<Verdict, Error> {
    if budget.options.needs_rationals() {
        exact::check(model, &model.outputs[..1], &budget.options)?;
    }
    // A plain method has only the last round, which is a search.
    let rounds =
        &ROUNDS[if budget.options.method == Method::Auto { 0 } else { ROUNDS.len() - 1 }..];
    budget.ration_fuel(model.graph.nodes().len());
    let mut prover = Prover::new(model, &mut budget, State::default());
    let Ok(ledger) = Ledger::new(&mut prover, Question::Claim) else {
        return Ok(Verdict::Unknown(undecided(&prover, &[], 0)));
    };
    let mut strategy = Strategy::new(&mut prover, ledger, None);
    let mut refuted = strategy.run(rounds)?;
    let theorem = strategy.finish();
    let Strategy { prover, ledger, open, rounds_taken, .. } = strategy;
    if let (None, Definedness::NotAt(point)) = (&refuted, ledger.definedness()) {
        let point = Vec::from_iter(point.iter().filter_map(|&x| Rational::from_f64(x)));
        refuted =
            Refuter::new(model, None, &model.graph, prover.budget).near(&point, &[], prover.budget);
    }
    let boxes = prover.budget.boxes().max((!prover.feasible().is_empty()).into());
    Ok(match (refuted, theorem) {
        (Some(refuted), _) => Verdict::Refuted(Counterexample::new(model, refuted, boxes)),
        (None, Ok(theorem)) => Verdict::Proved(Proof::new(
            &theorem,
            strategy::infeasible(prover, rounds, rounds_taken),
            boxes,
        )),
        (None, Err(_)) => Verdict::Unknown(undecided(prover, &open, ledger.tasks().len())),
    })
}

/// Why a claim of `total` tasks has neither a theorem nor a counterexample.
fn undecided(prover: &Prover, open: &[Pending], total: usize) -> Undecided {
    let (late, boxes) = (Stop::at(prover.budget.deadline), prover.budget.boxes());
    if let Err(limit) = prover.algebra.build.check() {
        let explanation = format!("\n  open: all of it, since on the way {}", Error::from(limit));
        return Undecided { stop: late.unwrap_or(Stop::Resolution), explanation, boxes };
    }
    let Some(first) = open.first() else {
        let explanation = "\n  open: whether the claim is defined everywhere\
                           \n  proved: it is true wherever it is defined\
                           \n  next: split the claim, which has too many cases";
        return Undecided {
            stop: Stop::Resolution,
            explanation: explanation.into(),
            boxes: boxes.max(1),
        };
    };
    let searched =
        first.found.as_ref().map(|found| found.stop).filter(|&stop| stop != Stop::Converged);
    let stop = late.or(searched).or(prover.budget.stop()).unwrap_or(Stop::Resolution);
    let state = explain(prover, first, (total - open.len(), total));
    let explanation = format!("{state}\n  next: {}", advice(stop, prover.budget));
    Undecided { stop, explanation, boxes: boxes.max(1) }
}

/// What is open, where, and what is known there. `parts` counts the proved tasks and all tasks.
fn explain(prover: &Prover, pending: &Pending, parts: (usize, usize)) -> String {
    let (graph, names, goal) = (prover.algebra.graph(), &prover.model().variables, pending.goal());
    let shown = show(graph, goal.value);
    let expression = brief(&shown.graph, shown.expression, names);
    let (strict, weak) = if shown.negated { ("<", "<=") } else { (">", ">=") };
    let relation = if goal.strict { strict } else { weak };
    let mut text =
        format!("\n  open: whether {expression} {relation} {}", shown.bound.exact_text());
    // Writing to a string cannot fail.
    if let Some(operation) = pending.task.operation {
        let _ = write!(text, ", so that {} is defined", brief(graph, operation, names));
    }
    let Some(found) = &pending.found else { return text };
    let used = prover.algebra.variables(&goal.roots());
    let stuck = found.stuck.iter().flat_map(|stuck| used.iter().map(|&x| (x, stuck[x])));
    for (index, (variable, range)) in stuck.take(MAX_LISTED).enumerate() {
        let lead = if index == 0 { "\n  stuck at: " } else { ", " };
        let _ = write!(text, "{lead}{} in {range}", names[variable].name);
    }
    let mut proved = Vec::new();
    if found.least.lo().is_finite() {
        let (bound, slack) = (shown.bound.enclosure(), Interval::point(found.least.lo()));
        let bound = if shown.negated {
            decimal::up((bound - slack).hi(), None)
        } else {
            decimal::down((bound + slack).lo(), None)
        };
        let place =
            if goal.region.facts().is_empty() && parts.1 == 1 { "" } else { " in this case" };
        proved.push(format!("it is {weak} {bound}{place}"));
    }
    if parts.0 > 0 {
        proved.push(format!("{} of the claim's {} parts", parts.0, parts.1));
    }
    if !proved.is_empty() {
        let _ = write!(text, "\n  proved: {}", proved.join(", and "));
    }
    text
}

fn advice(stop: Stop, budget: &Budget) -> String {
    let other =
        if budget.options.method == Method::Auto { "" } else { "use the default `method`, or " };
    let advice = match stop {
        Stop::MaxBoxes => {
            format!("raise `max_boxes` (now {}), or give the bound some margin", budget.max_boxes)
        }
        Stop::MaxDepth => "raise `max_depth`".into(),
        Stop::Timeout => "raise `timeout`".into(),
        Stop::Interrupted => "let it run longer".into(),
        Stop::Memory => "split the ranges, since the open boxes fill the memory cap".into(),
        Stop::Resolution | Stop::Converged => {
            "give the bound some margin or narrow the ranges, since rounding hides the sign there \
             and a larger `max_boxes` is unlikely to help"
                .into()
        }
    };
    format!("{other}{advice}")
}
