//! Claims, exact methods and counterexamples.
//!
//! A claim is broken into goals, each the sign of one expression on one region. A search in floats
//! settles those with a margin, and tactics reduce the others to polynomial inequalities, to signs
//! of derivatives or to Taylor models. A goal that seems to fail only suggests a point: it is a
//! counterexample once the claim as written is proved to fail there.

// Numbers and polynomials.
mod system;

// Expressions and goals.
mod goal;
mod logic;

// Searches and proofs.
mod refute;
mod strategy;
mod tactics;

// Entry points.
mod claim;
mod decide;
mod ranges;
mod verdict;

pub use claim::{Claim, assert, claim_from_model};
pub use num_rational::BigRational;
pub(crate) use ranges::{definedness, sharpen};
pub use verdict::{Counterexample, Proof, Undecided, Verdict};
