//! Exact points of a model: whether one is feasible, and good ones near a guess.

use super::nearby::{simple_points, within};
use crate::algebra::Number;
use crate::budget::{Budget, Deadline};
use crate::eval::point::{Evaluation, Slice, State};
use crate::graph::{Model, NodeId};
use crate::number::{Interval, Rational, meter};
use crate::search::Witness;

/// The nodes that looking around one point may evaluate, and what one coordinate counts for.
const MAX_WORK: usize = 2_000_000;
const COORDINATE_WORK: usize = 16;
/// The meter's units that it may take, where long numbers make each point costly.
const MAX_LONG_WORK: u64 = 2_000_000;
/// A value whose interval is a wider share of it than this is worked out to more digits.
const BLUR: f64 = 1e-12;

/// Evaluates the constraints and one root.
pub(crate) struct Points<'a> {
    model: &'a Model,
    root: NodeId,
    nodes: Vec<NodeId>,
    ends: Vec<[Option<Number>; 2]>,
    deadline: Deadline,
    /// The meter's reading at which no more points are tried.
    last_reading: u64,
}

impl<'a> Points<'a> {
    pub fn new(model: &'a Model, root: NodeId, budget: &Budget) -> Self {
        let (graph, roots) = (&model.graph, model.constraints.iter().map(|each| each.value));
        let nodes = graph.below(&Vec::from_iter(roots.chain([root])));
        let number = |(end, enclosure): (Option<NodeId>, Interval)| {
            end.map(|id| {
                graph.as_constant(id).cloned().map_or(Number::Node(id, enclosure), Number::Plain)
            })
        };
        let ends = model.variables.iter().zip(model.ends());
        let ends = ends.map(|(v, (lo, hi))| [(v.lo, lo), (v.hi, hi)].map(number)).collect();
        let last_reading = meter::reading() + budget.reserve().min(MAX_LONG_WORK);
        Self { model, root, nodes, ends, deadline: budget.deadline, last_reading }
    }

