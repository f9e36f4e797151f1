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
const FEW_RUNS: usize = 8;
/// A stretch that holds makes the next longer by one run in this many. One that does not halves it.
const GROWTH: usize = 8;
/// The rows that are scanned side by side, and about the pairs of them that set a slope.
const ABREAST: usize = 4;
const PAIRS: usize = 100;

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

    /// `None` unless the point is proved to meet the `where` clause. Inputs beyond it take any
    /// value.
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
pub struct Judge<'a> {
    runner: Runner<'a>,
    /// How many runs it tries at once.
    stretch: usize,
}

impl<'a> Judge<'a> {
    /// For a condition that does not read `roundoff`.
    pub fn new(kernel: &'a Kernel, claim: Id, settings: &Settings) -> Self {
        let inputs = Vec::from_iter(kernel.program.inputs().map(|(_, id)| id));
        Self {
            runner: runner(kernel, Goal::claim(kernel, claim), &inputs, settings),
            stretch: FEW_RUNS,
        }
    }

    /// Whether all of a box of the function's inputs is proved to meet the `where` clause, or none.
    pub fn allows(&mut self, sides: &[Floats]) -> Option<bool> {
        if self.runner.kernel().assumption.is_none() {
            return Some(true);
        }
        let mut cell = Cell::new(sides.to_vec());
        cell.inputs.resize(self.runner.kernel().inputs.len(), Floats::point(0.0));
        let is_point = sides.iter().all(|side| side.lo.to_bits() == side.hi.to_bits());
        let status = if is_point {
            self.runner.status(&cell.corner(false))
        } else {
            self.runner.glance(&mut cell)
        };
        status.map_or(Some(false), |_| self.runner.evaluator.assumption())
    }

    /// Rules on runs, given as a column for each of the kernel's inputs. It is quick where
    /// successive runs are near straight lines in the input `axis`.
    pub fn rule(&mut self, columns: &[Vec<f64>], axis: usize) -> Ruling {
        let (count, mut place, mut ruling) =
            (columns.first().map_or(1, Vec::len), 0, Ruling::Holds);
        while place < count {
            let length = if self.stretch > FEW_RUNS { self.stretch.min(count - place) } else { 1 };
            if length == 1 {
                match (
                    self.rule_at(&Vec::from_iter(columns.iter().map(|it| it[place])), place),
                    ruling,
                ) {
                    (fails @ Ruling::Fails(_), _) => return fails,
                    (first, Ruling::Holds) => ruling = first,
                    _ => {}
                }
            } else if !self
                .holds_on(&Vec::from_iter(columns.iter().map(|it| &it[place..][..length])), axis)
            {
                self.stretch = length / 2;
                continue;
            }
            place += length;
            self.stretch = (self.stretch + self.stretch / GROWTH + 1).min(count.max(self.stretch));
        }
        ruling
    }

    fn rule_at(&mut self, run: &[f64], place: usize) -> Ruling {
        if !run.iter().all(|x| x.is_finite()) {
            return Ruling::Fails(place);
        }
        match self.runner.status(run) {
            None | Some(Status::Holds) => Ruling::Holds,
            Some(Status::Fails(_)) => Ruling::Fails(place),
            Some(Status::Open(_)) => Ruling::Undecided(place),
        }
    }

    /// Whether the claim holds on a cell that holds these runs: their box, cut to a band around a
    /// line.
    fn holds_on(&mut self, columns: &[&[f64]], axis: usize) -> bool {
        let Some(sides) = columns.iter().map(|column| span([column], |[x]| x)).collect() else {
            return false;
        };
        let Runner { evaluator, goal, .. } = &mut self.runner;
        let mut cell = Cell::new(sides);
        if evaluator.evaluate(&mut cell).is_none() || goal.status(evaluator) == Status::Holds {
            return true;
        }
        let (sides, along) = (&cell.inputs, evaluator.inputs[axis].1);
        let later = evaluator.inputs.iter().filter(|&&(i, id)| id > along && !sides[i].is_point());
        let lines = later.filter_map(|&(i, id)| {
            let (slope, about, offset) = band([columns[axis], columns[i]], sides[axis], sides[i])?;
            Some(Line { id, along, slope, about, offset })
        });
        evaluator.lines = lines.collect();
        let holds = evaluator.with_forms().is_none() || goal.status(evaluator) == Status::Holds;
        evaluator.lines.clear();
        holds
    }
}

/// Holds a number that is made from each row of some columns, if all of those are finite.
fn span<const N: usize>(columns: [&[f64]; N], number: impl Fn([f64; N]) -> f64) -> Option<Floats> {
    // Several rows are taken abreast, and the last stands in for those beyond it.
    let (mut lo, mut hi, mut is_finite) =
        ([f64::INFINITY; ABREAST], [f64::NEG_INFINITY; ABREAST], true);
    let last = columns[0].len().checked_sub(1)?;
    for first in (0..=last).step_by(ABREAST) {
        for lane in 0..ABREAST {
            let x = number(columns.map(|column| column[last.min(first + lane)]));
            (lo[lane], hi[lane]) =
                (if x < lo[lane] { x } else { lo[lane] }, if x > hi[lane] { x } else { hi[lane] });
            is_finite &= x.is_finite();
        }
    }
    is_finite.then(|| {
        Floats::between(lo.into_iter().fold(lo[0], f64::min), hi.into_iter().fold(hi[0], f64::max))
    })
}

/// A slope `s`, a place `a` and an interval that holds `y - s(x - a)` for each point.
///
/// The difference, the product and the last difference each round by at most ε/2 of a number that
/// is at most |y| + |s(x - a)|, and the product may lose the least float to underflow. An overflow
/// leaves a number that is not finite, and then there is no band.
fn band([xs, ys]: [&[f64]; 2], x: Floats, y: Floats) -> Option<(f64, f64, Interval)> {
    // Any slope is sound. That over many pairs of points is less tilted by their rounding.
    let rise = |all: &[f64]| {
        let (low, high) = all.split_at(all.len() / 2);
        low.iter().zip(high).step_by(all.len() / (2 * PAIRS) + 1).map(|(a, b)| b - a).sum::<f64>()
    };
    let (slope, about) = (rise(ys) / rise(xs), xs[0]);
    let offset = span([xs, ys], |[x, y]| y - slope * (x - about))?;
    let size = Interval::point(y.magnitude()) + ((x.reals() - about) * slope).magnitude();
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
            let xs = Vec::from_iter((0..199).map(|i| start * (1.0 + f64::from(i) / 7.0)));
            let ys = Vec::from_iter(xs.iter().map(|x| scale * x));
            let [x, y] = [&xs, &ys].map(|column| span([column], |[x]| x).unwrap());
            let (slope, about, offset) = band([&xs, &ys], x, y).unwrap();
            for (&x, &y) in xs.iter().zip(&ys) {
                let rest = &exact(y) - &(&exact(slope) * &(&exact(x) - &exact(about)));
                assert!(exact(offset.lo()) <= rest && rest <= exact(offset.hi()), "{x}");
            }
        }
    }
}
