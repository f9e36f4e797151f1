//! The unit of proof: the sign of one expression on one region.

use crate::algebra::{Algebra, Fact};
use crate::graph::{Constraint, Graph, Model, NodeId, Variable};
use crate::number::{Interval, Rational};

/// This many facts are searched for a repeat, and are still simplified after the deadline.
const FEW_FACTS: usize = 256;

/// An end of a variable's range: an expression without variables.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limit {
    pub at: NodeId,
    pub enclosure: Interval,
    pub open: bool,
}

impl Limit {
    pub(super) fn closed(at: NodeId, algebra: &Algebra) -> Self {
        Self { at, enclosure: algebra.enclosure(at), open: false }
    }

    /// Whether it is a whole constant that belongs to the range.
    pub(super) fn is_whole(&self, graph: &Graph) -> bool {
        !self.open && graph.as_constant(self.at).is_some_and(Rational::is_integer)
    }

    /// `None` for an infinity.
    pub(super) fn float(at: f64, algebra: &mut Algebra) -> Option<Self> {
        Some(Self::closed(algebra.build.constant(Rational::from_f64(at)?), algebra))
    }
}

/// The lower and the upper end. `None` is infinite.
pub type Range = [Option<Limit>; 2];

/// The points within the ranges that meet the facts. No lower end is above its upper end.
#[derive(Clone, Debug, PartialEq)]
pub struct Region {
    pub(super) ranges: Vec<Range>,
    pub(super) facts: Vec<Fact>,
    empty: bool,
}

impl Region {
    /// The model's feasible set. `algebra` extends its graph.
    pub(super) fn of(model: &Model, algebra: &mut Algebra) -> Self {
        let range = |(variable, (lo, hi)): (&Variable, _)| {
            [(variable.lo, lo), (variable.hi, hi)]
                .map(|(at, enclosure)| at.map(|at| Limit { at, enclosure, open: false }))
        };
        let ranges = model.variables.iter().zip(model.ends()).map(range).collect();
        let fact = |&Constraint { value, strict }| Fact { value: algebra.build.neg(value), strict };
        let facts: Vec<_> = model.constraints.iter().map(fact).collect();
        let mut region = Self { ranges, facts: Vec::new(), empty: false }.assuming(&facts, algebra);
        region.round_inward(model, algebra);
        region
    }

    /// Moves the ends of the model's whole variables inward to whole numbers. It keeps every point
    /// where those are whole: one that is at least a bound below an end is at least its ceiling, and
    /// one that is above it is at least its floor plus 1.
    pub(super) fn round_inward(&mut self, model: &Model, algebra: &mut Algebra) {
        for variable in (0..self.ranges.len()).filter(|&x| model.variables[x].whole) {
            for (side, inward) in [Rational::ONE, Rational::MINUS_ONE].into_iter().enumerate() {
                let graph = algebra.graph();
                let Some(limit) =
                    self.ranges[variable][side].filter(|limit| !limit.is_whole(graph))
                else {
                    continue;
                };
                let outer = [limit.enclosure.lo(), limit.enclosure.hi()][side];
                let bound = graph.as_constant(limit.at).cloned().or(Rational::from_f64(outer));
                let Some(bound) = bound.map(|bound| &bound * &inward) else { continue };
                let first = if limit.open { &bound.floor() + &Rational::ONE } else { bound.ceil() };
                let at = algebra.build.constant(&first * &inward);
                let _ = self.cut(variable, side, (at, false), algebra);
            }
        }
    }

    pub fn ranges(&self) -> &[Range] {
        &self.ranges
    }

    pub fn facts(&self) -> &[Fact] {
        &self.facts
    }

    /// Whether it is proved to have no point.
    pub fn is_empty(&self) -> bool {
        self.empty
    }

    /// A box of floats around the region.
    pub fn hull(&self) -> Vec<Interval> {
        let hull = |[lo, hi]: &Range| {
            let lo = lo.map_or(f64::NEG_INFINITY, |lo| lo.enclosure.lo());
            Interval::raw(lo, hi.map_or(f64::INFINITY, |hi| hi.enclosure.hi()))
        };
        self.ranges.iter().map(hull).collect()
    }

