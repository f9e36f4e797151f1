//! Decides whether a kernel is safe, and whether its claim holds.
//!
//! The driver of `search` splits the inputs into cells until each is proved. The float model settles
//! most, the engine those that need algebra or constraints, and one that holds few floats is run
//! float by float.

use super::cell::{Cell, Course, Split};
use super::consult::Consultant;
use super::goal::{Doubts, Goal, Status};
use super::maximize::float_range;
use super::model::{Floats, Id, Node, Op};
use super::program::{Kernel, neck, with_input};
use super::refute::Refuter;
use super::runner::{Cause, Failure, RUNS_PER_BOX, Runner};
use super::settings::{Settings, box_work};
use super::translate::Engine;
use crate::budget::{Budget, Spent, Stop};
use crate::search::tree::{self, Bounder, driver};
use std::rc::Rc;

/// The nodes that a proof may evaluate, and those of the first try, which is without the engine.
const WORK: u64 = 1_500_000;
const GLANCE_WORK: u64 = 4_000;
/// A cell with at most this many inputs is run on each.
const FEW: f64 = 256.0;
/// So many turns also look all over, so that a hard spot hides no plain failure.
const SCATTERED: u64 = 256;
/// The refuter gets one in this many runs, and as many again as the proof took if that fails.
const REFUTER_SHARE: u64 = 4;
/// The least work of those last runs.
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
        && decide(&with_input(kernel, node, range), goal, most_roundoff, settings).is_ok()
    {
        return Ok(());
    }
    decide(kernel, goal, most_roundoff, settings)
}

fn decide(
    kernel: &Kernel,
    goal: Goal,
    most_roundoff: f64,
    settings: &Settings,
) -> Result<(), Failure> {
    let mut evaluator = goal.evaluator(kernel, settings.ulps);
    evaluator.most_roundoff = most_roundoff;
    let mut budget = settings.budget(WORK, &evaluator);
    let glance = budget.part(GLANCE_WORK / box_work(&evaluator));
    let runner = Runner::new(evaluator, Engine::new(&budget), goal);
    let whole = if let Goal::Safety = goal { Cell::whole(kernel) } else { Cell::safe(kernel) };
    let mut prover = Prover {
        runner,
        settings,
        whole,
        consultant: Consultant::default(),
        is_thorough: false,
        refuter: None,
        refuter_runs: 0,
        hint: None,
        turn: 0,
        failure: None,
    };
    // Most goals need few cells. The others start again, as the engine is best on large ones.
    match prover.search(&mut { glance }) {
        Err(Failure { cause: Cause::Exhausted | Cause::Undecided, .. }) => {}
        outcome => return outcome,
    }
    prover.is_thorough = true;
    if !prover.runner.evaluator.is_long() {
        prover
            .consultant
            .allow(budget.max_boxes.saturating_mul(box_work(&prover.runner.evaluator)));
    }
    let outcome = prover.search(&mut budget);
    if let Err(failure @ Failure { cause: Cause::Exhausted | Cause::Undecided, .. }) = &outcome {
        let runs = (LAST_WORK / box_work(&prover.runner.evaluator))
            .min(budget.max_boxes.saturating_mul(RUNS_PER_BOX));
        prover.hint = Some(failure.inputs.clone());
        prover.refute(&prover.whole.clone(), prover.refuter_runs + runs, &budget)?;
    }
    outcome
}

/// Below a cell where a proof ran out, the engine sits out some splits: twice as many each time.
#[derive(Clone, Copy, Default)]
struct Pause {
    splits: u32,
    /// The depth from which it is asked again.
    until: u32,
}

/// A cell that is not proved yet.
struct Open {
    cell: Cell,
    /// `None` if nothing in it is left to split.
    split: Option<Split>,
    pause: Pause,
    /// Whether a comparison keeps it open.
    has_tests: bool,
}

type Tree = tree::Tree<Rc<Open>>;

struct Prover<'a> {
    runner: Runner<'a>,
    settings: &'a Settings,
    whole: Cell,
    consultant: Consultant,
    /// Whether the first try is over.
    is_thorough: bool,
    refuter: Option<Refuter>,
    refuter_runs: u64,
    /// An input near which the engine found no margin.
    hint: Option<Vec<f64>>,
    turn: u64,
    /// A counterexample, or else the first input that stayed undecided.
    failure: Option<Failure>,
}

