//! Claims: their proofs and their counterexamples.
//!
//! A claim is broken into goals, each the sign of one expression on one region. A search in floats
//! settles those with a margin, and rules reduce the others to polynomial inequalities, to signs of
//! derivatives or to Taylor models. A goal that seems to fail only suggests a point: it is a
//! counterexample once the claim as written is proved to fail there.

mod claim;
mod decide;
mod lemma;
mod refute;
mod rules;
mod strategy;
mod tactics;
#[cfg(test)]
mod tests;
mod verdict;

pub use claim::{Claim, assert, claim_from_model};
pub(crate) use lemma::{at_least, definedness, positive};
pub use num_rational::BigRational;
pub use verdict::{Counterexample, Proof, Undecided, Verdict};
