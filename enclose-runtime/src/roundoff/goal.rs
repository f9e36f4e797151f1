//! What is to be proved of a kernel, and how it stands on the cell that was just evaluated.

use super::cell::{Course, Evaluator, Fault};
use super::model::{Format, Id, Op};
use super::program::{Check, Kernel};

#[derive(Clone, Copy)]
pub(super) enum Goal {
    /// No check fails.
    Safety,
    /// A condition of a safe kernel holds, and whether it reads `roundoff`.
    Claim { condition: Id, roundoff: bool },
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Status {
    Holds,
    /// With the index of the check, for safety.
    Open(usize),
    Fails(usize),
}

/// What keeps a goal open.
pub(super) struct Doubts {
    /// The undecided tests, each with the outcome that would help.
    pub tests: Vec<(Id, bool)>,
    /// The operations that may fault, or be undefined.
    pub operations: Vec<Id>,
}

impl Goal {
    pub fn claim(kernel: &Kernel, condition: Id) -> Self {
        let program = &kernel.program;
        Self::Claim {
            condition,
            roundoff: program.needed([condition]).iter().any(|&id| program.op(id) == Op::Roundoff),
        }
    }

    pub fn evaluator(self, kernel: &Kernel, ulps: f64) -> Evaluator<'_> {
        self.evaluator_with(kernel, ulps, &[])
    }

    /// An evaluator that also bounds the floats of some other nodes.
    pub fn evaluator_with<'a>(self, kernel: &'a Kernel, ulps: f64, others: &[Id]) -> Evaluator<'a> {
        let Self::Claim { condition, roundoff } = self else {
            let roots = kernel
                .checks
                .iter()
                .flat_map(|check| check.operation.into_iter().chain([check.when]));
            return Evaluator::new(
                kernel,
                ulps,
                &[],
                &Vec::from_iter(roots.chain(others.iter().copied())),
            );
        };
        Evaluator::new(
            kernel,
            ulps,
            if roundoff { &kernel.results } else { &[] },
            &[&[condition], others].concat(),
        )
    }

    /// The course that its errors must take.
    pub fn course(self) -> Course {
        if let Self::Claim { roundoff: true, .. } = self { Course::Real } else { Course::Float }
    }

    /// Bounds the round-off on an evaluated cell, if the goal reads it. Returns the result that errs
    /// most, if any does.
    pub fn add_roundoff(self, evaluator: &mut Evaluator, first: bool) -> Option<Option<Id>> {
        if self.course() == Course::Float {
            return Some(None);
        }
        let worst = evaluator.roundoff_errors(first)?;
        evaluator.again().map(|()| worst)
    }

    pub fn status(self, evaluator: &Evaluator) -> Status {
        if let Self::Claim { condition, .. } = self {
            return match evaluator.holds(condition) {
                Some(true) => Status::Holds,
                Some(false) => Status::Fails(0),
                None => Status::Open(0),
            };
        }
        let mut status = Status::Holds;
        for index in 0..evaluator.kernel.checks.len() {
            match check_status(evaluator, index) {
                fails @ Status::Fails(_) => return fails,
                open if status == Status::Holds => status = open,
                _ => {}
            }
        }
        status
    }

    /// The condition behind a claim or a check, and the outcome that makes it hold.
    pub fn wanted(self, kernel: &Kernel, check: usize) -> (Id, bool) {
        match self {
            Self::Claim { condition, .. } => (condition, true),
            Self::Safety => (kernel.checks[check].when, false),
        }
    }

    /// `None` if the goal holds.
    pub fn doubts(self, evaluator: &Evaluator) -> Option<Doubts> {
        let Evaluator { nodes, slots, order, kernel, .. } = evaluator;
        let (Status::Open(check) | Status::Fails(check)) = self.status(evaluator) else {
            return None;
        };
        let is_doubtful =
            |&id: &Id| nodes[id].format == Format::Exact && slots[id].fault != Fault::No;
        let operations = match self {
            Self::Claim { .. } => order.iter().copied().filter(is_doubtful).collect(),
            Self::Safety => Vec::from_iter(kernel.checks[check].operation),
        };
        let (mut pending, mut tests) = (vec![self.wanted(kernel, check)], Vec::new());
        let mut seen = vec![false; pending[0].0 + 1];
        while let Some((id, outcome)) = pending.pop() {
            if !std::mem::replace(&mut seen[id], true) && !slots[id].value.is_point() {
                let outcome = outcome != (nodes[id].op == Op::Not);
                match nodes[id].op.is_connective() {
                    true => pending.extend(nodes[id].operands().iter().map(|&arg| (arg, outcome))),
                    false => tests.push((id, outcome)),
                }
            }
        }
        Some(Doubts { tests, operations })
    }
}

#[inline(always)]
pub(super) fn check_status(evaluator: &Evaluator, index: usize) -> Status {
    let Check { when, operation } = evaluator.kernel.checks[index];
    let when = evaluator.slots[when].value;
    match operation.map_or(Fault::Surely, |id| evaluator.slots[id].fault) {
        Fault::No => Status::Holds,
        _ if when.hi == 0.0 => Status::Holds,
        Fault::Surely if when.lo > 0.0 => Status::Fails(index),
        _ => Status::Open(index),
    }
}
