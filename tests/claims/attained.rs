//! Bounds that are attained, on default options.

use crate::support::{decide, proved, refuted};

/// Each row is ranges, an expression and its least value. That bound must be proved, and both the
/// strict one and one that is too high by far less than a float's spacing must be refuted.
#[track_caller]
fn least_values(rows: &[(&str, &str, &str)]) {
    for (ranges, expression, least) in rows {
        proved(&[&format!("{ranges} => {expression} >= {least}")]);
        refuted(&format!("{ranges} => {expression} > {least}"));
        refuted(&format!("{ranges} => {expression} >= {least} + 1e-25"));
    }
}

#[test]
fn polynomials_in_one_variable() {
    least_values(&[
        ("x in 0..1", "-x*(1 - x)", "-0.25"),
        ("t in 0..1", "-t^3*(t*(6*t - 15) + 10)", "-1"),
        ("x in 0..1", "x^2 - 0.2*x", "-0.01"),
        ("x in -1..1", "9*x^2 - 6*x", "-1"),
        ("x in -0.9..0.9", "8*x^4 - 8*x^2", "-2"),
        ("x in -inf..inf", "x^2 - 2*x", "-1"),
        ("x in 0.1..10", "x + 1/x", "2"),
    ]);
}

#[test]
fn polynomials_in_several_variables() {
    least_values(&[
        ("r in 0..1, g in 0..1, b in 0..1", "-0.299*r - 0.587*g - 0.114*b", "-1"),
        ("a in 0..1, b in 0..1, t in 0..1", "-a - (b - a)*t", "-1"),
        ("x in -2..2, y in -2..2, z in -2..2", "x^2 + y^2 + z^2 - x*y - y*z - z*x", "0"),
        ("x in 0..2, y in 0..2, z in 0..2", "x^3 + y^3 + z^3 - 3*x*y*z", "0"),
        ("x in -2..2, y in -2..2", "x^4*y^2 + x^2*y^4 - 3*x^2*y^2", "-1"),
        ("a in 1..2, b in 1..2, c in 1..2", "a/(b + c) + b/(a + c) + c/(a + b)", "1.5"),
    ]);
}

#[test]
fn sums_in_many_variables() {
    let each = |count: usize, link: &str, term: &dyn Fn(usize) -> String| {
        (0..count).map(term).collect::<Vec<_>>().join(link)
    };
    let ranges = each(20, ", ", &|i| format!("x{i} in 0..1"));
    let chain = each(19, " + ", &|i| format!("x{i}^2 - 2*x{i}*x{j} + x{j}^2", j = i + 1));
    let cubics = each(20, " + ", &|i| format!("x{i}^3 - 0.27*x{i}"));
    let product = each(20, "*", &|i| format!("(x{i} + 0.1)"));
    least_values(&[
        (&ranges, &chain, "0"),
        (&ranges, &cubics, "-1.08"),
        (&ranges, &product, "1e-20"),
    ]);
}

#[test]
fn constraints() {
    least_values(&[
        ("u in 0..1, v in 0..1 where u + v <= 0.7", "-u - v", "-0.7"),
        ("a in 0..1, b in 0..1 where a + b <= 1", "-a*b*(1 - a - b)", "-1/27"),
        ("x in -1..1, y in -1..1 where x^2 + y^2 <= 1", "3*x + 4*y", "-5"),
        ("a in -9..9, b in -9..9, t in 0..1 where a <= b", "(b - a)*t", "0"),
    ]);
}

#[test]
fn roots() {
    least_values(&[
        ("a in 0..10, b in 0..10", "(a + b)/2 - sqrt(a*b)", "0"),
        ("x in -1..1, y in -1..1 where x^2 + y^2 >= 0.01", "x/hypot(x, y)", "-1"),
        ("x in 0..2, y in 0..2, z in 0..2", "(x + y + z)/3 - cbrt(x*y*z)", "0"),
        ("x in 0..2", "-sqrt(x) - hypot(x, 1)", "-sqrt(2) - sqrt(5)"),
    ]);
}

#[test]
fn kinks_and_jumps() {
    least_values(&[
        ("x in -1..1, y in -1..1", "abs(x) + abs(y) - abs(x + y)", "0"),
        ("a in 0..1, b in 0..1, t in 0..1", "a + (b - a)*t - min(a, b)", "0"),
        ("x in -2..3", "{ let t = clamp((x - 0.2)/0.6, 0, 1); -t*t*(3 - 2*t) }", "-1"),
        ("t in 0..1", "if t < 0.5 { -4*t^3 } else { (2 - 2*t)^3/2 - 1 }", "-1"),
        ("x in 0..1", "-abs(floor(255*x + 0.5)/255 - x)", "-1/510"),
        ("x in 0..2", "floor(cos(x) + x)", "1"),
        ("x in 0..2, y in 0..1", "ceil(3 - y) - sqrt(x) - hypot(x, 1)", "2 - sqrt(2) - sqrt(5)"),
    ]);
}

