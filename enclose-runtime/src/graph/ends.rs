//! The ends of the variables' ranges.

use super::{Builder, Model, NodeId};
use crate::number::Interval;

impl Model {
    /// Enclosures of the two ends of each variable. An infinite end is that infinity, twice.
    pub fn ends(&self) -> Vec<(Interval, Interval)> {
        let mut values = Vec::new();
        let mut enclose = |end: Option<NodeId>, infinity: f64| {
            let Some(end) = end else { return Interval::raw(infinity, infinity) };
            if let Some(value) = self.graph.as_constant(end) {
                return value.enclosure();
            }
            self.graph.extend_values(&mut values, end.0 as usize + 1, &[]);
            values[end.0 as usize].range
        };
        (self.variables.iter())
            .map(|v| (enclose(v.lo, f64::NEG_INFINITY), enclose(v.hi, f64::INFINITY)))
            .collect()
    }
}

/// What is wrong with a variable's range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    Reversed,
    Undefined,
}

/// Checks ends that hold no variable and no parameter.
pub(crate) fn check_ends(
    builder: &mut Builder,
    lo: Option<NodeId>,
    hi: Option<NodeId>,
) -> Result<(), Fault> {
    let graph = builder.graph();
    if let (Some(lo), Some(hi)) = (lo, hi)
        && let (Some(lo), Some(hi)) = (graph.as_constant(lo), graph.as_constant(hi))
    {
        return if lo <= hi { Ok(()) } else { Err(Fault::Reversed) };
    }
    for end in [lo, hi].into_iter().flatten() {
        if builder.graph().as_constant(end).is_none() && !builder.value(end).defined {
            return Err(Fault::Undefined);
        }
    }
    let (Some(lo), Some(hi)) = (lo, hi) else { return Ok(()) };
    if builder.value(lo).range.hi() <= builder.value(hi).range.lo() {
        return Ok(());
    }
    // The difference may fold where the ends are too close for floats: `pi +- 1e-20`.
    let width = builder.sub(hi, lo);
    let reversed = match builder.graph().as_constant(width) {
        Some(width) => width.signum() < 0,
        None => builder.value(width).range.hi() < 0.0,
    };
    if reversed { Err(Fault::Reversed) } else { Ok(()) }
}
