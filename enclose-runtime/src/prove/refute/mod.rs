//! Turns a suspicious point into a verified counterexample, as simple as possible.

mod explain;
mod zeros;

pub(super) use explain::show;

use super::goal::{Limit, Range};
use super::logic::conjuncts;
use super::verdict::Coordinate;
use crate::algebra::Number;
use crate::budget::{Budget, Deadline};
use crate::eval::point::{self, Evaluation, State};
use crate::graph::{Graph, Model, NodeId};
use crate::number::{Interval, Rational, meter};
use crate::search::Witness;
use crate::search::exact::{simple_points, within};

/// The nodes that looking around one point may evaluate.
const MAX_WORK: usize = 2_000_000;
/// The meter's units that it may take, where long numbers make each point costly.
const MAX_LONG_WORK: u64 = 2_000_000;

/// A verified counterexample.
pub(super) struct Refutation {
    pub coordinates: Vec<Coordinate>,
    pub reason: String,
}

/// What a counterexample must violate: a condition, or only the definedness of a value.
#[derive(Clone, Copy)]
pub(super) struct Target<'a> {
    pub model: &'a Model,
    pub node: NodeId,
    pub is_claim: bool,
}

/// What went wrong at a feasible place.
#[derive(Clone, Copy)]
enum Failure {
    False(NodeId),
    Undefined(NodeId),
}

/// Checks points against the model as the user wrote it.
pub(super) struct Refuter<'a> {
    model: &'a Model,
    /// The model's graph, or one that extends it.
    graph: &'a Graph,
    targets: Vec<NodeId>,
    /// Whether the targets must be true, and not just defined.
    is_claim: bool,
    nodes: Vec<NodeId>,
    ends: Vec<[Option<Number>; 2]>,
    deadline: Deadline,
    /// The meter's reading at which no more points are tried.
    last_reading: u64,
}

impl<'a> Refuter<'a> {
    pub fn new(target: Target<'a>, graph: &'a Graph, budget: &Budget) -> Self {
        let Target { model, node: target, is_claim } = target;
        let targets = if is_claim { conjuncts(graph, target) } else { vec![target] };
        let roots = model.constraints.iter().map(|constraint| constraint.value);
        let nodes = graph.below(&roots.chain([target]).collect::<Vec<_>>());
        let number = |(end, enclosure): (Option<NodeId>, Interval)| {
            end.map(|id| {
                graph.as_constant(id).cloned().map_or(Number::Node(id, enclosure), Number::Plain)
            })
        };
        let ends = model.variables.iter().zip(model.ends());
        let ends = ends.map(|(v, (lo, hi))| [(v.lo, lo), (v.hi, hi)].map(number)).collect();
        Self {
            model,
            graph,
            targets,
            is_claim,
            nodes,
            ends,
            deadline: budget.deadline,
            last_reading: meter::reading() + budget.reserve().min(MAX_LONG_WORK),
        }
    }

    fn place<'p>(&'p self, point: &'p [Number]) -> Evaluation<'p> {
        Evaluation::at(self.graph, point, self.deadline)
    }

    fn is_spent(&self) -> bool {
        meter::reading() > self.last_reading || self.deadline.has_passed()
    }

    /// The sign of `a - b`.
    fn compare(&self, a: &Number, b: &Number) -> Option<i32> {
        match (a, b) {
            (Number::Plain(a), Number::Plain(b)) => Some(a.cmp(b) as i32),
            _ => (a.enclosure() - b.enclosure()).sign().or_else(|| {
                let mut algebra = point::Slice::new(self.graph, &[], None, self.deadline).algebra;
                let [a, b] = [a, b].map(|number| {
                    number.node(&mut algebra.build, |build, id| {
                        build.import(self.graph, &[id], |_, _| None)[0]
                    })
                });
                algebra.compare(a, b)
            }),
        }
    }

    /// `value` if it is proved to lie in the variable's range, and otherwise the end it may pass.
    fn clamp(&self, variable: usize, value: Number) -> Number {
        let passes = |(end, outward): &(&Option<Number>, i32)| {
            end.as_ref()
                .is_some_and(|end| self.compare(&value, end).is_none_or(|sign| sign == *outward))
        };
        let passed = self.ends[variable].iter().zip([-1, 1]).find(passes);
        passed.and_then(|(end, _)| end.clone()).unwrap_or(value)
    }

    fn clamp_all(&self, point: impl IntoIterator<Item = Number>) -> Vec<Number> {
        point.into_iter().enumerate().map(|(variable, value)| self.clamp(variable, value)).collect()
    }

    /// Evaluates a place that lies within the ranges, and tells whether it is proved feasible.
    fn is_feasible(&self, place: &mut Evaluation) -> bool {
        place.run(&self.nodes);
        self.model.constraints.iter().all(|constraint| {
            matches!(place.state(constraint.value), State::Value(_))
                && place
                    .compare(constraint.value, 0.0)
                    .is_some_and(|sign| -sign >= constraint.strict.into())
        })
    }

    /// A claim needs each of its conjuncts to be defined and true, so any that is not refutes it.
    fn failure(&self, place: &mut Evaluation) -> Option<Failure> {
        self.is_feasible(place).then_some(())?;
        self.targets.iter().find_map(|&target| match place.state(target) {
            State::Undefined(cause) => Some(Failure::Undefined(cause)),
            _ => (self.is_claim && place.truth(target) == Some(false))
                .then_some(Failure::False(target)),
        })
    }

    fn fails_at(&self, point: &[Number]) -> bool {
        !self.is_spent() && self.failure(&mut self.place(point)).is_some()
    }

