//! The one checker of counterexamples. It evaluates the model as the user wrote it.

use crate::algebra::Number;
use crate::algebra::poly::Poly;
use crate::budget::Budget;
use crate::eval::point::{Evaluation, Slice, State};
use crate::graph::{Model, NodeId};
use crate::number::{Interval, Rational};
use crate::search::{exact::Points, feasible_boxes};
use std::collections::BTreeMap;

/// A side of a box is shown to this many digits, unless it is a number with no more.
const SIDE_DIGITS: i32 = 15;

/// Short decimals around a side, if it is bounded.
pub fn shown_side(side: Interval) -> Option<[Rational; 2]> {
    let (lo, hi) = Rational::from_f64(side.lo()).zip(Rational::from_f64(side.hi()))?;
    Some([lo.to_digits(SIDE_DIGITS, Rational::floor), hi.to_digits(SIDE_DIGITS, Rational::ceil)])
}

/// What went wrong at a feasible place.
#[derive(Clone, Copy, Debug)]
pub enum Failure {
    False(NodeId),
    Undefined(NodeId),
}

/// A place that is proved to hold a feasible point where the target is undefined or false.
#[derive(Debug)]
pub struct Refutation {
    /// The address of the model, and what [`Checker::new`] was asked of it.
    target: (usize, Option<NodeId>),
    point: Vec<Number>,
    segments: BTreeMap<usize, [Rational; 2]>,
    failure: Failure,
}

impl Refutation {
    /// Whether it is about this model's claim or, if a node is given, about its being defined.
    pub fn is_about(&self, model: &Model, defined: Option<NodeId>) -> bool {
        self.target == (std::ptr::from_ref(model).addr(), defined)
    }

    pub fn point(&self) -> &[Number] {
        &self.point
    }

    /// The ends between which one coordinate lies, in place of the one in the point.
    pub fn segment(&self, variable: usize) -> Option<&[Rational; 2]> {
        self.segments.get(&variable)
    }

    /// A float beside one coordinate.
    pub fn approximate(&self, variable: usize) -> f64 {
        let middle = self.segment(variable).map(|[lo, hi]| lo.midpoint(hi).approximate());
        middle.unwrap_or_else(|| self.point[variable].approximate())
    }

    pub fn failure(&self) -> Failure {
        self.failure
    }
}

pub struct Checker<'a> {
    points: Points<'a>,
    targets: Vec<NodeId>,
    defined: Option<NodeId>,
}

impl<'a> Checker<'a> {
    /// Checks the model's claim or, if a node is given, only whether that is defined. A claim needs
    /// each of its conjuncts to be defined and true, so any that is not refutes it.
    pub fn new(model: &'a Model, defined: Option<NodeId>, budget: &Budget) -> Self {
        let root = defined.unwrap_or(model.outputs[0]);
        let targets = defined.map_or_else(|| model.graph.conjuncts(root), |node| vec![node]);
        Self { points: Points::new(model, root, budget), targets, defined }
    }

    pub fn points(&self) -> &Points<'a> {
        &self.points
    }

    /// Checks one exact point. The evaluation comes back too, for an explanation.
    pub fn at<'p>(&'p self, point: &'p [Number]) -> Option<(Refutation, Evaluation<'p>)> {
        self.check(self.points.place(point)?, None)
    }

    /// Checks the unknown point of a segment where a polynomial in the slice's atoms is zero. There
    /// is one if it is defined and continuous on the segment, with opposite signs at the ends.
    pub fn at_zero<'p>(
        &'p self,
        base: &'p [Number],
        (axis, ends): (usize, [Rational; 2]),
        vanishing: impl FnOnce(&mut Slice) -> Option<Poly>,
    ) -> Option<(Refutation, Evaluation<'p>)> {
        let is_within = |end: &Rational| {
            !self.points.is_whole(axis) && self.points.contains(axis, &Number::Plain(end.clone()))
        };
        let place =
            self.points.place(base).filter(|_| ends[0] < ends[1] && ends.iter().all(is_within))?;
        let mut slice = self.points.slice(base, axis);
        let stamp = slice.algebra.build.stamp();
        let poly = vanishing(&mut slice).filter(|_| slice.algebra.build.stamp() == stamp)?;
        let (algebra, segment) =
            (&mut slice.algebra, ends[0].enclosure().hull(ends[1].enclosure()));
        let node = algebra.poly_node(&poly);
        let continuous = algebra.continuous_part(node, 0)?;
        if !algebra.is_defined(continuous, &[segment]) {
            return None;
        }
        let [left, right] = ends.clone().map(|end| {
            let end = algebra.build.constant(end);
            let at_end = algebra.at(node, &[(0, end)]);
            algebra.sign(at_end)
        });
        if algebra.trusted(left? * right?) != Ok(-1) {
            return None;
        }
        self.check(place.at_zero(slice, poly, axis, segment), Some((axis, ends)))
    }

    /// Checks boxes near the guesses that are proved to hold a feasible point. What intervals show of
    /// a whole box is true of that point.
    pub fn near_equations(
        &self,
        guesses: &[Vec<f64>],
        budget: &Budget,
    ) -> Option<(Refutation, Evaluation<'a>)> {
        let model = self.points.model();
        feasible_boxes(model, guesses, budget).into_iter().find_map(|sides| {
            let (mut point, mut segments) = (Vec::new(), BTreeMap::new());
            for (variable, side) in sides.iter().enumerate() {
                let [lo, hi] = shown_side(*side)?;
                point.push(Number::Plain(lo.clone()));
                segments.extend((lo != hi).then_some((variable, [lo, hi])));
            }
            let mut place = Evaluation::within(&model.graph, sides, budget.deadline);
            place.run(&model.graph.below(&self.targets));
            Some((self.refutation(&place, point, segments)?, place))
        })
    }

    fn check<'p>(
        &self,
        mut place: Evaluation<'p>,
        segment: Option<(usize, [Rational; 2])>,
    ) -> Option<(Refutation, Evaluation<'p>)> {
        if !self.points.is_feasible(&mut place) {
            return None;
        }
        let point = place.coordinates.to_vec();
        Some((self.refutation(&place, point, segment.into_iter().collect())?, place))
    }

    /// For a place that is feasible and has been evaluated.
    fn refutation(
        &self,
        place: &Evaluation,
        point: Vec<Number>,
        segments: BTreeMap<usize, [Rational; 2]>,
    ) -> Option<Refutation> {
        let failure = self.targets.iter().find_map(|&target| match place.state(target) {
            State::Undefined(cause) => Some(Failure::Undefined(cause)),
            _ if self.defined.is_none() && place.truth(target) == Some(false) => {
                Some(Failure::False(target))
            }
            _ => None,
        })?;
        let target = (std::ptr::from_ref(self.points.model()).addr(), self.defined);
        Some(Refutation { target, point, segments, failure })
    }
}
