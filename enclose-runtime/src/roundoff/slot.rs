//! The memory that the passes over a cell keep for each node.

use super::Floats;
use super::cell::Decision;
use super::float::Fault;
use super::rough::Rough;

/// What is known of one node on the current cell.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    pub value: Floats,
    pub fault: Fault,
    /// A part of a claim that it evaluates may be undefined.
    pub undefined: bool,
    pub decision: Option<Decision>,
    pub ideal: Floats,
    /// An ideal value that it evaluates may be undefined, or a float may fault.
    pub ideal_undefined: bool,
    /// The float less the ideal value. For a condition, not zero if rounding can flip it.
    pub error: Rough,
    pub grain: f64,
    /// For a choice, the float of its first branch less that of its second.
    pub jump: Rough,
    /// The latest linear form: the node's deviation is in `slopes` · its operands' + `own`.
    pub slopes: [Rough; 3],
    pub own: Rough,
    /// Whether that form leaves out the operands, and has the whole deviation in `own`.
    pub opaque: bool,
    pub adjoint: Rough,
    pub center: f64,
    pub blame: f64,
}

impl Slot {
    /// Its floats and its ideal values.
    pub fn both(&self) -> Rough {
        Rough::of(self.value).hull(Rough::of(self.ideal))
    }
}
