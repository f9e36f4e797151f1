//! The unit of proof: the sign of one expression on one region.

use crate::algebra::poly::Fraction;
use crate::algebra::{Algebra, Identities};
use crate::graph::{Builder, Constraint, LimitReached, Model, Node, NodeId, Variable};
use crate::number::{Interval, Rational, narrow};

/// This many facts are searched for a repeat, and are still simplified after the deadline.
const FEW_FACTS: usize = 256;

/// `value` is defined and at least zero, or above zero when strict.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Fact {
    pub value: NodeId,
    pub strict: bool,
}

/// An end of a variable's range: an expression without variables.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limit {
    pub at: NodeId,
    pub enclosure: Interval,
    pub open: bool,
}

impl Limit {
    pub fn closed(at: Rational, algebra: &mut Algebra) -> Self {
        Self { enclosure: at.enclosure(), at: algebra.build.constant(at), open: false }
    }
}

/// The lower and the upper end. `None` is infinite.
pub(super) type Range = [Option<Limit>; 2];

/// A set of points. Ranges are never empty, but the facts may exclude every point.
#[derive(Clone, Debug)]
pub(super) struct Region {
    pub ranges: Vec<Range>,
    pub facts: Vec<Fact>,
}

impl Region {
    /// The model's feasible set, or `None` if that is plainly empty. `algebra` extends its graph.
    pub fn of(model: &Model, algebra: &mut Algebra) -> Result<Option<Self>, LimitReached> {
        let range = |(variable, (lo, hi)): (&Variable, _)| {
            [(variable.lo, lo), (variable.hi, hi)]
                .map(|(at, enclosure)| at.map(|at| Limit { at, enclosure, open: false }))
        };
        let ranges = model.variables.iter().zip(model.ends()).map(range).collect();
        let fact = |constraint: &Constraint| Fact {
            value: algebra.build.neg(constraint.value),
            strict: constraint.strict,
        };
        let facts: Vec<_> = model.constraints.iter().map(fact).collect();
        Self { ranges, facts: Vec::new() }.assuming(&facts, algebra)
    }

    /// The points that also meet `facts`, or `None` if there is plainly none. Past a limit of the
    /// graph a fact may look false or undefined, so that is never called empty.
    pub fn assuming(
        self,
        facts: &[Fact],
        algebra: &mut Algebra,
    ) -> Result<Option<Self>, LimitReached> {
        let region = facts.iter().try_fold(self, |region, &fact| region.narrowed(fact, algebra));
        algebra.trusted(region)
    }

    fn narrowed(mut self, fact: Fact, algebra: &mut Algebra) -> Option<Self> {
        if self.facts.len() > FEW_FACTS && algebra.is_late() {
            self.facts.push(fact);
            return Some(self);
        }
        let variables = algebra.variables(&[fact.value]);
        if variables.is_empty() && algebra.enclosure(fact.value).is_empty() {
            return None;
        }
        if variables.is_empty()
            && let Some(sign) = algebra.sign(fact.value)
        {
            return (sign >= i32::from(fact.strict)).then_some(self);
        }
        if let [variable] = variables[..]
            && let Some((side, at)) = solve(fact.value, variable, algebra)
            && algebra.is_constant(at)
            && let Some(feasible) = self.cut(variable, side, (at, fact.strict), algebra)
        {
            return feasible.then_some(self);
        }
        if !self.facts.iter().rev().take(FEW_FACTS).any(|&known| known == fact) {
            self.facts.push(fact);
        }
        Some(self)
    }

    /// Moves an end inward to a constant, if that is inward, and tells whether any point is left.
    /// `None`, with nothing changed, if the constant cannot be compared with the ends.
    pub fn cut(
        &mut self,
        variable: usize,
        side: usize,
        (at, open): (NodeId, bool),
        algebra: &mut Algebra,
    ) -> Option<bool> {
        let range = &mut self.ranges[variable];
        let inward = if side == 0 { 1 } else { -1 };
        let mut limit = Limit { at, enclosure: algebra.enclosure(at), open };
        limit.enclosure.is_bounded().then_some(())?;
        if let Some(far) = range[1 - side] {
            match inward * algebra.compare(at, far.at)? {
                0 if !open && !far.open => limit = far,
                0 | 1 => return Some(false),
                _ => {}
            }
        }
        match range[side].map_or(Some(1), |old| Some(inward * algebra.compare(at, old.at)?))? {
            1 => range[side] = Some(limit),
            0 => range[side].iter_mut().for_each(|old| old.open |= open),
            _ => {}
        }
        Some(true)
    }

    /// A box of floats around the region.
    pub fn hull(&self) -> Vec<Interval> {
        let hull = |[lo, hi]: &Range| {
            let lo = lo.map_or(f64::NEG_INFINITY, |lo| lo.enclosure.lo());
            Interval::raw(lo, hi.map_or(f64::INFINITY, |hi| hi.enclosure.hi()))
        };
        self.ranges.iter().map(hull).collect()
    }

