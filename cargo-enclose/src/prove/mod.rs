//! Decides one proof: by the engine, by runs of the real function, and by both together.

mod attempt;
mod observe;
mod proof;
mod verdict;

pub use attempt::prove;
pub use proof::{Limits, Proof};
pub use verdict::{Counterexample, Proved, Verdict};
