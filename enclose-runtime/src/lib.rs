//! The computing core of `enclose-bounds`. Depend on that package: nothing here is stable.
//!
//! Each module imports only those listed before it.

// A cast that wraps is a false proof in waiting. `number::narrow` and `number::whole` check.
#![deny(clippy::cast_possible_truncation, clippy::cast_possible_wrap, clippy::cast_sign_loss)]

pub mod error;

mod remark;

pub mod file;

pub mod number;

pub mod budget;

mod threads;

pub mod graph;

pub mod syntax;

#[cfg(test)]
mod oracle;

mod algebra;

mod eval;

pub mod search;

pub mod prove;

pub mod problem;

pub mod expr;

pub mod rocq;

pub mod roundoff;

#[cfg(feature = "linear")]
pub mod linear;

#[cfg(feature = "linear")]
pub mod truss;

#[cfg(feature = "plot")]
pub mod plot;
