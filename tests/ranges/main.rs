//! Ranges and optima, as users ask for them.

mod budgets;
mod floats;
#[cfg(target_arch = "x86_64")]
mod modes;
mod optima;
mod results;
#[cfg(feature = "serde")]
mod serial;
mod shapes;

use enclose::{Enclosure, Interval, Options, Problem};

#[track_caller]
fn parse(text: &str) -> Problem {
    text.parse().unwrap()
}

#[track_caller]
fn range(text: &str) -> Enclosure {
    parse(text).enclose(&Options::new())
}

/// Whether `end` holds a number that is known to twelve digits.
fn agrees(end: Interval, value: f64) -> bool {
    let slack = 1e-12 * value.abs();
    end.lo() <= value + slack && value - slack <= end.hi()
}

#[track_caller]
fn assert_converges(text: &str, min: f64, max: f64) {
    let found = range(text);
    assert!(found.is_converged(), "{text:.200}: {:?}", found.stop());
    assert!(agrees(found.min(), min), "{text:.200}: {} misses {min}", found.min());
    assert!(agrees(found.max(), max), "{text:.200}: {} misses {max}", found.max());
}
