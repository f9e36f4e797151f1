//! All solutions of a system.

use super::Region;
use crate::budget::Stop;
use crate::graph::Model;
use crate::search::Paving;
use std::fmt;

/// The most roots that are printed.
const MAX_PRINTED: usize = 20;

/// The solutions of a system. Each one lies in a box of [`roots`](Self::roots),
/// [`inside`](Self::inside) or [`unknown`](Self::unknown), however the search ended.
///
/// It prints as a line of counts, then the first 20 roots, then the hull if there are other boxes.
/// A precision rounds the ends outward.
///
/// ```
/// # use enclose_runtime::{problem::System, budget::Options};
/// let system: System = "x in -2..2 where x^2 == 2".parse()?;
/// let solutions = system.solve(&Options::new());
/// assert_eq!(format!("{solutions:.2}"), "2 roots\n  x in [-1.42, -1.41]\n  x in [1.41, 1.42]");
/// # Ok::<(), enclose_runtime::error::Error>(())
/// ```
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
    ///
    /// ```
    /// # use enclose_runtime::{problem::System, budget::Options};
    /// let system: System = "x in -3..3 where x^2 == 4".parse()?;
    /// let solutions = system.solve(&Options::new());
    /// let [low, high] = solutions.roots() else { panic!("{solutions}") };
    /// assert!(low.get("x").unwrap().contains(-2.0) && high.get("x").unwrap().contains(2.0));
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    #[must_use]
    pub fn roots(&self) -> &[Region] {
        &self.roots
    }

    /// Boxes in which every point is a solution.
    ///
    /// ```
    /// # use enclose_runtime::{problem::System, budget::Options};
    /// let system: System = "x in 0..3 where x^2 <= 2".parse()?;
    /// let solutions = system.solve(&Options::new());
    /// let sides = solutions.inside().iter().map(|region| region.get("x").unwrap());
    /// let length: f64 = sides.map(|side| side.width()).sum();
    /// assert!(1.4 < length && length < 1.415);
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    #[must_use]
    pub fn inside(&self) -> &[Region] {
        &self.inside
    }

    /// Boxes that are neither excluded nor settled.
    ///
    /// ```
    /// # use enclose_runtime::{problem::System, budget::Options};
    /// let system: System = "x in 0..3 where sin(x) == 1".parse()?;
    /// let solutions = system.solve(&Options::new());
    /// // The curve only touches 1, and no box can tell that from a near miss.
    /// let mut sides = solutions.unknown().iter().map(|region| region.get("x").unwrap());
    /// assert!(sides.any(|side| side.contains(std::f64::consts::FRAC_PI_2)));
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    #[must_use]
    pub fn unknown(&self) -> &[Region] {
        &self.unknown
    }

    /// Whether no box is [`unknown`](Self::unknown).
    ///
    /// ```
    /// # use enclose_runtime::{problem::System, budget::Options};
    /// let system: System = "x in 1..10 where sin(x) == 0".parse()?;
    /// let solutions = system.solve(&Options::new());
    /// assert!(solutions.is_complete() && solutions.roots().len() == 3);
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    #[must_use]
    pub fn is_complete(&self) -> bool {
        self.unknown.is_empty()
    }

    /// One box around all solutions, or `None` if it is proved that there are none.
    ///
    /// ```
    /// # use enclose_runtime::{problem::System, budget::Options};
    /// let system: System = "x in -9..9, y in -9..9 where x^2 + y^2 <= 4".parse()?;
    /// let solutions = system.solve(&Options::new());
    /// let x = solutions.hull().unwrap().get("x").unwrap();
    /// assert!(x.contains(-2.0) && x.contains(2.0) && x.width() < 4.1);
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    #[must_use]
    pub fn hull(&self) -> Option<Region> {
        hull_of(self.roots.iter().chain(&self.inside).chain(&self.unknown))
    }

    /// Why the search ended. It has converged once no box is wider than the precision, so some may
    /// still be unknown.
    ///
    /// ```
    /// # use enclose_runtime::{problem::System, budget::{Options, Stop}};
    /// let system: System = "x in -2..2, y in -2..2 where x^2 + y^2 == 1".parse()?;
    /// let solutions = system.solve(&Options::new().precision(0.1));
    /// assert!(solutions.stop() == Stop::Converged && !solutions.is_complete());
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    #[must_use]
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// The boxes evaluated.
    ///
    /// ```
    /// # use enclose_runtime::{problem::System, budget::{Options, Stop}};
    /// let system: System = "x in -2..2, y in -2..2 where x^2 + y^2 == 1".parse()?;
    /// let solutions = system.solve(&Options::new().max_boxes(100));
    /// assert!(solutions.boxes() <= 100 && solutions.stop() == Stop::MaxBoxes);
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    #[must_use]
    pub fn boxes(&self) -> u64 {
        self.boxes
    }
}

/// One box around regions with the same variables, unless there are none.
pub fn hull_of<'a>(regions: impl IntoIterator<Item = &'a Region>) -> Option<Region> {
    let mut regions = regions.into_iter();
    let first = regions.next()?.clone();
    Some(regions.fold(first, Region::hull))
}

impl fmt::Display for Solutions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(hull) = self.hull() else { return f.write_str("no solution") };
        let mut separator = "";
        for (count, one, several) in [
            (self.roots.len(), "root", "roots"),
            (self.inside.len(), "box inside", "boxes inside"),
            (self.unknown.len(), "box unknown", "boxes unknown"),
        ] {
            if count > 0 {
                write!(f, "{separator}{count} {}", if count == 1 { one } else { several })?;
                separator = ", ";
            }
        }
        for root in self.roots.iter().take(MAX_PRINTED) {
            f.write_str("\n  ")?;
            root.fmt(f)?;
        }
        if self.roots.len() > MAX_PRINTED {
            write!(f, "\n  and {} more", self.roots.len() - MAX_PRINTED)?;
        }
        if !(self.inside.is_empty() && self.unknown.is_empty()) {
            f.write_str("\n  all within ")?;
            hull.fmt(f)?;
        }
        Ok(())
    }
}
