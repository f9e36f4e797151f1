//! Removes one variable from a goal whose sign is the same all along each ray from the origin.

use super::{Outcome, Prover};
use crate::graph::{Graph, Node, NodeId};
use crate::number::{Binary, Function, Interval, Rational};
use crate::prove::goal::{Fact, Goal, Limit, Region};
use std::collections::BTreeMap;

/// The most variables. Each brings two faces.
const MAX_VARIABLES: usize = 6;

/// The k for which scaling all variables by any s > 0 scales `root` by sᵏ. Every node below has
/// such a degree too, so scaling keeps the points where `root` is defined.
fn degree(graph: &Graph, root: NodeId) -> Option<Rational> {
    let mut degrees: BTreeMap<NodeId, Rational> = BTreeMap::new();
    for id in graph.below(&[root]) {
        let of = |id: NodeId| degrees[&id].clone();
        let is_zero = |id| graph.as_constant(id).is_some_and(Rational::is_zero);
        let common = |a, b| shared([a, b].into_iter().filter(|&id| !is_zero(id)).map(of));
        let degree = match graph.node(id) {
            Node::Var(_) => Rational::ONE,
            Node::Sum(first, terms) => {
                let terms = graph.terms(terms).iter();
                let terms = terms.filter(|term| !graph.constant(term.coefficient).is_zero());
                let first = (!graph.constant(first).is_zero()).then_some(Rational::ZERO);
                shared(terms.map(|term| of(term.node)).chain(first))?
            }
            Node::Product(factors) => {
                graph.factors(factors).iter().fold(Rational::ZERO, |sum, &id| &sum + &of(id))
            }
            Node::Div(a, b) => &of(a) - &of(b),
            Node::Powi(a, exponent) => &of(a) * &Rational::from(i64::from(exponent)),
            Node::Unary(Function::Abs, a) => of(a),
            Node::Unary(Function::Sqrt, a) => &of(a) * &Rational::fraction(1, 2),
            Node::Unary(Function::Cbrt, a) => &of(a) * &Rational::fraction(1, 3),
            Node::Unary(_, a) => Some(of(a)).filter(Rational::is_zero)?,
            Node::Binary(Binary::Pow, a, b) => match graph.as_constant(b) {
                Some(exponent) => &of(a) * exponent,
                None => shared([Rational::ZERO, of(a), of(b)].into_iter())?,
            },
            Node::Binary(Binary::Atan2, y, x) => common(y, x).map(|_| Rational::ZERO)?,
            Node::Binary(Binary::Min | Binary::Max | Binary::Hypot, a, b) | Node::If(_, a, b) => {
                common(a, b)?
            }
            Node::Const(_) | Node::Pi | Node::Param(_) => Rational::ZERO,
            Node::Compare(..) | Node::Not(_) | Node::And(..) | Node::Or(..) => Rational::ZERO,
        };
        degrees.insert(id, Some(degree).filter(|degree| degree.bits() <= 64)?);
    }
    degrees.remove(&root)
}

/// The one degree that all have.
fn shared(mut degrees: impl Iterator<Item = Rational>) -> Option<Rational> {
    let first = degrees.next().unwrap_or(Rational::ZERO);
    degrees.all(|degree| degree == first).then_some(first)
}

impl Prover<'_> {
    /// Dividing a point other than the origin by its largest magnitude moves it to a face of the
    /// cube `-1..1`, and keeps the sign of the value and of each fact that has a degree.
    pub(super) fn by_scaling(&mut self, goal: &Goal) -> Option<Outcome> {
        let variables = self.algebra.variables(&[goal.value]);
        (2..=MAX_VARIABLES).contains(&variables.len()).then_some(())?;
        degree(self.algebra.graph(), goal.value)?;
        let mut cone = goal.clone();
        cone.region.facts.retain(|fact| {
            self.algebra.variables(&[fact.value]).iter().all(|used| variables.contains(used))
                && degree(self.algebra.graph(), fact.value).is_some()
        });
        let mut at_origin = Vec::new();
        for (&variable, sign) in
            variables.iter().flat_map(|variable| [(variable, 1), (variable, -1)])
        {
            let x = self.algebra.var(variable);
            at_origin.push(Fact { value: self.algebra.affine(0, sign, x), strict: false });
            let Some(face) = self.face(&cone, &variables, variable, sign) else { continue };
            let end = self.algebra.integer(sign);
            let face = face.substitute(x, end, &mut self.algebra).ok()?;
            if !self.prove_all([face]).holds() {
                return None;
            }
        }
        let origin = goal.clone().assuming(&at_origin, &mut self.algebra).ok()?;
        Outcome::from_proof(self.prove_all([origin]).holds())
    }

    /// The goal with the ranges that the other variables have on the face where `largest` is
    /// `sign`, or `None` if no point moves there.
    fn face(
        &mut self,
        goal: &Goal,
        variables: &[usize],
        largest: usize,
        sign: i64,
    ) -> Option<Goal> {
        let (hull, mut ranges) = (goal.region.hull(), goal.region.ranges.clone());
        let size = (hull[largest] * sign as f64).intersect(Interval::raw(0.0, f64::INFINITY));
        (!size.is_empty() && size.hi() > 0.0).then_some(())?;
        for &variable in variables.iter().filter(|&&variable| variable != largest) {
            let ratio = (hull[variable] / size).intersect(Interval::raw(-1.0, 1.0));
            let ends = [Rational::from_f64(ratio.lo())?, Rational::from_f64(ratio.hi())?];
            for (limit, end) in ranges[variable].iter_mut().zip(ends) {
                // A coordinate that is not zero stays so.
                let moved = Limit::closed(end, &mut self.algebra);
                let is_zero = moved.enclosure == Interval::ZERO && !ratio.is_point();
                *limit = limit.filter(|old| is_zero && old.at == moved.at).or(Some(moved));
            }
        }
        let region = Region { ranges, facts: goal.region.facts.clone() };
        Some(Goal { region, ..goal.clone() })
    }
}
