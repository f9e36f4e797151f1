//! Rules without premises: a bound from arithmetic or from branch and bound settles the goal.

use super::goal::{Goal, Range};
use super::kernel::{Kernel, Proving, Tactics, Unproved, require};
use crate::budget::Budget;
use crate::error::Error;
use crate::graph::{Builder, Constraint, LimitReached, Model, Node, Variable};
use crate::number::narrow;
use crate::search::{self, Finding};

/// A value without variables has the same sign at every point.
pub fn constant(k: &mut Kernel<impl Tactics>, goal: &Goal) -> Proving {
    require(k.algebra.is_constant(goal.value))?;
    if k.algebra.sign(goal.value).ok_or(Unproved::DoesNotApply)? < goal.strict.into() {
        return Err(Unproved::Open);
    }
    k.conclude(goal)
}

/// Branch and bound by the method of `budget`, which pays for it. It also gives the search's
/// finding, in the goal's own variables, and the number of nodes that were searched.
pub fn search(
    k: &mut Kernel<impl Tactics>,
    goal: &Goal,
    budget: &mut Budget,
) -> Result<(Proving, Finding, usize), Error> {
    let (model, ranges) = match model(k, goal, k.is_idle()) {
        Ok(model) => model,
        Err(limit) => {
            k.algebra.build.pass(limit);
            return Ok((Err(limit.into()), Finding::NOTHING, 0));
        }
    };
    let is_open = |range: &Range| range.map(|end| end.is_some_and(|end| end.open));
    let open = Vec::from_iter(ranges.iter().map(is_open));
    let found = search::sign(&model, goal.strict, &open, budget)?;
    let mut result = verdict(k, goal, &found);
    result.iter_mut().for_each(|theorem| theorem.is_discrete = model.has_integers());
    Ok((result, found, model.graph.nodes().len()))
}

/// Branch and bound on Taylor models. A point where it fails is in the goal's own variables.
pub fn taylor(k: &mut Kernel<impl Tactics>, goal: &Goal) -> Proving {
    let found = search::taylor::sign(&model(k, goal, false)?.0, goal.strict, k.budget);
    verdict(k, goal, &found)
}

fn verdict(k: &Kernel<impl Tactics>, goal: &Goal, found: &Finding) -> Proving {
    match &found.witness {
        _ if found.holds => k.conclude(goal),
        Some(witness) if found.fails => Err(Unproved::Fails(witness.clone())),
        _ => Err(Unproved::Open),
    }
}

/// The goal as a model in the variables that it uses, with its value as the one output, and the
/// ranges of those. Every point of the goal gives a feasible point of the model. If `discrete`, that
/// is so only of the points whose whole variables are whole.
///
/// Constraints slow a search, so open ends become such only for a strict goal or beside facts.
pub(super) fn model(
    k: &Kernel<impl Tactics>,
    goal: &Goal,
    discrete: bool,
) -> Result<(Model, Vec<Range>), LimitReached> {
    let (graph, mut roots) = (k.algebra.graph(), goal.roots());
    let used = k.algebra.variables(&roots);
    let ranges = Vec::from_iter(used.iter().map(|&variable| goal.region.ranges[variable]));
    roots.extend(ranges.iter().flatten().flatten().map(|limit| limit.at));
    let mut build = Builder::new();
    let roots = build.import(graph, &roots, |build, id| {
        let Node::Var(index) = graph.node(id) else { return None };
        used.binary_search(&(index as usize)).ok().map(|new| build.var(narrow(new)))
    });
    let mut roots = roots.into_iter();
    let outputs = Vec::from_iter(roots.next());
    let mut constraints: Vec<_> = (goal.region.facts.iter().zip(roots.by_ref()))
        .map(|(fact, value)| Constraint { value: build.neg(value), strict: fact.strict })
        .collect();
    let (mut variables, heeds_open) = (Vec::new(), goal.strict || !constraints.is_empty());
    for (index, range) in ranges.iter().enumerate() {
        let [lo, hi] = range.map(|limit| limit.and_then(|_| roots.next()));
        let Variable { ref name, whole, .. } = k.model.variables[used[index]];
        let whole = whole && discrete && range.iter().flatten().all(|limit| limit.is_whole(graph));
        variables.push(Variable { name: name.clone(), lo, hi, whole });
        for (side, end) in [lo, hi].into_iter().enumerate() {
            if let Some(end) = end.filter(|_| heeds_open && range[side].is_some_and(|l| l.open)) {
                let x = build.var(narrow(index));
                let value = if side == 0 { build.sub(end, x) } else { build.sub(x, end) };
                constraints.push(Constraint { value, strict: true });
            }
        }
    }
    k.algebra.trusted((Model { graph: build.finish()?, variables, constraints, outputs }, ranges))
}
