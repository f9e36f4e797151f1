//! The ends of the variables' ranges.

use super::{Builder, Model, NodeId};
use crate::number::{Interval, Rational};

impl Model {
    /// A box of floats around the ranges.
    pub(crate) fn sides(&self) -> Vec<Interval> {
        self.ends().into_iter().map(|(lo, hi)| Interval::raw(lo.lo(), hi.hi())).collect()
    }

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
    /// The ends are so close that their order is not proved.
    Unordered,
}

/// Checks ends that hold no variable and no parameter. The solvers take witnesses from a range,
/// so it must be proved to have a point.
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
        let is_plain = builder.graph().as_constant(end).is_some() || builder.value(end).defined;
        if !is_plain && builder.graph().rounded(end).is_none() {
            return Err(Fault::Undefined);
        }
    }
    let (Some(lo), Some(hi)) = (lo, hi) else { return Ok(()) };
    if builder.value(lo).range.hi() <= builder.value(hi).range.lo() {
        return Ok(());
    }
    // The difference may fold where the ends are too close for floats: `pi +- 1e-20`.
    let width = builder.sub(hi, lo);
    let range = builder.value(width).range;
    let exact = builder.graph().as_constant(width).map(Rational::signum);
    match exact.or_else(|| builder.graph().rounded(width)?.sign()) {
        Some(0..) => Ok(()),
        Some(_) => Err(Fault::Reversed),
        None if range.lo() >= 0.0 => Ok(()),
        None if range.hi() < 0.0 => Err(Fault::Reversed),
        None => Err(Fault::Unordered),
    }
}
