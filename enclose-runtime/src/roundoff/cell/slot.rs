//! What the passes over a cell know of each node.

use crate::number::Interval;
use crate::roundoff::model::{Floats, Op};

/// Whether an operation makes a NaN or an infinity, or in a claim is undefined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    No,
    Maybe,
    Surely,
}

/// Which computation over the reals gives the ideal values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Course {
    /// The one that `roundoff` means, whose branches and steps go as the reals say.
    Real,
    /// One that stays near the floats, as a claim about the floats may use any. A node with one
    /// float on the cell is that constant, so branches go as the floats say. Any other rounding
    /// to a whole number is left out, and counts as an error.
    Float,
}

/// An error of at most `share` times the size of the ideal value, plus `rest`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Relative {
    pub share: f64,
    pub rest: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub value: Floats,
    pub fault: Fault,
    /// A part of a claim that it evaluates may be undefined, or surely is.
    pub undefined: bool,
    pub surely_undefined: bool,
    /// What the front end knows of its value where its operands are finite.
    pub fact: Option<Floats>,
    /// What the cell's limits leave of its value, and of its ideal outcome.
    pub limit: Option<Floats>,
    pub ideal_limit: Option<bool>,
    /// Whether a limit puts it in order with another node.
    pub is_compared: bool,
    pub ideal: Interval,
    /// An ideal value that it evaluates may be undefined.
    pub ideal_undefined: bool,
    /// The float less the ideal value. For a condition, not zero if rounding can flip it.
    pub error: Interval,
    pub relative: Relative,
    pub grain: f64,
    /// For a choice, the float of its first branch less that of its second.
    pub jump: Interval,
    /// The latest linear form: the node's deviation is in `slopes` · its operands' + `own`.
    pub slopes: [Interval; 3],
    pub own: Interval,
    /// Whether that form leaves out the operands, and has the whole deviation in `own`.
    pub opaque: bool,
    /// For the bisector: about its slope in a root, how much that varies, and its blame.
    pub weight: (f64, f64),
    pub blame: f64,
}

impl Slot {
    pub const BLANK: Self = Self {
        value: Floats::FALSE,
        fault: Fault::No,
        undefined: false,
        surely_undefined: false,
        fact: None,
        limit: None,
        ideal_limit: None,
        is_compared: false,
        ideal: Interval::ZERO,
        ideal_undefined: false,
        error: Interval::ZERO,
        relative: Relative { share: 0.0, rest: 0.0 },
        grain: 0.0,
        jump: Interval::ENTIRE,
        slopes: [Interval::ZERO; 3],
        own: Interval::ZERO,
        opaque: true,
        weight: (0.0, 0.0),
        blame: 0.0,
    };

    /// Its floats and its ideal values.
    #[inline(always)]
    pub fn both(&self) -> Interval {
        self.value.reals().hull(self.ideal)
    }

    /// Whether its value is the finite result of its operation, on all the cell.
    #[inline(always)]
    pub fn is_regular(&self) -> bool {
        matches!(self.fault, Fault::No)
    }
}

/// Whether a node evaluates an operand that is flagged, given its first operand's value.
#[inline(always)]
pub(super) fn inherits(op: Op, first: Floats, [a, b, c]: [bool; 3]) -> bool {
    let (may_hold, may_fail) = (first.hi > 0.0, first.lo == 0.0);
    a || match op {
        Op::And => may_hold && b,
        Op::Or => may_fail && b,
        Op::Select => (may_hold && b) || (may_fail && c),
        _ => b || c,
    }
}

/// The common part. Two enclosures of the same values miss each other only when there are no such
/// values, and then either will do.
#[inline(always)]
pub(super) fn meet(a: Interval, b: Interval) -> Interval {
    let both = a.intersect(b);
    if both.is_empty() { a } else { both }
}
