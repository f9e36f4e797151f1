//! Decides a claim, and explains one that stays open.

use super::goal::{Goal, Region};
use super::logic::{self, Task};
use super::refute::{Refutation, Refuter, Target, show};
use super::strategy::{Decision, Pending, ROUNDS, Round};
use super::tactics::Prover;
use super::{Counterexample, Proof, Undecided, Verdict};
use crate::budget::{Budget, Method, Options, Stop};
use crate::error::Error;
use crate::graph::{LimitReached, Model, brief};
use crate::number::{Interval, Rational, decimal};
use crate::remark::Remark;
use crate::search::{self, Definedness, exact};
use std::fmt::Write;

/// The most variables whose ranges an explanation lists.
const MAX_LISTED: usize = 12;

pub(super) fn decide(model: &Model, budget: Budget) -> Result<Verdict, Error> {
    let (claim, options) = (model.outputs[0], &budget.options.clone());
    if options.needs_rationals() {
        exact::check(model, &[claim], options)?;
    }
    let mut prover = Prover::new(model, budget);
    let region = match Region::of(model, &mut prover.algebra) {
        Ok(Some(region)) => region,
        Ok(None) => return Ok(Verdict::Proved(Proof { boxes: 0, vacuous: Remark(true) })),
        Err(limit) => return Ok(beyond(limit, &prover)),
    };
    let verdict = decide_on(&region, model, &mut prover)?;
    Ok(match prover.algebra.trusted(verdict) {
        Ok(Verdict::Proved(proof)) => {
            let vacuous = Remark(prover.shows_empty(region, rounds(options)));
            Verdict::Proved(Proof { vacuous, ..proof })
        }
        Ok(verdict) => verdict,
        Err(limit) => beyond(limit, &prover),
    })
}

/// A plain method has only the last round, which is a search.
fn rounds(options: &Options) -> &'static [Round] {
    if options.method == Method::Auto { &ROUNDS } else { &ROUNDS[ROUNDS.len() - 1..] }
}

/// The verdict where a limit of the graph was reached, so that nothing found can be trusted.
fn beyond(limit: LimitReached, prover: &Prover) -> Verdict {
    let explanation = format!("\n  open: all of it, since on the way {}", Error::from(limit));
    let stop = Stop::at(prover.budget.deadline).unwrap_or(Stop::Resolution);
    Verdict::Unknown(Undecided { stop, explanation, boxes: prover.budget.boxes() })
}

fn decide_on(region: &Region, model: &Model, prover: &mut Prover) -> Result<Verdict, Error> {
    let (claim, options) = (model.outputs[0], &prover.budget.options.clone());
    let conjuncts = logic::conjuncts(&model.graph, claim);
    let split = logic::tasks(region, &conjuncts, &conjuncts, &mut prover.algebra);

    // With too many cases to write out, the searches take the condition as a value of 0 or 1.
    let definedness = match split {
        Some(_) => Definedness::Everywhere,
        None => search::definedness(model, claim, &prover.budget),
    };
    let whole = || {
        vec![Task {
            goals: vec![Goal { region: region.clone(), value: claim, strict: true }],
            operation: None,
        }]
    };
    let tasks = split.unwrap_or_else(whole);
    let total = tasks.len();
    let target = Target { model, node: claim, is_claim: true };
    let mut decision = prover.decide(target, tasks, rounds(options))?;
    if let (Decision::Proved | Decision::Open(..), Definedness::NotAt(point)) =
        (&decision, &definedness)
    {
        let point: Vec<_> = point.iter().filter_map(|&x| Rational::from_f64(x)).collect();
        let refutation = Refuter::new(target, &model.graph, &prover.budget).near(
            &point,
            &[],
            &mut prover.budget,
        );
        decision = refutation.map_or(decision, Decision::Refuted);
    }

    let boxes = prover.budget.boxes().max(1);
    Ok(match decision {
        Decision::Proved if matches!(definedness, Definedness::Everywhere) => {
            Verdict::Proved(Proof { boxes, vacuous: Remark(false) })
        }
        Decision::Proved => {
            let explanation = "\n  open: whether the claim is defined everywhere\
                               \n  proved: it is true wherever it is defined\
                               \n  next: split the claim, which has too many cases";
            Verdict::Unknown(Undecided {
                stop: Stop::Resolution,
                explanation: explanation.into(),
                boxes,
            })
        }
        Decision::Refuted(Refutation { coordinates, reason }) => {
            Verdict::Refuted(Counterexample { coordinates, reason, boxes })
        }
        Decision::Open(pending, count) => {
            let searched = pending
                .found
                .as_ref()
                .map(|found| found.stop)
                .filter(|&stop| stop != Stop::Converged);
            let stop = match (prover.budget.stop(), searched) {
                (Some(stop @ (Stop::Timeout | Stop::Interrupted)), _)
                | (_, Some(stop))
                | (Some(stop), _) => stop,
                (None, None) => Stop::Resolution,
            };
            let mut explanation = explain(model, prover, &pending, (total - count, total));
            explanation += &format!("\n  next: {}", advice(stop, &prover.budget));
            Verdict::Unknown(Undecided { stop, explanation, boxes })
        }
    })
}

/// What is open, where, and what is known there. `parts` counts the proved tasks and all tasks.
fn explain(model: &Model, prover: &Prover, pending: &Pending, parts: (usize, usize)) -> String {
    let (graph, names, goal) = (prover.algebra.graph(), &model.variables, &pending.task.goals[0]);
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
    for (index, &variable) in
        used.iter().take(MAX_LISTED).enumerate().filter(|_| found.stuck.is_some())
    {
        let range = found.stuck.as_ref().map_or(Interval::ENTIRE, |stuck| stuck[variable]);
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
        let place = if goal.region.facts.is_empty() && parts.1 == 1 { "" } else { " in this case" };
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
