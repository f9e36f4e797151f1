//! Holds a kernel against runs of the real function: to test the model, and to prove by a sweep.

use super::cell::{Cell, Line};
use super::goal::{Goal, Status, check_status};
use super::model::{Floats, Id};
use super::program::Kernel;
use super::refute::Refuter;
use super::runner::Runner;
use super::settings::Settings;
use super::translate::Engine;
use crate::budget::Deadline;
use crate::number::Interval;

/// A stretch of at most so many runs is judged run by run.
const FEW_RUNS: usize = 3;

/// What the model says of one input that meets the `where` clause.
#[derive(Clone, Debug)]
pub struct Prediction {
    /// The first check that may fail, and whether it surely does.
    pub check: Option<(usize, bool)>,
    /// What each result can be.
    pub results: Vec<Floats>,
}

/// Runs a kernel on single inputs.
pub struct Predictor<'a>(Runner<'a>);

fn runner<'a>(kernel: &'a Kernel, goal: Goal, others: &[Id], settings: &Settings) -> Runner<'a> {
    let evaluator = goal.evaluator_with(kernel, settings.ulps, others);
    let engine = Engine::new(&settings.budget(0, &evaluator));
    let mut runner = Runner::new(evaluator, engine, goal);
    runner.settles_where = true;
    runner
}

impl<'a> Predictor<'a> {
    /// For the checks and the results of this kernel.
    pub fn new(kernel: &'a Kernel, settings: &Settings) -> Self {
        Self(runner(kernel, Goal::Safety, &kernel.results, settings))
    }

    /// Inputs that a local search has led into the `where` clause, as far as it could.
    pub fn allowed_inputs(&mut self, count: usize) -> Vec<Vec<f64>> {
        let (mut refuter, whole) =
            (Refuter::new(&mut self.0, Deadline::default()), Cell::whole(self.0.kernel()));
        (0..count)
            .map(|_| refuter.descend(&mut self.0, &whole).unwrap_or_else(|failure| failure.inputs))
            .collect()
    }

    /// `None` unless the point is proved to meet the `where` clause. Inputs beyond it take any value.
    pub fn at(&mut self, point: &[f64]) -> Option<Prediction> {
        let (kernel, mut cell) = (self.0.kernel(), Cell::at(point));
        cell.inputs.extend(kernel.inputs[point.len()..].iter().map(|input| input.range));
        self.0.status(&cell.corner(false))?;
        self.0.evaluator.assumption()?;
        if point.len() < kernel.inputs.len() {
            self.0.glance(&mut cell)?;
        }
        let evaluator = &self.0.evaluator;
        let check =
            (0..kernel.checks.len()).find_map(|index| match check_status(evaluator, index) {
                Status::Holds => None,
                status => Some((index, status == Status::Fails(index))),
            });
        let results = kernel.results.iter().map(|&id| evaluator.slots[id].value).collect();
        Some(Prediction { check, results })
    }
}

/// How a claim stands on some runs, whose inputs meet the `where` clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ruling {
    /// It holds on each.
    Holds,
    /// It fails on the run at this place, or a result there is not finite.
    Fails(usize),
    /// It could not be decided on the run at this place.
    Undecided(usize),
}

/// Decides a claim on given results. They are inputs of its kernel, after those of the function.
pub struct Judge<'a>(Runner<'a>);

impl<'a> Judge<'a> {
    /// For a condition that does not read `roundoff`.
    pub fn new(kernel: &'a Kernel, claim: Id, settings: &Settings) -> Self {
        let inputs = Vec::from_iter(kernel.program.inputs().map(|(_, id)| id));
        Self(runner(kernel, Goal::claim(kernel, claim), &inputs, settings))
    }

    /// Whether all of a box of the function's inputs is proved to meet the `where` clause, or none.
    pub fn allows(&mut self, sides: &[Floats]) -> Option<bool> {
        if self.0.kernel().assumption.is_none() {
            return Some(true);
        }
        let mut cell = Cell::new(sides.to_vec());
        cell.inputs.resize(self.0.kernel().inputs.len(), Floats::point(0.0));
        let is_point = sides.iter().all(|side| side.lo.to_bits() == side.hi.to_bits());
        let status =
            if is_point { self.0.status(&cell.corner(false)) } else { self.0.glance(&mut cell) };
        status.map_or(Some(false), |_| self.0.evaluator.assumption())
    }

    /// Rules on runs that lie in a row, each as the values of all the kernel's inputs. It is quick if
    /// they are near straight lines in the input `axis`.
    pub fn rule(&mut self, runs: &[f64], axis: usize) -> Ruling {
        let width = self.0.kernel().inputs.len().max(1);
        self.rule_on(runs, width, axis, 0..runs.len().div_ceil(width).max(1))
    }

