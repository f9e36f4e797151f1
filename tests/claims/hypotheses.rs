//! Equations after `where`.

use crate::support::{proved, refuted, unproved};

#[test]
fn an_equation_is_solved_for_a_variable() {
    proved(&[
        "x in 0..9, y in 0..9 where x*y == 1 => x + y >= 2",
        "x in 0..inf, y in -inf..inf where (2 + x)*y == 2*x => y <= ln(1 + x)",
        "x in -inf..inf, y in 0..inf where y^2 == 4 + x^2 => y <= 2*cosh(x/2)",
        "x in -inf..inf, y in -inf..inf where y^3 + 1 == x^3 => y < x",
        "x in -9..9, y in -9..9 where x^2 + x*y + y^2 == 3 => x + y <= 2",
        "s in -inf..inf, c in -inf..inf where s^2 + c^2 == 1 => exp(s + c) <= exp(sqrt(2))",
    ]);
}

#[test]
fn no_root_is_lost() {
    refuted("x in 0..9, y in -9..9 where y^2 == 4 + x^2 => y > 0");
    unproved(&[
        "x in 0..9, y in 0..9 where x*y == 1 => x + y > 2",
        "x in 0..inf, y in -inf..inf where (2 + x)*y == (2 + 1e-30)*x => y <= ln(1 + x)",
        "x in 0..9, y in -1e-30..9 where y^2 == x^2 => y >= x",
        "x in -1e-30..9, y in -9..9 where y^5 == x^5 => y >= 0",
        "x in -9..9, y in -9..9 where x^2 + x*y + y^2 == 3 => x + y < 2",
        // Where the leading coefficient is zero, any y will do.
        "x in 0..1, y in 0..1 where x*y == x^2 => y <= x",
    ]);
}

const SHARES: &str = "a in 0..inf, b in 0..inf, c in 0..inf";

#[test]
fn an_equation_evens_out_degrees() {
    let claims = |bound: &str| {
        [
            format!("{SHARES} where a + b + c == 1 => a*b + b*c + c*a - 9/4*a*b*c <= 1/4{bound}"),
            format!(
                "{SHARES} where a^2 + b^2 + c^2 == 3 => a^3*b^3 + b^3*c^3 + c^3*a^3 + a^2*b^2*c^2*3/8 <= 27/8{bound}"
            ),
        ]
    };
    proved(&claims("").each_ref().map(String::as_str));
    unproved(&claims(" - 1e-30").each_ref().map(String::as_str));
}

#[test]
fn a_constraint_on_a_root_alone_counts() {
    proved(&["x in -inf..inf, y in -inf..inf, r in 0..inf where hypot(x - 2, y) <= 2 \
              => hypot(x - 2 - r, y) <= 2 + r"]);
}
