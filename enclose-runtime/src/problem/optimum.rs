//! A global optimum, and where it is attained.

use super::enclosure::{Stages, needs_rationals};
use crate::error::Error;
use crate::graph::Model;
use crate::number::Interval;
use crate::prove;
use crate::search::{Defined, End, Extremes, Method, Options, Point, RangeSearch, Stop};
use std::borrow::Cow;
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
}

impl Optimum {
    /// Holds the true optimum, however the search ended.
    #[must_use]
    pub fn value(&self) -> Interval {
        self.value
    }

    /// The best point found. It is proved feasible.
    #[must_use]
    pub fn point(&self) -> Option<&Point> {
        self.point.as_ref()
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
        match &self.point {
            Some(point) => write!(f, " at {point}"),
            None => f.write_str(", with no feasible point found yet"),
        }
    }
}

/// An interval for each variable.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(transparent))]
pub struct Region {
    sides: Vec<(Cow<'static, str>, Interval)>,
}

impl Region {
    /// The interval of the variable with this name.
    #[must_use]
    pub fn get(&self, name: &str) -> Option<Interval> {
        self.iter().find(|&(known, _)| known == name).map(|(_, side)| side)
    }

    /// Names and intervals, in the order of declaration.
    pub fn iter(&self) -> impl Iterator<Item = (&str, Interval)> {
        self.sides.iter().map(|(name, side)| (name.as_ref(), *side))
    }
}

impl fmt::Display for Region {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, (name, side)) in self.iter().enumerate() {
            write!(f, "{}{name} in ", if index == 0 { "" } else { ", " })?;
            side.fmt(f)?;
        }
        Ok(())
    }
}

/// The regions always come from the floating-point search. With `exact` or Bernstein coefficients,
/// it has half the boxes and the value comes from those methods.
pub(super) fn optimise(model: &Model, end: End, options: &Options) -> Result<Optimum, Error> {
    let stages = Stages::new(model, model.outputs[0], options);
    let mut floats = options.clone();
    let mut rational = None;
    if needs_rationals(options) {
        floats = floats.max_boxes(options.box_budget() / 2);
        floats.timeout = options.timeout.map(|timeout| timeout / 2);
        rational = Some(prove::exact_extremes(model, stages.output, &floats)?.0);
        floats.method = Method::Auto;
    }
    let mut search = RangeSearch::new(model, stages.output, &floats, true);
    let stop = search.optimise(end);
    let mut boxes = search.regions(end);
    boxes.sort_by(|a, b| {
        a.iter()
            .map(|x| x.lo())
            .partial_cmp(b.iter().map(|x| x.lo()))
            .unwrap_or(std::cmp::Ordering::Equal)
    });
    let floats = search.extremes(stop);
    let found = rational
        .map_or(floats.clone(), |exact| Extremes { boxes: exact.boxes + floats.boxes, ..exact });
    let best = if end == End::Min { found.min } else { found.max };
    let names = || model.variables.iter().map(|variable| variable.name.clone());
    Ok(Optimum {
        value: best.value + 0.0,
        point: best.witness.map(|values| Point::new(&model.variables, &values)),
        regions: boxes
            .into_iter()
            .map(|sides| Region { sides: names().zip(sides).collect() })
            .collect(),
        defined: stages.defined(search.is_defined()),
        stop: found.stop,
        boxes: found.boxes,
    })
}
