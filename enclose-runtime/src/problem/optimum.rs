//! A global optimum, and where it is attained.

use super::enclosure::{defined, unsearched};
use super::region::{Region, located};
use super::sharpen::sharpen;
use crate::budget::{Budget, Method, Options, Stop};
use crate::error::Error;
use crate::graph::Model;
use crate::number::Interval;
use crate::remark::Remark;
use crate::search::{Defined, End, Extremes, Point, RangeSearch, exact, fits};
use std::fmt;

/// A global minimum or maximum.
///
/// | Outcome | `value()` | `point()` | `is_infeasible()` |
/// |---|---|---|---|
/// | Found | finite inner end | `Some` | `false` |
/// | Nothing found yet | infinite inner end | `None` | `false` |
/// | No point is feasible | empty | `None` | `true` |
/// | Undefined at every feasible point | empty | `None` | `false` |
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Optimum {
    value: Interval,
    point: Option<Point>,
    regions: Vec<Region>,
    defined: Defined,
    stop: Stop,
    boxes: u64,
    #[cfg_attr(feature = "serde", serde(default))]
    point_box: Remark<Option<Region>>,
}

impl Optimum {
    /// Holds the true optimum, however the search ended.
    #[must_use]
    pub fn value(&self) -> Interval {
        self.value
    }

    /// Floats at or beside the best point found. They are proved feasible only if
    /// [`Optimum::point_box`] is a single point, since no float need be feasible at all.
    #[must_use]
    pub fn point(&self) -> Option<&Point> {
        self.point.as_ref()
    }

    /// A tiny box around [`Optimum::point`], proved to hold a feasible point where the expression is
    /// defined. It is a single point if those floats are that point.
    #[must_use]
    pub fn point_box(&self) -> Option<&Region> {
        self.point_box.0.as_ref()
    }

    /// At most 32 boxes that between them hold every global optimiser.
    #[must_use]
    pub fn regions(&self) -> &[Region] {
        &self.regions
    }

    /// Whether the expression has a value at every feasible point.
    #[must_use]
    pub fn defined(&self) -> Defined {
        self.defined.clone()
    }

    /// Whether it is proved that no point satisfies the `where` clause.
    #[must_use]
    pub fn is_infeasible(&self) -> bool {
        self.value.is_empty() && self.defined == Defined::Everywhere
    }

    /// Why the search ended.
    #[must_use]
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// Whether the value reached the precision asked.
    #[must_use]
    pub fn is_converged(&self) -> bool {
        self.stop == Stop::Converged
    }

    /// The boxes evaluated.
    #[must_use]
    pub fn boxes(&self) -> u64 {
        self.boxes
    }
}

impl fmt::Display for Optimum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_infeasible() {
            return f.write_str("no point is feasible");
        } else if self.value.is_empty() {
            return f.write_str("no feasible point has a value");
        }
        self.value.fmt(f)?;
        match (&self.point, self.point_box()) {
            (_, Some(place)) if !place.is_point() => write!(f, " within {place}"),
            (Some(point), _) => write!(f, " at {point}"),
            (None, _) => f.write_str(", with no feasible point found yet"),
        }
    }
}

/// The regions always come from the floating-point search. With `exact` or Bernstein coefficients,
/// it has half the boxes and the value comes from those methods.
pub fn optimise(model: &Model, end: End, options: &Options) -> Result<Optimum, Error> {
    let (output, budget) = (model.outputs[0], Budget::start(options)?);
    if !fits(model, output) {
        let range = unsearched(model, &[output], Stop::Memory).swap_remove(0);
        return Ok(Optimum {
            value: if end == End::Min { range.min() } else { range.max() },
            point: None,
            regions: vec![Region::new(model, model.sides())],
            defined: range.defined(),
            stop: range.stop(),
            boxes: range.boxes(),
            point_box: Remark(None),
        });
    }
    let mut floats = budget.clone();
    let mut rational = None;
    if options.needs_rationals() {
        floats = budget.part(budget.max_boxes / 2);
        let mut first_half = floats.until(budget.deadline.share(2));
        rational = Some(exact::exact_extremes(model, output, &mut first_half)?.0);
        floats.options.method = Method::Auto;
    }
    let mut search = RangeSearch::new(model, output, floats, true);
    let stop = search.optimise(end);
    let mut regions = Region::sorted(model, search.regions(end));
    let mut floats = search.extremes(stop);
    if stop == Stop::Resolution && options.method == Method::Auto {
        sharpen((model, output), &[end], search.budget(), &mut floats);
        floats.boxes = search.budget().boxes();
    }
    let found = rational
        .map_or(floats.clone(), |exact| Extremes { boxes: exact.boxes + floats.boxes, ..exact });
    let best = if end == End::Min { found.min } else { found.max };
    if best.value.is_empty() {
        regions.clear();
    }
    let (point, point_box) = located(model, best.witness);
    Ok(Optimum {
        value: best.value + 0.0,
        point,
        point_box: Remark(point_box),
        regions,
        defined: defined(model, output, &budget, search.is_defined()),
        stop: found.stop,
        boxes: found.boxes,
    })
}
