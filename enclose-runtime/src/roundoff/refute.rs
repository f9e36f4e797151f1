//! Looks for an input that fails: down the slope of the goal's margin, and then among the floats
//! around its least value, where only rounding decides. It may guess freely.

use super::cell::{Cell, Course, random_share};
use super::goal::{Goal, Status, check_status};
use super::model::{Format, Id, Node, Op};
use super::runner::{Failure, Runner};
use super::settings::box_work;
use crate::budget::Deadline;

/// The steps of one descent for each input that it moves, and the most.
const STEPS_PER_INPUT: u64 = 150;
const MAX_STEPS: u64 = 900;
/// The nodes that one descent may run.
const MAX_WORK: u64 = 200_000;
const SEED: u64 = 0x2545_f491_4f6c_dd1d;
/// The scattered points from which the best starts a descent.
const STARTS: u64 = 24;
/// The first step, as a share of each range. A step is within this factor of the last good one,
/// which shrinks by this much after a bad one.
const FIRST_STEP: f64 = 0.1;
const STEP_SPREAD: f64 = 8.0;
const SHRINK: f64 = 0.9;
/// Where intervals cannot tell, an input gets all digits if its error is this near the worst so far.
const NEAR_WORST: f64 = 0.9;
/// How deep into a condition a margin looks.
const MAX_NESTING: u32 = 12;

/// What a refuter keeps between its turns.
pub(super) struct Refuter {
    /// The runs that it has made.
    pub runs: u64,
    /// An input near which a proof failed.
    pub hint: Option<Vec<f64>>,
    deadline: Deadline,
    random: u64,
    descents: usize,
    worst_error: f64,
    /// The checks that are open on the whole range, which take turns.
    checks: Vec<usize>,
}

impl Refuter {
    pub fn new(runner: &mut Runner, deadline: Deadline) -> Self {
        runner.evaluator.evaluate(&mut Cell::whole(runner.kernel()));
        let is_open = |&check: &usize| check_status(&runner.evaluator, check) != Status::Holds;
        let checks = match runner.goal {
            Goal::Safety => (0..runner.kernel().checks.len()).filter(is_open).collect(),
            Goal::Claim { .. } => Vec::new(),
        };
        Self { runs: 0, hint: None, deadline, random: SEED, descents: 0, worst_error: 0.0, checks }
    }

    /// Goes on until it has made so many runs. They are not taken from the proof's.
    pub fn run_until(
        &mut self,
        runs: u64,
        runner: &mut Runner,
        cell: &Cell,
    ) -> Result<(), Failure> {
        while self.runs < runs && !self.deadline.has_passed() {
            let before = runner.runs;
            self.descend(runner, cell)?;
            self.runs += std::mem::replace(&mut runner.runs, before) - before;
        }
        Ok(())
    }

    /// One descent, and where it ends. They start in turn from the hint, within `cell`, and
    /// anywhere.
    pub fn descend(&mut self, runner: &mut Runner, cell: &Cell) -> Result<Vec<f64>, Failure> {
        let (inputs, whole) = (&runner.kernel().inputs, Cell::whole(runner.kernel()));
        let check = self.checks.get(self.descents % self.checks.len().max(1)).copied().unwrap_or(0);
        let round = self.descents / self.checks.len().max(1);
        self.descents += 1;
        let home = if round % 3 == 1 { cell } else { &whole };
        let most = (MAX_WORK / box_work(&runner.evaluator)).clamp(1, MAX_STEPS);
        let mut best = ((f64::INFINITY, f64::INFINITY), home.sample(inputs, 0));
        for start in 0..STARTS.min(most) {
            let point = match &self.hint {
                Some(hint) if start == 0 && round.is_multiple_of(3) => hint.clone(),
                _ => home.sample(inputs, 4 * (STARTS * self.descents as u64 + start)),
            };
            let margin = self.try_at(runner, &point, check)?;
            if margin < best.0 {
                best = (margin, point);
            }
        }
        let moved = Vec::from_iter(runner.evaluator.inputs.iter().map(|&(i, _)| i));
        let mut step = FIRST_STEP;
        for _ in 0..(STEPS_PER_INPUT * moved.len() as u64).min(most) {
            let size = (step * STEP_SPREAD.powf(self.signed())).min(1.0);
            let (mut point, only) = (best.1.clone(), (self.signed() + 1.0) * moved.len() as f64);
            // Half of the steps move one input, and the others move all.
            for (place, &i) in moved.iter().enumerate() {
                if only >= moved.len() as f64 || only.floor() == place as f64 {
                    let (input, range) = (&inputs[i], inputs[i].range);
                    let least =
                        if input.whole { 1.0 } else { 2.0 * input.format.ulp(point[i].abs()) };
                    let reach = (size * (range.hi * 0.5 - range.lo * 0.5)).max(least);
                    point[i] = input.snap(range, point[i] + reach * self.signed());
                }
            }
            let margin = self.try_at(runner, &point, check)?;
            step = if margin < best.0 { size.max(step) * 2.0 } else { step * SHRINK };
            if margin <= best.0 {
                best = (margin, point);
            }
            // Below the floats' own spacing, start again from further out.
            if step < Format::F64.epsilon() {
                step = FIRST_STEP * Format::F32.epsilon().powf(random_share(&mut self.random));
            }
        }
        Ok(best.1)
    }

