//! Proves sign goals: by a short search, or else by reducing them to simpler goals.

mod calculus;
mod cases;
mod contact;
mod convexity;
mod monotone;
mod polynomial;
mod scaling;
mod structure;
mod substitution;
mod valley;

use super::goal::{Goal, Region, inside};
use super::logic;
use crate::algebra::{Algebra, Identities};
use crate::budget::{Budget, Stop};
use crate::error::Error;
use crate::graph::{Builder, Graph, Model, Node, NodeId, Variable};
use crate::number::{Interval, Rational, narrow};
use crate::search::{self, Finding, taylor};
use contact::Contact;

/// How deep goals may nest.
const MAX_NESTING: u32 = 40;
/// An expression of more nodes than this is long.
const LONG: usize = 20;
/// A search on a graph of at most this many nodes makes its first pass even after the deadline.
const QUICK_NODES: usize = 10_000;
/// The fuel for one node on one box in rationals.
const RATIONAL_NODE: u64 = 16;

/// Only `Holds` is ever trusted. `Fails` ends the attempt, and suggests a counterexample.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Outcome {
    Holds,
    Fails(Vec<Rational>),
    Open,
}

impl Outcome {
    pub fn holds(&self) -> bool {
        *self == Self::Holds
    }

    /// For a method that is only sufficient: `None` lets the next one try.
    fn from_proof(proved: bool) -> Option<Self> {
        proved.then_some(Self::Holds)
    }
}

pub(super) struct Prover<'a> {
    pub algebra: Algebra,
    pub budget: Budget,
    declared: &'a [Variable],
    /// The boxes that the search for a subgoal may take.
    probe: u64,
    /// The rounds that the latest decision took.
    pub rounds_taken: usize,
    nesting: u32,
    /// The bisections that tactics have made on the way to the goal in hand.
    depth: u32,
    /// Whether the goal in hand serves only to tighten an atom's range.
    snapping: bool,
    /// The graph as it was before the first exact method ran.
    pristine: Option<Graph>,
}

impl<'a> Prover<'a> {
    pub fn new(model: &'a Model, mut budget: Budget) -> Self {
        budget.ration_fuel(model.graph.nodes().len());
        Self {
            algebra: Algebra::new(Builder::from_graph(model.graph.clone()).until(budget.deadline)),
            declared: &model.variables,
            budget,
            probe: 0,
            rounds_taken: 0,
            nesting: 0,
            depth: 0,
            snapping: false,
            pristine: None,
        }
    }

    /// Sets the effort of the next attempt.
    pub fn allow(&mut self, probe: u64, fuel: u64) {
        self.probe = probe;
        self.algebra.take_wasted();
        self.budget.refuel(fuel);
    }

    /// Branch and bound with the user's method, for at most `boxes` boxes.
    ///
    /// The finding's witness is always there: failing a real one, it is the best guess.
    pub fn search(&mut self, goal: &Goal, boxes: u64) -> Result<Finding, Error> {
        self.search_with(goal, self.budget.part(boxes))
    }

    fn search_with(&mut self, goal: &Goal, mut part: Budget) -> Result<Finding, Error> {
        if self.algebra.graph().nodes().len() > QUICK_NODES && self.algebra.is_late() {
            return Ok(Finding::NOTHING);
        }
        let variables = self.algebra.variables(&goal.roots());
        let model = match goal.model(&variables, self.declared, &self.algebra) {
            Ok(model) => model,
            Err(limit) => {
                self.algebra.build.pass(limit);
                return Ok(Finding::NOTHING);
            }
        };
        let open = |&v: &usize| goal.region.ranges[v].map(|end| end.is_some_and(|end| end.open));
        // A search that the user asked for answers to the user's budgets alone.
        if self.budget.options.needs_rationals() {
            part.free_fuel();
        }
        let open = Vec::from_iter(variables.iter().map(open));
        let mut found = search::sign(&model, goal.strict, &open, &mut part)?;
        self.budget.settle(&part);
        // An affine form has up to one term for each node before it.
        let nodes = model.graph.nodes().len();
        let per_box = nodes
            * if part.options.needs_rationals() {
                narrow(4 * RATIONAL_NODE)
            } else {
                1 + nodes.min(512) / 32
            };
        let boxes = usize::try_from(found.boxes).unwrap_or(usize::MAX);
        self.budget.pay((200 + 4 * nodes + boxes.saturating_mul(per_box) / 4) as u64);
        if !found.holds {
            let centre = |stuck: &Vec<Interval>| {
                stuck.iter().map(|&x| Rational::from_f64(inside(x))).collect()
            };
            let own = found.witness.take().or_else(|| found.stuck.as_ref().and_then(centre));
            found.witness = Some(spread(
                &variables,
                own.unwrap_or_default(),
                goal.region.middle(&self.algebra),
            ));
            found.stuck = found.stuck.map(|stuck| spread(&variables, stuck, goal.region.hull()));
        }
        Ok(found)
    }

