//! The one parser. Macros write their tokens out as text and supply a [`Host`] for Rust values.

mod call;
mod diagnose;
mod expression;
mod hints;
mod lexer;
mod literal;
mod parser;
mod range;
mod scope;
mod warnings;

pub use warnings::{division_comments, unused_names};

use crate::error::Error;
use crate::graph::Model;
use std::ops::Range;

/// The longest text, in bytes.
pub const MAX_TEXT: usize = 16 << 20;

/// The deepest nesting of brackets, and of signs and powers.
pub const MAX_NESTING: u32 = 256;

/// What follows `=>`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// One expression.
    Range,
    /// A list of expressions, `[e1, e2]`.
    Ranges,
    /// A condition. It is the constant 1 or 0 if folding has decided it.
    Claim,
}

/// A problem, and what kind it is.
#[derive(Clone, Debug)]
pub struct Parsed {
    /// A claim's model has one output, its condition.
    pub model: Model,
    /// What the outputs are.
    pub kind: Kind,
    /// The bytes that the outputs were read from.
    pub output_span: Range<usize>,
    /// Where the variables and `let` bindings are declared whose names come nowhere else, unless
    /// they start with `_`.
    pub unused: Vec<Range<usize>>,
}

/// The Rust code around a macro. Positions are bytes of the text being parsed.
pub trait Host {
    /// The end of the path, with its fields and indices, that starts at `start`.
    fn extent(&self, start: usize) -> usize;

    /// The parameter that stands for the Rust value at `span`. `is_bound` tells which names the
    /// problem binds there.
    fn value(&mut self, span: Range<usize>, is_bound: &dyn Fn(&str) -> bool) -> u32;

    /// Likewise, the parameters for the two ends of the Rust range at `span`.
    fn range(&mut self, span: Range<usize>, is_bound: &dyn Fn(&str) -> bool) -> (u32, u32);

    /// Tells where the next variable is declared.
    fn declare(&mut self, span: Range<usize>);
}

/// Reads a range problem or a claim.
pub fn parse(text: &str) -> Result<Parsed, Error> {
    // Folding asks intervals where an expression is defined.
    crate::number::check_floats()?;
    parser::parse(text, None).map_err(|error| error.locate(text))
}

/// Reads the text of a macro call. Errors have a span, but no line or column.
pub fn parse_in(text: &str, host: &mut dyn Host) -> Result<Parsed, Error> {
    parser::parse(text, Some(host))
}
