//! Errors of approximations, where cancellation defeats first-order forms.

use crate::support::{proved, range, refuted};
use enclose::Options;

const SINE: &str = "(x - x^3/6 + x^5/120 - x^7/5040 + x^9/362880)";

/// The series alternates, so the error is greatest at an end: x¹¹/11! − x¹³/13! + x¹⁵/15! − ….
fn sine_error(x: f64) -> f64 {
    x.powi(11) / 39_916_800.0 * (1.0 - x * x / 156.0 * (1.0 - x * x / 210.0))
}

#[test]
fn an_error_bound_is_decided_to_a_thousandth() {
    for end in [1.0, 0.25, 0.03125] {
        let claim = |bound: f64| format!("x in -{end}..{end} => abs(sin(x) - {SINE}) <= {bound:e}");
        proved(&[&claim(1.001 * sine_error(end))]);
        refuted(&claim(0.999 * sine_error(end)));
    }
}

#[test]
fn a_relative_error_is_bounded_up_to_its_removable_pole() {
    let claim =
        |bound: f64| format!("x in 0..1 where x > 0 => abs({SINE}/sin(x) - 1) <= {bound:e}");
    let error = sine_error(1.0) / 1f64.sin();
    proved(&[&claim(1.01 * error)]);
    refuted(&claim(0.99 * error));
}

#[test]
fn ranges_use_taylor_models() {
    let options = Options::new().relative(1e-4).max_boxes(30_000);
    let found = range(&format!("x in -0.25..0.25 => sin(x) - {SINE}"), &options);
    assert!(found.is_converged(), "{found:?}");
    for end in [found.hi(), -found.lo()] {
        assert!((1.0 - 1e-8..1.0002).contains(&(end / sine_error(0.25))), "{found}");
    }
}

/// The bound must be proved, and one just below the true error refuted.
#[track_caller]
fn error_between(ranges: &str, error: &str, below: &str, above: &str) {
    proved(&[&format!("{ranges} => abs({error}) <= {above}")]);
    refuted(&format!("{ranges} => abs({error}) <= {below}"));
}

#[test]
fn errors_in_two_variables() {
    error_between(
        "x in -0.1..0.1, y in -0.1..0.1",
        "sin(x)*cos(y) - (x - x^3/6 + x^5/120)*(1 - y^2/2 + y^4/24)",
        "1.58e-10",
        "1.7e-10",
    );
}

#[test]
fn an_error_that_only_the_direction_decides() {
    error_between(
        "x in 0..1, y in 0..1 where x + y > 0",
        "atan2(y, x) - pi/4 + pi/4*(x - y)/(x + y)",
        "0.0711",
        "0.0712",
    );
    refuted("x in 0..1, y in 0..1 => x*sin(y/(x + y)) >= 0");
    refuted("x in 0..1, y in 0..1 => hypot(x, y) + cbrt(x*x*y) > 0");
}

#[test]
fn an_error_relative_to_a_function_with_a_zero() {
    proved(&["x in -1..1 => abs(sin(x) - (x - x^3/6 + x^5/120)) <= 2.4e-4*abs(sin(x))"]);
}

/// The binomial series alternates, so its error at 1/16 is below the next term, 7.68e-20.
#[test]
fn a_long_series_for_a_square_root() {
    let horner = |rest, k| format!("1 + ({})/{}*x*({rest})", 3 - 2 * k, 2 * k);
    let series = (1..=13).rev().fold("1".to_owned(), horner);
    error_between("x in 0..0.0625", &format!("sqrt(1 + x) - ({series})"), "7e-20", "7.7e-20");
}
