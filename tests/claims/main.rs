//! Claims, counterexamples and the exact methods, through the public interface.

mod approximations;
mod assertions;
mod attained;
mod counterexamples;
mod exact;
mod limits;
mod planted;
mod ranges;
#[path = "../common/seeded.rs"]
mod seeded;
mod support;