    /// A number from -1 to 1.
    fn signed(&mut self) -> f64 {
        2.0 * random_share(&mut self.random) - 1.0
    }

    /// How far an input is from meeting the `where` clause, and then from failing with this
    /// machine's library. So a descent first finds its way into a thin band.
    fn try_at(
        &mut self,
        runner: &mut Runner,
        point: &[f64],
        check: usize,
    ) -> Result<(f64, f64), Failure> {
        runner.evaluator.library.is_local = true;
        let status = runner.glance(&mut Cell::at(point));
        let margin = match (status, runner.kernel().assumption) {
            (Some(_), _) => (0.0, goal_margin(runner, check)),
            (None, assumption) => {
                (assumption.map_or(0.0, |id| violation(runner, id, MAX_NESTING)), f64::INFINITY)
            }
        };
        let is_promising = match status {
            Some(Status::Fails(_)) => true,
            Some(Status::Open(_)) => self.errs_most(runner),
            _ => false,
        };
        runner.evaluator.library.is_local = false;
        if is_promising {
            runner.run(point)?;
        }
        Ok(margin)
    }

    /// Whether the round-off in the open tests is about as large as it has been.
    fn errs_most(&mut self, runner: &mut Runner) -> bool {
        let tests = runner.goal.doubts(&runner.evaluator).map_or(Vec::new(), |doubts| doubts.tests);
        let evaluator = &mut runner.evaluator;
        runner.runs += 1;
        evaluator.errors(Course::Real);
        let operands = tests.iter().flat_map(|&(id, _)| evaluator.nodes[id].args);
        let error = operands.map(|id| evaluator.slots[id].error.mignitude()).fold(0.0, f64::max);
        self.worst_error = self.worst_error.max(error);
        error >= NEAR_WORST * self.worst_error
    }
}

fn goal_margin(runner: &Runner, check: usize) -> f64 {
    let kernel = runner.kernel();
    if matches!(runner.goal, Goal::Safety) && kernel.checks.is_empty() {
        return 0.0;
    }
    let (condition, outcome) = runner.goal.wanted(kernel, check);
    let margin = margin(runner, (condition, outcome), MAX_NESTING);
    match (runner.goal, kernel.checks.get(check).and_then(|check| check.operation)) {
        (Goal::Safety, Some(id)) => margin.max(fault_margin(runner, id)),
        _ => margin,
    }
}

/// The sum of what each of the conditions that are joined by `&&` lacks.
fn violation(runner: &Runner, id: Id, depth: u32) -> f64 {
    match runner.evaluator.nodes[id] {
        Node { op: Op::And, args: [a, b, _], .. } if depth > 0 => {
            violation(runner, a, depth - 1) + violation(runner, b, depth - 1)
        }
        _ => (-margin(runner, (id, true), depth)).max(0.0),
    }
}

fn value(runner: &Runner, id: Id) -> f64 {
    runner.evaluator.slots[id].value.reals().mid()
}

/// Positive where a condition has this outcome, and smaller the nearer it is to the other.
fn margin(runner: &Runner, (id, outcome): (Id, bool), depth: u32) -> f64 {
    let node = &runner.evaluator.nodes[id];
    let ([a, b, _], sign) = (node.args, if outcome { 1.0 } else { -1.0 });
    let of = |id: Id| margin(runner, (id, outcome), depth - 1);
    match node.op {
        Op::Less => sign * (value(runner, b) - value(runner, a)),
        Op::Not => margin(runner, (a, !outcome), depth),
        Op::Equivalent if depth > 0 => of(b),
        Op::And | Op::Or if depth > 0 && (node.op == Op::And) == outcome => of(a).min(of(b)),
        Op::And | Op::Or if depth > 0 => of(a).max(of(b)),
        _ => sign * (value(runner, id) - 0.5) * f64::MAX,
    }
}

/// How far an operation is from the edge of its domain, or else from overflow.
fn fault_margin(runner: &Runner, id: Id) -> f64 {
    let node = &runner.evaluator.nodes[id];
    let x = value(runner, node.args[0]);
    match node.op {
        Op::Sqrt | Op::Call2(_) => x,
        Op::Div | Op::Rem => value(runner, node.args[1]).abs(),
        Op::Call(function) if function.edges().count() > 0 => function
            .edges()
            .map(|(edge, inward, _)| (x - edge as f64) * inward as f64)
            .fold(f64::MAX, f64::min),
        _ => value(runner, id).abs().recip().min(f64::MAX),
    }
}
