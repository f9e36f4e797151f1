//! Theorems, and how a rule obtains its premises.

use super::goal::{Goal, Region};
use super::sequent::{Sample, Sequent};
use crate::algebra::Algebra;
use crate::budget::{Budget, Spent};
use crate::graph::{Builder, Graph, LimitReached, Model, NodeId};
use crate::number::Rational;

/// A statement that is proved.
#[derive(Clone, Debug)]
pub struct Theorem<S = Goal> {
    statement: S,
    /// Node ids mean something only in the graph of one epoch.
    epoch: u64,
    /// Whether it speaks only of the points where the model's whole variables are whole. Rules take
    /// every variable for real, so such a theorem is no premise. It can only close a task.
    pub(super) is_discrete: bool,
}

impl<S> Theorem<S> {
    pub fn statement(&self) -> &S {
        &self.statement
    }
}

/// Why there is no theorem. Nothing follows from any of these. That a region is empty is no
/// failure: it proves every goal there.
#[derive(Clone, Debug, PartialEq)]
pub enum Unproved<Hint = Vec<Rational>> {
    /// A side condition is not met.
    DoesNotApply,
    /// The fuel, the boxes, the time or a limit on size ran out.
    OutOfBudget,
    /// The rule applies, but a premise was not proved.
    Open,
    /// The statement or a premise seems false at this point.
    Fails(Hint),
}

impl<Hint> From<Spent> for Unproved<Hint> {
    fn from(_: Spent) -> Self {
        Self::OutOfBudget
    }
}

impl<Hint> From<LimitReached> for Unproved<Hint> {
    fn from(_: LimitReached) -> Self {
        Self::OutOfBudget
    }
}

pub type Proving<S = Goal, Hint = Vec<Rational>> = Result<Theorem<S>, Unproved<Hint>>;

/// A premise or a side condition that is met, or why it is not.
pub type Premise<Hint = Vec<Rational>> = Result<(), Unproved<Hint>>;

pub fn require<Hint>(condition: bool) -> Premise<Hint> {
    if condition { Ok(()) } else { Err(Unproved::DoesNotApply) }
}

/// Whoever the rules ask for their premises. Nothing that it does is trusted.
pub trait Tactics: Sized {
    fn prove(kernel: &mut Kernel<Self>, goal: &Goal) -> Proving;
    fn prove_sequent(kernel: &mut Kernel<Self>, sequent: &Sequent) -> Proving<Sequent, Sample>;
}

/// The proofs about one model.
pub struct Kernel<'a, T> {
    /// It extends the model's graph. A node keeps its meaning for as long as the epoch lasts.
    pub algebra: Algebra,
    pub budget: &'a mut Budget,
    pub tactics: T,
    pub(super) model: &'a Model,
    pub(super) feasible: Region,
    /// The stamp of the builder that the kernel made. No other counts.
    pub(super) epoch: u64,
    /// The rules that are waiting for a premise.
    waiting: u32,
}

impl<'a, T: Tactics> Kernel<'a, T> {
    pub fn new(model: &'a Model, budget: &'a mut Budget, tactics: T) -> Self {
        let mut algebra =
            Algebra::new(Builder::from_graph(model.graph.clone()).until(budget.deadline));
        let feasible = Region::of(model, &mut algebra);
        let epoch = algebra.build.stamp();
        Self { algebra, budget, tactics, model, feasible, epoch, waiting: 0 }
    }

    pub fn model(&self) -> &'a Model {
        self.model
    }

    /// The model's feasible set.
    pub fn feasible(&self) -> &Region {
        &self.feasible
    }

    /// Whether a goal that comes up now may be one of the tasks, and not a premise.
    pub(super) fn is_idle(&self) -> bool {
        self.waiting == 0
    }

    /// Goes back to an earlier graph in a new epoch, unless a rule is under way.
    pub(super) fn restore(&mut self, graph: &Graph) {
        if self.waiting == 0 {
            self.algebra =
                Algebra::new(Builder::from_graph(graph.clone()).until(self.budget.deadline));
            self.epoch = self.algebra.build.stamp();
        }
    }

    /// The one place that makes a theorem. Past a limit of the graph, new nodes mean nothing and a
    /// region may look empty, so none is made from then on.
    pub(super) fn conclude<S: Clone, Hint>(&self, statement: &S) -> Proving<S, Hint> {
        self.algebra.build.check()?;
        require(self.algebra.build.stamp() == self.epoch)?;
        Ok(Theorem { statement: statement.clone(), epoch: self.epoch, is_discrete: false })
    }

    /// What a theorem says, if it speaks of this graph.
    pub(super) fn read<'t, S>(&self, theorem: &'t Theorem<S>) -> Option<&'t S> {
        [self.epoch, self.algebra.build.stamp()]
            .iter()
            .all(|&at| at == theorem.epoch)
            .then_some(&theorem.statement)
    }

    /// Asks `how` for a premise, and checks that the answer is a theorem of just that.
    pub(super) fn ask<S: PartialEq, Hint>(
        &mut self,
        premise: &S,
        how: impl FnOnce(&mut Self, &S) -> Proving<S, Hint>,
    ) -> Premise<Hint> {
        self.waiting += 1;
        let answer = how(self, premise);
        self.waiting -= 1;
        match answer {
            Ok(theorem) if !theorem.is_discrete && self.read(&theorem) == Some(premise) => Ok(()),
            Err(Unproved::Fails(hint)) => Err(Unproved::Fails(hint)),
            _ => Err(Unproved::Open),
        }
    }

    /// A premise that is proved by `how`, unless it has no points.
    pub(super) fn need_by(
        &mut self,
        premise: &Goal,
        how: impl FnOnce(&mut Self, &Goal) -> Proving,
    ) -> Premise {
        if premise.region.is_empty() { Ok(()) } else { self.ask(premise, how) }
    }

    pub(super) fn need(&mut self, premise: &Goal) -> Premise {
        self.need_by(premise, T::prove)
    }

    pub(super) fn shows(&mut self, premise: &Goal) -> bool {
        self.need(premise).is_ok()
    }

    /// The sign that `node` is proved to keep on the goal's region: strictly, or not.
    pub(super) fn sign_on(
        &mut self,
        goal: &Goal,
        node: NodeId,
        strict: bool,
    ) -> Result<i64, Unproved> {
        let keeps = |&sign: &i64| {
            let value = self.algebra.affine(0, sign, node);
            self.shows(&goal.with(value, strict))
        };
        [1, -1].into_iter().find(keeps).ok_or(Unproved::DoesNotApply)
    }
}