    /// A point near the middle of the ranges.
    pub fn middle(&self, algebra: &Algebra) -> Vec<Rational> {
        let middle = |(range, hull): (&Range, Interval)| {
            let [lo, hi] = range.map(|end| algebra.graph().as_constant(end?.at));
            match lo.zip(hi) {
                Some((lo, hi)) => lo.midpoint(hi),
                None => Rational::from_f64(inside(hull)).unwrap_or(Rational::ZERO),
            }
        };
        self.ranges.iter().zip(self.hull()).map(middle).collect()
    }
}

/// The middle of a bounded interval, or a modest member of an unbounded one.
pub(super) fn inside(range: Interval) -> f64 {
    match (range.lo().is_finite(), range.hi().is_finite()) {
        (true, false) => (range.lo() + range.lo().abs() + 1.0).min(f64::MAX),
        (false, true) => -inside(-range),
        _ => range.mid(),
    }
}

/// Solves `value >= 0` for a variable in which it is linear with a constant slope: the side of the
/// bound (0 for lower, 1 for upper), and the bound.
pub(super) fn solve(
    value: NodeId,
    variable: usize,
    algebra: &mut Algebra,
) -> Option<(usize, NodeId)> {
    (algebra.graph().below(&[value]).len() <= 32).then_some(())?;
    let x = algebra.var(variable);
    let Fraction { top, bottom } = algebra.expand(value, Identities::Few)?;
    let [offset, slope] = top.coefficients(x).try_into().ok()?;
    let bound = Fraction::from(-&offset).div(&slope.clone().into())?;
    let (bound, slope) =
        (algebra.fraction_node(&bound), algebra.fraction_node(&Fraction { top: slope, bottom }));
    (algebra.is_constant(slope) && !algebra.variables(&[bound]).contains(&variable))
        .then_some(())?;
    let sign = algebra.sign(slope).filter(|&sign| sign != 0)?;
    Some((usize::from(sign < 0), bound))
}

/// `value` is at least zero, or above zero when strict, wherever in the region it is defined.
#[derive(Clone, Debug)]
pub(super) struct Goal {
    pub region: Region,
    pub value: NodeId,
    pub strict: bool,
}

impl Goal {
    /// Another goal on the same region.
    pub fn with(&self, value: NodeId, strict: bool) -> Self {
        Self { region: self.region.clone(), value, strict }
    }

    /// The value, and then the facts.
    pub fn roots(&self) -> Vec<NodeId> {
        [self.value].into_iter().chain(self.region.facts.iter().map(|fact| fact.value)).collect()
    }

    /// The goal with `new` for `old`, or `None` if its region is then plainly empty.
    pub fn substitute(
        &self,
        old: NodeId,
        new: NodeId,
        algebra: &mut Algebra,
    ) -> Result<Option<Self>, LimitReached> {
        let roots = algebra.substitute(&self.roots(), old, new);
        let facts = roots[1..].iter().zip(&self.region.facts);
        let facts: Vec<_> = facts.map(|(&value, &fact)| Fact { value, ..fact }).collect();
        let region = Region { ranges: self.region.ranges.clone(), facts: Vec::new() };
        Self { region, value: roots[0], strict: self.strict }.assuming(&facts, algebra)
    }

    /// The goal at the points that also meet `facts`, or `None` if there is plainly none.
    pub fn assuming(
        self,
        facts: &[Fact],
        algebra: &mut Algebra,
    ) -> Result<Option<Self>, LimitReached> {
        Ok(self.region.assuming(facts, algebra)?.map(|region| Self { region, ..self }))
    }

    /// The goal as a model in the given variables alone, with its value as the one output.
    ///
    /// Constraints slow a search, so open ends become such only for a strict goal or beside facts.
    /// To another goal they matter only for its witness, which the refuter can move inward.
    pub fn model(
        &self,
        variables: &[usize],
        names: &[Variable],
        algebra: &Algebra,
    ) -> Result<Model, LimitReached> {
        let mut roots = self.roots();
        let ranges = || variables.iter().map(|&variable| self.region.ranges[variable]);
        roots.extend(ranges().flatten().flatten().map(|limit| limit.at));
        let mut build = Builder::new();
        let graph = algebra.graph();
        let mut roots = build
            .import(graph, &roots, |build, id| {
                let Node::Var(index) = graph.node(id) else { return None };
                variables.binary_search(&(index as usize)).ok().map(|new| build.var(narrow(new)))
            })
            .into_iter();
        let outputs = Vec::from_iter(roots.next());
        let mut constraints: Vec<_> = (self.region.facts.iter().zip(roots.by_ref()))
            .map(|(fact, value)| Constraint { value: build.neg(value), strict: fact.strict })
            .collect();
        let (mut declared, heeds_open) = (Vec::new(), self.strict || !constraints.is_empty());
        for (index, range) in ranges().enumerate() {
            let [lo, hi] = range.map(|limit| limit.and_then(|_| roots.next()));
            declared.push(Variable { name: names[variables[index]].name.clone(), lo, hi });
            for (side, end) in [lo, hi].into_iter().enumerate() {
                if let Some(end) = end.filter(|_| heeds_open && range[side].is_some_and(|l| l.open))
                {
                    let x = build.var(narrow(index));
                    let value = if side == 0 { build.sub(end, x) } else { build.sub(x, end) };
                    constraints.push(Constraint { value, strict: true });
                }
            }
        }
        algebra.trusted(Model { graph: build.finish()?, variables: declared, constraints, outputs })
    }
}
