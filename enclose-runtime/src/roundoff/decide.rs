//! Decides whether a kernel is safe, and whether its claim holds.
//!
//! The driver of `search` splits the inputs into cells until each is proved. The float model settles
//! most, the engine those that need algebra or constraints, and one that holds few floats is run
//! float by float.

use super::cell::{Cell, Course, Split};
use super::consult::{Consultant, Pause};
use super::examine::{Finding, examine};
use super::goal::{Goal, Status};
use super::model::{Floats, Id};
use super::program::{Check, Kernel, neck, with_input};
use super::refute::Refuter;
use super::result_range::float_range;
use super::runner::{Cause, Failure, RUNS_PER_BOX, Runner};
use super::settings::{Settings, box_work};
use super::translate::Engine;
use crate::budget::{Budget, Spent};
use crate::search::tree::{self, Bounder, driver};
use std::rc::Rc;

/// The nodes that a proof may evaluate, and those of the first try, which is without the engine.
const WORK: u64 = 1_500_000;
const GLANCE_WORK: u64 = 4_000;
/// The boxes for showing that a neck is a number.
const NECK_BOXES: u64 = 500;
/// A cell with at most this many inputs is run on each.
const FEW: f64 = 256.0;
/// So many turns also look all over, so that a hard spot hides no plain failure.
const SCATTERED: u64 = 256;
/// The refuter gets one in this many runs, and this much work more if the proof fails.
const REFUTER_SHARE: u64 = 4;
const LAST_WORK: u64 = 300_000;

/// Proves that no check fails.
///
/// # Errors
///
/// If one does, or may.
pub fn prove_safety(kernel: &Kernel, settings: &Settings) -> Result<(), Failure> {
    decide(kernel, Goal::Safety, f64::INFINITY, settings)
}

/// Proves the condition `claim` of a safe kernel, whose results are known to be in `range` and to
/// have at most this round-off.
///
/// # Errors
///
/// If the claim fails, or may.
pub fn prove_claim(
    kernel: &Kernel,
    claim: Id,
    (range, most_roundoff): (Floats, f64),
    settings: &Settings,
) -> Result<(), Failure> {
    let goal = Goal::claim(kernel, claim);
    let (mut evaluator, mut whole) = (goal.evaluator(kernel, settings.ulps), Cell::whole(kernel));
    evaluator.most_roundoff = most_roundoff;
    kernel.results.iter().for_each(|&id| whole.learn(id, Floats::between(range.lo, range.hi)));
    if evaluator.evaluate(&mut whole).is_none() || goal.status(&evaluator) == Status::Holds {
        return Ok(());
    }
    if let (Course::Float, Some(node)) = (goal.course(), neck(&kernel.program, claim))
        && let range = float_range(kernel, node, settings)
        && range.lo <= range.hi
        && range.is_finite()
        && is_finite(kernel, node, settings)
        && decide(&with_input(kernel, node, range), goal, most_roundoff, settings).is_ok()
    {
        return Ok(());
    }
    decide(kernel, goal, most_roundoff, settings)
}

/// Whether a short search proves that the float of a node is never a NaN or an infinity.
fn is_finite(kernel: &Kernel, id: Id, settings: &Settings) -> bool {
    !kernel.program.may_be_nan(id) || {
        let (mut kernel, mut settings) = (kernel.clone(), settings.clone());
        kernel.checks = vec![Check { when: kernel.program.truth(true), operation: Some(id) }];
        settings.max_boxes = Some(NECK_BOXES);
        prove_safety(&kernel, &settings).is_ok()
    }
}

fn decide(
    kernel: &Kernel,
    goal: Goal,
    most_roundoff: f64,
    settings: &Settings,
) -> Result<(), Failure> {
    let mut evaluator = goal.evaluator(kernel, settings.ulps);
    evaluator.most_roundoff = most_roundoff;
    let (mut budget, box_work) = (settings.budget(WORK, &evaluator), box_work(&evaluator));
    let most_work =
        if evaluator.is_long() { None } else { Some(budget.max_boxes.saturating_mul(box_work)) };
    let runner = Runner::new(evaluator, Engine::new(&budget), goal);
    let whole = if let Goal::Safety = goal { Cell::whole(kernel) } else { Cell::safe(kernel) };
    let mut prover = Prover {
        runner,
        settings,
        whole,
        helpers: None,
        turn: 0,
        failure: None,
        undecided: Vec::new(),
    };
    // Most goals need few cells. The others start again, as the engine is best on large ones.
    match prover.search(&mut budget.part(GLANCE_WORK / box_work)) {
        Err(failure) if !failure.is_refuted() => {}
        outcome => return outcome,
    }
    let refuter = Refuter::new(&mut prover.runner, budget.deadline);
    prover.helpers = Some((Consultant::new(most_work), refuter));
    let outcome = prover.search(&mut budget);
    if let (Err(failure), Some((_, mut refuter))) = (&outcome, prover.helpers)
        && !failure.is_refuted()
    {
        let runs = refuter.runs
            + (LAST_WORK / box_work).min(budget.max_boxes.saturating_mul(RUNS_PER_BOX));
        refuter.hint = Some(failure.inputs.clone());
        refuter.run_until(runs, &mut prover.runner, &prover.whole)?;
    }
    outcome
}

