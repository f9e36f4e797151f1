//! Chooses rules and offers them witnesses. Nothing here is trusted: a bug can only fail to prove.

mod attempt;
mod calculus;
mod cases;
mod charts;
mod contact;
mod ends;
mod equations;
mod face;
mod facts;
mod order;
mod polynomial;
mod prover;
mod sampling;
mod search;
mod sequent;
mod structure;
mod substitution;
mod touching;
mod twins;
mod valley;

pub use prover::{Prover, State};
