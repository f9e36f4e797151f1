//! A claim as a script for Rocq (formerly Coq) and its Interval library.
//!
//! Only the lemma's statement must be right, and `statement`, `functions`, `folded`, `names` and
//! `print` make it, with `polynomial` for constant exponents. The other files write its proof, which
//! Rocq checks. They follow what each tactic will do to the goal, and rehearse each call of
//! `interval`, so that a script needs no tuning.

mod centred;
mod context;
mod export;
mod folded;
mod functions;
mod inequality;
mod least;
mod lemmas;
mod linear;
mod logic;
mod lowering;
mod names;
mod polynomial;
mod print;
mod rehearsal;
mod slope;
mod statement;
mod target;

pub use export::export;
