//! Polynomials with exact coefficients.

mod bernstein;
mod dense;
mod fraction;
mod span;
mod sparse;

pub(super) use bernstein::Bernstein;
pub(super) use dense::Dense;
pub(super) use fraction::Fraction;
pub(super) use span::{End, Span};
pub(super) use sparse::{Monomial, Poly};
