//! Values that floats lose on the way: to underflow, overflow, cancellation or a pole.

use crate::{agrees, assert_converges, parse, range};
use enclose::{Defined, Options, System};
use std::f64::consts::{E, LN_2};

/// e^(π√163) − 262537412640768744
const RAMANUJAN: &str = "(exp(pi*sqrt(163)) - 262537412640768744)";
const SHORTFALL: f64 = -7.499_274_028_018_143e-13;

#[test]
fn an_exponential_keeps_its_digits_down_to_the_least_normal_float() {
    let found = range("x in 701..705, y in 1..2 => ln(exp(-x)*y)");
    assert!(found.is_converged() && found.boxes() == 1, "{found}");
    assert!(agrees(found.min(), -705.0) && agrees(found.max(), LN_2 - 701.0));
    let first_pass = |text| parse(text).enclose(&Options::new().max_depth(0));
    assert!(first_pass("x in 690..705 => exp(-x)").lo() > 6e-307);
    assert!(first_pass("x in 730..800 => exp(-x)").hi() < 1e-316);
}

#[test]
fn values_beyond_the_floats_come_back() {
    assert_converges("x in 700..2000, y in 1..2 => ln(exp(-x)*y)", -2000.0, LN_2 - 700.0);
    assert_converges("x in 800..900 => exp(-x)*exp(x - 1)", 1.0 / E, 1.0 / E);
    assert_converges("x in 800..900 => sinh(x)/(1 + exp(x))", 0.5, 0.5);
    assert_converges("x in 800..900 where exp(-x) >= exp(-850) => x", 800.0, 850.0);
    let sum = "x in -1000..-800, y in -1000..-800 => ln(exp(x) + exp(y))";
    assert_converges(sum, LN_2 - 1000.0, LN_2 - 800.0);
    let power = "x in 0.01..0.02, n in 200..300 => ln(x^n)";
    assert_converges(power, 300.0 * 0.01_f64.ln(), 200.0 * 0.02_f64.ln());
    assert_eq!(range(power).defined(), Defined::Everywhere);
    let least =
        parse("x in 800..900, y in 1..2 => ln(y/exp(x) + exp(-x))").minimize(&Options::new());
    assert!(least.is_converged() && agrees(least.value(), LN_2 - 900.0), "{least}");
}

#[test]
fn a_constraint_beyond_the_floats_keeps_its_domain() {
    assert_converges("x in -1..1 where exp(-1500 - sqrt(x)) > 0 => x", 0.0, 1.0);
    assert_converges("x in -1..1 where exp(-2000)*(1 + sqrt(x)) > 0 => x", 0.0, 1.0);
    let hole = range("x in -1..1 where exp(-1e6 - sin(1/x)) > 0 => if x == 0 { -5 } else { x }");
    assert!(hole.min().contains(-1.0), "{hole}");
}

#[test]
fn constants_cancel_beyond_the_floats() {
    assert_converges(RAMANUJAN, SHORTFALL, SHORTFALL);
    assert_converges(&format!("x in 1..2, y in 0..1 => sin(x*y + {RAMANUJAN})"), SHORTFALL, 1.0);
    assert_converges(&format!("x in 1..2 => x/{RAMANUJAN}"), 2.0 / SHORTFALL, 1.0 / SHORTFALL);
    assert_converges(&format!("x in {RAMANUJAN}..0 => x"), SHORTFALL, 0.0);
    assert_converges(&format!("x in ln(-{RAMANUJAN})..0 => x"), (-SHORTFALL).ln(), 0.0);
    assert_converges(&format!("x in -1..0 where x >= {RAMANUJAN} => x"), SHORTFALL, 0.0);
    assert_converges("(1 - cos(1e-100))*1e200", 0.5, 0.5);
    assert_converges("(atan2(1, 1e20)*1e20 - 1)*1e40", -1.0 / 3.0, -1.0 / 3.0);
    assert_converges("(max(1, cosh(1e-20)) - min(1, cosh(1e-20)))*1e40", 0.5, 0.5);
    assert_converges("sqrt(2)^2 - 2", 0.0, 0.0);
    assert!(format!("x in 0..{RAMANUJAN} => x").parse::<enclose::Problem>().is_err());
}

/// The true value is −7.49927402801814311…e-13, between these two floats.
#[test]
fn a_sharp_constant_is_rounded_outward() {
    let found = range(RAMANUJAN);
    assert_eq!((found.lo(), found.hi()), (SHORTFALL, SHORTFALL.next_up()));
}

/// 1/b + … + 1/bⁿ = n holds at b = 1, and for an even n once more below zero.
#[test]
fn a_pole_of_high_order_is_no_root() {
    for (base, root, count) in
        [("(1 + r)", 0.0, 63), ("(r - 0.3)", 1.3, 121), ("(3*r + 1)", 0.0, 31)]
    {
        let terms = Vec::from_iter((1..=count).map(|n| format!("1/{base}^{n}")));
        let clause = format!("r in -2..2 where {} == {count}", terms.join(" + "));
        assert_converges(&format!("{clause} => r + 5"), root + 5.0, root + 5.0);
        let solutions = clause.parse::<System>().unwrap().solve(&Options::new());
        assert!(solutions.unknown().is_empty() && solutions.roots().len() == 1, "{base}");
    }
    let least = -2.925_f64.powi(39) * 3.0 / 40.0;
    assert_converges("x in -1..1 => min(1/x^40 - 3/x^39, 5)", least, 5.0);
    assert_converges("x in -1..1, y in 1..2 where y/x^3 - y/x^2 == 4*y => x", 0.5, 0.5);
}

#[test]
fn a_multiple_root_is_one_point() {
    assert_converges("x in -6..6 where exp(x) == 1 + x => x", 0.0, 0.0);
    assert_converges("x in -6..6 where cosh(x) == 1 + x^2/2 => x", 0.0, 0.0);
}

#[test]
fn the_difference_of_monotone_steps_has_its_least_value() {
    let found = range("a in 0..1e19, b in 0..1e19 where a >= b => floor(a^0.62) - floor(b^0.62)");
    assert!(found.is_converged() && found.lo() == 0.0, "{found}");
}
