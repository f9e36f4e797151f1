//! The macros under another name, without a prelude, and inside `macro_rules`.

#![no_implicit_prelude]
#![warn(clippy::pedantic, clippy::nursery, unused_qualifications, unused_results)]

extern crate enclose as renamed;

use ::std::assert_eq;

/// Hides the crate's own name, and has the names that an expansion uses.
mod enclose {
    pub const TABLE: f64 = 2.0;
    pub const SHIFT: f64 = 2.0;
}

use self::enclose as e;
use self::enclose::TABLE;

macro_rules! ends {
    ($($input:tt)*) => {{
        let range = renamed::enclose!($($input)*);
        (range.lo(), range.hi())
    }};
}

#[test]
fn the_users_names_are_not_captured() {
    let (claim, options) = (1, 2);
    assert_eq!(ends!(x in 0..1 => TABLE*x + e::SHIFT), (2.0, 4.0));
    renamed::assert_bounds!(x in 0..claim => x < options, "{}", claim + options);
    renamed::const_assert_bounds!(x in 0..1 => x < 2);
}

#[test]
fn a_fragment_is_one_atom() {
    macro_rules! square {
        ($name:ident, $range:expr, $value:expr, $shift:literal, $depth:expr) => {
            ends!($name in $range => $value*$value - $shift^2, max_depth = $depth)
        };
    }
    macro_rules! between {
        ($lo:expr, $hi:expr, $claim:expr) => {
            renamed::assert_bounds!(x in $lo..$hi => !$claim)
        };
    }
    let (range, pair) = (1.0..2.0, (3, 4));
    assert_eq!(square!(x, 0..2, x + 1, -1, 5), (0.0, 8.0));
    assert_eq!(square!(_x, range, pair.0, 0.5, 2 + 3), (8.75, 8.75));
    assert_eq!(square!(x, [-2, -1], -x, 0, 5), (1.0, 4.0));
    between!(1 - 2, pair.1, x > 4 || x < -1);
}

#[test]
fn two_variables_with_one_spelling_stay_two_values() {
    macro_rules! less_one {
        ($outer:ident) => {{
            let k = 1.0;
            ends!($outer - k)
        }};
    }
    let k = 10.0;
    assert_eq!(less_one!(k), (9.0, 9.0));
}

#[deny(unused_imports)]
#[test]
fn a_method_that_only_a_constant_macro_names_counts_as_used() {
    use renamed::Method;
    let range =
        renamed::const_enclose!(x in -1..1 => x^2 - x, method = Method::Interval, max_depth = 0);
    assert_eq!(range.lo().to_bits(), (-1.0f64).to_bits());
}
