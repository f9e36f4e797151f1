//! Intervals and affine forms, against exact arithmetic.

mod affine;
mod arithmetic;
mod elementary;
mod erfc;
mod jets;
mod operands;
mod relations;
mod remainders;
#[path = "../common/seeded.rs"]
mod seeded;
#[cfg(feature = "serde")]
mod serial;
mod sets;
mod support;
mod text;