/// A cell that is not proved yet.
struct Open {
    cell: Cell,
    finding: Finding,
    pause: Pause,
}

type Tree = tree::Tree<Rc<Open>>;

struct Prover<'a> {
    runner: Runner<'a>,
    settings: &'a Settings,
    whole: Cell,
    /// They join after the first try.
    helpers: Option<(Consultant, Refuter)>,
    turn: u64,
    /// A counterexample, or else the first input that stayed undecided.
    failure: Option<Failure>,
    /// The boxes that were run float by float, and in which an input stayed undecided.
    undecided: Vec<Vec<Floats>>,
}

impl Bounder<Rc<Open>> for Prover<'_> {
    const PERSISTS: bool = true;

    fn is_open(&self, _: &f64) -> bool {
        !self.failure.as_ref().is_some_and(Failure::is_refuted)
    }

    fn branch(&mut self, tree: &mut Tree, budget: &mut Budget) -> Result<(), Spent> {
        let (open, before) = (tree.parent(0).0.note, self.runner.runs / RUNS_PER_BOX);
        if let Err(counterexample) = self.refine(&open, tree) {
            self.failure = Some(counterexample);
        }
        let boxes = self.runner.runs / RUNS_PER_BOX - before
            + self.settings.surcharge(&mut self.runner.evaluator);
        if let Some((consultant, _)) = &mut self.helpers {
            consultant.gain(boxes * box_work(&self.runner.evaluator));
        }
        budget.charge(boxes);
        Ok(())
    }

    fn extra_bytes(&self) -> usize {
        Cell::bytes(self.runner.kernel())
    }
}

impl Prover<'_> {
    /// It proves the goal only if no cell is left in the tree, and no input stayed undecided.
    fn search(&mut self, budget: &mut Budget) -> Result<(), Failure> {
        let mut tree = Tree::new(0, budget.max_depth());
        self.add(self.whole.clone(), Pause::default(), &mut tree);
        driver::run(self, &mut tree, budget, u64::MAX);
        let mut open = std::mem::take(&mut self.undecided);
        open.extend(tree.queue.iter().map(|(cell, _)| cell.note.cell.inputs.clone()));
        // A retired cell stands for others, whose boxes are lost.
        if tree.retired.len() > 0 {
            open = vec![self.whole.inputs.clone()];
        }
        if let Some(failure) = self.failure.take() {
            return Err(Failure { open, ..failure });
        }
        let Some(lowest) = tree.lowest().best() else { return Ok(()) };
        let mut cell = lowest.note.cell.clone();
        let check =
            if let Some(Status::Open(check)) = self.runner.glance(&mut cell) { check } else { 0 };
        let point = cell.sample(&self.runner.kernel().inputs, 0);
        Err(Failure { open, ..self.runner.failure(&point, check, Cause::Exhausted) })
    }

    /// Proves a cell, or adds the parts of it that are left. It fails with a counterexample.
    fn refine(&mut self, open: &Open, tree: &mut Tree) -> Result<(), Failure> {
        let (kernel, runner) = (self.runner.kernel(), &mut self.runner);
        self.turn += 1;
        if self.turn < SCATTERED {
            runner.run(&self.whole.sample(&kernel.inputs, self.turn))?;
        }
        runner.run(&open.cell.sample(&kernel.inputs, self.turn))?;
        let (mut cell, mut split, mut pause) = (open.cell.clone(), open.finding.split, open.pause);
        if let Some((consultant, refuter)) = &mut self.helpers {
            let runs = runner.runs + runner.engine.work / box_work(&runner.evaluator);
            refuter.run_until(runs / REFUTER_SHARE, runner, &cell)?;
            let has_questions = open.finding.has_tests || cell.is_due_narrowing();
            if has_questions
                && runner.count(&cell) > FEW
                && consultant.is_available(&runner.engine, &cell, pause)
            {
                let Some(advice) = consultant.consult(runner, &mut cell, &mut pause) else {
                    return Ok(());
                };
                refuter.hint = advice.hint.or(refuter.hint.take());
                let Some(finding) = examine(runner, &mut cell) else { return Ok(()) };
                // A case that is open loosens everything else.
                let is_case = !matches!(finding.split, Some(Split::Input(_)));
                split = if is_case { finding.split } else { advice.split.or(finding.split) };
            }
        }
        match split.filter(|_| runner.count(&cell) > FEW) {
            Some(split) => {
                cell.split(kernel, split).into_iter().for_each(|part| self.add(part, pause, tree))
            }
            None => {
                let undecided = runner.run_all(&cell)?;
                self.undecided.extend(undecided.as_ref().map(|_| cell.inputs));
                self.failure = self.failure.take().or(undecided);
            }
        }
        Ok(())
    }

    /// Adds a cell to the tree, unless the goal holds on it.
    fn add(&mut self, mut cell: Cell, pause: Pause, tree: &mut Tree) {
        let Some(finding) = examine(&mut self.runner, &mut cell) else { return };
        // For safety, depth first finds a bad input soonest.
        let lower = if let Goal::Safety = self.runner.goal { 0.0 } else { -finding.doubt };
        let (depth, note) = (cell.depth, Rc::new(Open { cell, finding, pause }));
        tree.add(tree::Cell { lower, depth, note }, &[], true);
    }
}
