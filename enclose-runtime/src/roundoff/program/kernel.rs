//! A function with its ranges and obligations: what the searches read.

use super::dag::Program;
use crate::roundoff::model::{Floats, Format, Id, Op};

/// One number that the function reads.
#[derive(Clone, Copy, Debug)]
pub struct Input {
    /// Its format.
    pub format: Format,
    /// Whether it takes only whole values. Then its zero is `0.0`.
    pub whole: bool,
    /// Its values.
    pub range: Floats,
}

/// Something that must not happen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Check {
    /// The condition under which the function gets there.
    pub when: Id,
    /// The operation that must not make a NaN or an infinity, or `None` if getting there panics.
    pub operation: Option<Id>,
}

/// A function to be proved.
#[derive(Clone, Debug, Default)]
pub struct Kernel {
    /// Its operations, and those of its claim.
    pub program: Program,
    /// `Op::Input(i)` is `inputs[i]`.
    pub inputs: Vec<Input>,
    /// In the order in which the function meets them.
    pub checks: Vec<Check>,
    /// The numbers that it returns.
    pub results: Vec<Id>,
    /// The `where` clause.
    pub assumption: Option<Id>,
}

impl Kernel {
    /// Adds an input, and gives its node.
    pub fn input(&mut self, input: Input) -> Id {
        self.inputs.push(input);
        self.program.apply(Op::Input(self.inputs.len() - 1), input.format, &[])
    }

    /// Adds a condition to the `where` clause.
    pub fn assume(&mut self, holds: Id) {
        self.assumption = Some(self.assumption.map_or(holds, |all| self.program.and(all, holds)));
    }
}
