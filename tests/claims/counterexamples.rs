//! What a refutation shows, and that it is right.

use crate::support::{decide, proved, ratio, refuted, side};
use enclose::{Claim, Options};

#[test]
fn decimals_are_the_shortest_that_work() {
    for (text, x) in [
        ("x in 0..1 => x*(1 - x) < 0.25", "0.5"),
        ("x in 0..1 => abs(x - 0.123456) > 0.001", "0.123"),
        ("x in 0..1 => x + 2*exp(-1e16*(x - 0.637)^2) <= 1.5", "0.637"),
        ("x in 0..1 => (3*x - 1)^2 > 0", "1/3"),
        ("x in 0..inf => x < 1e400", "1e400"),
    ] {
        assert_eq!(refuted(text).get("x"), Some(x), "{text}");
    }
}

#[test]
fn the_report_gives_the_point_and_the_value() {
    let found = refuted("x in 0..1, y in 2..2 => x*y < 2");
    assert_eq!(found.to_string(), "refuted at x = 1, y = 2: `x*y` is 2, which is not < 2");
    assert_eq!(found.iter().collect::<Vec<_>>(), [("x", "1"), ("y", "2")]);
    assert_eq!((found.approximate("y"), found.approximate("z")), (Some(2.0), None));
}

#[test]
fn a_claim_fails_where_it_is_undefined() {
    for (text, x) in [
        ("x in 0..1 => atan(1/(x - 0.3)) in -2..2", "0.3"),
        ("x in -1..2 => x/x == 1", "0"),
        ("x in -1..2 => 0/x == 0", "0"),
        ("x in 0..1 => sqrt(x - 1e-400) >= 0", "0"),
        ("x in 0..1 => { let unused = ln(x); x } >= 0", "0"),
        ("x in 0..1 => 1/x > 0 || x == 0", "0"),
    ] {
        let found = refuted(text);
        assert_eq!(found.get("x"), Some(x), "{text}");
        assert!(found.to_string().contains("is undefined"), "{found}");
    }
}

#[test]
fn conditions_are_lazy() {
    proved(&[
        "x in 0..1 => x == 0 || 1/x > 0",
        "x in -1..1 => !(x > 0 && ln(x) > 0)",
        "x in -1..1 => (if x >= 0 { sqrt(x) } else { -x }) in 0..1",
    ]);
}

#[test]
fn an_irrational_place_is_boxed() {
    for text in ["x in 0..2 => atan(1/(x^3 - x - 1)) < 2", "x in 0..2 => (x^3 - x - 1)^2 > 0"] {
        let (lo, hi) = side(&refuted(text), "x");
        assert!(lo.pow(3) - &lo < ratio(1, 1) && hi.pow(3) - &hi > ratio(1, 1));
        assert!(hi - lo < ratio(1, 1_000_000_000_000));
    }
    assert!(refuted("x in 0..3 => sin(x) < 1").to_string().contains("pi"));
}

#[test]
fn a_counterexample_avoids_an_open_end() {
    let (x, _) = side(&refuted("x in -2..1 where x > 0 => x >= 1/16"), "x");
    assert!(ratio(0, 1) < x && x < ratio(1, 16));

    let found = refuted("x in 0..1, y in 0..1 where x > 0, x + y >= 1 => x*y >= 1e-30 || y < 0.5");
    let (x, y) = (side(&found, "x").0, side(&found, "y").0);
    assert!(x > ratio(0, 1) && &x + &y >= ratio(1, 1) && x * y < ratio(1, 10).pow(30));
}

#[test]
fn a_violation_far_below_rounding_is_found() {
    // x⁴/24 < 1e-20 x² only below 4.9e-10.
    let (x, _) = side(&refuted("x in -1..1 => cos(x) >= 1 - 0.49999999999999999999*x^2"), "x");
    assert!(x != ratio(0, 1) && x.pow(2) < ratio(24, 1) * ratio(1, 10).pow(20));
    refuted("x in 0..1 => x/3 <= 0.33333333333333333333");
}

#[test]
fn nothing_refutes_a_claim_without_feasible_points() {
    proved(&["x in 0..1 where x > 1 => x < 0", "x in 0..1, y in 0..1 where x*y > 1 => 1/x < 0"]);
    assert!(decide("1 > 2").is_refuted());
}

#[test]
fn text_must_be_a_claim() {
    let error = "x in 0..1 => x + 1".parse::<Claim>().unwrap_err();
    assert!(error.message().contains("not a claim"), "{error}");
    assert_eq!(error.span(), Some(13..18));
}

#[test]
fn verdicts_repeat() {
    let text = "x in -1..1, y in -1..1 where x^2 + y^2 <= 1 => x + y <= 1.41421356";
    let claim: Claim = text.parse().unwrap();
    assert_eq!(claim.to_string(), text);
    assert_eq!(claim.prove(&Options::new().threads(1)), claim.prove(&Options::new().threads(3)));
}
