//! The limits on building a graph.

use crate::error::Error;
use std::ops::Range;

/// A builder reached a limit, so nothing that it made from then on means anything.
///
/// It is neither an undefined value nor an empty set, and nothing may be concluded from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LimitReached {
    /// The number of nodes.
    Nodes,
    /// The length of one constant.
    Bits,
    /// The arithmetic on all long constants together.
    Work,
    /// The work on all derivatives together.
    Derivatives,
    /// The deadline, during such arithmetic.
    Time,
}

impl LimitReached {
    /// The error for this place in a text.
    pub(crate) fn at(self, span: Range<usize>) -> Error {
        Error::from(self).at(span)
    }
}

impl From<LimitReached> for Error {
    #[cold]
    fn from(limit: LimitReached) -> Self {
        Self::new(match limit {
            LimitReached::Nodes => "the problem has more than the limit of 1,000,000 nodes",
            LimitReached::Bits => "this exact constant needs more than the limit of 100,000 bits",
            LimitReached::Work => {
                "the problem passes the limit on arithmetic with very long exact constants: \
                 use fewer or shorter ones"
            }
            LimitReached::Derivatives => {
                "the derivatives pass the limit of 30,000,000 steps: take fewer, or of smaller parts"
            }
            LimitReached::Time => "the time ran out in arithmetic with very long exact constants",
        })
    }
}
