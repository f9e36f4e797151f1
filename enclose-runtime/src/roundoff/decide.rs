//! Decides whether a kernel is safe, and whether its claim holds.
//!
//! Cells are split until each is proved. One that holds few floats is run float by float.

use super::cell::{Cell, Queued};
use super::evaluator::Evaluator;
use super::float::Fault;
use super::maximize::through_funnel;
use super::op::Node;
use super::{Check, Floats, Format, Id, Kernel, Op, Settings};
use std::collections::BinaryHeap;

/// The nodes that a proof may evaluate.
const WORK: u64 = 1_500_000;
/// A cell with at most this many inputs is run on each.
const FEW: f64 = 256.0;
/// How many such runs cost as much as one box.
const RUNS_PER_BOX: u64 = 12;

/// Why a proof did not go through.
#[derive(Clone, Debug)]
pub struct Failure {
    /// Whether it really fails at `inputs`, whatever the library functions return within their
    /// assumed accuracy. Otherwise the search could not decide there.
    pub refuted: bool,
    /// Whether the search ran out of boxes.
    pub exhausted: bool,
    /// The index of the check, for a failure of safety.
    pub check: usize,
    /// The value of each input.
    pub inputs: Vec<f64>,
    /// What each result can be there.
    pub results: Vec<Floats>,
    /// What the round-off can be there.
    pub roundoff: Floats,
}

/// Proves that no check fails.
///
/// # Errors
///
/// If one does, or may.
pub fn prove_safety(kernel: &Kernel, settings: &Settings) -> Result<(), Failure> {
    let roots =
        kernel.checks.iter().flat_map(|check| check.operation.into_iter().chain([check.when]));
    let evaluator = Evaluator::new(kernel, settings.ulps, &[], &Vec::from_iter(roots));
    Prover { evaluator, goal: Goal::Safety, runs: 0 }.prove(settings)
}

/// Proves the condition `claim` of a safe kernel, whose round-off is at most `most_roundoff`. At a
/// single input where intervals cannot tell, `exactly` may: it gets the value of each node that
/// has just one.
///
/// # Errors
///
/// If the claim fails, or may.
pub fn prove_claim(
    kernel: &Kernel,
    (claim, exactly): (Id, &Exactly),
    most_roundoff: f64,
    settings: &Settings,
) -> Result<(), Failure> {
    let roundoff =
        kernel.program.needed([claim]).iter().any(|&id| kernel.program.op(id) == Op::Roundoff);
    let prove = |kernel: &Kernel| {
        let results = if roundoff { &kernel.results[..] } else { &[] };
        let mut evaluator = Evaluator::new(kernel, settings.ulps, results, &[claim]);
        evaluator.most_roundoff = most_roundoff;
        Prover { evaluator, goal: Goal::Claim { claim, roundoff, exactly }, runs: 0 }
            .prove(settings)
    };
    let simpler = if roundoff { None } else { through_funnel(kernel, claim, settings) };
    if simpler.is_some_and(|simpler| prove(&simpler).is_ok()) { Ok(()) } else { prove(kernel) }
}

type Exactly<'a> = dyn Fn(&dyn Fn(Id) -> Option<f64>) -> Option<bool> + 'a;

#[derive(Clone, Copy)]
enum Goal<'a> {
    Safety,
    Claim { claim: Id, roundoff: bool, exactly: &'a Exactly<'a> },
}

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Holds,
    /// With the index of the check, for safety.
    Open(usize),
    Fails(usize),
}

struct Prover<'a> {
    evaluator: Evaluator<'a>,
    goal: Goal<'a>,
    /// The work so far, in runs.
    runs: u64,
}

