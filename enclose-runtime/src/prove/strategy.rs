//! The order in which methods are tried on the tasks of a question.
//!
//! Searches are cheap and settle claims with a margin; exact methods settle bounds that are
//! attained. Nothing tells the two kinds apart beforehand, so they take turns with growing effort,
//! and the search has the last word with all that is left.

use super::refute::{Refuted, Refuter};
use super::rules::Unproved::{DoesNotApply, Fails, Open, OutOfBudget};
use super::rules::{Goal, Ledger, Proving, Question, Task, Theorem};
use super::tactics::Prover;
use crate::budget::Stop;
use crate::error::Error;
use crate::graph::NodeId;
use crate::number::{Interval, Rational};
use crate::search::{Finding, has_few_points};
use std::rc::Rc;

/// The effort of one turn on one task.
#[derive(Clone, Copy)]
pub struct Round {
    /// Boxes for the search of the task itself.
    boxes: u64,
    /// Boxes for the search of each subgoal.
    probe: u64,
    /// Fuel for exact methods.
    fuel: u64,
}

pub const ROUNDS: [Round; 4] = [
    Round { boxes: 96, probe: 64, fuel: 60_000 },
    Round { boxes: 4_000, probe: 500, fuel: 1_000_000 },
    Round { boxes: 50_000, probe: 10_000, fuel: 12_000_000 },
    Round { boxes: u64::MAX, probe: 0, fuel: 0 },
];

/// The rounds for one piece of a larger proof, whose caller can split it instead. In one variable,
/// Taylor models and derivatives do better than boxes.
pub const SHORT_ROUNDS: [Round; 2] = [ROUNDS[0], Round { boxes: 1_500, probe: 200, fuel: 300_000 }];
pub const ROUNDS_ON_A_LINE: [Round; 1] = [Round { boxes: 24, probe: 16, fuel: 800_000 }];

/// Before the last round, a task takes at most one in this many of the boxes that are left.
const EARLY_SHARE: u64 = 4;
/// Fuel for looking for a counterexample around one point.
const REFUTER_FUEL: u64 = 100_000;
/// The boxes for showing a region empty, unless the claim on it took more.
const MAX_EMPTINESS_BOXES: u64 = 4_000;
/// A best value above this share of the bound's distance from zero suggests a margin.
const MARGIN: f64 = 1.0 / 64.0;

/// A task that is not settled yet.
pub struct Pending {
    index: usize,
    pub task: Rc<Task>,
    /// The latest search of the goal in hand.
    pub found: Option<Finding>,
    /// Where each of the goals before that one seemed to fail.
    failures: Vec<Vec<Rational>>,
}

impl Pending {
    pub fn goal(&self) -> &Goal {
        &self.task.goals[self.failures.len()]
    }
}

/// Works through the tasks of one question.
pub struct Strategy<'p, 'a> {
    pub prover: &'p mut Prover<'a>,
    pub ledger: Ledger,
    /// The node whose definedness is in question, unless the claim is.
    defined: Option<NodeId>,
    pub open: Vec<Pending>,
    pub rounds_taken: usize,
}

impl<'p, 'a> Strategy<'p, 'a> {
    pub fn new(prover: &'p mut Prover<'a>, ledger: Ledger, defined: Option<NodeId>) -> Self {
        let pending = |(index, task)| Pending {
            index,
            task: Rc::clone(task),
            found: None,
            failures: Vec::new(),
        };
        let open = ledger.tasks().iter().enumerate().map(pending).collect();
        Self { prover, ledger, defined, open, rounds_taken: 0 }
    }

    /// Takes these rounds, or fewer if no task is left open or a counterexample is found.
    pub fn run(&mut self, rounds: &[Round]) -> Result<Option<Refuted>, Error> {
        for (turn, round) in rounds.iter().enumerate() {
            let open = std::mem::take(&mut self.open);
            let count = open.len();
            self.rounds_taken += usize::from(count > 0);
            for (position, mut pending) in open.into_iter().enumerate() {
                // The last round shares out all the boxes.
                let sharers =
                    if turn + 1 < rounds.len() { EARLY_SHARE } else { (count - position) as u64 };
                let boxes = round.boxes.min(self.prover.budget.boxes_left() / sharers);
                // The first task always gets a turn, so that an open claim can be explained.
                if (position == 0 || !self.prover.budget.is_late())
                    && let Some(refuted) =
                        self.attempt(&mut pending, Round { boxes, ..*round }, turn == 0)?
                {
                    return Ok(Some(refuted));
                }
                if !self.ledger.is_proved(pending.index) {
                    self.open.push(pending);
                }
            }
        }
        Ok(None)
    }

    /// Takes these rounds on a question of one task, with no search for a counterexample. A search
    /// gets `most_boxes`, or as many as were spent before. It fails with a point if the task seems false.
    pub fn prove_only(
        &mut self,
        rounds: impl Iterator<Item = Round>,
        most_boxes: u64,
    ) -> Result<(), Option<Vec<Rational>>> {
        let Some(mut pending) = self.open.pop() else { return Ok(()) };
        for (turn, round) in rounds.enumerate() {
            let budget = &self.prover.budget;
            let boxes = round.boxes.min(most_boxes.max(budget.boxes()));
            if budget.stop().is_some() {
                break;
            }
            match self.turn(&mut pending, Round { boxes, ..round }, turn == 0).map_err(|_| None)? {
                Ok(theorem) => {
                    self.ledger.close(self.prover, pending.index, &theorem);
                    break;
                }
                Err(Fails(guess)) => return Err(Some(guess)),
                Err(_) => {}
            }
        }
        Ok(())
    }

