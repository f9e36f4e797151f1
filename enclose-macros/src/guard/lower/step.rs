//! The outcome of running one expression: a value, a jump or a refusal.

use proc_macro2::Span;
use std::fmt::Display;

/// Why evaluation does not go on to the next expression.
pub enum Stop {
    /// By `return`, `break`, `continue` or a panic.
    Jumped,
    Error(syn::Error),
}

pub type Step<T> = Result<T, Stop>;

impl From<syn::Error> for Stop {
    fn from(error: syn::Error) -> Self {
        Self::Error(error)
    }
}

pub fn refuse<T>(span: Span, message: impl Display) -> Step<T> {
    Err(syn::Error::new(span, message).into())
}