    pub fn model(&self) -> &'a Model {
        self.model
    }

    pub fn ends(&self, variable: usize) -> &[Option<Number>; 2] {
        &self.ends[variable]
    }

    pub fn is_whole(&self, variable: usize) -> bool {
        self.model.variables[variable].whole
    }

    /// The nodes that one point evaluates.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// How many points may be tried around one guess.
    pub fn affordable(&self) -> usize {
        2 + MAX_WORK / (self.nodes.len() + COORDINATE_WORK * self.ends.len())
    }

    pub fn is_spent(&self) -> bool {
        meter::reading() > self.last_reading || self.deadline.has_passed()
    }

    /// The sign of `a - b`.
    fn compare(&self, a: &Number, b: &Number) -> Option<i32> {
        if let (Number::Plain(a), Number::Plain(b)) = (a, b) {
            return Some(a.cmp(b) as i32);
        }
        (a.enclosure() - b.enclosure()).sign().or_else(|| {
            let mut algebra = Slice::new(&self.model.graph, &[], None, self.deadline).algebra;
            let [a, b] = [a, b].map(|x| x.import(&mut algebra.build, &self.model.graph));
            algebra.compare(a, b)
        })
    }

    /// An end of the variable's range that `value` may lie beyond.
    fn passed(&self, variable: usize, value: &Number) -> Option<&Number> {
        let ends = self.ends[variable].iter().zip([-1, 1]);
        let mut ends = ends.filter_map(|(end, outward)| Some((end.as_ref()?, outward)));
        let passed =
            ends.find(|&(end, outward)| self.compare(value, end).is_none_or(|s| s == outward));
        passed.map(|(end, _)| end)
    }

    /// Whether `value` is an end of the variable's range, or a number that is proved to lie in it.
    pub fn contains(&self, variable: usize, value: &Number) -> bool {
        let is_whole = matches!(value, Number::Plain(value) if value.is_integer());
        let is_number = (is_whole || !self.is_whole(variable))
            && !matches!(value, Number::Node(..))
            && !value.enclosure().is_empty();
        self.ends[variable].iter().flatten().any(|end| end == value)
            || is_number && self.passed(variable, value).is_none()
    }

    /// `value` if it is proved to lie in the variable's range, and otherwise the end it may pass.
    /// For a whole variable, it is rounded first.
    pub fn clamp(&self, variable: usize, value: Number) -> Number {
        let value = match value {
            _ if !self.is_whole(variable) => value,
            Number::Plain(value) => Number::Plain(value.nearest_integer()),
            _ => Number::Plain(
                Rational::from_f64(value.approximate().round()).unwrap_or(Rational::ZERO),
            ),
        };
        self.passed(variable, &value).cloned().unwrap_or(value)
    }

    pub fn clamp_all(&self, point: impl IntoIterator<Item = Number>) -> Vec<Number> {
        point.into_iter().enumerate().map(|(variable, value)| self.clamp(variable, value)).collect()
    }

    /// A point that is yet to be evaluated, if it is proved to lie within the ranges.
    pub fn place<'p>(&'p self, point: &'p [Number]) -> Option<Evaluation<'p>> {
        let is_within = point.len() == self.ends.len()
            && point.iter().enumerate().all(|(variable, x)| self.contains(variable, x));
        is_within.then(|| Evaluation::at(&self.model.graph, point, self.deadline))
    }

    /// The model's graph on the line through `base` along `axis`.
    pub fn slice(&self, base: &[Number], axis: usize) -> Slice {
        Slice::new(&self.model.graph, base, Some(axis), self.deadline)
    }

    /// Evaluates a place, and tells whether it is proved to meet the constraints.
    pub fn is_feasible(&self, place: &mut Evaluation) -> bool {
        self.feasibility(place) == Some(true)
    }

    /// Evaluates a place, and tells whether it meets the constraints, if that can be told.
    fn feasibility(&self, place: &mut Evaluation) -> Option<bool> {
        place.run(&self.nodes);
        for constraint in &self.model.constraints {
            let holds = match place.state(constraint.value) {
                State::Value(_) => {
                    -place.compare(constraint.value, 0.0)? >= constraint.strict.into()
                }
                State::Undefined(_) => false,
                State::Unsure => return None,
            };
            if !holds {
                return Some(false);
            }
        }
        Some(true)
    }

    /// Holds the root's value, if the point is proved feasible and the root is defined there.
    fn value(&self, point: &[Number]) -> Option<Interval> {
        let mut place = self.place(point)?;
        let (true, State::Value(range)) = (self.is_feasible(&mut place), place.state(self.root))
        else {
            return None;
        };
        let precise = (range.width() > BLUR * range.mignitude()).then(|| place.value(self.root));
        Some(precise.flatten().map_or(range, |(_, precise)| precise.intersect(range)))
    }

    /// Holds the root's value, as closely as can be, where these variables are the floats in `sides`.
    /// No other may matter. It is empty if the point is not feasible and defined, and `None` if that
    /// cannot be told.
    pub fn settle(&self, variables: &[usize], sides: &[Interval]) -> Option<Interval> {
        let mut point = self.clamp_all(self.ends.iter().map(|_| Number::Plain(Rational::ZERO)));
        for (&variable, side) in variables.iter().zip(sides) {
            point[variable] = Number::Plain(Rational::from_f64(side.lo())?);
        }
        let mut place = self.place(&point)?;
        let range = match (self.feasibility(&mut place)?, place.state(self.root)) {
            (false, _) | (_, State::Undefined(_)) => return Some(Interval::EMPTY),
            (_, State::Unsure) => return None,
            (_, State::Value(range)) => range,
        };
        let range = place.value(self.root).map_or(range, |(_, precise)| precise.intersect(range));
        let is_zero = range.sign().is_none() && place.compare(self.root, 0.0) == Some(0);
        Some(if is_zero { Interval::ZERO } else { range })
    }

    /// The exact points worth trying near `guess`, all within the ranges.
    pub fn candidates(&self, guess: &[Rational]) -> impl Iterator<Item = Vec<Number>> {
        let floats =
            Vec::from_iter(guess.iter().map(Rational::approximate).zip(self.ends.iter().cloned()));
        let simple = std::iter::once_with(move || simple_points(&floats)).flatten();
        let given = guess.iter().cloned().map(Number::Plain).collect();
        [given].into_iter().chain(simple).take(self.affordable()).map(|point| self.clamp_all(point))
    }

    /// The feasible points at or near `guess` where the root is defined, with its values. With
    /// `plain`, only those whose coordinates are floats or ends of their ranges; else the others.
    pub fn values_near(&self, guess: &[Rational], plain: bool) -> Vec<(Vec<Number>, Interval)> {
        let is_plain = |(x, ends): (&Number, &[Option<Number>; 2])| {
            x.enclosure().is_point() || ends.iter().flatten().any(|end| end == x)
        };
        let wanted = |point: &Vec<Number>| {
            !self.is_spent() && point.iter().zip(&self.ends).all(is_plain) == plain
        };
        let value = |point: Vec<Number>| self.value(&point).map(|value| (point, value));
        self.candidates(guess).filter(wanted).filter_map(value).collect()
    }

    /// The witness of a feasible point where the root has this value. It is a point of floats if
    /// one beside it, or the `earlier` witness, is feasible too and has the value within `slack`.
    pub fn witness(
        &self,
        point: &[Number],
        (value, slack): (Interval, f64),
        earlier: Option<&Witness>,
    ) -> Witness {
        let floats = |pick: fn(&Number) -> f64| within(self.model, point.iter().map(pick));
        let nearest = floats(Number::approximate);
        let beside =
            [nearest.clone(), floats(|x| x.enclosure().lo()), floats(|x| x.enclosure().hi())];
        let will_do = |floats: &Vec<f64>| {
            let exact = floats.iter().map(|&x| Rational::from_f64(x).map(Number::Plain));
            let Some(exact) = exact.collect::<Option<Vec<_>>>() else { return false };
            self.value(&exact).is_some_and(|own| (own - value).mignitude() <= slack)
        };
        match beside.into_iter().chain(earlier.map(|earlier| earlier.point.clone())).find(will_do) {
            Some(floats) => Witness::at(floats),
            None => Witness::beside(nearest, point.iter().map(Number::enclosure)),
        }
    }
}
