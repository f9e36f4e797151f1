//! The order in which methods are tried on the tasks of a claim.
//!
//! Searches are cheap and settle claims with a margin; exact methods settle bounds that are
//! attained. Nothing tells the two kinds apart beforehand, so they take turns with growing effort,
//! and the search has the last word with all that is left.

use super::goal::{Goal, Region, inside};
use super::logic::Task;
use super::refute::{Refutation, Refuter, Target};
use super::tactics::{Outcome, Prover};
use crate::error::Error;
use crate::search::Finding;

use crate::budget::Stop;
use crate::number::Rational;

/// The effort of one turn on one task.
#[derive(Clone, Copy)]
pub(super) struct Round {
    /// Boxes for the search of the task itself.
    boxes: u64,
    /// Boxes for the search of each subgoal.
    probe: u64,
    /// Fuel for exact methods.
    fuel: u64,
}

pub(super) const ROUNDS: [Round; 4] = [
    Round { boxes: 96, probe: 64, fuel: 60_000 },
    Round { boxes: 4_000, probe: 500, fuel: 1_000_000 },
    Round { boxes: 50_000, probe: 10_000, fuel: 12_000_000 },
    Round { boxes: u64::MAX, probe: 0, fuel: 0 },
];

/// Fuel for looking for a counterexample around one point.
const REFUTER_FUEL: u64 = 100_000;

/// The boxes for showing a region empty, unless the claim on it took more.
const MAX_EMPTINESS_BOXES: u64 = 4_000;

/// A task that is not settled yet.
pub(super) struct Pending {
    pub task: Task,
    /// The latest search of its first goal.
    pub found: Option<Finding>,
    /// Where the goals that were given up seemed to fail.
    failures: Vec<Vec<Rational>>,
}

pub(super) enum Decision {
    Proved,
    Refuted(Refutation),
    /// The first task that is left, and the number of such tasks.
    Open(Box<Pending>, usize),
}

