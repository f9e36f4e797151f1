//! The one parser. Macros write their tokens out as text and supply a [`Host`] for Rust values.

mod array;
mod call;
mod declaration;
mod diagnose;
mod expression;
mod fold;
mod foreign;
mod hints;
mod host;
mod lexer;
mod literal;
mod name;
mod parser;
mod range;
mod scope;
mod term;
mod transcript;
mod warnings;

pub use host::{Host, Path};
pub use lexer::MAX_TEXT;
pub(crate) use parser::transcribe;
pub use parser::{
    Kind, MAX_NESTING, Parsed, has_arrow, parse, parse_in, parse_system, parse_system_in,
};
pub(crate) use term::{Op, Term};
pub(crate) use transcript::Transcript;
pub use warnings::{division_comments, unused_names};
