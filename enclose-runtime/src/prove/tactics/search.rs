//! Tactics that hand a goal to branch and bound, and pay for that in fuel.

use super::Prover;
use super::attempt::{Attempt, Contact, equivalent};
use crate::budget::Budget;
use crate::error::Error;
use crate::number::{Interval, Rational};
use crate::prove::rules::Unproved::{DoesNotApply, Fails, Open};
use crate::prove::rules::{self, Goal, Proving, Range, require};
use crate::search::Finding;

/// A search on a graph of at most this many nodes makes its first pass even after the deadline.
const QUICK_NODES: usize = 10_000;
/// The fuel for planning a search, and for each of its nodes.
const PLAN_FUEL: u64 = 200;
const PLAN_NODE_FUEL: u64 = 4;
/// The nodes on a box of floats that burn one unit of fuel. An affine form has up to one term for
/// each node before it, to a limit, and this many terms cost as much as a node.
const NODES_PER_FUEL: u64 = 4;
const MAX_TERMS: u64 = 512;
const TERMS_PER_NODE: u64 = 32;
/// The fuel for one node on one box in rationals, which take one in this many of fuel and boxes.
const RATIONAL_NODE_FUEL: u64 = 16;
const RATIONAL_SHARE: u64 = 8;

pub fn taylor(prover: &mut Prover, on: &mut Attempt) -> Proving {
    require(prover.algebra.variables(&on.goal.roots()).len() <= 2)?;
    equivalent(rules::taylor(prover, on.goal).map_err(|why| match why {
        Fails(own) => Fails(prover.spread(on.goal, own, prover.middle(on.goal))),
        why => why,
    }))
}

pub fn taylor_without_contact(prover: &mut Prover, on: &mut Attempt) -> Proving {
    require(!matches!(prover.contact(on), Contact::At(_)))?;
    prover.rationed(|prover| taylor(prover, on))
}

pub fn taylor_at_contact(prover: &mut Prover, on: &mut Attempt) -> Proving {
    require(matches!(prover.contact(on), Contact::At(_)))?;
    taylor(prover, on)
}

impl Prover<'_> {
    /// A goal without variables, unless it is false and only the facts could save it.
    pub fn by_constant(&mut self, goal: &Goal) -> Proving {
        match rules::constant(self, goal) {
            Err(Open) if goal.region.facts().is_empty() => Err(Fails(self.middle(goal))),
            result => equivalent(result),
        }
    }

    /// Branch and bound with the user's method, for at most `boxes` boxes.
    ///
    /// Without a theorem, the finding always has a witness: failing a real one, the best guess.
    pub fn search(&mut self, goal: &Goal, boxes: u64) -> Result<(Proving, Finding), Error> {
        self.search_within(goal, self.budget.part(boxes))
    }

    /// Interval and affine arithmetic in rationals, for a bound that only rounding hides from them.
    pub fn by_rational_search(&mut self, goal: &Goal) -> Proving {
        let per_box = RATIONAL_NODE_FUEL * self.algebra.graph().below(&goal.roots()).len() as u64;
        let boxes = (self.budget.fuel() / per_box).min(self.tactics.probe) / RATIONAL_SHARE;
        require(boxes > 0)?;
        let searched = self.rationed(|this| {
            let mut part = this.budget.part(boxes);
            part.options.exact = true;
            this.search_within(goal, part)
        });
        equivalent(searched.map_err(|_| DoesNotApply)?.0)
    }

    fn search_within(
        &mut self,
        goal: &Goal,
        mut part: Budget,
    ) -> Result<(Proving, Finding), Error> {
        if self.algebra.graph().nodes().len() > QUICK_NODES && self.budget.is_late() {
            return Ok((Err(Open), Finding::NOTHING));
        }
        // A search in rationals that the user asked for answers to the user's budgets alone.
        if self.budget.options.needs_rationals() {
            part.free_fuel();
        }
        let (result, mut found, nodes) = rules::search(self, goal, &mut part)?;
        self.budget.settle(&part);
        let nodes = nodes as u64;
        let per_node = if part.options.needs_rationals() {
            NODES_PER_FUEL * RATIONAL_NODE_FUEL
        } else {
            1 + nodes.min(MAX_TERMS) / TERMS_PER_NODE
        };
        let work = found.boxes.saturating_mul(nodes * per_node) / NODES_PER_FUEL;
        self.budget.pay(PLAN_FUEL + PLAN_NODE_FUEL * nodes + work);
        if result.is_ok() {
            return Ok((result, found));
        }
        let own = found
            .witness
            .take()
            .or_else(|| found.stuck.as_deref().and_then(Interval::point_inside));
        let witness = self.spread(goal, own.unwrap_or_default(), self.middle(goal));
        found.stuck = found.stuck.map(|stuck| self.spread(goal, stuck, goal.region.hull()));
        let why = if matches!(result, Err(Fails(_))) { Fails(witness.clone()) } else { Open };
        Ok((Err(why), Finding { witness: Some(witness), ..found }))
    }

    /// `all` with the entries of the variables that a goal uses replaced by `own`.
    fn spread<T>(&self, goal: &Goal, own: Vec<T>, mut all: Vec<T>) -> Vec<T> {
        let variables = self.algebra.variables(&goal.roots());
        variables.into_iter().zip(own).for_each(|(variable, value)| all[variable] = value);
        all
    }

    /// A point near the middle of a goal's ranges.
    pub fn middle(&self, goal: &Goal) -> Vec<Rational> {
        let middle = |(range, hull): (&Range, Interval)| match range
            .map(|end| self.algebra.graph().as_constant(end?.at))
        {
            [Some(lo), Some(hi)] => lo.midpoint(hi),
            _ => Rational::from_f64(hull.inside()).unwrap_or(Rational::ZERO),
        };
        goal.region.ranges().iter().zip(goal.region.hull()).map(middle).collect()
    }
}
