//! What a guard proved, as a constant in the user's crate.

use crate::number::{Interval, interval_from_bits};
use std::fmt;

/// What `#[guard]` proved about a function. The option `report = NAME` makes one.
///
/// The bounds hold for every input in the guard's ranges. For a result with several numbers, they
/// hold for each.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Report {
    range: Interval,
    roundoff: f64,
    assumed_ulps: Option<f64>,
}

/// A report with these bounds, unchecked, for generated code.
pub const fn report_from_bits(lo: u64, hi: u64, roundoff: u64, ulps: Option<f64>) -> Report {
    let (range, roundoff) = (interval_from_bits(lo, hi), f64::from_bits(roundoff));
    Report { range, roundoff, assumed_ulps: ulps }
}

impl Report {
    /// Holds every float that the function returns.
    pub const fn range(&self) -> Interval {
        self.range
    }

    /// A bound on the distance of the result from the same computation over the reals. It is
    /// infinite if none was found, as when the real computation is undefined at some input.
    pub const fn roundoff(&self) -> f64 {
        self.roundoff
    }

    /// The accuracy in ulps assumed of `sin`, `exp` and the like, if the function calls any.
    pub const fn assumed_ulps(&self) -> Option<f64> {
        self.assumed_ulps
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("result in ")?;
        self.range.fmt(f)?;
        write!(f, ", roundoff <= {}", super::model::three_digits_up(self.roundoff))?;
        match self.assumed_ulps {
            Some(ulps) => write!(f, ", if library functions are within {ulps} ulp"),
            None => Ok(()),
        }
    }
}
