//! What a search reports.

use crate::budget::Stop;
use crate::graph::Variable;
use crate::number::{Interval, Rational};
use std::borrow::Cow;
use std::fmt;

/// Whether an expression has a value at every feasible point.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub enum Defined {
    /// Proved defined at every feasible point.
    Everywhere,
    /// Proved undefined at this point or, where no `f64` holds the place, right beside it.
    NotAt(Point),
    /// Neither was proved.
    Unknown,
}

/// A value for each variable.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(transparent))]
pub struct Point {
    #[cfg_attr(feature = "serde", serde(with = "crate::number::serial::named_floats"))]
    coordinates: Vec<(Cow<'static, str>, f64)>,
}

impl Point {
    pub(crate) fn new(variables: &[Variable], values: &[f64]) -> Self {
        let names = variables.iter().map(|variable| variable.name.clone());
        Self { coordinates: names.zip(values.iter().map(|value| value + 0.0)).collect() }
    }

    /// The value of the variable with this name.
    pub fn get(&self, name: &str) -> Option<f64> {
        self.iter().find(|&(known, _)| known == name).map(|(_, value)| value)
    }

    /// Names and values, in the order of declaration.
    pub fn iter(&self) -> impl Iterator<Item = (&str, f64)> {
        self.coordinates.iter().map(|(name, value)| (name.as_ref(), *value))
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, (name, value)) in self.iter().enumerate() {
            write!(f, "{}{name} = {value:?}", if index == 0 { "" } else { ", " })?;
        }
        Ok(())
    }
}

/// A place that is proved to hold a point where the expression is feasible and defined.
#[derive(Clone, Debug)]
pub(crate) struct Witness {
    /// Floats within `sides`. They are that point only if each side is a single number.
    pub point: Vec<f64>,
    pub sides: Vec<Interval>,
}

impl Witness {
    /// Floats that are themselves proved.
    pub fn at(point: Vec<f64>) -> Self {
        Self { sides: point.iter().map(|&x| Interval::point(x)).collect(), point }
    }

    /// The middle of a box that is proved to hold the point.
    pub fn within(sides: Vec<Interval>) -> Self {
        Self { point: sides.iter().map(|side| side.mid()).collect(), sides }
    }

    /// Floats beside the point that was proved, which lies in `exact`.
    pub fn beside(point: Vec<f64>, exact: impl Iterator<Item = Interval>) -> Self {
        let sides = point.iter().zip(exact).map(|(&x, side)| side.hull(Interval::point(x)));
        Self { sides: sides.collect(), point }
    }
}

/// What is known of an infimum or a supremum.
#[derive(Clone, Debug)]
pub(crate) struct Extreme {
    /// Holds the true value. Empty when no feasible point is defined. The inner end is infinite
    /// while there is no witness.
    pub value: Interval,
    /// The best point found.
    pub witness: Option<Witness>,
}

/// Both ends of a range, and the work that they took.
#[derive(Clone, Debug)]
pub(crate) struct Extremes {
    pub min: Extreme,
    pub max: Extreme,
    pub stop: Stop,
    pub boxes: u64,
    pub depth: u32,
}

impl Extremes {
    /// Combines these with what another method proved of the same range.
    pub fn narrowed_by(mut self, other: Self) -> Self {
        if other.min.value.hi() < self.min.value.hi() {
            self.min.witness = other.min.witness;
        }
        if other.max.value.lo() > self.max.value.lo() {
            self.max.witness = other.max.witness;
        }
        self.min.value = self.min.value.intersect(other.min.value);
        self.max.value = self.max.value.intersect(other.max.value);
        self
    }
}

/// What a search for the sign of a value found.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub holds: bool,
    /// Whether the witness violates the sign.
    pub fails: bool,
    /// Holds the infimum.
    pub least: Interval,
    pub witness: Option<Vec<Rational>>,
    /// The box with the lowest bound.
    pub stuck: Option<Vec<Interval>>,
    pub stop: Stop,
    pub boxes: u64,
}

impl Finding {
    /// What is known without a search.
    pub const NOTHING: Self = Self {
        holds: false,
        fails: false,
        least: Interval::ENTIRE,
        witness: None,
        stuck: None,
        stop: Stop::Resolution,
        boxes: 0,
    };

    pub fn proved() -> Self {
        Self { holds: true, stop: Stop::Converged, ..Self::NOTHING }
    }

    pub fn fails_at(point: Vec<Rational>) -> Self {
        Self { fails: true, witness: Some(point), ..Self::NOTHING }
    }
}
