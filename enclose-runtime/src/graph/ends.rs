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
    /// For a whole variable: no whole number lies between the ends.
    NoWhole,
    /// For a whole variable: an end is too close to a whole number to be rounded.
    Unrounded,
}

/// The lower and the upper end. `None` is infinite.
pub(crate) type Ends = (Option<NodeId>, Option<NodeId>);

/// Checks the ends of a variable. Those of a `whole` one move inward to whole constants.
pub(crate) fn settle_ends(builder: &mut Builder, ends: Ends, whole: bool) -> Result<Ends, Fault> {
    check_ends(builder, ends.0, ends.1)?;
    if !whole {
        return Ok(ends);
    }
    let mut inward = |end: Option<NodeId>, round| {
        end.map(|end| rounded(builder, end, round).ok_or(Fault::Unrounded)).transpose()
    };
    let (lo, hi) = (inward(ends.0, Rational::ceil)?, inward(ends.1, Rational::floor)?);
    check_ends(builder, lo, hi).map_or(Err(Fault::NoWhole), |()| Ok((lo, hi)))
}

/// Rounding is monotonic, so what it makes of both sides of an enclosure, it makes of the end.
fn rounded(builder: &mut Builder, end: NodeId, round: fn(&Rational) -> Rational) -> Option<NodeId> {
    let [below, above] = match builder.graph().as_constant(end) {
        Some(value) => [value.clone(), value.clone()],
        None => {
            let range = builder.value(end).range;
            [Rational::from_f64(range.lo())?, Rational::from_f64(range.hi())?]
        }
    };
    (round(&below) == round(&above)).then(|| builder.constant(round(&below)))
}

impl Fault {
    /// What follows "the range" in a message.
    pub(crate) fn words(self) -> &'static str {
        match self {
            Self::Reversed => "is reversed: write the lower end first",
            Self::Undefined => "has an end that is not proved defined",
            Self::Unordered => "has ends too close to prove which is lower",
            Self::NoWhole => "has no whole number in it",
            Self::Unrounded => "has an end that cannot be rounded: write it as a whole number",
        }
    }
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
        if !is_plain && builder.rounded(end).is_none() {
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
    match exact.or_else(|| builder.rounded(width)?.sign()) {
        Some(0..) => Ok(()),
        Some(_) => Err(Fault::Reversed),
        None if range.lo() >= 0.0 => Ok(()),
        None if range.hi() < 0.0 => Err(Fault::Reversed),
        None => Err(Fault::Unordered),
    }
}
