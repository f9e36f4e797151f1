//! A box with named sides.

use crate::graph::Model;
use crate::number::Interval;
use crate::search::{Point, Witness};
use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;

/// An interval for each variable.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(transparent))]
pub struct Region {
    sides: Vec<(Cow<'static, str>, Interval)>,
}

impl Region {
    pub(super) fn new(model: &Model, sides: impl IntoIterator<Item = Interval>) -> Self {
        let names = model.variables.iter().map(|variable| variable.name.clone());
        Self { sides: names.zip(sides).collect() }
    }

    /// Boxes in the order of their lower ends.
    pub(super) fn sorted(model: &Model, mut boxes: Vec<Vec<Interval>>) -> Vec<Self> {
        let ends = |side: &Interval| side.lo();
        boxes.sort_by(|a, b| {
            a.iter().map(ends).partial_cmp(b.iter().map(ends)).unwrap_or(Ordering::Equal)
        });
        let region =
            |sides: Vec<Interval>| Self::new(model, sides.into_iter().map(|side| side + 0.0));
        boxes.into_iter().map(region).collect()
    }

    pub(super) fn hull(mut self, other: &Self) -> Self {
        self.sides
            .iter_mut()
            .zip(&other.sides)
            .for_each(|(own, other)| own.1 = own.1.hull(other.1));
        self
    }

    /// Whether every side is a single number.
    #[must_use]
    pub fn is_point(&self) -> bool {
        self.sides.iter().all(|(_, side)| side.is_point())
    }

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

/// A witness as users see it: its floats, and the box that is proved to hold it.
pub(super) fn located(model: &Model, witness: Option<Witness>) -> (Option<Point>, Option<Region>) {
    let named = |Witness { point, sides }| {
        let sides = sides.into_iter().map(|side| side + 0.0);
        (Point::new(&model.variables, &point), Region::new(model, sides))
    };
    witness.map(named).unzip()
}
