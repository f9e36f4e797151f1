//! The tactics that the rules ask for their premises.

use super::attempt::attempt;
use crate::budget::Stop;
use crate::prove::rules::Unproved::{Open, OutOfBudget};
use crate::prove::rules::polynomial::Deciding;
use crate::prove::rules::{Goal, Kernel, Proving, Sequent, Tactics};

/// How deep goals may nest.
const MAX_NESTING: u32 = 40;
/// The fuel for any subgoal, before its ranges.
const SUBGOAL_FUEL: usize = 50;
/// The search for a subgoal takes at most one in this many of the boxes that are left.
const PROBE_SHARE: u64 = 4;

pub type Prover<'a> = Kernel<'a, State>;

#[derive(Default)]
pub struct State {
    /// The boxes that the search for a subgoal may take.
    pub(super) probe: u64,
    /// The goals and the sequents that the one in hand is a premise of.
    pub(super) goals: u32,
    pub(super) sequents: u32,
    /// The bisections that tactics have made on the way to the goal in hand.
    pub(super) depth: u32,
    /// Whether the goal in hand serves only to tighten an atom's range.
    pub(super) snapping: bool,
    /// Whether it has changed places with a fact, so that it must not change back.
    pub(super) conversing: bool,
}

impl State {
    /// A search of so many boxes, and then all other methods.
    pub(super) fn prove_with(prover: &mut Prover, goal: &Goal, boxes: u64) -> Proving {
        let work = SUBGOAL_FUEL + goal.region.ranges().len() + prover.algebra.take_wasted();
        if prover.tactics.goals >= MAX_NESTING {
            return Err(OutOfBudget);
        }
        prover.budget.step(work)?;
        attempt!(prover.by_constant(goal));
        let boxes = boxes.min(prover.budget.boxes_left().div_ceil(PROBE_SHARE));
        match prover.search(goal, boxes).map_err(|_| Open)? {
            (Err(Open), found) if !matches!(found.stop, Stop::Timeout | Stop::Interrupted) => {
                prover.reason(goal, &found)
            }
            (result, _) => result,
        }
    }
}

impl Tactics for State {
    fn prove(prover: &mut Prover, goal: &Goal) -> Proving {
        Self::prove_with(prover, goal, prover.tactics.probe)
    }

    fn prove_sequent(prover: &mut Prover, sequent: &Sequent) -> Deciding {
        prover.decide_sequent(sequent)
    }
}

impl Prover<'_> {
    /// Sets the effort of the next attempt.
    pub fn allow(&mut self, probe: u64, fuel: u64) {
        self.tactics.probe = probe;
        self.algebra.take_wasted();
        self.budget.refuel(fuel);
    }

    /// Runs a method on half of the fuel, so that one that goes astray leaves some to the next.
    pub(super) fn rationed<T>(&mut self, method: impl FnOnce(&mut Self) -> T) -> T {
        let held = self.budget.hold_back();
        let result = method(self);
        self.budget.restore(held);
        result
    }
}
