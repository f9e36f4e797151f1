//! Equations in ranges, optima and claims, and all solutions of systems.

mod claims;
#[path = "../common/exact.rs"]
mod exact;
mod limits;
mod optima;
mod pavings;
mod planted;
mod roots;
#[path = "../common/seeded.rs"]
mod seeded;
mod support;
