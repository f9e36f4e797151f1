//! What the parser asks of a macro.

use crate::graph::NodeId;
use std::ops::Range;

/// The Rust code around a macro. Positions are bytes of the text being parsed.
pub trait Host {
    /// The end of the path, with its fields and indices, that starts at `start`.
    fn extent(&self, start: usize) -> usize;

    /// The parameter that stands for the Rust value at `span`. `is_bound` tells which names the
    /// problem binds there.
    fn value(&mut self, span: Range<usize>, is_bound: &dyn Fn(&str) -> bool) -> u32;

    /// Likewise, the parameters for the two ends of the Rust range at `span`.
    fn range(&mut self, span: Range<usize>, is_bound: &dyn Fn(&str) -> bool) -> (u32, u32);

    /// Whether there are floats to speak of, so that `ulp` is a function.
    fn has_floats(&self) -> bool;

    /// The parameter that stands for the gap between the floats at `argument`, called at `span`.
    fn ulp(&mut self, span: Range<usize>, argument: NodeId) -> u32;

    /// Tells where the next variable is declared.
    fn declare(&mut self, span: Range<usize>);
}