    /// Tries a subgoal with all methods.
    fn prove(&mut self, goal: &Goal) -> Outcome {
        let work = 50 + goal.region.ranges.len() + self.algebra.take_wasted();
        if self.nesting >= MAX_NESTING || self.budget.step(work).is_err() {
            return Outcome::Open;
        }
        if let Some(outcome) = self.by_constant(goal) {
            return outcome;
        }
        match self.search(goal, self.probe.min(self.budget.boxes_left().div_ceil(4))) {
            Ok(found) if found.holds => Outcome::Holds,
            Ok(Finding { fails: true, witness: Some(witness), .. }) => Outcome::Fails(witness),
            Ok(found) if !matches!(found.stop, Stop::Timeout | Stop::Interrupted) => {
                self.reason(goal, &found)
            }
            _ => Outcome::Open,
        }
    }

    fn proves(&mut self, goal: &Goal) -> bool {
        self.prove(goal).holds()
    }

    /// Makes the graph as it stands the one that [`guarded`](Self::guarded) goes back to.
    pub fn keep_graph(&mut self) {
        self.pristine = None;
    }

    /// Runs exact methods on a goal that was made before any of them ran. If they pass a limit of
    /// the graph, all that they built is thrown away, so that the searches can still be trusted.
    pub fn guarded(&mut self, methods: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        if self.algebra.build.check().is_err() {
            return Outcome::Open;
        }
        let pristine = self.pristine.take().unwrap_or_else(|| self.algebra.graph().clone());
        let mut outcome = methods(self);
        if self.algebra.build.check().is_err() {
            self.algebra =
                Algebra::new(Builder::from_graph(pristine.clone()).until(self.budget.deadline));
            outcome = Outcome::Open;
        }
        self.pristine = Some(pristine);
        outcome
    }

    /// Interval and affine arithmetic in rationals, for a bound that only rounding hides from them.
    pub fn by_rational_search(&mut self, goal: &Goal) -> Option<Outcome> {
        let size = self.algebra.graph().below(&goal.roots()).len() as u64;
        let boxes = (self.budget.fuel() / (RATIONAL_NODE * 8 * size)).min(self.probe / 8);
        (boxes > 0).then_some(())?;
        let found = self.rationed(|this| {
            let mut part = this.budget.part(boxes);
            part.options.exact = true;
            this.search_with(goal, part)
        });
        let found = found.ok()?;
        Outcome::from_proof(found.holds)
            .or_else(|| found.witness.filter(|_| found.fails).map(Outcome::Fails))
    }

    /// Runs a method on half of the fuel, so that one that goes astray leaves some to the next.
    fn rationed<T>(&mut self, method: impl FnOnce(&mut Self) -> T) -> T {
        let held = self.budget.hold_back();
        let result = method(self);
        self.budget.restore(held);
        result
    }

    /// The goal holds if all of its cases do. `None` is a case without points.
    fn prove_all(&mut self, cases: impl IntoIterator<Item = Option<Goal>>) -> Outcome {
        let mut outcomes = cases.into_iter().flatten().map(|case| self.prove(&case));
        outcomes.find(|outcome| !outcome.holds()).unwrap_or(Outcome::Holds)
    }

    /// Whether `nodes` are proved defined on all of the region.
    fn proves_defined(&mut self, region: &Region, nodes: &[NodeId]) -> bool {
        logic::tasks(region, nodes, &[], &mut self.algebra).is_some_and(|tasks| {
            tasks.iter().all(|task| task.goals.iter().any(|goal| self.proves(goal)))
        })
    }

    /// Whether `node` is proved defined on all of the region, and continuous there in `variable`.
    fn proves_continuous(&mut self, region: &Region, node: NodeId, variable: usize) -> bool {
        let part = self.algebra.continuous_part(node, variable);
        part.is_some_and(|part| self.proves_defined(region, &[part]))
    }

    /// A goal without variables, unless it is false and only the facts could save it.
    pub fn by_constant(&mut self, goal: &Goal) -> Option<Outcome> {
        self.algebra.is_constant(goal.value).then_some(())?;
        if self.algebra.sign(goal.value)? >= goal.strict.into() {
            return Some(Outcome::Holds);
        }
        goal.region.facts.is_empty().then(|| Outcome::Fails(goal.region.middle(&self.algebra)))
    }

    /// Tries the exact methods on a goal that a search has left open.
    pub fn reason(&mut self, goal: &Goal, found: &Finding) -> Outcome {
        self.nesting += 1;
        let outcome = self.first_tactic(goal, found);
        self.nesting -= 1;
        outcome.unwrap_or(Outcome::Open)
    }

