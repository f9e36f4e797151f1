//! The variables' ranges, whose ends may be no `f64`, and the task of one search over them.

use crate::budget::{Budget, Deadline, Method};
use crate::eval::{Batch, MAX_QUADRATIC_VARIABLES, Planner, Tape};
use crate::graph::{Model, Node, NodeId};
use crate::number::Interval;
use std::sync::Arc;

/// The most operations of a search. Their batch takes about 1 GiB.
const MAX_OPERATIONS: usize = 1_250_000;
const MAX_HESSIAN_VARIABLES: usize = 200;
/// The most products for one Hessian, which cannot be stopped halfway: some tens of milliseconds.
const MAX_HESSIAN_WORK: u64 = 1 << 23;
/// The most coefficients of a pass of quadratic forms, which take up to 8 MiB.
const MAX_QUADRATIC_WORK: usize = 1 << 17;
/// The most entries of a Jacobian, with the inverse that elimination builds beside it.
const MAX_JACOBIAN_ENTRIES: usize = 1 << 21;
/// So few whole points can each be evaluated exactly, if need be.
const FEW_POINTS: f64 = 65_536.0;
/// Every float of this size or more is whole. Below twice that, every whole number is a float.
const ALL_WHOLE: f64 = 1.0 / f64::EPSILON;

/// One variable's range. Bounds are proved over `outer`; witnesses come from `inner`.
#[derive(Clone, Copy, Debug)]
pub struct Range {
    /// Holds the true range.
    pub outer: Interval,
    /// The true lower end is at most this, and the true upper end at least `inner_hi`. They cross
    /// when no `f64` is known to lie in the range.
    pub inner_lo: f64,
    pub inner_hi: f64,
    /// Whether only its whole numbers count. The ends of its sides are then whole too, as the
    /// floats around a whole number are.
    pub whole: bool,
}

impl Range {
    fn new(lo: Interval, hi: Interval, whole: bool) -> Self {
        Self { outer: Interval::raw(lo.lo(), hi.hi()), inner_lo: lo.hi(), inner_hi: hi.lo(), whole }
    }

    /// An interval near `x` that holds a point of the true range: a single `f64` if possible.
    pub fn witness(&self, x: f64) -> Interval {
        let x = if self.whole { x.round() } else { x }.min(self.inner_hi).max(self.inner_lo);
        if self.inner_lo <= self.inner_hi && x.is_finite() {
            Interval::point(x)
        } else {
            self.outer
        }
    }

    /// The part of `x` that holds its lowest, or its highest, point of the true range.
    pub fn face(&self, x: Interval, upper: bool) -> Interval {
        if upper {
            Interval::raw(x.hi().min(self.inner_hi).max(x.lo()), x.hi())
        } else {
            Interval::raw(x.lo(), x.lo().max(self.inner_lo).min(x.hi()))
        }
    }

    /// The part of `x` that is known to lie in the true range. An end beyond the floats leaves none.
    pub fn within(&self, x: Interval) -> Interval {
        let (lo, hi) = (x.lo().max(self.inner_lo), x.hi().min(self.inner_hi));
        if lo == f64::INFINITY || hi == f64::NEG_INFINITY {
            Interval::EMPTY
        } else {
            Interval::or_empty(lo, hi)
        }
    }

    /// Whether `x` is on an end, or has no room to move by a little.
    pub fn is_end(&self, x: f64) -> bool {
        self.whole || x <= self.inner_lo || x >= self.inner_hi
    }

    /// A typical distance for the variable to move from `x`.
    pub fn scale(&self, x: f64) -> f64 {
        (self.outer.hi() - self.outer.lo()).min(x.abs().max(1.0))
    }

    /// Whether the true range goes on right past that end of `x`.
    pub fn extends_past(&self, x: Interval, upper: bool) -> bool {
        !self.whole && if upper { x.hi() < self.inner_hi } else { x.lo() > self.inner_lo }
    }

    /// The parts of `x` on either side of a point strictly inside it. Whole numbers are cut apart,
    /// as far as floats hold every one.
    pub fn halves(&self, x: Interval, point: f64) -> [Interval; 2] {
        let apart = self.whole && point.abs() < 2.0 * ALL_WHOLE;
        let (below, above) =
            if apart { (point.floor(), point.floor() + 1.0) } else { (point, point) };
        [Interval::raw(x.lo(), below), Interval::raw(above, x.hi())]
    }
}

/// Whether these sides, each with whether it is whole, have few enough points to be run through.
pub(crate) fn has_few_points(sides: impl Iterator<Item = (bool, Interval)>) -> bool {
    let points =
        |(whole, side): (bool, Interval)| if whole { side.width() + 1.0 } else { f64::INFINITY };
    sides.map(points).product::<f64>() <= FEW_POINTS
}

