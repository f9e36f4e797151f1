//! Exact methods in the service of ranges: they settle what a search in floats leaves open.

use super::goal::{Goal, Region};
use super::logic;
use super::refute::{Refuter, Target};
use super::strategy::{Decision, ROUNDS};
use super::tactics::{Outcome, Prover};
use crate::budget::{Budget, Method, Options, Stop};
use crate::graph::{Model, NodeId};
use crate::number::{Interval, Rational};
use crate::search::{self, Defined, Definedness, Extreme, Extremes, Point, Witness, taylor};

/// Larger graphs are left to the searches.
const MAX_NODES: usize = 5_000;
/// The most cases, and the most boxes, that settling definedness may take.
const MAX_TASKS: usize = 256;
const DEFINEDNESS_BOXES: u64 = 20_000;
/// For each end of a range: the fuel of Taylor models, and the boxes and fuel of one proof.
const TAYLOR_FUEL: [u64; 2] = [300_000, 4_000_000];
const PROOF_EFFORT: (u64, u64) = (200, 100_000);

/// A value this large, with no bound beyond it, is taken for a pole: no proof of a bound is tried.
const POLE: f64 = 1e20;

/// Whether `output` is defined at every feasible point.
pub(crate) fn definedness(model: &Model, output: NodeId, budget: &Budget) -> Defined {
    match search::definedness(model, output, budget) {
        Definedness::Everywhere => Defined::Everywhere,
        Definedness::NotAt(point) => Defined::NotAt(Point::new(&model.variables, &point)),
        Definedness::Unknown => {
            settle_definedness(model, output, budget).unwrap_or(Defined::Unknown)
        }
    }
}

fn settle_definedness(model: &Model, output: NodeId, budget: &Budget) -> Option<Defined> {
    if model.graph.nodes().len() > MAX_NODES || budget.is_late() {
        return None;
    }
    let mut own = budget.part(0);
    own.max_boxes = DEFINEDNESS_BOXES;
    own.options = Options { method: Method::Auto, exact: false, max_depth: None, ..own.options };
    let mut prover = Prover::new(model, own);
    let tasks = match Region::of(model, &mut prover.algebra).ok()? {
        Some(region) => logic::tasks(&region, &[output], &[], &mut prover.algebra)?,
        None => Vec::new(),
    };
    if tasks.len() > MAX_TASKS {
        return None;
    }
    let rounds = if tasks.len() <= 4 { &ROUNDS[..2] } else { &ROUNDS[..1] };
    let decision = prover.decide(Target { model, node: output, is_claim: false }, tasks, rounds);
    match prover.algebra.trusted(decision.ok()?).ok()? {
        Decision::Proved => Some(Defined::Everywhere),
        Decision::Refuted(found) => {
            let point: Vec<_> = found.coordinates.iter().map(|at| at.approximate).collect();
            Some(Defined::NotAt(Point::new(&model.variables, &point)))
        }
        Decision::Open(..) => None,
    }
}

/// One end of a range, as the infimum of the output or of its negative.
struct Side {
    negate: bool,
    least: Interval,
    witness: Option<Witness>,
}

impl Side {
    fn tolerance(least: Interval, width: f64, options: &Options) -> f64 {
        options.tolerance(if least.is_bounded() { least.mig() } else { least.hi().abs() }, width)
    }

    fn has_converged(least: Interval, width: f64, options: &Options) -> bool {
        least.is_empty()
            || (least.is_bounded() && least.width() <= Self::tolerance(least, width, options))
    }

    /// Takes in a value that is attained.
    fn attain(&mut self, point: Option<Witness>, value: f64) -> bool {
        let improves = value < self.least.hi();
        if improves {
            (self.least, self.witness) = (Interval::raw(self.least.lo(), value), point);
        }
        improves
    }
}

/// Narrows the ends of a range that a search has not brought to the precision asked for.
pub(crate) fn sharpen(model: &Model, output: NodeId, budget: &mut Budget, so_far: &mut Extremes) {
    if model.graph.nodes().len() > MAX_NODES || so_far.min.value.is_empty() || budget.is_late() {
        return;
    }
    let options = &budget.options.clone();
    let mut prover = Prover::new(model, budget.part(u64::MAX));
    let mut sides =
        [(false, so_far.min.value, &so_far.min), (true, -so_far.max.value, &so_far.max)]
            .map(|(negate, least, end)| Side { negate, least, witness: end.witness.clone() });
    let width = |sides: &[Side; 2]| (-sides[1].least.hi() - sides[0].least.hi()).max(0.0);
    for index in 0..2 {
        let other = sides[1 - index].least.hi();
        // A value that grows past every float has a pole or an infinite end, which stays as it is.
        let is_done = |least: Interval| {
            Side::has_converged(least, (-other - least.hi()).max(0.0), options)
                || least.hi() < -1e150
        };
        // A long run of Taylor models comes last: none settles a value that is constant.
        let side = &mut sides[index];
        prover.fit(model, output, side, TAYLOR_FUEL[0], is_done);
        for _ in 0..4 {
            if is_done(side.least) || prover.improve(model, output, side, -other) != Some(true) {
                break;
            }
        }
        if prover.budget.stop().is_none() {
            prover.fit(model, output, side, TAYLOR_FUEL[1], is_done);
        }
    }
    if sides.iter().any(|side| side.least.is_empty()) {
        sides.iter_mut().for_each(|side| (side.least, side.witness) = (Interval::EMPTY, None));
    }
    if sides.iter().all(|side| Side::has_converged(side.least, width(&sides), options)) {
        so_far.stop = Stop::Converged;
    }
    let [low, high] = sides;
    so_far.min = Extreme { value: low.least, witness: low.witness };
    so_far.max = Extreme { value: -high.least, witness: high.witness };
    budget.charge(prover.budget.boxes());
}

