//! Checks that this thread's floats behave as every bound assumes.
//!
//! Audio code and libraries built with fast-math flags make a thread flush subnormals, and threads
//! started from it inherit that. Rust gives no defined way to change the mode back, so the work is
//! refused instead. Arithmetic reveals the mode on every processor, with no `unsafe`.

use crate::error::Error;
use std::hint::black_box;

/// Fails unless this thread keeps subnormals and rounds to nearest.
#[inline]
pub(crate) fn check_floats() -> Result<(), Error> {
    match flaw() {
        None => Ok(()),
        Some(flaw) => Err(refusal(flaw)),
    }
}

/// `black_box` keeps the compiler from working these out in the standard mode. Results are
/// compared by their bits, as a comparison of floats may itself take a subnormal for zero.
fn flaw() -> Option<&'static str> {
    // Zero if a subnormal is dropped as an operand, or as a result. Additions take no slow path.
    let least = black_box(f64::from_bits(1));
    if (least + least).to_bits() != 2 {
        return Some("flushes subnormal numbers to zero (FTZ or DAZ)");
    }
    // Three quarters of a unit in the last place: only rounding to nearest takes both outward.
    let (one, step) = (black_box(1.0), black_box(0.75 * f64::EPSILON));
    let (minus_one, next) = (black_box(-1.0), 1.0 + f64::EPSILON);
    (one + step != next || minus_one - step != -next).then_some("does not round to nearest")
}

#[cold]
fn refusal(flaw: &str) -> Error {
    Error::new(format!(
        "this thread {flaw}, which would make the bounds false: call `enclose` before that mode \
         is set, or on a thread that was started before"
    ))
}
