//! Runs a kernel on single inputs. Every counterexample comes from here.

use super::cell::{Cell, Course, Evaluator};
use super::goal::{Goal, Status};
use super::model::{Floats, Format};
use super::program::Kernel;
use super::translate::Engine;

/// How many runs cost as much as one box, and as one comparison with many digits.
pub(super) const RUNS_PER_BOX: u64 = 12;
const RUNS_PER_COMPARISON: u64 = 60;

/// Why a proof did not go through.
#[derive(Clone, Debug)]
pub struct Failure {
    /// What is known at `inputs`.
    pub cause: Cause,
    /// The index of the check, for a failure of safety.
    pub check: usize,
    /// The value of each input.
    pub inputs: Vec<f64>,
    /// What each result can be there.
    pub results: Vec<Floats>,
    /// What the round-off can be there.
    pub roundoff: Floats,
    /// Unless it is refuted, boxes that hold every input at which the goal is not proved.
    pub open: Vec<Vec<Floats>>,
}

/// What is known of the input in a [`Failure`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// It fails, whatever the library functions return within their assumed accuracy.
    Refuted,
    /// It fails with this machine's library, which is that accurate there.
    RefutedHere,
    /// It may fail, for all that the model can tell.
    Undecided,
    /// The search ran out of boxes near it.
    Exhausted,
}

impl Failure {
    /// Whether the input really fails.
    pub fn is_refuted(&self) -> bool {
        matches!(self.cause, Cause::Refuted | Cause::RefutedHere)
    }
}

pub(super) struct Runner<'a> {
    pub evaluator: Evaluator<'a>,
    pub engine: Engine,
    pub goal: Goal,
    /// The work so far, in runs.
    pub runs: u64,
    /// Whether to decide the `where` clause even at an input where the goal holds.
    pub settles_where: bool,
    calls_library: bool,
}

impl<'a> Runner<'a> {
    pub fn new(evaluator: Evaluator<'a>, engine: Engine, goal: Goal) -> Self {
        let is_call = |&id: &usize| {
            evaluator.nodes[id].op.is_library() && evaluator.nodes[id].format != Format::Exact
        };
        Self {
            calls_library: evaluator.order.iter().any(is_call),
            evaluator,
            engine,
            goal,
            runs: 0,
            settles_where: false,
        }
    }

    pub fn kernel(&self) -> &'a Kernel {
        self.evaluator.kernel
    }

    /// Runs one input. `Ok` has the check that is still open there, if one is.
    pub fn run(&mut self, point: &[f64]) -> Result<Option<usize>, Failure> {
        match self.status(point).unwrap_or(Status::Holds) {
            Status::Holds => Ok(None),
            Status::Fails(check) => Err(self.failure(point, check, Cause::Refuted)),
            Status::Open(check) => self.run_here(point).map(|()| Some(check)),
        }
    }

    /// Runs one input with this machine's library.
    fn run_here(&mut self, point: &[f64]) -> Result<(), Failure> {
        if self.calls_library {
            self.evaluator.library.is_local = true;
            let status = self.status(point);
            self.evaluator.library.is_local = false;
            if let Some(Status::Fails(check)) = status {
                return Err(self.failure(point, check, Cause::RefutedHere));
            }
        }
        Ok(())
    }

    /// How the goal stands at one input, as far as floats and intervals tell. `None` if the `where`
    /// clause leaves the input out.
    pub fn glance(&mut self, cell: &mut Cell) -> Option<Status> {
        self.runs += if self.goal.course() == Course::Real { 3 } else { 1 };
        self.evaluator.evaluate(cell)?;
        self.goal.add_roundoff(&mut self.evaluator, false)?;
        Some(self.goal.status(&self.evaluator))
    }

    /// Likewise with all the digits that the attribute's expressions need. It fails only at an input
    /// that is proved to meet the `where` clause.
    pub fn status(&mut self, point: &[f64]) -> Option<Status> {
        let mut cell = Cell::at(point);
        let mut status = self.glance(&mut cell);
        let needs_digits = match (status, self.goal) {
            (None, _) => false,
            (Some(Status::Holds), _) if !self.settles_where => false,
            (Some(Status::Open(_)), Goal::Claim { .. }) => true,
            _ => self.evaluator.assumption().is_none(),
        };
        if needs_digits && self.settle_tests(&mut cell) {
            status = self.glance(&mut cell);
        }
        Some(match status? {
            Status::Fails(check) if self.evaluator.assumption().is_none() => Status::Open(check),
            status => status,
        })
    }

    /// Adds to the cell of one input the outcomes of its open tests on the reals, if it finds any.
    fn settle_tests(&mut self, cell: &mut Cell) -> bool {
        let evaluator = &mut self.evaluator;
        if evaluator.errors(Course::Float).is_none() {
            return false;
        }
        for &id in &evaluator.order {
            let (node, slot) = (&evaluator.nodes[id], &evaluator.slots[id]);
            if node.op.is_test() && node.format == Format::Exact && !slot.value.is_point() {
                self.runs += RUNS_PER_COMPARISON;
                if let Some(outcome) = self.engine.outcome(evaluator, id) {
                    cell.learn(id, Floats::point(outcome.into()));
                }
            }
        }
        !cell.limits.is_empty()
    }

    /// How many inputs of a cell's box the goal can tell apart.
    pub fn count(&self, cell: &Cell) -> f64 {
        self.evaluator
            .inputs
            .iter()
            .map(|&(i, _)| self.kernel().inputs[i].count(cell.inputs[i]))
            .product()
    }

    /// Runs every input in a cell's box, and gives the first that stays undecided.
    pub fn run_all(&mut self, cell: &Cell) -> Result<Option<Failure>, Failure> {
        let (inputs, mut undecided) = (&self.kernel().inputs, None);
        let mut point = cell.corner(false);
        'points: loop {
            if let (Some(check), None) = (self.run(&point)?, &undecided) {
                undecided = Some(self.failure(&point, check, Cause::Undecided));
            }
            for &(i, _) in &self.evaluator.inputs {
                let (x, range) = (point[i], cell.inputs[i]);
                let last = x == range.hi && (inputs[i].whole || x.to_bits() == range.hi.to_bits());
                point[i] = if last { range.lo } else { inputs[i].after(x) };
                if !last {
                    continue 'points;
                }
            }
            return Ok(undecided);
        }
    }

    pub fn failure(&self, point: &[f64], check: usize, cause: Cause) -> Failure {
        let kernel = self.kernel();
        let mut evaluator =
            Evaluator::new(kernel, self.evaluator.library.ulps, &kernel.results, &[]);
        evaluator.library.is_local = cause == Cause::RefutedHere;
        evaluator.evaluate(&mut Cell::at(point));
        let results = kernel.results.iter().map(|&id| evaluator.slots[id].value).collect();
        evaluator.errors(Course::Real);
        let (inputs, open) = (point.to_vec(), Vec::new());
        Failure { cause, check, inputs, results, roundoff: evaluator.roundoff, open }
    }
}
