//! Searches in rational arithmetic: exact mode, and the Bernstein method.

mod bisection;
mod forms;
mod nearby;
mod points;
mod subdivision;

pub(crate) use nearby::{simple_points, within};
pub(crate) use points::Points;
pub(crate) use subdivision::subdivide;

use crate::algebra::poly::{Bernstein, End, Span};
use crate::algebra::{Algebra, Identities};
use crate::budget::{Budget, Method, Options, Stop};
use crate::error::Error;
use crate::graph::{Builder, Graph, Model, Node, NodeId, brief};
use crate::number::{Binary, Function, Interval, Rational};
use crate::search::{Extreme, Extremes, Finding, Witness};
use bisection::{Bisection, Objective, Quotient};
use forms::Arithmetic;
use num_rational::BigRational;
use std::collections::BTreeMap;
use std::fmt;

/// A node below `roots` whose value need not be rational at a rational point.
pub(crate) fn irrational_part(graph: &Graph, roots: &[NodeId]) -> Option<NodeId> {
    use Function::{Abs, Ceil, Floor, Recip, Sqrt};
    let nodes = graph.below(roots);
    // A square root times zero only marks a domain, as in `clamp` with bounds that vary.
    let mut counts = vec![false; nodes.last().map_or(0, |last| last.0 as usize + 1)];
    roots.iter().for_each(|root| counts[root.0 as usize] = true);
    for &id in &nodes {
        match graph.node(id) {
            Node::Sum(_, terms) => graph.terms(terms).iter().for_each(|term| {
                counts[term.node.0 as usize] |= !graph.constant(term.coefficient).is_zero();
            }),
            _ => graph.for_each_operand(id, |operand| counts[operand.0 as usize] = true),
        }
    }
    nodes.into_iter().find(|&id| match graph.node(id) {
        Node::Unary(Sqrt, _) => counts[id.0 as usize],
        Node::Unary(function, _) => !matches!(function, Abs | Floor | Ceil | Recip),
        Node::Binary(function, ..) => !matches!(function, Binary::Min | Binary::Max),
        node => node == Node::Pi,
    })
}

/// Fails unless a search in rationals covers the model, with `values` as its outputs.
pub(crate) fn check(model: &Model, values: &[NodeId], options: &Options) -> Result<(), Error> {
    let (graph, names) = (&model.graph, &model.variables);
    let what = if options.exact { "exact mode" } else { "the Bernstein method" };
    let mut roots = values.to_vec();
    roots.extend(model.constraints.iter().map(|constraint| constraint.value));
    if let Some(part) = irrational_part(graph, &roots) {
        let part = brief(graph, part, names);
        return Err(Error::new(format!(
            "{what} needs an expression that stays rational, but {part} leaves the rationals"
        )));
    }
    for (variable, (lo, hi)) in names.iter().zip(model.ends()) {
        let ends = [variable.lo, variable.hi].map(|end| graph.as_constant(end?));
        let flaw = match ends {
            [Some(_), Some(_)] => continue,
            _ if !(lo.is_bounded() && hi.is_bounded())
                || variable.lo.zip(variable.hi).is_none() =>
            {
                "a bounded range"
            }
            _ if options.exact => "a range with rational ends",
            _ => continue,
        };
        return Err(Error::new(format!("{what} needs {flaw} for `{}`", variable.name)));
    }
    Ok(())
}

