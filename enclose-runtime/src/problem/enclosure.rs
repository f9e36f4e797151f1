//! The range of an expression.

use super::region::{Region, located};
use super::sharpen::{definedness, sharpen};
use crate::budget::{Budget, Method, Stop};
use crate::error::Error;
use crate::graph::{Model, Node, NodeId, Value};
use crate::number::Interval;
use crate::remark::Remark;
use crate::search::{Defined, End, Extremes, Point, RangeSearch, exact, fits, funnel};
use num_rational::BigRational;
use std::fmt;

/// Boxes after which a search in one variable is offered to Taylor models.
const TAYLOR_AFTER: u64 = 4096;
/// Boxes after which a search in several is tried through one subexpression.
const FUNNEL_AFTER: u64 = 384;
/// Boxes after which one in several that has steps is offered to the prover.
const STEPS_AFTER: u64 = 1 << 16;
const BOTH: &[End] = &[End::Min, End::Max];

/// Bounds on the range of an expression, with what else the search learned.
///
/// It prints as its interval, rounded outward at any precision.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Enclosure {
    min: Interval,
    max: Interval,
    argmin: Option<Point>,
    argmax: Option<Point>,
    defined: Defined,
    stop: Stop,
    boxes: u64,
    depth: u32,
    #[cfg_attr(feature = "serde", serde(with = "fractions"))]
    exact: Option<(BigRational, BigRational)>,
    #[cfg_attr(feature = "serde", serde(default))]
    argmin_box: Remark<Option<Region>>,
    #[cfg_attr(feature = "serde", serde(default))]
    argmax_box: Remark<Option<Region>>,
}

impl Enclosure {
    /// No value is below this. It is ∞ if the range is proved empty.
    #[must_use]
    pub fn lo(&self) -> f64 {
        self.min.lo() + 0.0
    }

    /// No value is above this. It is −∞ if the range is proved empty.
    #[must_use]
    pub fn hi(&self) -> f64 {
        self.max.hi() + 0.0
    }

    /// Holds every value, however the search ended.
    #[must_use]
    pub fn interval(&self) -> Interval {
        Interval::raw(self.lo(), self.hi())
    }

    /// Holds the true infimum. Its upper end is ∞ while no feasible point is known.
    #[must_use]
    pub fn min(&self) -> Interval {
        self.min
    }

    /// Holds the true supremum. Its lower end is −∞ while no feasible point is known.
    #[must_use]
    pub fn max(&self) -> Interval {
        self.max
    }

    /// Floats at or beside the best point found for the minimum. They are proved feasible only if
    /// [`Enclosure::argmin_box`] is a single point, since no float need be feasible at all.
    #[must_use]
    pub fn argmin(&self) -> Option<&Point> {
        self.argmin.as_ref()
    }

    /// The same as [`Enclosure::argmin`], for the maximum.
    #[must_use]
    pub fn argmax(&self) -> Option<&Point> {
        self.argmax.as_ref()
    }

    /// A tiny box around [`Enclosure::argmin`], proved to hold a feasible point where the expression
    /// is defined. It is a single point if those floats are that point.
    ///
    /// ```
    /// # use enclose_runtime::{problem::Problem, budget::Options};
    /// let problem: Problem = "x in 0..1 where 3*x >= 1, 3*x <= 1 => x".parse()?;
    /// let range = problem.enclose(&Options::new());
    /// let side = range.argmin_box().and_then(|place| place.get("x")).unwrap();
    /// assert_eq!((side.lo(), side.hi()), (0.3333333333333333, 0.33333333333333337));
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    #[must_use]
    pub fn argmin_box(&self) -> Option<&Region> {
        self.argmin_box.0.as_ref()
    }

    /// The same as [`Enclosure::argmin_box`], for the maximum.
    #[must_use]
    pub fn argmax_box(&self) -> Option<&Region> {
        self.argmax_box.0.as_ref()
    }

    /// Whether the expression has a value at every feasible point. The bounds cover the points where
    /// it has one.
    #[must_use]
    pub fn defined(&self) -> Defined {
        self.defined.clone()
    }

    /// Whether the range is proved to have no values.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.min.is_empty()
    }

    /// Whether it is proved that no point satisfies the `where` clause. An empty range may instead come from
    /// an expression that is undefined at every feasible point.
    #[must_use]
    pub fn is_infeasible(&self) -> bool {
        self.is_empty() && self.defined == Defined::Everywhere
    }

    /// Why the search ended.
    #[must_use]
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// Whether both ends reached the precision asked.
    #[must_use]
    pub fn is_converged(&self) -> bool {
        self.stop == Stop::Converged
    }

    /// The boxes evaluated.
    #[must_use]
    pub fn boxes(&self) -> u64 {
        self.boxes
    }

    /// The most bisections along one path.
    #[must_use]
    pub fn depth(&self) -> u32 {
        self.depth
    }

    /// With `exact = true`, the lower and the upper bound as fractions.
    #[must_use]
    pub fn exact(&self) -> Option<(BigRational, BigRational)> {
        self.exact.clone()
    }
}

