//! The range of an expression.

use crate::error::Error;
use crate::graph::{Builder, Model, NodeId};
use crate::number::Interval;
use crate::prove;
use crate::search::{Defined, Extremes, Method, Options, Point, RangeSearch, Stop, funnel};
use num_rational::BigRational;
use std::fmt;
use std::time::Instant;

/// Boxes after which a search in one variable is offered to Taylor models.
const TAYLOR_AFTER: u64 = 4096;
/// Boxes after which a search in several is tried through one subexpression.
const FUNNEL_AFTER: u64 = 384;
/// Planning an output walks the whole graph, so more outputs than this get smaller graphs.
const OUTPUTS_PER_GRAPH: usize = 16;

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

    /// The point with the least value found. Where no `f64` holds that point, as at an end such as
    /// 0.3, this is the `f64` beside it within the range.
    #[must_use]
    pub fn argmin(&self) -> Option<&Point> {
        self.argmin.as_ref()
    }

    /// The point with the greatest value found, as for [`Enclosure::argmin`].
    #[must_use]
    pub fn argmax(&self) -> Option<&Point> {
        self.argmax.as_ref()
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

impl fmt::Display for Enclosure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.exact {
            Some(bounds) => prove::write_bounds(bounds, f),
            None => self.interval().fmt(f),
        }
    }
}

/// Bounds each output of a model.
///
/// # Errors
///
/// If `exact` or `Method::Bernstein` is asked of an expression that it cannot handle.
pub fn enclose_outputs(model: &Model, options: &Options) -> Result<Vec<Enclosure>, Error> {
    if model.outputs.len() <= OUTPUTS_PER_GRAPH {
        return model.outputs.iter().map(|&output| enclose(model, output, options)).collect();
    }
    let mut ranges = Vec::with_capacity(model.outputs.len());
    for outputs in model.outputs.chunks(model.outputs.len().div_ceil(OUTPUTS_PER_GRAPH)) {
        ranges.extend(enclose_outputs(&restricted(model, outputs)?, options)?);
    }
    Ok(ranges)
}

/// The model with only the nodes that these outputs need.
fn restricted(model: &Model, outputs: &[NodeId]) -> Result<Model, Error> {
    let (mut variables, mut constraints) = (model.variables.clone(), model.constraints.clone());
    let (mut outputs, mut builder) = (outputs.to_vec(), Builder::new());
    let ends =
        variables.iter_mut().flat_map(|variable| [&mut variable.lo, &mut variable.hi]).flatten();
    let values = constraints.iter_mut().map(|constraint| &mut constraint.value);
    let roots: Vec<&mut NodeId> = ends.chain(values).chain(&mut outputs).collect();
    let copies =
        builder.import(&model.graph, &Vec::from_iter(roots.iter().map(|root| **root)), |_, _| None);
    roots.into_iter().zip(copies).for_each(|(root, copy)| *root = copy);
    Ok(Model { graph: builder.finish()?, variables, constraints, outputs })
}

/// Follows one run's use of its budgets, so that later stages get only what is left.
pub(super) struct Stages<'a> {
    pub model: &'a Model,
    pub output: NodeId,
    options: &'a Options,
    start: Option<Instant>,
}

impl<'a> Stages<'a> {
    pub fn new(model: &'a Model, output: NodeId, options: &'a Options) -> Self {
        Self { model, output, options, start: options.timeout.map(|_| Instant::now()) }
    }

    fn remaining(&self) -> Options {
        let timeout = self
            .options
            .timeout
            .zip(self.start)
            .map(|(all, start)| all.saturating_sub(start.elapsed()));
        Options { timeout, ..self.options.clone() }
    }

    pub fn defined(&self, already_proved: bool) -> Defined {
        if already_proved {
            Defined::Everywhere
        } else {
            prove::definedness(self.model, self.output, &self.remaining())
        }
    }

    /// The fast search, helped by exact methods where it is slow or stuck.
    fn search(&self) -> (Extremes, bool) {
        let auto = self.options.method == Method::Auto;
        let mut search = RangeSearch::new(self.model, self.output, self.options, false);
        let single = self.model.variables.len() == 1;
        let pause = if !auto {
            u64::MAX
        } else if single {
            TAYLOR_AFTER
        } else {
            FUNNEL_AFTER
        };
        let stop = search.enclose(pause);
        let mut found = search.extremes(stop.unwrap_or(Stop::MaxBoxes));
        let mut sharpened = false;
        if stop.is_none() {
            let boxes = found.boxes;
            if single {
                prove::sharpen(self.model, self.output, &self.remaining(), &mut found);
                sharpened = true;
            } else {
                funnel(self.model, self.output, &self.remaining(), &mut found);
            }
            if found.stop != Stop::Converged {
                search.charge(found.boxes - boxes);
                let stop = search.enclose(u64::MAX).unwrap_or(Stop::MaxBoxes);
                found = search.extremes(stop).narrowed_by(found);
            }
        }
        if auto && !sharpened && found.stop == Stop::Resolution {
            prove::sharpen(self.model, self.output, &self.remaining(), &mut found);
        }
        (found, search.is_defined())
    }
}

pub(super) fn needs_rationals(options: &Options) -> bool {
    options.exact || options.method == Method::Bernstein
}

pub(super) fn enclose(
    model: &Model,
    output: NodeId,
    options: &Options,
) -> Result<Enclosure, Error> {
    let stages = Stages::new(model, output, options);
    let (found, exact, defined) = if needs_rationals(options) {
        let (found, exact) = prove::exact_extremes(model, output, options)?;
        (found, exact, false)
    } else {
        let (found, defined) = stages.search();
        (found, None, defined)
    };
    let Extremes { min, max, stop, boxes, depth } = found;
    let point =
        |witness: Option<Vec<f64>>| witness.map(|values| Point::new(&model.variables, &values));
    Ok(Enclosure {
        min: min.value + 0.0,
        max: max.value + 0.0,
        argmin: point(min.witness),
        argmax: point(max.witness),
        defined: stages.defined(defined),
        stop,
        boxes,
        depth,
        exact,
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
