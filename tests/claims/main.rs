//! Claims, counterexamples and the exact methods, through the public interface.

mod angles;
mod approximations;
mod assertions;
mod attained;
mod counterexamples;
mod ends;
mod exact;
mod floats;
mod hypotheses;
mod limits;
mod monotone;
mod planted;
mod ranges;
mod roots;
#[path = "../common/seeded.rs"]
mod seeded;
mod support;