impl Prover<'_> {
    pub fn decide(
        &mut self,
        target: Target,
        tasks: Vec<Task>,
        rounds: &[Round],
    ) -> Result<Decision, Error> {
        let mut open: Vec<_> = tasks
            .into_iter()
            .map(|task| Pending { task, found: None, failures: Vec::new() })
            .collect();
        for (turn, round) in rounds.iter().enumerate() {
            if open.is_empty() {
                break;
            }
            self.rounds_taken = turn + 1;
            let (count, mut left) = (open.len(), Vec::new());
            for (index, mut pending) in open.into_iter().enumerate() {
                // An early round leaves most boxes to the later ones, and the last shares them out.
                let sharers = if turn + 1 < rounds.len() { 4 } else { (count - index) as u64 };
                let boxes = round.boxes.min(self.budget.boxes_left() / sharers);
                // The first task always gets a turn, so that an open claim can be explained.
                if index > 0 && self.algebra.is_late() {
                    left.push(pending);
                    continue;
                }
                match self.attempt(target, &mut pending, Round { boxes, ..*round }, turn == 0)? {
                    Some(Decision::Proved) => {}
                    Some(decision) => return Ok(decision),
                    None => left.push(pending),
                }
            }
            open = left;
        }
        let count = open.len();
        Ok(open
            .into_iter()
            .next()
            .map_or(Decision::Proved, |first| Decision::Open(Box::new(first), count)))
    }

    /// Whether the region is proved to have no point, after a claim on it was proved.
    ///
    /// That is the goal −1 ≥ 0. It gets the rounds that the claim took, since a proof that rests on
    /// emptiness cannot be easier than this one, and then the search of one round more.
    pub fn shows_empty(&mut self, region: Region, rounds: &[Round]) -> bool {
        if region.facts.is_empty() {
            return false;
        }
        let goal = Goal { region, value: self.algebra.integer(-1), strict: false };
        self.keep_graph();
        let (taken, later) = rounds.split_at(self.rounds_taken.max(1));
        let last_search = later.first().map(|&round| Round { fuel: 0, ..round });
        let mut found = None;
        for (turn, round) in taken.iter().copied().chain(last_search).enumerate() {
            let boxes = round.boxes.min(MAX_EMPTINESS_BOXES.max(self.budget.boxes()));
            if self.budget.stop().is_some() {
                break;
            }
            match self.turn(&goal, &mut found, Round { boxes, ..round }, turn == 0) {
                Ok(Outcome::Open) => {}
                outcome => return matches!(self.algebra.trusted(outcome), Ok(Ok(Outcome::Holds))),
            }
        }
        false
    }

    /// One turn on one task. `None` leaves it open.
    fn attempt(
        &mut self,
        target: Target,
        pending: &mut Pending,
        round: Round,
        is_first: bool,
    ) -> Result<Option<Decision>, Error> {
        loop {
            let goal = &pending.task.goals[0];
            if !is_first && self.budget.stop().is_some() {
                return Ok(None);
            }
            let outcome = self.turn(goal, &mut pending.found, round, is_first)?;
            let guess = match (&outcome, &pending.found) {
                (Outcome::Holds, _) => return Ok(self.algebra.trusted(Decision::Proved).ok()),
                (Outcome::Fails(guess), _) | (_, Some(Finding { witness: Some(guess), .. })) => {
                    guess
                }
                _ => return Ok(None),
            };
            self.budget.refuel(REFUTER_FUEL);
            let refuter = Refuter::new(target, self.algebra.build.graph(), &self.budget);
            let (fails, goals) = (outcome != Outcome::Open, pending.task.goals.len());
            // That one sign fails says nothing about a zero, until the other fails too.
            let watched = if (is_first && !fails) || (fails && goals > 1) {
                Vec::new()
            } else {
                goal.roots()
            };
            let stuck =
                pending.found.as_ref().and_then(|found| found.stuck.as_ref()).filter(|_| !is_first);
            let stuck: Option<Vec<_>> =
                stuck.and_then(|b| b.iter().map(|&x| Rational::from_f64(inside(x))).collect());
            let refutation = (refuter.near(guess, &watched, &mut self.budget))
                .or_else(|| {
                    refuter.between(
                        goal.value,
                        [pending.failures.first().filter(|_| fails)?, guess],
                        &mut self.budget,
                    )
                })
                .or_else(|| refuter.near(&stuck?, &watched, &mut self.budget))
                .or_else(|| {
                    (goals == 1 && (fails || !is_first)).then_some(())?;
                    refuter.approaching(
                        guess,
                        &goal.region.middle(&self.algebra),
                        &goal.region.ranges,
                    )
                });
            if let Some(refutation) = refutation {
                return Ok(self.algebra.trusted(Decision::Refuted(refutation)).ok());
            }
            if !fails || goals == 1 {
                return Ok(None);
            }
            pending.failures.push(guess.clone());
            pending.task.goals.remove(0);
            pending.found = None;
        }
    }

    /// A search, and then exact methods. `latest` keeps the search's finding.
    fn turn(
        &mut self,
        goal: &Goal,
        latest: &mut Option<Finding>,
        round: Round,
        is_first: bool,
    ) -> Result<Outcome, Error> {
        if let Some(outcome) = self.by_constant(goal) {
            return Ok(outcome);
        }
        let found = match latest.take() {
            Some(found) if found.stop != Stop::MaxBoxes || found.boxes >= round.boxes => found,
            _ => self.search(goal, round.boxes)?,
        };
        let found = latest.insert(found);
        // The best value so far lies well above zero, so there is probably a margin.
        let has_margin =
            found.least.hi().is_finite() && found.least.hi() > -found.least.lo() / 64.0;
        let is_plain =
            goal.region.facts.is_empty() && self.algebra.variables(&[goal.value]).len() > 1;
        Ok(match &found.witness {
            _ if found.holds => Outcome::Holds,
            Some(witness) if found.fails => Outcome::Fails(witness.clone()),
            _ if round.fuel == 0 || (is_first && has_margin && is_plain) => Outcome::Open,
            _ => {
                self.allow(round.probe, round.fuel);
                self.guarded(|this| {
                    let outcome = if is_first { None } else { this.by_rational_search(goal) };
                    outcome.unwrap_or_else(|| this.reason(goal, found))
                })
            }
        })
    }
}
