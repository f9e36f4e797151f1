//! What the parser asks of a macro.

use crate::graph::NodeId;
use std::ops::Range;

/// A name of the Rust code, with its fields and indices.
#[derive(Clone, Debug)]
pub struct Path {
    /// Where it is written.
    pub span: Range<usize>,
    /// Each index that the problem has worked out, as the `i + 1` of `taps[i + 1]`: the bytes of
    /// its brackets, and its value. They are in order.
    pub indices: Vec<(Range<usize>, usize)>,
}

impl Path {
    /// How it reads in `text`, with the values of those indices put in.
    pub fn spelled(&self, text: &str) -> String {
        let (mut spelled, mut from) = (String::new(), self.span.start);
        for (brackets, value) in &self.indices {
            spelled += &format!("{}[{value}]", &text[from..brackets.start]);
            from = brackets.end;
        }
        spelled + &text[from..self.span.end]
    }
}

/// The Rust code around a macro. Positions are bytes of the text being parsed.
pub trait Host {
    /// The end of the path, with its fields and indices, that starts at `start`.
    fn extent(&self, start: usize) -> usize;

    /// The parameter that stands for a Rust value. `is_bound` tells which names the problem binds
    /// there.
    fn value(&mut self, path: &Path, is_bound: &dyn Fn(&str) -> bool) -> u32;

    /// Likewise, the parameters for the two ends of a Rust range, which may be that of a `whole`
    /// variable.
    fn range(&mut self, path: &Path, whole: bool, is_bound: &dyn Fn(&str) -> bool) -> (u32, u32);

    /// Whether the names at two places, which are spelled alike, are one under `macro_rules`.
    fn is_same_name(&self, a: usize, b: usize) -> bool;

    /// Whether there are floats to speak of, so that `ulp` is a function.
    fn has_floats(&self) -> bool;

    /// The parameter that stands for the gap between the floats at `argument`, called at `span`.
    fn ulp(&mut self, span: Range<usize>, argument: NodeId) -> u32;

    /// Tells where the next variable is declared.
    fn declare(&mut self, span: Range<usize>);
}
