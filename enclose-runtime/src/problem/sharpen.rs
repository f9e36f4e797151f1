//! Settles what a search in floats leaves open of a range: with Taylor models, with exact points,
//! by stating the best value as a claim, and in logarithms.

use crate::budget::{Budget, Options, Stop};
use crate::graph::{Model, NodeId};
use crate::number::{Interval, Rational};
use crate::prove;
use crate::search::exact::Points;
use crate::search::{
    self, Defined, Definedness, End, Extreme, Extremes, Point, RangeSearch, Witness, taylor,
};

/// Larger graphs are left to the searches.
const MAX_NODES: usize = 5_000;
/// For each end: the fuel of a short and of a long run of Taylor models, and the claims between.
const TAYLOR_FUEL: [u64; 2] = [300_000, 4_000_000];
const MAX_CLAIMS: usize = 4;
/// A best value of at most this many bits may be the end itself.
const ROUND_BITS: u64 = 24;
/// A value this large, with no bound beyond it, is taken for a pole: only a search tries to bound it.
const POLE: f64 = 1e20;
/// A value this large grows past every float, and stays as it is.
const ENDLESS: f64 = 1e150;

/// Whether `output` is defined at every feasible point.
pub(super) fn definedness(model: &Model, output: NodeId, budget: &Budget) -> Defined {
    match search::definedness(model, output, budget) {
        Definedness::Everywhere => Defined::Everywhere,
        Definedness::NotAt(point) => Defined::NotAt(Point::new(&model.variables, &point)),
        _ if model.graph.nodes().len() > MAX_NODES || budget.is_late() => Defined::Unknown,
        Definedness::Unknown => prove::definedness(model, output, budget),
    }
}

/// One end of a range, as the infimum of the output or of its negative.
struct Side<'a> {
    model: &'a Model,
    output: NodeId,
    negate: bool,
    least: Interval,
    witness: Option<Witness>,
}

fn tolerance(least: Interval, width: f64, options: &Options) -> f64 {
    options.tolerance(if least.is_bounded() { least.mignitude() } else { least.hi().abs() }, width)
}

/// Whether an end is close enough, in a range that attains `top` on the other side.
fn has_converged(least: Interval, top: f64, options: &Options) -> bool {
    let width = (top - least.hi()).max(0.0);
    least.is_empty() || (least.is_bounded() && least.width() <= tolerance(least, width, options))
}

/// Narrows these ends of a range, which a search has not brought to the precision asked for.
pub(super) fn sharpen(
    (model, output): (&Model, NodeId),
    ends: &[End],
    whole: &mut Budget,
    so_far: &mut Extremes,
) {
    if model.graph.nodes().len() > MAX_NODES || so_far.min.value.is_empty() || whole.is_late() {
        return;
    }
    let (options, budget) = (&whole.options.clone(), &mut whole.part(u64::MAX));
    budget.ration_fuel(model.graph.nodes().len());
    let mut sides =
        [(false, so_far.min.value, &so_far.min), (true, -so_far.max.value, &so_far.max)].map(
            |(negate, least, end)| Side {
                model,
                output,
                negate,
                least,
                witness: end.witness.clone(),
            },
        );
    let indices = || ends.iter().map(|&end| end as usize);
    for index in indices() {
        let (top, side) = (-sides[1 - index].least.hi(), &mut sides[index]);
        let is_done = |least: Interval| has_converged(least, top, options) || least.hi() < -ENDLESS;
        // A long run of Taylor models comes last: none settles a value that is constant.
        side.fit(TAYLOR_FUEL[0], is_done, budget);
        for _ in 0..MAX_CLAIMS {
            if is_done(side.least) || budget.stop().is_some() || !side.improve(top, budget) {
                break;
            }
        }
        if budget.stop().is_none() {
            side.fit(TAYLOR_FUEL[1], is_done, budget);
        }
    }
    if sides.iter().any(|side| side.least.is_empty()) {
        sides.iter_mut().for_each(|side| (side.least, side.witness) = (Interval::EMPTY, None));
    }
    let [low, high] = sides;
    so_far.min = Extreme { value: low.least, witness: low.witness };
    so_far.max = Extreme { value: -high.least, witness: high.witness };
    let is_done = |found: &Extremes| {
        let least = [found.min.value, -found.max.value];
        indices().all(|index| has_converged(least[index], -least[1 - index].hi(), options))
    };
    whole.charge(budget.boxes());
    if !is_done(so_far)
        && let Some(found) = in_logarithms((model, output), ends, whole)
    {
        whole.charge(found.boxes);
        *so_far = so_far.clone().narrowed_by(found);
    }
    if is_done(so_far) {
        so_far.stop = Stop::Converged;
    }
}