    fn first_tactic(&mut self, goal: &Goal, found: &Finding) -> Option<Outcome> {
        let size = self.algebra.graph().below(&goal.roots()).len();
        if self.budget.burn(40 * size).is_err() || self.algebra.build.check().is_err() {
            return None;
        }
        if let Some(outcome) = self.by_fixed_variable(goal).or_else(|| self.by_outer_kink(goal)) {
            return Some(outcome);
        }
        if let Some(outcome) =
            self.rationed(|this| this.by_sign_of_kink(goal, found)).or_else(|| self.by_cases(goal))
        {
            return Some(outcome);
        }
        if self.is_algebraic(goal) && !self.is_long_radical(goal) {
            return (self.rationed(|this| this.by_polynomials(goal, Identities::Few)))
                .or_else(|| self.by_structure(goal))
                .or_else(|| self.rationed(|this| this.by_scaling(goal)))
                .or_else(|| self.rationed(|this| this.by_whole_powers(goal)))
                .or_else(|| self.contact(goal, found).and_then(|at| self.by_calculus(goal, at)))
                .or_else(|| self.rationed(|this| this.by_taylor(goal)));
        }
        if let Some(outcome) = self.rationed(|this| this.by_scaling(goal)) {
            return Some(outcome);
        }
        // No bound on an error settles a contact, so Taylor models come last where there is one.
        let contact = self.contact(goal, found);
        let touches = matches!(contact, Some(Contact::At(_)));
        (if touches { None } else { self.rationed(|this| this.by_taylor(goal)) })
            .or_else(|| self.by_contradiction(goal))
            .or_else(|| self.rationed(|this| this.by_structure(goal)))
            .or_else(|| self.rationed(|this| this.by_polynomials(goal, Identities::Few)))
            .or_else(|| self.rationed(|this| this.by_polynomials(goal, Identities::All)))
            .or_else(|| self.rationed(|this| this.by_whole_powers(goal)))
            .or_else(|| self.rationed(|this| this.by_cancelling(goal)))
            .or_else(|| self.by_logarithm(goal))
            .or_else(|| self.by_half_plane(goal))
            .or_else(|| self.by_calculus(goal, contact?))
            .or_else(|| touches.then(|| self.by_taylor(goal))?)
    }

    /// Whether a goal is a long expression in one variable with a square root. That is most likely
    /// the error of an approximation, and squaring it out would cost far more than a Taylor model.
    fn is_long_radical(&self, goal: &Goal) -> bool {
        let graph = self.algebra.graph();
        let nodes = graph.below(&[goal.value]);
        nodes.len() > LONG
            && nodes.iter().any(|&id| matches!(graph.node(id), Node::Unary(..)))
            && self.algebra.variables(&goal.roots()).len() == 1
    }

    /// A constant goal that is false holds if one fact fails wherever the others hold.
    fn by_contradiction(&mut self, goal: &Goal) -> Option<Outcome> {
        self.algebra.is_constant(goal.value).then_some(())?;
        Outcome::from_proof((0..goal.region.facts.len()).rev().take(3).any(|index| {
            let mut region = goal.region.clone();
            let fact = region.facts.remove(index);
            let value = self.algebra.build.neg(fact.value);
            self.rationed(|this| this.proves(&Goal { region, value, strict: !fact.strict }))
        }))
    }

    fn by_taylor(&mut self, goal: &Goal) -> Option<Outcome> {
        let variables = Some(self.algebra.variables(&goal.roots())).filter(|all| all.len() <= 2)?;
        let model = goal.model(&variables, self.declared, &self.algebra).ok()?;
        let found = taylor::sign(&model, goal.strict, &mut self.budget);
        if found.holds {
            return Some(Outcome::Holds);
        }
        let witness = found.witness?;
        Some(Outcome::Fails(spread(&variables, witness, goal.region.middle(&self.algebra))))
    }
}

/// `all` with the entries at `variables` replaced by `own`.
fn spread<T>(variables: &[usize], own: Vec<T>, mut all: Vec<T>) -> Vec<T> {
    variables.iter().zip(own).for_each(|(&variable, value)| all[variable] = value);
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_method_that_passes_a_limit_proves_nothing_and_spoils_nothing() {
        let (model, options) = (Model::default(), crate::budget::Options::new());
        let mut prover = Prover::new(&model, Budget::start(&options).unwrap());
        let outcome = prover.guarded(|prover| {
            let three = prover.algebra.integer(3);
            prover.algebra.build.powi(three, 1_000_000);
            Outcome::Holds
        });
        assert_eq!(outcome, Outcome::Open);
        assert_eq!(prover.guarded(|_| Outcome::Holds), Outcome::Holds);
    }
}