    /// The points that also meet `facts`. A constant fact is decided, a bound on one variable moves
    /// an end, and any other is kept as it is.
    pub(super) fn assuming(mut self, facts: &[Fact], algebra: &mut Algebra) -> Self {
        for &fact in facts {
            let is_hurried = self.facts.len() > FEW_FACTS && algebra.is_late();
            let is_known = self.empty
                || !is_hurried && self.absorb(fact, algebra)
                || self.facts.iter().rev().take(FEW_FACTS).any(|&known| known == fact);
            self.facts.extend((!is_known).then_some(fact));
        }
        self
    }

    /// Whether the region now says all that the fact does.
    fn absorb(&mut self, Fact { value, strict }: Fact, algebra: &mut Algebra) -> bool {
        match algebra.variables(&[value])[..] {
            [] if algebra.enclosure(value).is_empty() => self.empty = true,
            [] => match algebra.sign(value) {
                Some(sign) => self.empty = sign < strict.into(),
                None => return false,
            },
            [variable] => {
                let bound = algebra.solve(value, variable);
                return bound
                    .is_some_and(|(side, at)| self.cut(variable, side, (at, strict), algebra));
            }
            _ => return false,
        }
        true
    }

    /// Keeps the points on the inner side of a constant. Returns `false`, with nothing changed, if
    /// `at` is no constant or cannot be compared with the ends.
    #[must_use]
    pub(super) fn cut(
        &mut self,
        variable: usize,
        side: usize,
        (at, open): (NodeId, bool),
        algebra: &mut Algebra,
    ) -> bool {
        let (range, inward) = (&mut self.ranges[variable], [1, -1][side]);
        let mut limit = Limit { open, ..Limit::closed(at, algebra) };
        if !algebra.is_constant(at) || !limit.enclosure.is_bounded() {
            return false;
        }
        let mut order = |end: Limit| algebra.compare(at, end.at).map(|sign| inward * sign);
        if let Some(far) = range[1 - side] {
            match order(far) {
                None => return false,
                Some(-1) => {}
                Some(0) if !open && !far.open => limit = far,
                Some(_) => {
                    self.empty = true;
                    return true;
                }
            }
        }
        match range[side].map_or(Some(1), order) {
            None => return false,
            Some(1) => range[side] = Some(limit),
            Some(0) => range[side].iter_mut().for_each(|old| old.open |= open),
            Some(_) => {}
        }
        true
    }
}

/// `value` is at least zero, or above zero when strict, wherever in the region it is defined.
#[derive(Clone, Debug, PartialEq)]
pub struct Goal {
    pub region: Region,
    pub value: NodeId,
    pub strict: bool,
}

impl Goal {
    pub(super) fn on(region: Region, Fact { value, strict }: Fact) -> Self {
        Self { region, value, strict }
    }

    /// Another goal on the same region.
    pub fn with(&self, value: NodeId, strict: bool) -> Self {
        Self { region: self.region.clone(), value, strict }
    }

    /// The value, and then the facts.
    pub fn roots(&self) -> Vec<NodeId> {
        [self.value].into_iter().chain(self.region.facts.iter().map(|fact| fact.value)).collect()
    }

    /// With `Some(i)`, the goal that fact i fails everywhere in the ranges, and otherwise this goal.
    /// Either implies this goal at each point where it holds.
    pub(super) fn or_failing(&self, fact: Option<usize>, algebra: &mut Algebra) -> Option<Self> {
        let Some(fact) = fact else { return Some(self.clone()) };
        let opposite = algebra.opposite(*self.region.facts.get(fact)?);
        Some(Self::on(Region { facts: Vec::new(), ..self.region.clone() }, opposite))
    }

    /// The goal with other [`roots`](Self::roots).
    pub(super) fn with_roots(&self, roots: &[NodeId]) -> Self {
        let mut goal = self.with(roots[0], self.strict);
        goal.region.facts.iter_mut().zip(&roots[1..]).for_each(|(fact, &value)| fact.value = value);
        goal
    }

    /// The goal with `new` for `old`, in its value and in its facts.
    pub(super) fn substitute(&self, old: NodeId, new: NodeId, algebra: &mut Algebra) -> Self {
        let mut goal = self.with_roots(&algebra.substitute(&self.roots(), old, new));
        let facts = std::mem::take(&mut goal.region.facts);
        goal.assuming(&facts, algebra)
    }

    /// The goal at the points that also meet `facts`.
    pub(super) fn assuming(self, facts: &[Fact], algebra: &mut Algebra) -> Self {
        Self { region: self.region.assuming(facts, algebra), ..self }
    }
}