impl Bounder<Rc<Open>> for Prover<'_> {
    const PERSISTS: bool = true;

    fn is_open(&self, _: &f64) -> bool {
        !self.failure.as_ref().is_some_and(Failure::is_refuted)
    }

    fn branch(&mut self, tree: &mut Tree, budget: &mut Budget) -> Result<(), Spent> {
        let (open, before) = (tree.parent(0).0.note, self.runner.runs / RUNS_PER_BOX);
        if let Err(counterexample) = self.refine(&open, tree, budget) {
            self.failure = Some(counterexample);
        }
        let boxes = self.runner.runs / RUNS_PER_BOX - before
            + self.settings.surcharge(&mut self.runner.evaluator);
        self.consultant.gain(boxes * box_work(&self.runner.evaluator));
        budget.charge(boxes);
        Ok(())
    }

    fn extra_bytes(&self) -> usize {
        Cell::bytes(self.runner.kernel())
    }
}

impl Prover<'_> {
    fn search(&mut self, budget: &mut Budget) -> Result<(), Failure> {
        let mut tree = Tree::new(0, budget.max_depth());
        self.failure = None;
        self.add(self.whole.clone(), Pause::default(), &mut tree);
        if !tree.is_empty() && self.refuter.is_none() {
            self.refuter = Some(Refuter::new(&self.runner));
        }
        while driver::step(self, &mut tree, budget).is_ok() {}
        if let Some(failure) = self.failure.take() {
            return Err(failure);
        }
        let Some((open, _)) = tree
            .lowest()
            .iter()
            .min_by(|a, b| a.0.lower.total_cmp(&b.0.lower).then(b.0.depth.cmp(&a.0.depth)))
        else {
            return Ok(());
        };
        let mut cell = open.note.cell.clone();
        let check =
            if let Some(Status::Open(check)) = self.runner.glance(&mut cell) { check } else { 0 };
        let point = cell.sample(&self.runner.kernel().inputs, 0);
        Err(self.runner.failure(&point, check, Cause::Exhausted))
    }

    /// Proves a cell, or adds the parts of it that are left. It fails with a counterexample.
    fn refine(&mut self, open: &Open, tree: &mut Tree, budget: &Budget) -> Result<(), Failure> {
        let kernel = self.runner.kernel();
        self.turn += 1;
        if self.turn < SCATTERED {
            self.runner.run(&self.whole.sample(&kernel.inputs, self.turn))?;
        }
        self.runner.run(&open.cell.sample(&kernel.inputs, self.turn))?;
        let (mut cell, mut split, mut pause) = (open.cell.clone(), open.split, open.pause);
        let count = |cell: &Cell, this: &Self| -> f64 {
            this.runner
                .evaluator
                .inputs
                .iter()
                .map(|&(i, _)| kernel.inputs[i].count(cell.inputs[i]))
                .product()
        };
        if self.is_thorough {
            let work =
                self.runner.runs + self.runner.engine.work / box_work(&self.runner.evaluator);
            self.refute(&cell, work / REFUTER_SHARE, budget)?;
            let is_due = cell.depth >= pause.until && (open.has_tests || cell.is_due_narrowing());
            if self.consultant.is_available(&self.runner.engine)
                && is_due
                && count(&cell, self) > FEW
            {
                let Some(next) = self.consult(&mut cell, &mut pause) else { return Ok(()) };
                split = next;
            }
        }
        match split {
            Some(split) if count(&cell, self) > FEW => {
                cell.split(kernel, split).into_iter().for_each(|part| self.add(part, pause, tree));
            }
            _ => {
                let undecided = self.runner.run_all(&cell)?;
                self.failure = self.failure.take().or(undecided);
            }
        }
        Ok(())
    }

    /// Lets the refuter catch up to so many runs.
    fn refute(&mut self, cell: &Cell, runs: u64, budget: &Budget) -> Result<(), Failure> {
        while let Some(refuter) = self.refuter.as_mut().filter(|_| self.refuter_runs < runs)
            && Stop::at(budget.deadline).is_none()
        {
            let before = self.runner.runs;
            refuter.descend(&mut self.runner, cell, self.hint.as_deref())?;
            self.refuter_runs += std::mem::replace(&mut self.runner.runs, before) - before;
        }
        Ok(())
    }

    /// Adds a cell to the tree, unless the goal holds on it.
    fn add(&mut self, mut cell: Cell, pause: Pause, tree: &mut Tree) {
        let Some((doubts, split)) = self.examine(&mut cell) else { return };
        let lower = match self.runner.goal {
            // Depth first finds a bad input soonest.
            Goal::Safety => 0.0,
            Goal::Claim { .. } => {
                -doubts.tests.iter().map(|&(id, _)| self.doubt(id)).fold(0.0, f64::max)
            }
        };
        let depth = cell.depth;
        tree.add(
            tree::Cell {
                lower,
                depth,
                note: Rc::new(Open { cell, split, pause, has_tests: !doubts.tests.is_empty() }),
            },
            &[],
            true,
        );
    }

    /// What is open on a cell and where to split it, or `None` if the goal holds there.
    fn examine(&mut self, cell: &mut Cell) -> Option<(Doubts, Option<Split>)> {
        let Runner { evaluator, goal, runs, .. } = &mut self.runner;
        *runs += RUNS_PER_BOX;
        evaluator.evaluate(cell)?;
        cell.stalls = cell.depth;
        let mut split = None;
        if goal.course() == Course::Real {
            *runs += RUNS_PER_BOX / 2;
            goal.doubts(evaluator)?;
            let worst = goal.add_roundoff(evaluator, cell.depth == 0)?;
            let doubts = goal.doubts(evaluator)?;
            // Of the two kinds of split, take turns where both the round-off and values are in play.
            let only_roundoff =
                doubts.tests.iter().all(|&(id, _)| is_about_roundoff(evaluator.kernel, id));
            let for_error = worst.filter(|_| cell.depth % 3 != 2 || only_roundoff);
            split = for_error.and_then(|id| evaluator.split_for_error(cell, id));
            if only_roundoff && split.is_some() {
                return Some((doubts, split));
            }
        }
        goal.doubts(evaluator)?;
        evaluator.with_forms()?;
        let doubts = goal.doubts(evaluator)?;
        let split = split.or_else(|| self.split_for_values(cell, &doubts));
        Some((doubts, split))
    }

    fn split_for_values(&mut self, cell: &Cell, doubts: &Doubts) -> Option<Split> {
        let compared = self.compared(doubts).filter(|_| cell.depth % 4 != 2);
        let evaluator = &mut self.runner.evaluator;
        if let Some(root) = compared {
            return evaluator.split_for_slopes(cell, root);
        }
        let tests = doubts.tests.iter().map(|test| test.0);
        evaluator
            .split_for_values(cell, &Vec::from_iter(tests.chain(doubts.operations.iter().copied())))
    }

    /// Puts a cell's doubts to the engine. Returns the split that is next, or `None` if the goal now
    /// holds on the cell.
    fn consult(&mut self, cell: &mut Cell, pause: &mut Pause) -> Option<Option<Split>> {
        let advice = self.consultant.consult(&mut self.runner, cell)?;
        if advice.ran_out {
            pause.splits = (2 * pause.splits).max(1);
            pause.until = cell.depth.saturating_add(pause.splits);
        }
        self.hint = advice.hint.or(self.hint.take());
        let (_, split) = self.examine(cell)?;
        // A case that is open loosens everything else.
        Some(if let Some(Split::Input(_)) = split { advice.split.or(split) } else { split })
    }

    /// The node that a claim compares with a constant, if nothing else is open.
    fn compared(&self, doubts: &Doubts) -> Option<Id> {
        let (Goal::Claim { .. }, &[(id, _)], []) =
            (self.runner.goal, &doubts.tests[..], &doubts.operations[..])
        else {
            return None;
        };
        let nodes = self.runner.evaluator.nodes;
        let Node { op: Op::Less, args: [a, b, _], .. } = nodes[id] else { return None };
        [(a, b), (b, a)]
            .into_iter()
            .find(|&(_, limit)| nodes[limit].op.is_constant())
            .map(|pair| pair.0)
    }

    /// How far a comparison is from being decided the nearer way.
    fn doubt(&self, id: Id) -> f64 {
        let evaluator = &self.runner.evaluator;
        let [a, b, _] = evaluator.nodes[id].args.map(|arg| evaluator.slots[arg].value);
        (a.hi - b.lo).min(b.hi - a.lo)
    }
}

/// Whether a test compares `roundoff` with a constant.
fn is_about_roundoff(kernel: &Kernel, test: Id) -> bool {
    let is_plain =
        |&id: &Id| kernel.program.op(id) == Op::Roundoff || kernel.program.op(id).is_constant();
    kernel.program.nodes[test].args.iter().all(is_plain)
}
