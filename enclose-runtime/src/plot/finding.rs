//! The result of a search, as a line of text and as points to mark.

use super::mark::Mark;
use crate::graph::Model;
use crate::problem::{Enclosure, End, Optimum, Solutions, name_of, why_empty};
use crate::prove::Verdict;

/// Any result that can be drawn.
#[derive(Clone, Copy)]
pub enum Finding<'a> {
    /// Both extremes are marked.
    Range(&'a Enclosure),
    /// Its one point is marked.
    Optimum(End, &'a Optimum),
    /// A counterexample is marked.
    Claim(&'a Verdict),
    /// The boxes are the picture.
    Solutions(&'a Solutions),
}

impl Finding<'_> {
    /// One line that sums it up.
    pub(super) fn headline(self) -> String {
        let text = match self {
            Self::Range(range) if range.is_empty() => {
                format!("range empty: {}", why_empty(range.is_infeasible()))
            }
            Self::Range(range) => format!("range {range}"),
            Self::Optimum(end, best) if best.value().is_empty() => {
                format!("{} none: {}", name_of(end), why_empty(best.is_infeasible()))
            }
            Self::Optimum(end, best) => format!("{} {}", name_of(end), best.value()),
            Self::Claim(verdict) => verdict.to_string(),
            Self::Solutions(solutions) => solutions.to_string(),
        };
        text.lines().next().unwrap_or_default().to_owned()
    }

    pub(super) fn marks(self, model: &Model) -> Vec<Mark> {
        let names = || model.variables.iter().map(|variable| &*variable.name);
        let mark = |label, value, coordinate: &dyn Fn(&str) -> Option<f64>| {
            Some(Mark { label, value, at: names().map(coordinate).collect::<Option<_>>()? })
        };
        let marks = match self {
            Self::Range(range) => vec![
                mark("minimum", Some(range.min().hi()), &|name| range.argmin()?.get(name)),
                mark("maximum", Some(range.max().lo()), &|name| range.argmax()?.get(name)),
            ],
            Self::Optimum(end, best) => {
                let attained = if end == End::Min { best.value().hi() } else { best.value().lo() };
                vec![mark(name_of(end), Some(attained), &|name| best.point()?.get(name))]
            }
            Self::Claim(Verdict::Refuted(place)) => {
                vec![mark("counterexample", None, &|name| place.approximate(name))]
            }
            _ => Vec::new(),
        };
        marks.into_iter().flatten().collect()
    }
}