fn quotient(model: &Model, value: NodeId, budget: &Budget) -> Result<Quotient, Error> {
    let too_large = || {
        Error::new(
            "the polynomial has too many terms or too high a degree for the Bernstein method",
        )
    };
    let mut algebra = Algebra::new(Builder::from_graph(model.graph.clone()).until(budget.deadline));
    let fraction = algebra.expand(value, Identities::Few).ok_or_else(too_large)?;
    let bottom = fraction.denominator().ok_or_else(too_large)?;
    let mut atoms = fraction.top.atoms().into_iter().chain(bottom.atoms());
    if let Some(atom) = atoms.find(|&atom| !matches!(algebra.graph().node(atom), Node::Var(_))) {
        let atom = brief(algebra.graph(), atom, &model.variables);
        return Err(Error::new(format!(
            "the Bernstein method needs a polynomial or a quotient of polynomials, \
             but {atom} is neither"
        )));
    }
    let axes = (0..model.variables.len()).map(|index| algebra.var(index));
    let mut degrees = BTreeMap::new();
    for (monomial, _) in fraction.top.terms().iter().chain(bottom.terms()) {
        for &(atom, power) in monomial.powers() {
            let degree = degrees.entry(atom).or_insert(0);
            *degree = power.max(*degree);
        }
    }
    let axes: Vec<_> = axes.map(|x| (x, degrees.get(&x).copied().unwrap_or(0))).collect();
    algebra.build.check().map_err(|_| too_large())?;
    Bernstein::products(axes.iter().map(|axis| axis.1)).ok_or_else(too_large)?;
    Ok(Quotient {
        bottom: (!fraction.bottom.is_empty()).then_some(bottom),
        top: fraction.top,
        axes,
    })
}

fn objective<'a>(model: &'a Model, value: NodeId, budget: &Budget) -> Result<Objective<'a>, Error> {
    let options = &budget.options;
    check(model, &[value], options)?;
    let graph = &model.graph;
    let (arithmetic, quotient) = match options.method {
        Method::Interval => (Arithmetic::Interval, None),
        Method::Affine => (Arithmetic::Affine, None),
        Method::Bernstein => match quotient(model, value, budget) {
            Err(_) if budget.is_late() => (Arithmetic::Interval, None),
            quotient => (Arithmetic::Interval, Some(quotient?)),
        },
        Method::Auto => (Arithmetic::Both, quotient(model, value, budget).ok()),
    };
    let (mut outer, mut inner) = (Vec::new(), Vec::new());
    for (variable, (lo, hi)) in model.variables.iter().zip(model.ends()) {
        let end = |node: Option<NodeId>, float: f64| {
            let exact = node.and_then(|node| graph.as_constant(node)).cloned();
            exact.or(Rational::from_f64(float)).unwrap_or(Rational::ZERO)
        };
        outer.push(Span::between(end(variable.lo, lo.lo()), end(variable.hi, hi.hi())));
        inner.push(Span::between(end(variable.lo, lo.hi()), end(variable.hi, hi.lo())));
    }
    let roots = model.constraints.iter().map(|constraint| constraint.value).chain([value]);
    let nodes = graph.below(&roots.collect::<Vec<_>>());
    let used = nodes.iter().filter_map(|&id| match graph.node(id) {
        Node::Var(index) => Some(index as usize).filter(|&index| outer[index].as_point().is_none()),
        _ => None,
    });
    let mut used: Vec<_> = used.collect();
    used.sort_unstable();
    let plain = options.method != Method::Auto;
    Ok(Objective {
        model,
        value,
        negate: false,
        nodes,
        used,
        outer,
        inner,
        arithmetic,
        quotient,
        plain,
    })
}

impl Bisection<'_> {
    /// Holds the infimum.
    fn least(&self) -> Interval {
        let best = self.best.as_ref().map_or(f64::INFINITY, |best| best.0.enclosure().hi());
        match self.lower().lo {
            End::Above => Interval::EMPTY,
            lower => Interval::raw(lower.enclosure().lo(), best),
        }
    }

    /// How far the bound lies below the best value, rounded up.
    fn gap(&self) -> f64 {
        match (self.lower().lo, &self.best) {
            (End::Above, _) => 0.0,
            (End::At(lower), Some((best, _))) => (best - &lower).enclosure().hi(),
            _ => f64::INFINITY,
        }
    }

    fn extreme(&self, model: &Model) -> Extreme {
        let witness = self.best.as_ref().map(|(_, point)| {
            let floats = within(model, point.iter().map(Rational::approximate));
            Witness::beside(floats, point.iter().map(Rational::enclosure))
        });
        Extreme { value: self.least(), witness }
    }
}

