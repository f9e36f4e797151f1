//! Claims about values that floats lose on the way.

use crate::support::{proved, refuted, unproved};

#[test]
fn beyond_the_floats() {
    proved(&[
        "x in 701..705, y in 1..2 => ln(exp(-x)*y) >= -705",
        "x in 800..900, y in 800..900 => ln(exp(-x) + exp(-y)) >= -899.31",
        "x in 0.01..0.02, n in 200..300 => ln(x^n) < -782",
    ]);
    refuted("x in 701..705, y in 1..2 => ln(exp(-x)*y) >= -705 + 1e-30");
    refuted("x in 701..900, y in 1..2 => ln(exp(-x)*y) >= -899.9999999");
    unproved(&["x in 800..900, y in 800..900 => ln(exp(-x) + exp(-y)) >= ln(2) - 900 + 1e-20"]);
}

#[test]
fn with_constants_that_cancel() {
    let claim = |bound| format!("x in (exp(pi*sqrt(163)) - 262537412640768744)..1 => x > {bound}");
    proved(&[&claim("-7.4992740280181432e-13"), "(1 - cos(1e-100))*1e200 < 0.5"]);
    refuted(&claim("-7.4992740280181431e-13"));
    refuted("(1 - cos(1e-100))*1e200 >= 0.5");
}

#[test]
fn across_a_pole() {
    let claim = |bound| format!("x in -1..1 where abs(1/x^31 - 1/x^30) <= 1e-9 => x >= {bound}");
    proved(&[&claim("0.999999998")]);
    refuted(&claim("0.9999999991"));
}
