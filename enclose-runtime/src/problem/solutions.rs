//! All solutions of a system.

use super::Region;
use crate::budget::Stop;
use crate::graph::Model;
use crate::search::Paving;
use std::fmt;

/// The solutions of a system. Each one lies in a box of [`roots`](Self::roots),
/// [`inside`](Self::inside) or [`unknown`](Self::unknown), however the search ended.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Solutions {
    roots: Vec<Region>,
    inside: Vec<Region>,
    unknown: Vec<Region>,
    stop: Stop,
    boxes: u64,
}

impl Solutions {
    pub(super) fn new(model: &Model, paving: Paving, stop: Stop, boxes: u64) -> Self {
        let [roots, inside, unknown] =
            [paving.roots, paving.inside, paving.unknown].map(|list| Region::sorted(model, list));
        Self { roots, inside, unknown, stop, boxes }
    }

    /// Disjoint boxes, each proved to hold exactly one solution. All lists are sorted by lower ends.
    #[must_use]
    pub fn roots(&self) -> &[Region] {
        &self.roots
    }

    /// Boxes in which every point is a solution.
    #[must_use]
    pub fn inside(&self) -> &[Region] {
        &self.inside
    }

    /// Boxes that are neither excluded nor settled.
    #[must_use]
    pub fn unknown(&self) -> &[Region] {
        &self.unknown
    }

    /// Whether no box is [`unknown`](Self::unknown).
    #[must_use]
    pub fn is_complete(&self) -> bool {
        self.unknown.is_empty()
    }

    /// One box around all solutions, or `None` if it is proved that there are none.
    #[must_use]
    pub fn hull(&self) -> Option<Region> {
        let mut all = self.roots.iter().chain(&self.inside).chain(&self.unknown);
        let first = all.next()?.clone();
        Some(all.fold(first, Region::hull))
    }

    /// Why the search ended. It has converged once no box is wider than the precision, so some may
    /// still be unknown.
    #[must_use]
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// The boxes evaluated.
    #[must_use]
    pub fn boxes(&self) -> u64 {
        self.boxes
    }
}

impl fmt::Display for Solutions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [roots, inside, unknown] = [&self.roots, &self.inside, &self.unknown].map(Vec::len);
        write!(f, "{roots} roots, {inside} inside, {unknown} unknown")
    }
}