impl Prover<'_> {
    fn prove(mut self, settings: &Settings) -> Result<(), Failure> {
        let inputs = &self.evaluator.kernel.inputs;
        let budget = settings.budget(WORK, self.evaluator.order.len()).saturating_mul(RUNS_PER_BOX);
        let mut heap = BinaryHeap::new();
        let whole = Cell::whole(inputs);
        let mut cells = vec![whole.clone()];
        let (mut turn, mut undecided) = (0, None);
        loop {
            heap.extend(cells.drain(..).filter_map(|cell| self.examine(cell)));
            let Some(Queued { cell, split, .. }) = heap.pop() else { break };
            turn += 1;
            // The first turns also look all over, so that a hard spot hides no plain failure.
            let scattered = (turn < 256).then(|| whole.sample(inputs, turn));
            for point in scattered.into_iter().chain([cell.sample(inputs, turn)]) {
                self.run(&mut Cell::new(point))?;
            }
            let count: f64 = self
                .evaluator
                .inputs
                .iter()
                .map(|&(i, _)| inputs[i].count(cell.inputs[i]))
                .product();
            match split {
                _ if self.runs >= budget => {
                    let mut point = Cell::new(cell.sample(inputs, 0));
                    let check = self.evaluator.evaluate(&mut cell.clone()).map(|()| self.status());
                    let check = if let Some(Status::Open(check)) = check { check } else { 0 };
                    let failure = || Failure { exhausted: true, ..self.failure(&mut point, check) };
                    return Err(undecided.unwrap_or_else(failure));
                }
                Some(split) if count > FEW => cells = cell.split(inputs, split),
                _ => self.run_all(&cell, &mut undecided)?,
            }
        }
        undecided.map_or(Ok(()), Err)
    }

    /// The cell with its priority and split, unless the goal holds on it.
    fn examine(&mut self, mut cell: Cell) -> Option<Queued> {
        self.runs += RUNS_PER_BOX;
        let worst = self.evaluate(&mut cell)?;
        let open = self.open_nodes()?;
        // Of the two kinds of split, take turns where both the round-off and values are in play.
        let for_error = worst.filter(|_| cell.depth % 3 != 2 || self.only_roundoff(&open));
        let split = for_error.and_then(|id| self.evaluator.split_for_error(&cell, id));
        let evaluator = &mut self.evaluator;
        evaluator.linearize();
        for id in open.iter().flat_map(|&id| evaluator.nodes[id].args).collect::<Vec<_>>() {
            let value = evaluator.slots[id].value;
            let claimed = evaluator.nodes[id].format == Format::Exact;
            if value.lo < value.hi
                && evaluator.nodes[id].arity > 0
                && (claimed || cell.depth.is_multiple_of(2) || open.len() < 4)
            {
                evaluator.tighten(id, true)?;
                evaluator.tighten(id, false)?;
            }
        }
        evaluator.forward(true)?;
        let mut open = self.open_nodes()?;
        let priority = match self.goal {
            // Depth first finds a bad input soonest.
            Goal::Safety => 0.0,
            Goal::Claim { .. } => open.iter().map(|&id| self.doubt(id)).fold(0.0, f64::max),
        };
        open.extend(
            self.evaluator.kernel.assumption.filter(|_| self.evaluator.assumption().is_none()),
        );
        cell.stalls = cell.depth;
        let split = split.or_else(|| match self.compared(&open) {
            Some(root) if cell.depth % 4 != 2 => self.evaluator.split_for_slopes(&cell, root),
            _ => self.evaluator.split_for_values(&cell, &open),
        });
        Some(Queued { priority, cell, split })
    }

    /// Evaluates what the goal needs. Returns the result that errs most, if that matters.
    fn evaluate(&mut self, cell: &mut Cell) -> Option<Option<Id>> {
        if let Goal::Claim { roundoff: true, .. } = self.goal {
            self.runs += RUNS_PER_BOX / 2;
            let worst = self.evaluator.evaluate_errors(cell)?;
            self.evaluator.forward(true)?;
            return Some(worst);
        }
        self.evaluator.evaluate(cell).map(|()| None)
    }

    fn status(&self) -> Status {
        let slots = &self.evaluator.slots[..];
        if let Goal::Claim { claim, .. } = self.goal {
            return match self.evaluator.holds(claim) {
                Some(true) => Status::Holds,
                Some(false) => Status::Fails(0),
                None => Status::Open(0),
            };
        }
        let mut status = Status::Holds;
        for (i, check) in self.evaluator.kernel.checks.iter().enumerate() {
            let when = slots[check.when].value;
            match check.operation.map_or(Fault::Surely, |id| slots[id].fault) {
                Fault::No => {}
                _ if when.hi == 0.0 => {}
                Fault::Surely if when.lo > 0.0 => return Status::Fails(i),
                _ if status == Status::Holds => status = Status::Open(i),
                _ => {}
            }
        }
        status
    }

    /// The undecided comparisons and the doubtful operations that keep the goal open, or `None`
    /// if it holds.
    fn open_nodes(&self) -> Option<Vec<Id>> {
        let Evaluator { nodes, slots, order, kernel, .. } = &self.evaluator;
        let (condition, mut open) = match (self.status(), self.goal) {
            (Status::Holds, _) => return None,
            (_, Goal::Claim { claim, .. }) => {
                let doubtful =
                    |&id: &Id| nodes[id].format == Format::Exact && slots[id].fault != Fault::No;
                (claim, order.iter().copied().filter(doubtful).collect())
            }
            (Status::Open(i) | Status::Fails(i), Goal::Safety) => {
                let Check { when, operation } = kernel.checks[i];
                (when, Vec::from_iter(operation))
            }
        };
        let (mut pending, mut seen) = (vec![condition], vec![false; condition + 1]);
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut seen[id], true) && !slots[id].value.is_point() {
                match nodes[id].op {
                    Op::Not | Op::And | Op::Or | Op::Equivalent => pending.extend(nodes[id].args),
                    _ => open.push(id),
                }
            }
        }
        Some(open)
    }

    /// The node that a claim compares with a constant, if nothing else is open.
    fn compared(&self, open: &[Id]) -> Option<Id> {
        let (Goal::Claim { .. }, &[id]) = (self.goal, open) else { return None };
        let Evaluator { nodes, slots, .. } = &self.evaluator;
        let Node { op: Op::Less, args: [a, b, _], .. } = nodes[id] else { return None };
        let is_constant = |id: Id| nodes[id].arity == 0 && slots[id].value.is_point();
        [(a, b), (b, a)].into_iter().find(|&(_, limit)| is_constant(limit)).map(|pair| pair.0)
    }

    /// Whether `roundoff` is what each of these comparisons is about.
    fn only_roundoff(&self, open: &[Id]) -> bool {
        let Evaluator { kernel, nodes, .. } = &self.evaluator;
        let first = kernel.results.iter().copied().max().unwrap_or(0);
        let plain =
            |&id: &Id| nodes[id].args.iter().all(|&arg| arg > first || nodes[arg].arity == 0);
        open.iter().all(plain)
    }

    /// How far a comparison is from being decided the nearer way.
    fn doubt(&self, id: Id) -> f64 {
        let [a, b, _] = self.evaluator.nodes[id].args.map(|arg| self.evaluator.slots[arg].value);
        (a.hi - b.lo).min(b.hi - a.lo)
    }

    /// Runs one input. `Ok` has the check that is still open there, if one is.
    fn run(&mut self, point: &mut Cell) -> Result<Option<usize>, Failure> {
        self.runs += 1;
        if self.evaluate(point).is_none() {
            return Ok(None);
        }
        let Evaluator { slots, order, .. } = &self.evaluator;
        let is_single = |id: &Id| order.binary_search(id).is_ok() && slots[*id].value.is_point();
        let single = |id: Id| is_single(&id).then_some(slots[id].value.lo);
        let status = match (self.status(), self.goal) {
            (open @ Status::Open(_), Goal::Claim { exactly, .. }) => {
                self.runs += RUNS_PER_BOX;
                exactly(&single)
                    .map_or(open, |holds| if holds { Status::Holds } else { Status::Fails(0) })
            }
            (status, _) => status,
        };
        match status {
            Status::Holds => Ok(None),
            Status::Fails(check) if self.evaluator.assumption() == Some(true) => {
                Err(Failure { refuted: true, ..self.failure(point, check) })
            }
            Status::Open(check) | Status::Fails(check) => Ok(Some(check)),
        }
    }

    /// Runs every input in a cell's box, and keeps the first that stays undecided.
    fn run_all(&mut self, cell: &Cell, undecided: &mut Option<Failure>) -> Result<(), Failure> {
        let inputs = &self.evaluator.kernel.inputs;
        let mut point =
            Cell::new(cell.inputs.iter().map(|range| Floats::point(range.lo)).collect());
        'points: loop {
            if let (Some(check), None) = (self.run(&mut point)?, &undecided) {
                *undecided = Some(self.failure(&mut point, check));
            }
            for &(i, _) in &self.evaluator.inputs {
                let (x, range) = (point.inputs[i].lo, cell.inputs[i]);
                let last = x == range.hi && (inputs[i].whole || x.to_bits() == range.hi.to_bits());
                point.inputs[i] = Floats::point(if last { range.lo } else { inputs[i].after(x) });
                if !last {
                    continue 'points;
                }
            }
            return Ok(());
        }
    }

    fn failure(&self, point: &mut Cell, check: usize) -> Failure {
        let kernel = self.evaluator.kernel;
        let mut evaluator = Evaluator::new(kernel, self.evaluator.ulps, &kernel.results, &[]);
        evaluator.evaluate_errors(point);
        Failure {
            refuted: false,
            exhausted: false,
            check,
            inputs: point.inputs.iter().map(|range| range.lo).collect(),
            results: kernel.results.iter().map(|&id| evaluator.slots[id].value).collect(),
            roundoff: evaluator.roundoff,
        }
    }
}