    /// The theorem, if every task is proved.
    pub fn finish(&self) -> Proving<Question> {
        self.ledger.finish(self.prover)
    }

    /// One turn on one task, and on its next goal for as long as one seems false.
    fn attempt(
        &mut self,
        pending: &mut Pending,
        round: Round,
        is_first: bool,
    ) -> Result<Option<Refuted>, Error> {
        while is_first || self.prover.budget.stop().is_none() {
            let (guess, fails) = match self.turn(pending, round, is_first)? {
                Ok(theorem) => {
                    self.ledger.close(self.prover, pending.index, &theorem);
                    break;
                }
                Err(Fails(guess)) => (Some(guess), true),
                Err(_) => (pending.found.as_ref().and_then(|found| found.witness.clone()), false),
            };
            let Some(guess) = guess else { break };
            if let Some(refuted) = self.refute(pending, &guess, fails, is_first) {
                return Ok(Some(refuted));
            }
            if !fails || pending.failures.len() + 1 == pending.task.goals.len() {
                break;
            }
            pending.failures.push(guess);
            pending.found = None;
        }
        Ok(None)
    }

    /// Looks for a counterexample around a point where the goal in hand fails, or may.
    fn refute(
        &mut self,
        pending: &Pending,
        guess: &[Rational],
        fails: bool,
        is_first: bool,
    ) -> Option<Refuted> {
        let (goal, is_last) =
            (pending.goal(), pending.failures.len() + 1 == pending.task.goals.len());
        let (middle, model) = (self.prover.middle(goal), self.prover.model());
        let Prover { algebra, budget, .. } = self.prover;
        budget.refuel(REFUTER_FUEL);
        let refuter = Refuter::new(model, self.defined, algebra.graph(), budget);
        // That one sign fails says nothing about a zero, until the other fails too.
        let watches = if fails { is_last } else { !is_first };
        let watched = if watches { goal.roots() } else { Vec::new() };
        let mut refuted = refuter.near(guess, &watched, budget);
        if let (None, true, Some(opposite)) = (&refuted, fails, pending.failures.first()) {
            refuted = refuter.between(goal.value, [opposite, guess], budget);
        }
        let stuck =
            pending.found.as_ref().and_then(|found| Interval::point_inside(found.stuck.as_ref()?));
        if let (None, false, Some(stuck)) = (&refuted, is_first, stuck) {
            refuted = refuter.near(&stuck, &watched, budget);
        }
        if refuted.is_none() && is_last && watches {
            refuted = refuter.approaching(guess, &middle, goal.region.ranges());
        }
        refuted
    }

    /// A search, and then exact methods.
    fn turn(
        &mut self,
        pending: &mut Pending,
        round: Round,
        is_first: bool,
    ) -> Result<Proving, Error> {
        let (prover, goal) = (&mut *self.prover, &pending.task.goals[pending.failures.len()]);
        match prover.by_constant(goal) {
            Err(DoesNotApply) => {}
            result => return Ok(result),
        }
        let found = match pending.found.take() {
            Some(found) if found.stop != Stop::MaxBoxes || found.boxes >= round.boxes => found,
            _ => match prover.search(goal, round.boxes)? {
                (Ok(theorem), _) => return Ok(Ok(theorem)),
                (Err(_), found) => found,
            },
        };
        let found = pending.found.insert(found);
        let has_margin =
            found.least.hi().is_finite() && found.least.hi() > -found.least.lo() * MARGIN;
        let is_plain =
            goal.region.facts().is_empty() && prover.algebra.variables(&[goal.value]).len() > 1;
        if let (true, Some(witness)) = (found.fails, &found.witness) {
            return Ok(Err(Fails(witness.clone())));
        } else if round.fuel == 0
            || (is_first && has_margin && is_plain)
            || (!is_first && is_few(prover, goal))
        {
            return Ok(Err(Open));
        }
        prover.allow(round.probe, round.fuel);
        Ok(self.ledger.guarded(prover, |prover| {
            match if is_first { Err(DoesNotApply) } else { prover.by_rational_search(goal) } {
                Err(DoesNotApply | OutOfBudget) => prover.reason(goal, found),
                result => result,
            }
        }))
    }
}

/// Whether a search will run through all points of a goal. Other methods would only take its boxes.
fn is_few(prover: &Prover, goal: &Goal) -> bool {
    let (model, hull) = (prover.model(), goal.region.hull());
    let used = || prover.algebra.variables(&goal.roots()).into_iter();
    model.has_integers() && has_few_points(used().map(|x| (model.variables[x].whole, hull[x])))
}

/// Tries to prove that no point is feasible, after a claim was proved in `taken` of these rounds.
///
/// It gets as many, since a proof that rests on emptiness cannot be easier than this one, and then
/// the search of one round more.
pub fn infeasible(
    prover: &mut Prover,
    rounds: &[Round],
    taken: usize,
) -> Option<Theorem<Question>> {
    if prover.feasible().facts().is_empty() && !prover.feasible().is_empty() {
        return None;
    }
    let ledger = Ledger::new(prover, Question::Infeasible).ok()?;
    let mut strategy = Strategy::new(prover, ledger, None);
    let (taken, later) = rounds.split_at(taken.max(1));
    let last_search = later.first().map(|&round| Round { fuel: 0, ..round });
    strategy.prove_only(taken.iter().copied().chain(last_search), MAX_EMPTINESS_BOXES).ok()?;
    strategy.finish().ok()
}
