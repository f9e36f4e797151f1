//! All solutions of a model's constraints, by branch and prune.

mod clusters;
mod paver;
mod resolution;
mod roots;

use super::domain::{self, Task};
use super::engine::Engine;
use super::presolve::Presolved;
use super::tree::shard::{ROUND, Shard, rebalance};
use super::tree::{Tree, driver};
use crate::budget::{Budget, Stop};
use crate::eval::Goal;
use crate::graph::{Builder, Model, Relation};
use crate::number::{Interval, Rational, narrow};
use paver::{Found, Paver};
use resolution::Resolution;
use std::sync::Arc;

/// The bytes that one side of a result takes, once it has its name.
const SIDE_BYTES: usize = 128;

/// Boxes with a side for each variable. Every solution is in one of them.
#[derive(Debug, Default)]
pub(crate) struct Paving {
    /// Disjoint, and each holds exactly one solution.
    pub roots: Vec<Vec<Interval>>,
    /// Every point of these is a solution.
    pub inside: Vec<Vec<Interval>>,
    pub unknown: Vec<Vec<Interval>>,
}

/// The solutions, why the search ended, and the boxes that it evaluated.
pub(crate) fn solve(model: &Model, budget: Budget) -> (Paving, Stop, u64) {
    let has_equation = model.comparisons().iter().any(|each| each.1 == Relation::Equal);
    let mut build = Builder::from_graph(model.graph.clone());
    let variables = Vec::from_iter((0..model.variables.len()).map(|x| build.var(narrow(x))));
    let zero = build.constant(Rational::ZERO);
    let whole = build.finish().ok().map(|graph| Model { graph, ..model.outline(&[]) });
    let Some(model) = whole.filter(|model| domain::fits(model, zero)) else {
        return (Paving { unknown: vec![model.sides()], ..Paving::default() }, Stop::Memory, 0);
    };
    let Presolved { model, output: zero, bands, .. } = &Presolved::new(&model, zero, &budget);
    let (mut planner, ranges) = domain::prepare(model);
    let tape = Arc::new(planner.plan_over(&variables, &Goal::ZERO, bands));
    let mut engine = Engine::new(budget, true);
    let task = &Task { tape: &tape, ranges: &ranges, sign: 1.0, rules: engine.rules };
    let is_unknown = model
        .variables
        .iter()
        .zip(&ranges)
        .map(|(x, range)| !(range.outer.is_point() || x.lo.is_some() && x.lo == x.hi));
    let resolution =
        Arc::new(Resolution::new(task, is_unknown.collect(), has_equation, &mut engine));

    let mut shards = vec![shard(task)];
    let stop = search(task, &resolution, &mut shards, &mut engine);
    let (mut paving, mut roots) = (Paving::default(), Vec::new());
    let mut retired = Vec::new();
    for Shard { tree, known } in shards {
        roots.extend(known.roots);
        paving.inside.extend(known.inside);
        paving.unknown.extend(known.slivers);
        paving.unknown.extend(tree.queue.iter().map(|(_, sides)| sides.to_vec()));
        retired.extend(tree.retired.iter().map(|(_, sides)| sides.to_vec()));
    }
    if task.has_integers() {
        let solutions = clusters::exact_points((model, *zero), &mut retired, &engine.budget);
        if resolution.has_roots {
            roots.extend(solutions.into_iter().map(roots::Root::at));
        } else {
            paving.inside.extend(solutions);
        }
    }
    if resolution.has_roots && !retired.is_empty() && !engine.budget.is_late() {
        retired = clusters::merge(retired, &resolution);
        let (worker, limits) = (&mut engine.worker, (&*resolution, &engine.budget));
        roots.extend(clusters::exact_roots((model, *zero), (task, worker), &mut retired, limits));
    }
    paving.unknown.extend(retired);
    paving.roots = roots::distinct(roots, &mut paving.unknown, task.rules.deadline);
    (paving, stop, engine.budget.boxes())
}

fn shard(task: &Task) -> Shard<Found> {
    let mut tree = Tree::new(task.ranges.len(), task.rules.max_depth);
    tree.keep_ties = true;
    Shard { tree, known: Found::default() }
}

fn search(
    task: &Task,
    resolution: &Arc<Resolution>,
    shards: &mut Vec<Shard<Found>>,
    engine: &mut Engine,
) -> Stop {
    let Shard { tree, known } = &mut shards[0];
    Paver { task, worker: &mut engine.worker, found: known, resolution }.plant(tree);
    let mut passes = 0;
    while shards.iter().any(|shard| shard.tree.queue.len() > 0) {
        let held = |Shard { tree, known }: &Shard<Found>| {
            tree.queue.len() + tree.retired.len() + known.len()
        };
        let sides = shards.iter().map(held).sum::<usize>().saturating_mul(task.ranges.len());
        if let Some(stop) = driver::exhausted(&engine.budget) {
            return stop;
        } else if sides > engine.budget.memory / SIDE_BYTES {
            return Stop::Memory;
        }
        engine.budget.report(f64::INFINITY);
        rebalance(shards, passes, f64::INFINITY, |_| shard(task));
        // The last boxes of the budget go to the first shard, which must have work.
        shards.sort_by_key(|shard| shard.tree.queue.len() == 0);
        let resolution = Arc::clone(resolution);
        passes += engine.for_each(task, shards, move |task, worker, shard, budget| {
            worker.batch.prepare(task.tape);
            let mut paver =
                Paver { task, worker, found: &mut shard.known, resolution: &resolution };
            driver::run(&mut paver, &mut shard.tree, budget, ROUND);
        });
    }
    if shards.iter().any(|shard| shard.known.is_too_deep) {
        Stop::MaxDepth
    } else {
        Stop::Converged
    }
}