/// Both ends of a range and, in exact mode, its bounds if they are finite.
pub(crate) fn exact_extremes(
    model: &Model,
    output: NodeId,
    budget: &mut Budget,
) -> Result<(Extremes, Option<(BigRational, BigRational)>), Error> {
    let objective = objective(model, output, budget)?;
    let mut sides = [false, true]
        .map(|negate| Bisection::new(Objective { negate, ..objective.clone() }, budget));
    let mut stops = [None; 2];
    while stops.contains(&None) {
        let width = (-sides[1].least().hi() - sides[0].least().hi()).max(0.0);
        budget.report(sides[0].gap().max(sides[1].gap()));
        for (side, stop) in sides.iter_mut().zip(&mut stops).filter(|(_, stop)| stop.is_none()) {
            let magnitude = if side.best.is_some() { side.least().mig() } else { 0.0 };
            *stop = if side.gap() <= budget.options.tolerance(magnitude, width) {
                Some(Stop::Converged)
            } else {
                side.advance(budget).err()
            };
        }
    }
    let [low, high] = &sides;
    let (mut min, mut max) = (low.extreme(model), high.extreme(model));
    max.value = -max.value;
    if min.value.is_empty() || max.value.is_empty() {
        (min.value, max.value, stops) = (Interval::EMPTY, Interval::EMPTY, [None; 2]);
    }
    let stop = stops
        .into_iter()
        .flatten()
        .find(|&stop| stop != Stop::Converged)
        .unwrap_or(Stop::Converged);
    let (lo, hi) = (low.lower().lo, high.lower().lo.neg());
    let bounds = lo
        .finite()
        .zip(hi.finite())
        .filter(|_| budget.options.exact)
        .map(|(lo, hi)| (lo.to_big(), hi.to_big()));
    Ok((
        Extremes { min, max, stop, boxes: budget.boxes(), depth: low.depth.max(high.depth) },
        bounds,
    ))
}

/// Writes exact bounds as the nearest decimals outside them: with the formatter's places, or else
/// with at most 17 digits.
pub(crate) fn write_bounds(
    (lo, hi): &(BigRational, BigRational),
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    let end = |value: &BigRational, round: fn(&Rational) -> Rational| {
        let value = Rational::from(value.clone());
        match f.precision() {
            Some(places) => value.to_places(places, round),
            None => value.to_digits(17, round).exact_text(),
        }
    };
    let text = format!("[{}, {}]", end(lo, Rational::floor), end(hi, Rational::ceil));
    // Unlike `pad`, this does not cut the text at the precision.
    f.pad_integral(true, "", &text)
}

/// Whether the model's output is at least zero, or above it when strict. `open` marks the open
/// ends of each range.
pub(crate) fn sign(
    model: &Model,
    strict: bool,
    open: &[[bool; 2]],
    budget: &mut Budget,
) -> Result<Finding, Error> {
    let mut objective = objective(model, model.outputs[0], budget)?;
    for spans in [&mut objective.outer, &mut objective.inner] {
        spans.iter_mut().zip(open).for_each(|(span, open)| [span.lo_open, span.hi_open] = *open);
    }
    let mut side = Bisection::new(objective, budget);
    loop {
        let holds = side.lower().is_positive(strict);
        let fails = side.best.as_ref().is_some_and(|best| best.0.signum() < strict.into());
        budget.report(side.gap());
        let step = if holds || fails { Err(Stop::Converged) } else { side.advance(budget) };
        if let Err(stop) = step {
            let stuck = side.lowest().map(|spans| spans.iter().map(Span::enclosure).collect());
            let (least, witness) = (side.least(), side.best.map(|best| best.1));
            return Ok(Finding {
                holds,
                fails,
                least,
                witness,
                stuck,
                stop,
                boxes: budget.boxes(),
            });
        }
    }
}