#[test]
fn elementary_functions() {
    least_values(&[
        ("x in -2..3", "exp(x) - x", "1"),
        ("x in 0..3", "sin(x) - x + x^3/6", "0"),
        ("x in 1..pi", "sin(x)", "0"),
        ("x in 0..10", "-x*exp(-x)", "-exp(-1)"),
        ("x in 0..3", "-sin(x) - cos(x)", "-sqrt(2)"),
        ("x in 0..1", "x^x", "exp(-exp(-1))"),
        ("x in -3..3, y in -3..3", "exp(x) + exp(y) - 2*exp((x + y)/2)", "0"),
        ("x in -2..2, y in -2..2", "-20*exp(-hypot(x, y)) - exp(cos(x) + cos(y))", "-20 - exp(2)"),
    ]);
}

#[test]
fn contacts_along_a_curve() {
    least_values(&[
        ("x in 0..1, y in 0..1", "(x + y)^3 - 3*(x + y)", "-2"),
        ("t in 0..10, k in 0.1..5", "-k*t*exp(1 - k*t)", "-1"),
        ("x in 0.1..9, y in -3..3", "x*ln(x) - x + exp(y) - x*y", "0"),
        ("t in 0..1, w in 0.5..1.5", "sin(t*w)/sin(w) - t", "0"),
    ]);
}

#[test]
fn contacts_at_a_corner_of_a_function_that_turns_elsewhere() {
    least_values(&[
        ("x in -1..1, y in -2..0.5", "-(x + y)*exp(x + y)", "-1.5*exp(1.5)"),
        ("x in 0..1, y in 2..pi", "-x*y*atan2(x, y)", "-pi*atan2(1, pi)"),
    ]);
}

#[test]
fn fractional_powers() {
    least_values(&[
        ("a in 0..3, b in 0..3", "a^3/3 + b^1.5/1.5 - a*b", "0"),
        ("x in 0..9, y in 0..9", "0.3*x + 0.7*y - x^0.3*y^0.7", "0"),
    ]);
    proved(&["x in 0..1 => (x^2.2)^(1/2.2) == x"]);
    refuted("x in -1..1 => (x^2)^0.5 == x");
    refuted("x in -1..1 => (x^2)^1.5 == x^3");
}

#[test]
fn constants_that_differ_only_in_form() {
    least_values(&[
        ("x in -3..3", "(1 - x^2)*exp(-x^2/2)", "-2*exp(-1.5)"),
        ("x in 0..9", "-sqrt(x)*exp(-x)", "-sqrt(0.5/exp(1))"),
    ]);
}

#[test]
fn zeros_without_a_change_of_sign() {
    for claim in ["(cos(x) - x)^2 > 0", "ln(abs(x - cos(x))) < 5", "1/(exp(x) - 2 - x)^2 > 0"] {
        refuted(&format!("x in 0..2 => {claim}"));
    }
    refuted("x in 0..2 where x < pi/2 => tan(x) <= 1e20");
}

#[test]
fn identities() {
    proved(&[
        "t in 0..1 => (1 - t)^2 + 2*t*(1 - t) + t^2 == 1",
        "x in -7..7 => sin(2*x) == 2*sin(x)*cos(x)",
        "x in -1..1 => asin(x) + acos(x) == pi/2",
        "x in -5..5, y in -5..5 => exp(x)/(exp(x) + exp(y)) == 1/(1 + exp(y - x))",
    ]);
    refuted("x in -1..1 => sqrt(x^2) == x");
    refuted("x in -3..3 => asin(sin(x)) == x");
    refuted("x in -2..2 => ln(x^2) == 2*ln(abs(x))");
}

#[test]
fn open_ends_count() {
    for (open, closed, claim) in [
        ("x in 0..1 where x > 0, x < 1", "x in 0..1 where x > 0", "x^2 < x"),
        ("x in 0..1 where x > 0", "x in 0..1", "(exp(x) - 1)/x > 1"),
        ("x in 0..1 where x > 0", "x in 0..1", "(1 - cos(x))/x^2 <= 0.5"),
        ("x in 0..1 where x > 0", "x in 0..1", "x*ln(x) >= -0.368"),
        ("x in 1..4 where x < pi", "x in 1..4 where x <= pi", "sin(x) > 0"),
    ] {
        proved(&[&format!("{open} => {claim}")]);
        refuted(&format!("{closed} => {claim}"));
    }
}

#[test]
fn ends_between_two_floats() {
    proved(&["x in 0..3.14159265358979323 => sin(x) >= 0"]);
    refuted("x in 0..3.14159265358979324 => sin(x) >= 0");
    proved(&["x in 1..1.5707963267948966 => tan(x) > 1"]);
    refuted("x in 1..1.5707963267948967 => tan(x) > 1");
}

/// Each is zero at an end and has a slope of the right sign wherever it has one.
#[test]
fn no_slope_proves_anything_across_a_jump_or_a_pole() {
    for text in [
        "x in 0..2 => x - 1.001*floor(x) >= 0",
        "x in 0..2 where abs(x - 1) > 0 => atan(1/(1 - x)) >= pi/4",
        "x in 0..3 where abs(x - pi/2) > 0 => tan(x) >= 0",
        "y in -1..1 => -atan2(y, -1) >= 3*pi/4",
        "x in 0..1 => (if x < 0.7 { x } else { x - 0.7 - 1e-20 }) >= 0",
    ] {
        assert!(!decide(text).is_proved(), "{text}");
    }
}
