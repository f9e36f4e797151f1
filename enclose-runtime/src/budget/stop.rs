//! Why work ends.

use super::Deadline;

/// Why a search ended. The bounds hold in every case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Stop {
    /// The precision asked for was reached.
    Converged,
    /// The boxes that matter have been bisected `max_depth` times.
    MaxDepth,
    /// `max_boxes` boxes were evaluated.
    MaxBoxes,
    /// The `timeout` passed.
    Timeout,
    /// `f64` cannot do better: an end is infinite, or rounding is wider than the precision.
    Resolution,
    /// The boxes still open would not fit in the memory cap, or the expression itself would not.
    Memory,
    /// The user pressed Ctrl-C on the command line.
    Interrupted,
}

impl Stop {
    /// Why the work must end, if the deadline has passed.
    pub(crate) fn at(deadline: Deadline) -> Option<Self> {
        let reason = || if deadline.is_interrupted() { Self::Interrupted } else { Self::Timeout };
        deadline.has_passed().then(reason)
    }
}