impl Enclosure {
    /// What one evaluation in intervals tells, with no point found.
    fn around(Value { range, defined }: Value, stop: Stop) -> Self {
        let end = |lo, hi| if range.is_empty() { range } else { Interval::raw(lo, hi) + 0.0 };
        Self {
            min: end(range.lo(), f64::INFINITY),
            max: end(f64::NEG_INFINITY, range.hi()),
            argmin: None,
            argmax: None,
            defined: if defined { Defined::Everywhere } else { Defined::Unknown },
            stop,
            boxes: 1,
            depth: 0,
            exact: None,
            argmin_box: Remark(None),
            argmax_box: Remark(None),
        }
    }
}

impl fmt::Display for Enclosure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.exact {
            Some(bounds) => exact::write_bounds(bounds, f),
            None => self.interval().fmt(f),
        }
    }
}

/// The ranges of outputs whose search there is no time or no memory for, from one pass of intervals.
pub(super) fn unsearched(model: &Model, outputs: &[NodeId], stop: Stop) -> Vec<Enclosure> {
    let values = model.graph.intervals(&model.sides());
    outputs.iter().map(|output| Enclosure::around(values[output.0 as usize], stop)).collect()
}

/// Whether the output is defined at every feasible point, unless a search has proved that already.
pub(super) fn defined(model: &Model, output: NodeId, budget: &Budget, proved: bool) -> Defined {
    if proved { Defined::Everywhere } else { definedness(model, output, budget) }
}

/// What is tried while a slow search pauses.
enum Help {
    Funnel,
    Sharpen,
}

/// The fast search, helped by exact methods where it is slow or stuck.
fn search(model: &Model, output: NodeId, budget: Budget) -> (Extremes, bool) {
    let auto = budget.options.method == Method::Auto;
    let mut search = RangeSearch::new(model, output, budget, false);
    let single = model.variables.len() == 1;
    let is_step = |node: &Node| matches!(node, Node::Unary(function, _) if function.has_steps());
    let pauses: &[_] = match (auto, single) {
        (false, _) => &[],
        (_, true) => &[(TAYLOR_AFTER, Help::Sharpen)],
        _ if model.graph.nodes().iter().any(is_step) => {
            &[(FUNNEL_AFTER, Help::Funnel), (STEPS_AFTER, Help::Sharpen)]
        }
        _ => &[(FUNNEL_AFTER, Help::Funnel)],
    };
    let mut pauses = pauses.iter();
    let (mut earlier, mut sharpened) = (None, false);
    let mut found = loop {
        let pause = pauses.next();
        let stop = search.enclose(pause.map_or(u64::MAX, |pause| pause.0));
        let latest = search.extremes(stop.unwrap_or(Stop::MaxBoxes));
        let mut found = earlier.into_iter().fold(latest, Extremes::narrowed_by);
        match (stop, pause) {
            (None, Some((_, Help::Funnel))) => {
                funnel(model, output, search.budget(), &mut found);
            }
            (None, Some((_, Help::Sharpen))) => {
                sharpen((model, output), BOTH, search.budget(), &mut found);
                sharpened = single;
            }
            _ => break found,
        }
        if found.stop == Stop::Converged {
            break found;
        }
        earlier = Some(found);
    };
    if auto && !sharpened && found.stop == Stop::Resolution {
        sharpen((model, output), BOTH, search.budget(), &mut found);
    }
    (Extremes { boxes: search.budget().boxes(), ..found }, search.is_defined())
}

/// The range of one output. Each output has all the boxes of `budget`.
pub(super) fn enclose(model: &Model, output: NodeId, budget: &Budget) -> Result<Enclosure, Error> {
    let (found, exact, proved) = if budget.options.needs_rationals() {
        let (found, exact) = exact::exact_extremes(model, output, &mut budget.clone())?;
        (found, exact, false)
    } else if !fits(model, output) {
        return Ok(unsearched(model, &[output], Stop::Memory).swap_remove(0));
    } else {
        let (found, defined) = search(model, output, budget.clone());
        (found, None, defined)
    };
    let Extremes { min, max, stop, boxes, depth } = found;
    let (argmin, argmin_box) = located(model, min.witness);
    let (argmax, argmax_box) = located(model, max.witness);
    Ok(Enclosure {
        min: min.value + 0.0,
        max: max.value + 0.0,
        argmin,
        argmax,
        defined: defined(model, output, budget, proved),
        stop,
        boxes,
        depth,
        exact,
        argmin_box: Remark(argmin_box),
        argmax_box: Remark(argmax_box),
    })
}

/// Stores exact bounds as text such as `"-1/4"`.
#[cfg(feature = "serde")]
mod fractions {
    use num_rational::BigRational;
    use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

    type Bounds = Option<(BigRational, BigRational)>;

    pub fn serialize<S: Serializer>(bounds: &Bounds, serializer: S) -> Result<S::Ok, S::Error> {
        bounds.as_ref().map(|(lo, hi)| [lo.to_string(), hi.to_string()]).serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Bounds, D::Error> {
        let parse = |text: String| text.parse().map_err(D::Error::custom);
        let bounds = Option::<[String; 2]>::deserialize(deserializer)?;
        bounds.map(|[lo, hi]| Ok((parse(lo)?, parse(hi)?))).transpose()
    }
}
