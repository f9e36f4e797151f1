//! What the float model alone makes of a goal on a cell, and where that cell should split.

use super::cell::{Cell, Course, Evaluator, Split};
use super::goal::{Doubts, Goal};
use super::model::{Id, Node, Op};
use super::runner::{RUNS_PER_BOX, Runner};

/// A cell on which the goal stays open.
pub(super) struct Finding {
    /// `None` if nothing in it is left to split.
    pub split: Option<Split>,
    /// Whether a comparison keeps it open, and how far the worst is from being decided.
    pub has_tests: bool,
    pub doubt: f64,
}

/// `None` if the goal holds on the cell. Each step is taken only if those before leave it open.
pub(super) fn examine(runner: &mut Runner, cell: &mut Cell) -> Option<Finding> {
    let Runner { evaluator, goal, runs, .. } = runner;
    *runs += RUNS_PER_BOX;
    evaluator.evaluate(cell)?;
    cell.stalls = cell.depth;
    let (mut doubts, mut split, mut only_roundoff) = (goal.doubts(evaluator)?, None, false);
    if goal.course() == Course::Real {
        *runs += RUNS_PER_BOX / 2;
        let worst = goal.add_roundoff(evaluator, cell.depth == 0)?;
        doubts = goal.doubts(evaluator)?;
        // Of the two kinds of split, take turns where both the round-off and values are in play.
        only_roundoff = doubts.tests.iter().all(|&(id, _)| is_about_roundoff(evaluator, id));
        let for_error = worst.filter(|_| cell.depth % 3 != 2 || only_roundoff);
        split = for_error.and_then(|id| evaluator.split_for_error(cell, id));
    }
    if !only_roundoff || split.is_none() {
        evaluator.with_forms()?;
        doubts = goal.doubts(evaluator)?;
        split = split.or_else(|| split_for_values(evaluator, *goal, cell, &doubts));
    }
    let doubt = doubts.tests.iter().map(|&(id, _)| doubt(evaluator, id)).fold(0.0, f64::max);
    Some(Finding { split, has_tests: !doubts.tests.is_empty(), doubt })
}

/// Mostly by the slopes of a node that a claim compares with a constant, and otherwise by widths.
fn split_for_values(
    evaluator: &mut Evaluator,
    goal: Goal,
    cell: &Cell,
    doubts: &Doubts,
) -> Option<Split> {
    let nodes = evaluator.nodes;
    if let (Goal::Claim { .. }, &[(id, _)], []) = (goal, &doubts.tests[..], &doubts.operations[..])
        && let Node { op: Op::Less, args: [a, b, _], .. } = nodes[id]
        && nodes[a].op.is_constant() != nodes[b].op.is_constant()
        && cell.depth % 4 != 2
    {
        return evaluator.split_for_slopes(cell, if nodes[b].op.is_constant() { a } else { b });
    }
    let roots = doubts.tests.iter().map(|test| test.0).chain(doubts.operations.iter().copied());
    evaluator.split_for_values(cell, &Vec::from_iter(roots))
}

/// How far a comparison is from being decided the nearer way.
fn doubt(evaluator: &Evaluator, test: Id) -> f64 {
    let [a, b, _] = evaluator.nodes[test].args.map(|arg| evaluator.slots[arg].value);
    (a.hi - b.lo).min(b.hi - a.lo)
}

/// Whether a test compares `roundoff` with a constant.
fn is_about_roundoff(evaluator: &Evaluator, test: Id) -> bool {
    let is_plain = |op: Op| op == Op::Roundoff || op.is_constant();
    evaluator.nodes[test].args.iter().all(|&id| is_plain(evaluator.nodes[id].op))
}
