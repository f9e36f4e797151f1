//! Counterexamples that exist only where some expression is exactly zero, such as a pole.

use super::explain::{Refuted, describe};
use super::near::{FLOAT_DIGITS, MAX_DIGITS, Refuter};
use crate::algebra::poly::{Bracket, Dense, End, Poly, Span};
use crate::algebra::{Identities, Number};
use crate::budget::Budget;
use crate::eval::point::Slice;
use crate::graph::{Node, NodeId};
use crate::number::{Function, Interval, Rational};

/// The most factors of one value whose zeros are sought apart, and the nodes visited to find them.
const MAX_FACTORS: usize = 4;
const MAX_VISITS: usize = 32;
/// The most brackets on one line, and the most cuts of one.
const MAX_BRACKETS: usize = 16;
const MAX_CUTS: u32 = 200;
/// The fuel for one line, and for each node on it.
const LINE_FUEL: usize = 100;
const NODE_FUEL: usize = 20;
/// The digits of the other coordinates of a line, and of a decimal that may be the zero itself.
const BASE_DIGITS: [i32; 3] = [1, 3, FLOAT_DIGITS];
const SHORT_DIGITS: i32 = 14;
/// Signs are compared at these relative steps from a guess, and at even marks on the whole range.
const STEPS: [f64; 5] = [1e-12, 1e-8, 1e-4, 1e-2, 1.0];
const MARKS: u32 = 16;

/// Narrows `a..b`, whose ends have opposite signs, as far as `sign` can tell.
fn bisect(mut a: f64, mut b: f64, sign: impl Fn(f64) -> Option<i32>) -> (f64, f64) {
    let start = sign(a);
    for _ in 0..MAX_CUTS {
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
    ) -> Option<Refuted> {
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
        for _ in 0..MAX_VISITS {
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
    ) -> Option<Refuted> {
        let watched = Vec::from_iter(watched.iter().flat_map(|&value| self.with_factors(value)));
        let precisions = if guess.len() == 1 { &[FLOAT_DIGITS][..] } else { &BASE_DIGITS };
        for &digits in precisions {
            let base =
                guess.iter().map(|x| Number::Plain(x.to_digits(digits, Rational::nearest_integer)));
            let base = self.points().clamp_all(base);
            for (&value, axis) in
                watched.iter().flat_map(|value| (0..base.len()).map(move |axis| (value, axis)))
            {
                if budget.burn(LINE_FUEL + NODE_FUEL * self.points().size()).is_err()
                    || budget.stop().is_some()
                {
                    return None;
                }
                let brackets = self.brackets(&base, axis, value, guess[axis].approximate(), budget);
                for bracket in brackets.into_iter().flatten().take(MAX_BRACKETS) {
                    if let Some(found) = self.in_bracket(&base, axis, value, bracket, budget) {
                        return Some(found);
                    }
                }
            }
        }
        None
    }

    /// The numerator of `value` in a slice, and the same again if it has no atom but the variable.
    /// One in a single atom loses its repeated factors, so that it changes sign at every root.
    fn numerator(
        &self,
        slice: &mut Slice,
        value: NodeId,
        budget: &mut Budget,
    ) -> Option<(Poly, Option<Dense>)> {
        let (value, x) = (slice.import(self.graph, value), slice.algebra.build.var(0));
        if slice.algebra.is_constant(value) {
            return None;
        }
        let top = slice.algebra.expand(value, Identities::Few)?.top;
        let [atom] = top.atoms()[..] else {
            return top.as_constant().is_none().then_some((top, None));
        };
        let dense = Dense::new(&top, atom, budget).ok()??.square_free(budget).ok()?;
        Some((dense.to_poly(atom)?, (atom == x).then_some(dense)))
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
        let mut slice = self.points().slice(base, axis);
        let (top, dense) = self.numerator(&mut slice, value, budget)?;
        let [lo, hi] =
            self.points().ends(axis).each_ref().map(|end| end.as_ref().map(Number::enclosure));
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
                    .take(MAX_BRACKETS)
                    .map(|bracket| dense.refine(bracket, budget))
                    .collect(),
            );
        }
        let node = slice.algebra.poly_node(&top);
        let sign = |x: f64| {
            slice.algebra.graph().intervals(&[Interval::point(x)])[node.0 as usize].range.sign()
        };
        let reach = near.abs().max((hi - lo).min(1.0));
        let steps = STEPS.into_iter().flat_map(|step| [step, -step]);
        let mut marks: Vec<_> = steps.map(|step| (near + step * reach).clamp(lo, hi)).collect();
        marks.extend((0..=MARKS).map(|k| lo + (hi - lo) * f64::from(k) / f64::from(MARKS)));
        marks.retain(|x| x.is_finite());
        marks.sort_by(f64::total_cmp);
        let marks: Vec<_> = marks.into_iter().filter_map(|x| Some((x, sign(x)?))).collect();
        let changes = marks.windows(2).filter(|pair| pair[0].1 != pair[1].1);
        let brackets = changes.take(MAX_BRACKETS).map(|pair| bisect(pair[0].0, pair[1].0, sign));
        brackets.map(|(a, b)| Rational::from_f64(a).zip(Rational::from_f64(b))).collect()
    }

    fn in_bracket(
        &self,
        base: &[Number],
        axis: usize,
        value: NodeId,
        (lo, hi): Bracket,
        budget: &mut Budget,
    ) -> Option<Refuted> {
        let with = |x: &Rational| {
            let mut point = base.to_vec();
            point[axis] = self.points().clamp(axis, Number::Plain(x.clone()));
            point
        };
        let decimal = lo.midpoint(&hi).to_digits(SHORT_DIGITS, Rational::nearest_integer);
        let exact = [decimal, Rational::simplest(&lo, &hi), lo.clone(), hi.clone()];
        if let Some(point) = exact.iter().map(with).find(|point| self.fails_at(point)) {
            return self.report(point);
        }
        [SHORT_DIGITS + 1, MAX_DIGITS].into_iter().find_map(|digits| {
            let ends =
                [lo.to_digits(digits, Rational::floor), hi.to_digits(digits, Rational::ceil)];
            let numerator = |slice: &mut Slice| Some(self.numerator(slice, value, budget)?.0);
            let found = self.checker.at_zero(base, (axis, ends), numerator)?;
            Some(describe(self.points().model(), found))
        })
    }
}
