//! Counterexamples that exist only where some expression is exactly zero, such as a pole.
//!
//! A continuous function with opposite signs at the ends of a segment is zero between them. The
//! claim is then evaluated at that unknown point: with intervals over the segment, and with an
//! exact zero for each multiple of the function.

use super::{Refutation, Refuter};
use crate::algebra::poly::{Bracket, Dense, End, Poly, Span};
use crate::algebra::{Identities, Number};
use crate::budget::Budget;
use crate::eval::point::Slice;
use crate::graph::{Node, NodeId};
use crate::number::{Function, Interval, Rational};

/// The most factors of one value whose zeros are sought apart.
const MAX_FACTORS: usize = 4;

/// Narrows `a..b`, whose ends have opposite signs, as far as `sign` can tell.
fn bisect(mut a: f64, mut b: f64, sign: impl Fn(f64) -> Option<i32>) -> (f64, f64) {
    let start = sign(a);
    for _ in 0..200 {
        let cuts = [0.5, 0.25, 0.75].map(|share| a * (1.0 - share) + b * share).into_iter();
        let mut known = cuts.filter(|&x| x != a && x != b).filter_map(|x| Some((x, sign(x)?)));
        match known.next() {
            Some((x, 0)) => return (x, x),
            Some((x, side)) if Some(side) == start => a = x,
            Some((x, _)) => b = x,
            None => break,
        }
    }
    (a, b)
}