    /// The exact points worth trying near `guess`, all within the ranges.
    fn candidates(&self, guess: &[Rational]) -> impl Iterator<Item = Vec<Number>> {
        let floats = guess.iter().map(Rational::approximate).zip(self.ends.iter().cloned());
        let floats: Vec<_> = floats.collect();
        let simple = std::iter::once_with(move || simple_points(&floats)).flatten();
        let given = guess.iter().cloned().map(Number::Plain).collect();
        [given].into_iter().chain(simple).take(self.affordable()).map(|point| self.clamp_all(point))
    }

    /// How many points may be tried around one guess.
    fn affordable(&self) -> usize {
        2 + MAX_WORK / (self.nodes.len() + 16 * self.ends.len())
    }

    /// A counterexample at or near `guess`, or where one of `watched` is zero on a line through it.
    pub fn near(
        &self,
        guess: &[Rational],
        watched: &[NodeId],
        budget: &mut Budget,
    ) -> Option<Refutation> {
        match self.candidates(guess).find(|point| self.fails_at(point)) {
            Some(point) => self.report(point),
            None => self.at_zeros(guess, watched, budget),
        }
    }

    /// A counterexample ever closer to `guess`, or to the end or simple point beside it, on the
    /// way from `from`. A claim may fail right beside an open end or a contact, though not at it.
    pub fn approaching(
        &self,
        guess: &[Rational],
        from: &[Rational],
        ranges: &[Range],
    ) -> Option<Refutation> {
        let reach = Rational::fraction(1, 1_000_000);
        let simplify = |(x, range): (&Rational, &Range)| {
            let value = |end: &Limit| {
                let exact = self.graph.as_constant(end.at).cloned();
                exact.or_else(|| Some(self.graph.digits(end.at)?.middle()))
            };
            let end = range.iter().flatten().filter_map(value).find(|end| (end - x).abs() <= reach);
            end.unwrap_or_else(|| Rational::simplest(&(x - &reach), &(x + &reach)))
        };
        let simple: Vec<_> = guess.iter().zip(ranges).map(simplify).collect();
        let targets = if simple == guess { &[guess][..] } else { &[guess, &simple] };
        let point = |target: &[Rational], share: Rational| {
            let moved = target.iter().zip(from).map(|(to, from)| {
                let step = if from == to { Rational::ONE } else { from - to };
                Number::Plain(to + &(&share * &step))
            });
            self.clamp_all(moved)
        };
        let shares = [1, 2, 3, 5, 7, 10, 12, 15, 19, 24, 30].into_iter();
        let shares = shares.filter_map(|digits| Rational::from(10).checked_pow(-digits));
        let points =
            shares.flat_map(|share| targets.iter().map(move |to| point(to, share.clone())));
        self.report(points.take(self.affordable()).find(|point| self.fails_at(point))?)
    }

    /// The feasible points at or near `guess` where the target is defined, with its values. With
    /// `plain`, only those whose coordinates are floats or ends of their ranges; else the others.
    pub fn values_near(&self, guess: &[Rational], plain: bool) -> Vec<(Vec<Number>, Interval)> {
        let is_plain = |(x, ends): (&Number, &[Option<Number>; 2])| {
            x.enclosure().is_point() || ends.iter().flatten().any(|end| end == x)
        };
        let value = |point: Vec<Number>| {
            let mut place = self.place(&point);
            self.is_feasible(&mut place).then_some(())?;
            let State::Value(range) = place.state(self.targets[0]) else { return None };
            let precise =
                (range.width() > 1e-12 * range.mig()).then(|| place.value(self.targets[0]));
            let range = precise.flatten().map_or(range, |(_, precise)| precise.intersect(range));
            Some((point, range))
        };
        let wanted = |point: &Vec<Number>| {
            !self.is_spent() && point.iter().zip(&self.ends).all(is_plain) == plain
        };
        self.candidates(guess).filter(wanted).filter_map(value).collect()
    }

    /// The witness of a feasible point where the target has this value. It is a point of floats if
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
            let mut place = self.place(&exact);
            self.clamp_all(exact.iter().cloned()) == exact
                && self.is_feasible(&mut place)
                && matches!(place.state(self.targets[0]), State::Value(own) if (own - value).mig() <= slack)
        };
        match beside.into_iter().chain(earlier.map(|earlier| earlier.point.clone())).find(will_do) {
            Some(floats) => Witness::at(floats),
            None => Witness::beside(nearest, point.iter().map(Number::enclosure)),
        }
    }

    /// Shortens a failing point, and describes it.
    fn report(&self, mut point: Vec<Number>) -> Option<Refutation> {
        // All coordinates together first, which keeps any equality between them.
        let mut longest = 40;
        for digits in 1..=17 {
            let short = point.iter().map(|x| rounded(x, digits, Rational::nearest_integer));
            let short = self.clamp_all(short.map(Number::Plain));
            if short == point || self.fails_at(&short) {
                (point, longest) = (short, digits);
                break;
            }
        }
        if point.len() * (self.nodes.len() + point.len()) * 32 <= MAX_WORK {
            (0..point.len()).for_each(|variable| self.shorten(&mut point, variable, longest));
        }
        let mut place = self.place(&point);
        let failure = self.failure(&mut place)?;
        Some(self.describe(&mut place, failure, None))
    }

    /// Gives one coordinate the fewest digits, up to `longest`, with which the point still fails.
    fn shorten(&self, point: &mut [Number], variable: usize, longest: i32) {
        let (given, mut tried) = (point[variable].clone(), Vec::new());
        for digits in 0..=longest {
            for round in [Rational::nearest_integer, Rational::floor, Rational::ceil] {
                let value = Number::Plain(rounded(&given, digits, round));
                if tried.contains(&value) || self.clamp(variable, value.clone()) != value {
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
