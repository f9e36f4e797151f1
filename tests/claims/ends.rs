//! Claims up to infinity, or up to an end where both sides vanish or diverge.

use crate::support::{decide_with, number, proved, ratio, refuted, unproved};
use enclose::Options;

#[test]
fn growth_decides_at_infinity() {
    proved(&[
        "x in 0..inf => x^10 < 5e5*exp(x)",
        "x in 5..inf => 2^x > x^2",
        "x in 1..inf => ln(x)^3 < 1.35*x",
        "x in -inf..0 => x^3*exp(x)*cos(x) < 2",
        "x in 0..inf => exp(-x^2) >= erfc(x)",
    ]);
}

#[test]
fn leading_terms_cancel_at_infinity() {
    proved(&[
        "x in 1..inf => ln(x + 1) - ln(x) > 1/(x + 1/2)",
        "x in 1..inf => (1 + 1/x)^x < exp(1)",
        "x in 1..inf => cbrt(x + 1) - cbrt(x) < 1/(3*cbrt(x)^2)",
        "x in 1..inf => atan(x) < x/sqrt(4/pi^2*x^2 + 1/9)",
        "x in 3..inf => x*sin(pi/x) < pi",
    ]);
}

#[test]
fn both_sides_may_vanish_or_diverge_at_an_open_end() {
    proved(&[
        "x in 0..inf where x > 0 => 1/x - 1/(exp(x) - 1) < 1/2",
        "x in 0..1 where x > 0 => 1/x - x/6 < 1/sinh(x)",
        "x in 0..pi/2 where x > 0, x < pi/2 => 1/cos(x) - tan(x) > (pi/2 - x)/2",
        "x in 0..1 where x > 0 => exp(-1/x) < 5*x^4",
        "x in 0..1 where x > 0, x < 1 => ln(x)*ln(1 - x) <= sqrt(x*(1 - x))",
    ]);
}

#[test]
fn a_claim_that_fails_only_beside_an_end_is_refuted() {
    let at = refuted("x in 0..1 where x > 0 => 1/x - 1/(exp(x) - 1) < 1/2 - 1e-20");
    assert!(number(at.get("x").unwrap()) < ratio(12, 1) / number("1e20"));
    let at = refuted("x in 1..inf => (1 + 1/x)^2 - 1 > 2/x + 1e-40");
    assert!(number(at.get("x").unwrap()) >= number("1e20"));
}

#[test]
fn what_is_false_by_a_hair_near_an_end_is_not_proved() {
    unproved(&[
        "x in 1..inf => ln(x + 1) - ln(x) > 1/(x + 1/2 - 1e-30)",
        "x in 1..inf => (1 + 1/x)^x < exp(1) - 1e-90",
        "x in 1..inf => x^10 < 5e5*exp(x)*exp(-1e-40*x^2)",
        "x in 1..inf => ln(x) < 1e100",
        "x in 1..inf => x^1e-9 > ln(x)/1e8",
        "x in 1..inf => 2^x > exp(0.693147180559945309418*x)/2",
        "x in 0..1 where x > 0 => 1/x - x/6 + 1e-50 < 1/sinh(x)",
        "x in 0..1 where x > 0 => exp(-1/x) > 1e-300*x^99",
        "x in 0..1 => sinh(x) > x",
    ]);
}

#[test]
fn a_constraint_on_the_one_variable_moves_its_ends() {
    proved(&[
        "x in -inf..inf where 4*x^2 < pi^2, x^3 > 0 => tan(x)/x > 1 + x^2/3",
        "x in -inf..inf where x^3 + x > 0.01, x^2 <= 1 => ln(x) <= x - 1 - (x - 1)^2/2",
    ]);
    unproved(&[
        "x in -inf..inf where 4*x^2 < pi^2, x^3 >= 0 => tan(x) > x",
        "x in -inf..inf where x^3 + x > 0.01, x^2 <= 1 + 1e-20 => ln(x) <= x - 1 - (x - 1)^2/2",
    ]);
}

#[test]
fn series_of_deep_expressions_and_long_exponents_end() {
    let options = Options::new().max_boxes(20_000);
    let deep = "let t = tanh(t); ".repeat(150);
    let claim =
        format!("{{ let t = 1/(9 + x); {deep} ln(x + 1) - ln(x) + t^2/x^5 > 1/(x + 1/2) }}");
    assert!(!decide_with(&format!("x in 1..inf => {claim}"), &options).is_refuted());
    let long = "let t = t^r; ".repeat(380);
    let claim = format!("{{ let r = 1 - 1/3^10000; let t = x*(2 + sin(x)); {long} t > ln(x) }}");
    assert!(!decide_with(&format!("x in 1..inf => {claim}"), &options).is_refuted());
}

const OVAL: &str =
    "x in -inf..inf, y in -inf..inf where 1 + x^3*y^2 - x^6 - y^6 + 1.5*x^5*y + x*y^3 >= 0";

#[test]
fn polynomials_are_followed_to_infinity() {
    proved(&[
        &format!("{OVAL} => x^2 + y^2 + sin(x*y) < 999"),
        "x in -inf..inf, y in -inf..inf => x^6 + y^6 - 1.5*x^5*y - x^3*y^2 + 99999 > 0",
    ]);
    refuted(&format!("{OVAL} => x^2 + y^2 + sin(x*y) < 3"));
    // The leading form vanishes on the diagonal, or dips below zero there.
    unproved(&[
        "x in -inf..inf, y in -inf..inf where (x - y)^2*(x^2 + y^2) <= 1 => x*y < 1e40",
        "x in -inf..inf, y in -inf..inf => x^6 + y^6 - (2 + 1e-40)*x^3*y^3 + 9 > 0",
    ]);
}
