//! What a search in rationals minimises, and in which arithmetic.

use super::forms::Arithmetic;
use super::scope::check;
use crate::algebra::poly::{Bernstein, Poly, Span};
use crate::algebra::{Algebra, Identities};
use crate::budget::{Budget, Method};
use crate::error::Error;
use crate::graph::{Builder, Model, Node, NodeId, brief};
use crate::number::Rational;
use std::collections::BTreeMap;

/// The expression as a quotient of polynomials, with each variable's node and degree.
#[derive(Clone)]
pub struct Quotient {
    pub top: Poly,
    pub bottom: Option<Poly>,
    pub axes: Vec<(NodeId, u32)>,
}

/// What to minimise, and how to bound a box.
#[derive(Clone)]
pub struct Objective<'a> {
    pub model: &'a Model,
    pub value: NodeId,
    pub negate: bool,
    pub nodes: Vec<NodeId>,
    /// The variables worth bisecting.
    pub used: Vec<usize>,
    /// Around the ranges, and within them. They differ where an end is irrational.
    pub outer: Vec<Span>,
    pub inner: Vec<Span>,
    pub arithmetic: Arithmetic,
    pub quotient: Option<Quotient>,
    /// Whether to bound the value by Bernstein coefficients alone, and to take variables in turn.
    pub plain: bool,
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

pub fn objective<'a>(
    model: &'a Model,
    value: NodeId,
    budget: &Budget,
) -> Result<Objective<'a>, Error> {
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
