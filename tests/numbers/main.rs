//! Intervals and affine forms, against exact arithmetic.

mod affine;
mod arithmetic;
mod elementary;
mod erfc;
mod jets;
#[path = "../common/seeded.rs"]
mod seeded;
#[cfg(feature = "serde")]
mod serial;
mod support;
mod text;
