//! The answer to a claim, and how it reads.

use super::refute::Refuted;
use super::rules::{Question, Theorem, shown_side};
use crate::algebra::Number;
use crate::budget::Stop;
use crate::graph::Model;
use crate::number::Rational;
use crate::remark::Remark;
use std::fmt;

/// The answer to a claim.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[must_use = "a claim that is refuted or unknown does not panic; `assert_bounds!` does"]
pub enum Verdict {
    /// The claim is defined and true at every feasible point.
    Proved(Proof),
    /// The claim is false or undefined at some feasible point.
    Refuted(Counterexample),
    /// Neither was proved within the budgets.
    Unknown(Undecided),
}

impl Verdict {
    /// Whether this is [`Verdict::Proved`].
    pub fn is_proved(&self) -> bool {
        matches!(self, Self::Proved(_))
    }

    /// Whether the claim is proved only because no point meets its constraints.
    pub fn is_vacuous(&self) -> bool {
        matches!(self, Self::Proved(proof) if proof.is_vacuous())
    }

    /// Whether this is [`Verdict::Refuted`].
    pub fn is_refuted(&self) -> bool {
        matches!(self, Self::Refuted(_))
    }

    /// The counterexample, if the claim is refuted.
    pub fn counterexample(&self) -> Option<&Counterexample> {
        match self {
            Self::Refuted(counterexample) => Some(counterexample),
            _ => None,
        }
    }

    /// The boxes evaluated.
    pub fn boxes(&self) -> u64 {
        match self {
            Self::Proved(proof) => proof.boxes,
            Self::Refuted(counterexample) => counterexample.boxes,
            Self::Unknown(undecided) => undecided.boxes,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Proved(proof) => proof.fmt(f),
            Self::Refuted(counterexample) => counterexample.fmt(f),
            Self::Unknown(undecided) => undecided.fmt(f),
        }
    }
}

/// The record of a proved claim.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Proof {
    boxes: u64,
    #[cfg_attr(feature = "serde", serde(default))]
    vacuous: Remark<bool>,
}

impl Proof {
    /// It takes a theorem to make one, and another to call it vacuous.
    pub(super) fn new(
        claim: &Theorem<Question>,
        empty: Option<Theorem<Question>>,
        boxes: u64,
    ) -> Self {
        assert_eq!(*claim.statement(), Question::Claim);
        let is_vacuous = empty.is_some_and(|empty| *empty.statement() == Question::Infeasible);
        Self { boxes, vacuous: Remark(is_vacuous) }
    }

    /// Whether it is proved that no point meets the constraints, so that any claim would hold.
    pub fn is_vacuous(&self) -> bool {
        self.vacuous.0
    }

    /// The boxes evaluated.
    pub fn boxes(&self) -> u64 {
        self.boxes
    }
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.vacuous.0 {
            "proved, but only because no point meets the constraints"
        } else {
            "proved"
        })
    }
}

/// One variable of a counterexample.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Coordinate {
    name: String,
    exact: String,
    #[cfg_attr(feature = "serde", serde(with = "crate::number::serial::float"))]
    approximate: f64,
}

/// A feasible point where a claim is proved to fail or, for a place that no fraction holds, a
/// tiny box that is proved to contain such a point.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Counterexample {
    coordinates: Vec<Coordinate>,
    reason: String,
    boxes: u64,
}

impl Counterexample {
    /// It takes a refutation to make one. The sides of a box are rounded outward.
    pub(super) fn new(model: &Model, Refuted { refutation, reason }: Refuted, boxes: u64) -> Self {
        assert!(refutation.is_about(model, None));
        let side = |[lo, hi]: &[Rational; 2]| format!("{}..{}", lo.exact_text(), hi.exact_text());
        let exact = |index: usize| match (refutation.segment(index), &refutation.point()[index]) {
            (Some(ends), _) => side(ends),
            (None, Number::Plain(value)) => value.exact_text(),
            (None, other) => {
                let (lo, hi) = (other.enclosure().lo(), other.enclosure().hi());
                match shown_side(other.enclosure()) {
                    Some(ends) => side(&ends),
                    None => format!("{lo:e}..{hi:e}"),
                }
            }
        };
        let coordinates = model.variables.iter().enumerate().map(|(index, variable)| Coordinate {
            name: variable.name.to_string(),
            exact: exact(index),
            approximate: refutation.approximate(index),
        });
        Self { coordinates: coordinates.collect(), reason, boxes }
    }

    /// Names and exact values, in the order of declaration. A value is a decimal such as `0.3`, a
    /// fraction such as `1/3`, or `a..b` for a side of a box.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.coordinates.iter().map(|at| (at.name.as_str(), at.exact.as_str()))
    }

    /// The exact value of the variable with this name, written as in [`iter`](Self::iter).
    pub fn get(&self, name: &str) -> Option<&str> {
        self.iter().find(|&(known, _)| known == name).map(|(_, value)| value)
    }

    /// An `f64` next to the value of the variable with this name. The claim need not fail there.
    pub fn approximate(&self, name: &str) -> Option<f64> {
        self.coordinates.iter().find(|at| at.name == name).map(|at| at.approximate)
    }

    /// The boxes evaluated.
    pub fn boxes(&self) -> u64 {
        self.boxes
    }
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_box = |value: &str| value.contains("..");
        let place = if self.iter().any(|(_, value)| is_box(value)) { " within " } else { " at " };
        f.write_str("refuted")?;
        for (index, (name, value)) in self.iter().enumerate() {
            let link = if is_box(value) { "in" } else { "=" };
            write!(f, "{}{name} {link} {value}", if index == 0 { place } else { ", " })?;
        }
        write!(f, ": {}", self.reason)
    }
}

/// Why a claim was neither proved nor refuted. It may well be true.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Undecided {
    pub(super) stop: Stop,
    pub(super) explanation: String,
    pub(super) boxes: u64,
}

impl Undecided {
    /// What ended the search.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// The boxes evaluated.
    pub fn boxes(&self) -> u64 {
        self.boxes
    }
}

impl fmt::Display for Undecided {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "unknown: no proof and no counterexample was found{}", self.explanation)
    }
}