impl Refuter<'_> {
    /// A counterexample where `value` is zero, between points where it has opposite signs.
    pub fn between(
        &self,
        value: NodeId,
        ends: [&[Rational]; 2],
        budget: &mut Budget,
    ) -> Option<Refutation> {
        let [from, to] = ends.map(|end| Vec::from_iter(end.iter().map(Rational::approximate)));
        let at = |t: f64| from.iter().zip(&to).map(move |(a, b)| a * (1.0 - t) + b * t);
        let sign = |t| {
            let point: Vec<_> = at(t).map(Interval::point).collect();
            self.graph.intervals(&point)[value.0 as usize].range.sign()
        };
        let guess: Option<Vec<_>> = at(bisect(0.0, 1.0, sign).0).map(Rational::from_f64).collect();
        self.near(&guess?, &[value], budget)
    }

    /// `value`, and the factors that make it zero without a change of its sign.
    fn with_factors(&self, value: NodeId) -> Vec<NodeId> {
        let (graph, mut pending, mut found) = (self.graph, vec![(value, false)], vec![value]);
        for _ in 0..8 * MAX_FACTORS {
            let Some((id, is_hidden)) = pending.pop() else { break };
            match graph.node(id) {
                Node::Powi(a, 1..) | Node::Unary(Function::Abs | Function::Sqrt, a) => {
                    pending.push((a, true))
                }
                Node::Div(a, _) => pending.push((a, is_hidden)),
                Node::Product(factors) => {
                    pending.extend(graph.factors(factors).iter().map(|&a| (a, is_hidden)))
                }
                Node::Sum(first, terms) if graph.constant(first).is_zero() && terms.1 == 1 => {
                    pending.push((graph.terms(terms)[0].node, is_hidden))
                }
                _ if is_hidden && found.len() <= MAX_FACTORS => found.push(id),
                _ => {}
            }
        }
        found
    }

    pub(super) fn at_zeros(
        &self,
        guess: &[Rational],
        watched: &[NodeId],
        budget: &mut Budget,
    ) -> Option<Refutation> {
        let watched = Vec::from_iter(watched.iter().flat_map(|&value| self.with_factors(value)));
        let precisions = if guess.len() == 1 { &[17][..] } else { &[1, 3, 17] };
        for &digits in precisions {
            let base =
                guess.iter().map(|x| Number::Plain(x.to_digits(digits, Rational::nearest_integer)));
            let base = self.clamp_all(base);
            for (&value, axis) in
                watched.iter().flat_map(|value| (0..base.len()).map(move |axis| (value, axis)))
            {
                (budget.burn(100 + 20 * self.nodes.len()).is_ok() && budget.stop().is_none())
                    .then_some(())?;
                let brackets = self.brackets(&base, axis, value, guess[axis].approximate(), budget);
                for bracket in brackets.into_iter().flatten().take(16) {
                    if let Some(found) = self.in_bracket(&base, axis, value, bracket, budget) {
                        return Some(found);
                    }
                }
            }
        }
        None
    }

    /// The slice along `axis`, and in it the numerator of `value`. A polynomial in the variable
    /// alone loses its repeated factors, so that it changes sign at every root.
    fn numerator(
        &self,
        base: &[Number],
        axis: usize,
        value: NodeId,
        budget: &mut Budget,
    ) -> Option<(Slice, Poly, Option<Dense>)> {
        let mut slice = Slice::new(self.graph, base, Some(axis), self.deadline);
        let (value, x) = (slice.import(self.graph, value), slice.algebra.build.var(0));
        (!slice.algebra.is_constant(value)).then_some(())?;
        let top = slice.algebra.expand(value, Identities::Few)?.top;
        let Some(dense) = Dense::new(&top, x, budget).ok()? else {
            // The same for a power of one atom, such as `cos(x)^2`.
            let simple = match top.atoms()[..] {
                [atom] => {
                    Dense::new(&top, atom, budget).ok()??.square_free(budget).ok()?.to_poly(atom)?
                }
                _ => top,
            };
            return Some((slice, simple, None));
        };
        let dense = dense.square_free(budget).ok()?;
        Some((slice, dense.to_poly(x)?, Some(dense)))
    }

    /// Short segments of the line that seem to hold a zero of `value`.
    fn brackets(
        &self,
        base: &[Number],
        axis: usize,
        value: NodeId,
        near: f64,
        budget: &mut Budget,
    ) -> Option<Vec<Bracket>> {
        let (mut slice, top, dense) = self.numerator(base, axis, value, budget)?;
        let [lo, hi] = self.ends[axis].each_ref().map(|end| end.as_ref().map(Number::enclosure));
        let (lo, hi) =
            (lo.map_or(f64::NEG_INFINITY, Interval::lo), hi.map_or(f64::INFINITY, Interval::hi));
        if let Some(dense) = dense {
            let end = |x, infinite| Rational::from_f64(x).map_or(infinite, End::At);
            let brackets = dense
                .isolate(&Span::closed(end(lo, End::Below), end(hi, End::Above)), budget)
                .ok()?;
            return Some(
                brackets
                    .into_iter()
                    .take(16)
                    .map(|bracket| dense.refine(bracket, budget))
                    .collect(),
            );
        }
        let node = slice.algebra.poly_node(&top);
        let sign = |x: f64| {
            slice.algebra.graph().intervals(&[Interval::point(x)])[node.0 as usize].range.sign()
        };
        let reach = near.abs().max((hi - lo).min(1.0));
        let steps = [1e-12, 1e-8, 1e-4, 1e-2, 1.0].into_iter().flat_map(|step| [step, -step]);
        let mut marks: Vec<_> = steps.map(|step| (near + step * reach).clamp(lo, hi)).collect();
        marks.extend((0..=16).map(|k| lo + (hi - lo) * f64::from(k) / 16.0));
        marks.retain(|x| x.is_finite());
        marks.sort_by(f64::total_cmp);
        let marks: Vec<_> = marks.into_iter().filter_map(|x| Some((x, sign(x)?))).collect();
        let changes = marks.windows(2).filter(|pair| pair[0].1 != pair[1].1);
        let brackets = changes.take(16).map(|pair| bisect(pair[0].0, pair[1].0, sign));
        brackets.map(|(a, b)| Rational::from_f64(a).zip(Rational::from_f64(b))).collect()
    }

    fn in_bracket(
        &self,
        base: &[Number],
        axis: usize,
        value: NodeId,
        (lo, hi): Bracket,
        budget: &mut Budget,
    ) -> Option<Refutation> {
        let with = |x: &Rational| {
            let mut point = base.to_vec();
            point[axis] = self.clamp(axis, Number::Plain(x.clone()));
            point
        };
        let decimal = lo.midpoint(&hi).to_digits(14, Rational::nearest_integer);
        let exact = [decimal, Rational::simplest(&lo, &hi), lo.clone(), hi.clone()];
        if let Some(point) = exact.iter().map(with).find(|point| self.fails_at(point)) {
            return self.report(point);
        }
        [15, 40].into_iter().find_map(|digits| {
            let ends =
                [lo.to_digits(digits, Rational::floor), hi.to_digits(digits, Rational::ceil)];
            ends.iter().all(|end| with(end)[axis] == Number::Plain(end.clone())).then_some(())?;
            let (mut slice, top, _) = self.numerator(base, axis, value, budget)?;
            let algebra = &mut slice.algebra;
            let (node, x) = (algebra.poly_node(&top), algebra.build.var(0));
            let segment = ends[0].enclosure().hull(ends[1].enclosure());
            let continuous = algebra.continuous_part(node, 0)?;
            if !algebra.graph().intervals(&[segment])[continuous.0 as usize].defined {
                return None;
            }
            let [left, right] = ends.clone().map(|end| {
                let end = algebra.build.constant(end);
                let at_end = algebra.substitute(&[node], x, end)[0];
                algebra.sign(at_end)
            });
            if algebra.trusted(left? * right?).ok()? >= 0 {
                return None;
            }
            let mut place = self.place(base).at_zero(slice, top, axis, segment);
            let failure = self.failure(&mut place)?;
            Some(self.describe(&mut place, failure, Some((axis, ends))))
        })
    }
}
