//! The range of an expression, and its sign, by bisection in rationals.

use super::bisection::{Bisection, Boxes};
use super::nearby::within;
use super::objective::{Objective, objective};
use crate::algebra::poly::{End, Span};
use crate::budget::{Budget, Stop};
use crate::error::Error;
use crate::graph::{Model, NodeId};
use crate::number::{Interval, Rational};
use crate::search::tree::driver::step;
use crate::search::{Extreme, Extremes, Finding, Witness};
use num_rational::BigRational;
use std::fmt;

const MOST_DIGITS: i32 = 17;

/// The search for one end.
struct Search<'a> {
    bisection: Bisection<'a>,
    tree: Boxes,
}

impl<'a> Search<'a> {
    fn new(objective: Objective<'a>, budget: &mut Budget) -> Self {
        let (bisection, tree) = Bisection::new(objective, budget);
        Self { bisection, tree }
    }

    fn best(&self) -> Option<&Rational> {
        self.bisection.best.as_ref().map(|best| &best.0)
    }

    /// A lower bound of all values. It is `Above` if there is none.
    fn lower(&self) -> Span {
        let best = self.best().cloned().map_or(End::Above, End::At);
        let (lo, lo_open) = self.tree.lowest().lower().min((best, false));
        Span { lo, lo_open, ..Span::ENTIRE }
    }

    /// Holds the infimum.
    fn least(&self) -> Interval {
        let best = self.best().map_or(f64::INFINITY, |best| best.enclosure().hi());
        match self.lower().lo {
            End::Above => Interval::EMPTY,
            lower => Interval::raw(lower.enclosure().lo(), best),
        }
    }

    /// How far the bound lies below the best value, rounded up.
    fn gap(&self) -> f64 {
        match (self.lower().lo, self.best()) {
            (End::Above, _) => 0.0,
            (End::At(lower), Some(best)) => (best - &lower).enclosure().hi(),
            _ => f64::INFINITY,
        }
    }

    fn extreme(&self, model: &Model) -> Extreme {
        let witness = self.bisection.best.as_ref().map(|(_, point)| {
            let floats = within(model, point.iter().map(Rational::approximate));
            Witness::beside(floats, point.iter().map(Rational::enclosure))
        });
        Extreme { value: self.least(), witness }
    }
}

/// Both ends of a range and, in exact mode, its bounds if they are finite.
pub(crate) fn exact_extremes(
    model: &Model,
    output: NodeId,
    budget: &mut Budget,
) -> Result<(Extremes, Option<(BigRational, BigRational)>), Error> {
    let objective = objective(model, output, budget)?;
    let mut sides =
        [false, true].map(|negate| Search::new(Objective { negate, ..objective.clone() }, budget));
    sides.iter_mut().for_each(|side| side.tree.sharers = 2);
    let mut stops = [None; 2];
    while stops.contains(&None) {
        let width = (-sides[1].least().hi() - sides[0].least().hi()).max(0.0);
        budget.report(sides[0].gap().max(sides[1].gap()));
        for (side, stop) in sides.iter_mut().zip(&mut stops).filter(|(_, stop)| stop.is_none()) {
            let magnitude = if side.best().is_some() { side.least().mignitude() } else { 0.0 };
            *stop = if side.gap() <= budget.options.tolerance(magnitude, width) {
                Some(Stop::Converged)
            } else {
                step(&mut side.bisection, &mut side.tree, budget).err()
            };
        }
    }
    let [low, high] = &sides;
    let (mut min, mut max) = (low.extreme(model), high.extreme(model));
    max.value = -max.value;
    if min.value.is_empty() || max.value.is_empty() {
        (min.value, max.value, stops) = (Interval::EMPTY, Interval::EMPTY, [None; 2]);
    }
    let stop = stops
        .into_iter()
        .flatten()
        .find(|&stop| stop != Stop::Converged)
        .unwrap_or(Stop::Converged);
    let (lo, hi) = (low.lower().lo, high.lower().lo.neg());
    let bounds = lo
        .finite()
        .zip(hi.finite())
        .filter(|_| budget.options.exact)
        .map(|(lo, hi)| (lo.to_big(), hi.to_big()));
    Ok((
        Extremes {
            min,
            max,
            stop,
            boxes: budget.boxes(),
            depth: low.bisection.depth.max(high.bisection.depth),
        },
        bounds,
    ))
}

/// Writes exact bounds as the nearest decimals outside them: with the formatter's places, or else
/// with at most 17 digits.
pub(crate) fn write_bounds(
    (lo, hi): &(BigRational, BigRational),
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    let end = |value: &BigRational, round: fn(&Rational) -> Rational| {
        let value = Rational::from(value.clone());
        match f.precision() {
            Some(places) => value.to_places(places, round),
            None => value.to_digits(MOST_DIGITS, round).exact_text(),
        }
    };
    let text = format!("[{}, {}]", end(lo, Rational::floor), end(hi, Rational::ceil));
    // Unlike `pad`, this does not cut the text at the precision.
    f.pad_integral(true, "", &text)
}

/// Whether the model's output is at least zero, or above it when strict. `open` marks the open
/// ends of each range.
pub(crate) fn sign(
    model: &Model,
    strict: bool,
    open: &[[bool; 2]],
    budget: &mut Budget,
) -> Result<Finding, Error> {
    let mut objective = objective(model, model.outputs[0], budget)?;
    for spans in [&mut objective.outer, &mut objective.inner] {
        spans.iter_mut().zip(open).for_each(|(span, open)| [span.lo_open, span.hi_open] = *open);
    }
    let mut side = Search::new(objective, budget);
    loop {
        let holds = side.lower().is_positive(strict);
        let fails = side.best().is_some_and(|best| best.signum() < strict.into());
        budget.report(side.gap());
        let outcome = if holds || fails {
            Err(Stop::Converged)
        } else {
            step(&mut side.bisection, &mut side.tree, budget)
        };
        if let Err(stop) = outcome {
            let stuck =
                side.tree.lowest().peek().map(|spans| spans.iter().map(Span::enclosure).collect());
            let (least, witness) = (side.least(), side.bisection.best.map(|best| best.1));
            return Ok(Finding {
                holds,
                fails,
                least,
                witness,
                stuck,
                stop,
                boxes: budget.boxes(),
            });
        }
    }
}