/// The search again, if values on the way to the output may be beyond the floats.
fn in_logarithms(
    (model, output): (&Model, NodeId),
    ends: &[End],
    budget: &Budget,
) -> Option<Extremes> {
    let (model, part) = search::rescaled((model, output), search::Wanted::Value, budget)?;
    let mut search = RangeSearch::new(&model, model.outputs[0], part, false);
    let stop = match *ends {
        [end] => search.optimise(end),
        _ => search.enclose(u64::MAX)?,
    };
    Some(search.extremes(stop))
}

impl Side<'_> {
    /// Takes in a value that is attained.
    fn attain(&mut self, point: Option<Witness>, value: f64) {
        if value < self.least.hi() {
            (self.least, self.witness) = (Interval::raw(self.least.lo(), value), point);
        }
    }

    /// Narrows the end with Taylor models, if there is one variable.
    fn fit(&mut self, fuel: u64, is_done: impl Fn(Interval) -> bool, budget: &mut Budget) {
        let known = self.least;
        if is_done(known) || !known.lo().is_finite() {
            return;
        }
        budget.refuel(fuel);
        let done = |least: Interval| is_done(least.intersect(known));
        if let Some(found) = taylor::minimize(self.model, (self.output, self.negate), budget, done)
        {
            if !found.value.is_empty() {
                self.attain(found.witness, found.value.hi());
            }
            self.least = self.least.intersect(found.value);
        }
    }

    /// Claims that the best value is all but the least. Where that is not proved, it looks for a
    /// better one at exact points, and returns whether it found one. `top` is attained.
    fn improve(&mut self, top: f64, budget: &mut Budget) -> bool {
        let (best, is_bounded) = (self.least.hi(), self.least.lo().is_finite());
        let slack = tolerance(self.least, (top - best).max(0.0), &budget.options) / 2.0;
        let near = Rational::from_f64(best).zip(Rational::from_f64(best - slack));
        let near = near.map(|(best, low)| Rational::simplest(&low, &best.midpoint(&low)));
        let exact = Rational::from_f64(best).filter(|best| best.bits() <= ROUND_BITS);

        let mut guesses = Vec::new();
        for bound in exact.map(Some).into_iter().chain([near]) {
            // Without a best value the claim is 0 * output >= 1, so that no point has a value.
            let (claim, values) = match bound {
                Some(bound) => {
                    let ray = Interval::raw(bound.enclosure().lo(), f64::INFINITY);
                    ((if self.negate { -1 } else { 1 }.into(), self.output, bound), ray)
                }
                None => ((Rational::ZERO, self.output, Rational::ONE), Interval::EMPTY),
            };
            match prove::at_least(self.model, claim, is_bounded || best >= -POLE, budget) {
                Ok(_) => {
                    self.least = self.least.intersect(values);
                    return false;
                }
                Err(points) => guesses.extend(points),
            }
        }
        let points = Points::new(self.model, self.output, budget);
        // A witness that no float holds is a last resort, and of no use on the way to a pole.
        for plain in [true, false] {
            if !plain && (self.least.hi() < best || !is_bounded && self.witness.is_some()) {
                break;
            }
            for (point, range) in guesses.iter().flat_map(|at| points.values_near(at, plain)) {
                let value = if self.negate { -range.lo() } else { range.hi() };
                if value < self.least.hi() {
                    let slack = budget.options.tolerance(value.abs(), (top - value).max(0.0));
                    self.attain(
                        Some(points.witness(&point, (range, slack), self.witness.as_ref())),
                        value,
                    );
                }
            }
        }
        self.least.hi() < best
    }
}
