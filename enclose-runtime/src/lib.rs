//! The computing core of `enclose-bounds`. Depend on that package: nothing here is stable.
//!
//! Each module imports only those listed before it.

pub mod error;

pub mod number;

pub mod graph;

pub mod syntax;

#[cfg(test)]
mod oracle;

mod eval;

pub mod search;

pub mod prove;

pub mod problem;

pub mod roundoff;

#[cfg(feature = "linear")]
pub mod linear;

#[cfg(feature = "linear")]
pub mod truss;
