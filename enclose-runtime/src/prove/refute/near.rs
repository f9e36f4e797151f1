//! Proposes points around a suspicious one, and makes a counterexample as simple as possible.

use super::explain::{Refuted, describe};
use crate::algebra::Number;
use crate::budget::Budget;
use crate::graph::{Graph, Model, NodeId};
use crate::number::Rational;
use crate::prove::rules::{Checker, Range};
use crate::search::exact::Points;

/// The significant digits that tell floats apart, and the most that a coordinate is rounded to.
pub(super) const FLOAT_DIGITS: i32 = 17;
pub(super) const MAX_DIGITS: i32 = 40;
/// Coordinates are shortened one by one while their number times the work of a point is below this.
const MAX_SHORTENING: usize = 62_500;
/// An end or a plain fraction within one in this many counts as beside a point. It is approached
/// to each of these numbers of digits.
const NEARNESS: i64 = 1_000_000;
const APPROACH_DIGITS: [i32; 11] = [1, 2, 3, 5, 7, 10, 12, 15, 19, 24, 30];

pub struct Refuter<'a> {
    pub(super) checker: Checker<'a>,
    /// The graph of the goals, which extends the model's.
    pub(super) graph: &'a Graph,
}

impl<'a> Refuter<'a> {
    /// It refutes the model's claim or, if a node is given, that this is defined.
    pub fn new(
        model: &'a Model,
        defined: Option<NodeId>,
        graph: &'a Graph,
        budget: &Budget,
    ) -> Self {
        Self { checker: Checker::new(model, defined, budget), graph }
    }

    pub(super) fn points(&self) -> &Points<'a> {
        self.checker.points()
    }

    pub(super) fn fails_at(&self, point: &[Number]) -> bool {
        !self.points().is_spent() && self.checker.at(point).is_some()
    }

    /// A counterexample at or near `guess`, or where one of `watched` is zero on a line through it.
    pub fn near(
        &self,
        guess: &[Rational],
        watched: &[NodeId],
        budget: &mut Budget,
    ) -> Option<Refuted> {
        match self.points().candidates(guess).find(|point| self.fails_at(point)) {
            Some(point) => self.report(point),
            None => match self.under_equations(guess, budget) {
                None => self.at_zeros(guess, watched, budget),
                found => found,
            },
        }
    }

    /// A counterexample ever closer to `guess`, or to the end or simple point beside it, on the
    /// way from `from`. A claim may fail right beside an open end or a contact, though not at it.
    pub fn approaching(
        &self,
        guess: &[Rational],
        from: &[Rational],
        ranges: &[Range],
    ) -> Option<Refuted> {
        let reach = Rational::fraction(1, NEARNESS);
        let simplify = |(x, range): (&Rational, &Range)| {
            let value = |end| {
                let exact = self.graph.as_constant(end).cloned();
                exact.or_else(|| Some(self.graph.digits(end)?.middle()))
            };
            let mut ends = range.iter().flatten().filter_map(|end| value(end.at));
            let end = ends.find(|end| (end - x).abs() <= reach);
            end.unwrap_or_else(|| Rational::simplest(&(x - &reach), &(x + &reach)))
        };
        let simple: Vec<_> = guess.iter().zip(ranges).map(simplify).collect();
        let targets = if simple == guess { &[guess][..] } else { &[guess, &simple] };
        let point = |target: &[Rational], share: Rational| {
            let moved = target.iter().zip(from).map(|(to, from)| {
                let step = if from == to { Rational::ONE } else { from - to };
                Number::Plain(to + &(&share * &step))
            });
            self.points().clamp_all(moved)
        };
        let shares = APPROACH_DIGITS.into_iter();
        let shares = shares.filter_map(|digits| Rational::from(10).checked_pow(-digits));
        let points =
            shares.flat_map(|share| targets.iter().map(move |to| point(to, share.clone())));
        self.report(points.take(self.points().affordable()).find(|point| self.fails_at(point))?)
    }

    /// Shortens a failing point, and describes it.
    pub(super) fn report(&self, mut point: Vec<Number>) -> Option<Refuted> {
        // All coordinates together first, which keeps any equality between them.
        let mut longest = MAX_DIGITS;
        for digits in 1..=FLOAT_DIGITS {
            let short = point.iter().map(|x| rounded(x, digits, Rational::nearest_integer));
            let short = self.points().clamp_all(short.map(Number::Plain));
            if short == point || self.fails_at(&short) {
                (point, longest) = (short, digits);
                break;
            }
        }
        if point.len() * (self.points().size() + point.len()) <= MAX_SHORTENING {
            (0..point.len()).for_each(|variable| self.shorten(&mut point, variable, longest));
        }
        self.checker.at(&point).map(|found| describe(self.points().model(), found))
    }

    /// Gives one coordinate the fewest digits, up to `longest`, with which the point still fails.
    fn shorten(&self, point: &mut [Number], variable: usize, longest: i32) {
        let (given, mut tried) = (point[variable].clone(), Vec::new());
        for digits in 0..=longest {
            for round in [Rational::nearest_integer, Rational::floor, Rational::ceil] {
                let value = Number::Plain(rounded(&given, digits, round));
                if tried.contains(&value) || !self.points().contains(variable, &value) {
                    continue;
                }
                point[variable] = value.clone();
                if value == given || self.fails_at(point) {
                    return;
                }
                tried.push(value);
            }
        }
        point[variable] = given;
    }
}

/// A number to some significant digits. With none, it is zero.
fn rounded(value: &Number, digits: i32, round: fn(&Rational) -> Rational) -> Rational {
    match value {
        _ if digits == 0 => Rational::ZERO,
        Number::Plain(value) => value.to_digits(digits, round),
        other => Rational::from_f64(other.enclosure().mid())
            .unwrap_or(Rational::ZERO)
            .to_digits(digits, round),
    }
}