    fn rule_on(
        &mut self,
        runs: &[f64],
        width: usize,
        axis: usize,
        places: std::ops::Range<usize>,
    ) -> Ruling {
        let rows = |places: std::ops::Range<usize>| {
            &runs[places.start * width..runs.len().min(places.end * width)]
        };
        let middle = places.start.midpoint(places.end);
        if places.len() == 1 {
            return self.rule_at(rows(places.clone()), places.start);
        }
        if places.len() > FEW_RUNS && self.holds_on(rows(places.clone()), width, axis) {
            return Ruling::Holds;
        }
        match self.rule_on(runs, width, axis, places.start..middle) {
            Ruling::Holds => self.rule_on(runs, width, axis, middle..places.end),
            Ruling::Undecided(first) => match self.rule_on(runs, width, axis, middle..places.end) {
                fails @ Ruling::Fails(_) => fails,
                _ => Ruling::Undecided(first),
            },
            fails => fails,
        }
    }

    fn rule_at(&mut self, run: &[f64], place: usize) -> Ruling {
        if !run.iter().all(|x| x.is_finite()) {
            return Ruling::Fails(place);
        }
        match self.0.status(run) {
            None | Some(Status::Holds) => Ruling::Holds,
            Some(Status::Fails(_)) => Ruling::Fails(place),
            Some(Status::Open(_)) => Ruling::Undecided(place),
        }
    }

    /// Whether the claim holds on a cell that holds these runs: their box, cut to a band around a line.
    fn holds_on(&mut self, runs: &[f64], width: usize, axis: usize) -> bool {
        let column = |i: usize| runs[i..].iter().step_by(width).copied();
        let Some(sides) = (0..width).map(|i| span(column(i))).collect() else { return false };
        let Runner { evaluator, goal, .. } = &mut self.0;
        let mut cell = Cell::new(sides);
        if evaluator.evaluate(&mut cell).is_none() || goal.status(evaluator) == Status::Holds {
            return true;
        }
        let (sides, along) = (&cell.inputs, evaluator.inputs[axis].1);
        let later = evaluator.inputs.iter().filter(|&&(i, id)| id > along && !sides[i].is_point());
        let lines = later.filter_map(|&(i, id)| {
            let (slope, about, offset) = band(column(axis).zip(column(i)), sides[axis], sides[i])?;
            Some(Line { id, along, slope, about, offset })
        });
        evaluator.lines = lines.collect();
        let holds = evaluator.with_forms().is_none() || goal.status(evaluator) == Status::Holds;
        evaluator.lines.clear();
        holds
    }
}

/// Holds these numbers, if they are all finite.
fn span(numbers: impl Iterator<Item = f64>) -> Option<Floats> {
    let (mut lo, mut hi, mut poison) = (f64::INFINITY, f64::NEG_INFINITY, 0.0);
    for x in numbers {
        (lo, hi, poison) =
            (if x < lo { x } else { lo }, if x > hi { x } else { hi }, poison + 0.0 * x);
    }
    (poison == 0.0).then(|| Floats::between(lo, hi))
}

/// A slope `s`, a place `a` and an interval that holds `y - s(x - a)` for each point.
///
/// The difference, the product and the last difference each round by at most ε/2 of a number that is
/// at most |y| + |s(x - a)|, and the product may lose the least float to underflow. An overflow leaves
/// a number that is not finite, and then there is no band.
fn band(
    points: impl DoubleEndedIterator<Item = (f64, f64)> + Clone,
    x: Floats,
    y: Floats,
) -> Option<(f64, f64, Interval)> {
    let (first, last) = (points.clone().next()?, points.clone().next_back()?);
    let (slope, about) = ((last.1 - first.1) / (last.0 - first.0), first.0);
    let offset = span(points.map(|(x, y)| y - slope * (x - about)))?;
    let size = Interval::point(y.mag()) + ((x.reals() - about) * slope).mag();
    let rounding =
        Interval::around(size.hi()) * (2.0 * f64::EPSILON) + Interval::around(f64::MIN_POSITIVE);
    Some((slope, about, offset.reals() + rounding))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::Rational;

    #[test]
    fn a_band_holds_the_exact_offset_of_each_point() {
        let exact = |x: f64| Rational::from_f64(x).unwrap();
        for (start, scale) in [(0.1, 0.7), (-3.3e7, 1.0 / 3.0), (1e-300, 3.1e-12), (5.0, -1e300)] {
            let points = Vec::from_iter(
                (0..200).map(|i| start * (1.0 + f64::from(i) / 7.0)).map(|x| (x, scale * x)),
            );
            let (x, y) = (
                span(points.iter().map(|p| p.0)).unwrap(),
                span(points.iter().map(|p| p.1)).unwrap(),
            );
            let (slope, about, offset) = band(points.iter().copied(), x, y).unwrap();
            for (x, y) in points {
                let rest = &exact(y) - &(&exact(slope) * &(&exact(x) - &exact(about)));
                assert!(exact(offset.lo()) <= rest && rest <= exact(offset.hi()), "{x}");
            }
        }
    }
}
