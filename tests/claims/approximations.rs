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