/// Puts the whole domain on the first lane.
pub(super) fn load_whole(ranges: &[Range], batch: &mut Batch) {
    batch.boxes.iter_mut().zip(ranges).for_each(|(side, range)| side.set(0, range.outer));
}

/// Whether the memory of a batch has room for the output and the constraints. A product takes an
/// operation for each factor, so a tape can be far longer than its graph.
pub(crate) fn fits(model: &Model, output: NodeId) -> bool {
    let graph = &model.graph;
    let operations = |id| match graph.node(id) {
        Node::Product(factors) => graph.factors(factors).len() - 1,
        _ => 1,
    };
    graph.size() <= MAX_OPERATIONS || {
        let roots = model.constraints.iter().map(|constraint| constraint.value).chain([output]);
        let nodes = graph.below(&Vec::from_iter(roots));
        nodes.into_iter().map(operations).sum::<usize>() <= MAX_OPERATIONS
    }
}

/// A planner for the model, and each variable's range.
pub(super) fn prepare(model: &Model) -> (Planner<'_>, Vec<Range>) {
    let unbounded = model.variables.iter().map(|v| v.lo.is_none() || v.hi.is_none());
    let planner = Planner::new(&model.graph, unbounded.collect());
    let mut slow = None;
    let mut ranges = Vec::with_capacity(model.variables.len());
    for (index, variable) in model.variables.iter().enumerate() {
        let end = |end: Option<NodeId>, infinity: f64| match end {
            Some(id) => planner.constant(id),
            None => Some(Interval::raw(infinity, infinity)),
        };
        let ends = end(variable.lo, f64::NEG_INFINITY).zip(end(variable.hi, f64::INFINITY));
        let (lo, hi) = ends.unwrap_or_else(|| slow.get_or_insert_with(|| model.ends())[index]);
        ranges.push(Range::new(lo, hi, variable.whole));
    }
    (planner, ranges)
}

/// What holds for every search of one run.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    pub method: Method,
    pub max_depth: u32,
    /// Keep every minimiser, not only the minimum.
    pub keep_ties: bool,
    pub deadline: Deadline,
}

impl Rules {
    pub fn new(budget: &Budget, keep_ties: bool) -> Self {
        let (method, deadline) = (budget.options.method, budget.deadline);
        Self { method, max_depth: budget.max_depth(), keep_ties, deadline }
    }
}

/// Minimise `sign` × the tape's objective.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    /// Shared, so that helper threads can hold it.
    pub tape: &'a Arc<Tape>,
    /// One for each of the tape's variables.
    pub ranges: &'a [Range],
    pub sign: f64,
    pub rules: Rules,
}

impl Task<'_> {
    pub fn has_integers(&self) -> bool {
        self.ranges.iter().any(|range| range.whole)
    }

    /// Whether each whole variable has one value on these sides.
    pub fn fixes_integers(&self, sides: &[Interval]) -> bool {
        self.ranges.iter().zip(sides).all(|(range, side)| !range.whole || side.is_point())
    }

    /// Whether the problem is small enough for second derivatives. Their memory is quadratic in the
    /// variables, and so is their time for each operation.
    pub fn has_hessian(&self) -> bool {
        self.ranges.len() <= MAX_HESSIAN_VARIABLES
            && self.tape.hessian_work().is_some_and(|work| work <= MAX_HESSIAN_WORK)
    }

    /// Whether the problem is small enough for quadratic forms. In one variable they do not pay.
    pub fn has_quadratic_forms(&self) -> bool {
        (2..=MAX_QUADRATIC_VARIABLES).contains(&self.ranges.len())
            && self.tape.quadratic_work().is_some_and(|work| work <= MAX_QUADRATIC_WORK)
    }

    /// Whether the problem is small enough for a dense matrix of first derivatives.
    pub fn has_jacobian(&self) -> bool {
        let columns = self.ranges.len() + self.tape.equations().count();
        let entries = columns.saturating_mul(self.tape.constraints.len());
        entries <= MAX_JACOBIAN_ENTRIES && self.tape.hessian_work().is_some()
    }

    /// The quantity to minimise, on one lane of the last forward pass.
    pub fn objective(&self, batch: &Batch, lane: usize) -> Interval {
        self.signed(batch.value(self.tape.objective).lane(lane))
    }

    /// A value of the objective as the quantity to minimise, or the other way round.
    pub fn signed(&self, value: Interval) -> Interval {
        if self.sign > 0.0 { value } else { -value }
    }
}