impl Prover<'_> {
    /// Narrows an end with Taylor models, if there is one variable.
    fn fit(
        &mut self,
        model: &Model,
        output: NodeId,
        side: &mut Side,
        fuel: u64,
        is_done: impl Fn(Interval) -> bool,
    ) {
        let known = side.least;
        if is_done(known) || !known.lo().is_finite() {
            return;
        }
        self.budget.refuel(fuel);
        let done = |least: Interval| is_done(least.intersect(known));
        if let Some(found) = taylor::minimize(model, (output, side.negate), &mut self.budget, done)
        {
            if !found.value.is_empty() {
                side.attain(found.witness, found.value.hi());
            }
            side.least = side.least.intersect(found.value);
        }
    }

    /// Tries to prove that the best value is all but the least. Where that fails, it looks for a
    /// better one at exact points. Returns whether it found one. `top` is a value that is attained.
    fn improve(
        &mut self,
        model: &Model,
        output: NodeId,
        side: &mut Side,
        top: f64,
    ) -> Option<bool> {
        self.budget.stop().is_none().then_some(())?;
        let best = side.least.hi();
        let slack = Side::tolerance(side.least, (top - best).max(0.0), &self.budget.options) / 2.0;
        let bound = Rational::from_f64(best).zip(Rational::from_f64(best - slack));
        let bound = bound.map(|(best, low)| Rational::simplest(&low, &best.midpoint(&low)));
        let exact = Rational::from_f64(best).filter(|best| best.bits() <= 24);

        let is_pole = !side.least.lo().is_finite() && best < -POLE;
        let region = Region::of(model, &mut self.algebra).ok()?;
        let mut guesses = Vec::new();
        // Without a best value, the goal is that no point is feasible and defined.
        for bound in [exact.map(Some), Some(bound)].into_iter().flatten() {
            let sign = if bound.is_none() {
                0
            } else if side.negate {
                -1
            } else {
                1
            };
            let offset = bound.as_ref().map_or(Rational::from(-1), |bound| -bound);
            let value = self.algebra.build.sum(offset, &[(Rational::from(sign), output)]);
            let outcome = match region.clone().map(|region| Goal { region, value, strict: false }) {
                None => Outcome::Holds,
                Some(goal) => {
                    let found = self.search(&goal, PROOF_EFFORT.0).ok()?;
                    let stuck = found
                        .stuck
                        .iter()
                        .map(|stuck| stuck.iter().map(|x| Rational::from_f64(x.mid())).collect());
                    guesses.extend(stuck.chain([found.witness.clone()]).flatten());
                    self.allow(PROOF_EFFORT.0, PROOF_EFFORT.1);
                    match (found.holds, found.fails || is_pole) {
                        (true, _) => Outcome::Holds,
                        (_, true) => Outcome::Open,
                        _ => self.reason(&goal, &found),
                    }
                }
            };
            match self.algebra.trusted(outcome).ok()? {
                Outcome::Holds => {
                    let ray =
                        bound.map(|bound| Interval::raw(bound.enclosure().lo(), f64::INFINITY));
                    side.least = side.least.intersect(ray.unwrap_or(Interval::EMPTY));
                    return Some(false);
                }
                Outcome::Fails(guess) => guesses.push(guess),
                Outcome::Open => {}
            }
        }
        let refuter = Refuter::new(
            Target { model, node: output, is_claim: false },
            &model.graph,
            &self.budget,
        );
        let mut improved = false;
        // A witness that no float holds is a last resort, and of no use on the way to a pole.
        for plain in [true, false] {
            if !plain && (improved || !side.least.lo().is_finite() && side.witness.is_some()) {
                break;
            }
            for (point, range) in guesses.iter().flat_map(|at| refuter.values_near(at, plain)) {
                let value = if side.negate { -range.lo() } else { range.hi() };
                if value < side.least.hi() {
                    let slack = self.budget.options.tolerance(value.abs(), (top - value).max(0.0));
                    let witness = refuter.witness(&point, (range, slack), side.witness.as_ref());
                    improved |= side.attain(Some(witness), value);
                }
            }
        }
        Some(improved)
    }
}
