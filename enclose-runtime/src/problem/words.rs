//! Words that the command's reports and the plots share.

use crate::search::End;

/// What the extreme at this end is called.
pub fn name_of(end: End) -> &'static str {
    match end {
        End::Min => "minimum",
        End::Max => "maximum",
    }
}

/// Why a range or an optimum has no value.
pub fn why_empty(is_infeasible: bool) -> &'static str {
    if is_infeasible {
        "no point meets the constraints"
    } else {
        "the expression has no value at any feasible point"
    }
}
