//! What callers ask about a model, and the account of the tasks that answer it.

use super::goal::Goal;
use super::kernel::{Kernel, Proving, Tactics, Theorem, Unproved, require};
use super::logic::{Task, tasks};
use crate::algebra::Fact;
use crate::graph::{Graph, NodeId};
use crate::number::Rational;
use crate::search::{self, Definedness};
use std::rc::Rc;

/// A statement about every feasible point of the model.
#[derive(Clone, Debug, PartialEq)]
pub enum Question {
    /// The model's one output is defined and true.
    Claim,
    Defined(NodeId),
    /// `factor * node` is at least `bound` wherever it is defined.
    AtLeast {
        factor: Rational,
        node: NodeId,
        bound: Rational,
    },
    /// The model's one output is positive, or if not strict at least zero, wherever it is defined.
    Positive {
        strict: bool,
    },
    /// There is no such point.
    Infeasible,
}

/// Tasks that together prove a question, so that they can be worked on in any order.
pub struct Ledger {
    question: Question,
    tasks: Vec<Rc<Task>>,
    proved: Vec<bool>,
    /// Whether the claim is defined, where the tasks leave that out.
    definedness: Definedness,
    epoch: u64,
    /// A graph that holds all the tasks.
    saved: Option<Graph>,
}

impl Ledger {
    pub fn new(k: &mut Kernel<impl Tactics>, question: Question) -> Result<Self, Unproved> {
        let (region, algebra) = (&k.feasible, &mut k.algebra);
        let only =
            |fact| vec![Task { goals: vec![Goal::on(region.clone(), fact)], operation: None }];
        let mut definedness = Definedness::Everywhere;
        let mut tasks = match &question {
            _ if region.is_empty() => Vec::new(),
            Question::Claim => {
                let claim = k.model.outputs[0];
                let parts = k.model.graph.conjuncts(claim);
                // With too many cases to write out, the condition is a value of 0 or 1.
                tasks(region, &parts, &parts, algebra).unwrap_or_else(|_| {
                    definedness = search::definedness(k.model, claim, k.budget);
                    only(Fact::strict(claim))
                })
            }
            Question::Defined(node) => tasks(region, &[*node], &[], algebra)?,
            Question::AtLeast { factor, node, bound } => {
                only(Fact::weak(algebra.build.sum(-bound, &[(factor.clone(), *node)])))
            }
            &Question::Positive { strict } => only(Fact { value: k.model.outputs[0], strict }),
            Question::Infeasible => only(Fact::weak(algebra.integer(-1))),
        };
        if k.model.has_integers() {
            let goals = tasks.iter_mut().flat_map(|task| &mut task.goals);
            goals.for_each(|goal| goal.region.round_inward(k.model, algebra));
            tasks.retain(|task| task.goals.iter().all(|goal| !goal.region.is_empty()));
        }
        algebra.build.check()?;
        require(algebra.build.stamp() == k.epoch)?;
        let (proved, tasks) = (vec![false; tasks.len()], tasks.into_iter().map(Rc::new).collect());
        Ok(Self { question, tasks, proved, definedness, epoch: k.epoch, saved: None })
    }

    pub fn tasks(&self) -> &[Rc<Task>] {
        &self.tasks
    }

    pub fn definedness(&self) -> &Definedness {
        &self.definedness
    }

    /// Marks a task as proved, if the theorem is one of its goals.
    pub fn close(&mut self, k: &Kernel<impl Tactics>, task: usize, theorem: &Theorem) {
        let goal = k.read(theorem).filter(|_| k.epoch == self.epoch);
        self.proved[task] |= goal.is_some_and(|goal| self.tasks[task].goals.contains(goal));
    }

    pub fn is_proved(&self, task: usize) -> bool {
        self.proved[task]
    }

    pub fn finish(&self, k: &Kernel<impl Tactics>) -> Proving<Question> {
        let is_defined = matches!(self.definedness, Definedness::Everywhere);
        require(k.epoch == self.epoch && is_defined && !self.proved.contains(&false))?;
        k.conclude(&self.question)
    }

    /// Runs tactics that may pass a limit of the graph. If they do, all that was built after the
    /// first such run began is thrown away, so that searches can go on with the tasks.
    pub fn guarded<'a, T: Tactics>(
        &mut self,
        k: &mut Kernel<'a, T>,
        attempt: impl FnOnce(&mut Kernel<'a, T>) -> Proving,
    ) -> Proving {
        k.algebra.build.check()?;
        require(k.algebra.build.stamp() == self.epoch)?;
        let saved = self.saved.get_or_insert_with(|| k.algebra.graph().clone());
        let result = attempt(k);
        if k.algebra.build.check().is_err() && k.epoch == self.epoch {
            k.restore(saved);
            self.epoch = k.epoch;
            return Err(Unproved::OutOfBudget);
        }
        result
    }
}
