//! Claims around a multiple root, which a fact leaves out or singles out.

use crate::support::{proved, refuted, unproved};

#[test]
fn a_root_that_is_left_out() {
    proved(&[
        "x in -6..6 where x^2 > 0 => exp(2*x^2) - cos(3*x) > 0",
        "x in -6..6 where x^4 > 0 => cosh(x) > 1 + x^2/2",
        "x in 0..6 where (x - pi)^2 > 0 => 1 + cos(x) > 0",
        "x in -3..3 where (x^2 - 2)^2 > 0 => exp(x^2 - 2) > x^2 - 1",
        "x in -6..6 where x^2 > 0 => x - sin(x) != 0",
        "x in -3..3, y in -3..3 where x^2 + y^2 > 0 => cosh(x) > cos(y)",
        "x in -3..3, y in -3..3 where (x - y)^2 > 0 => exp(x - y) > 1 + x - y",
    ]);
    refuted("x in -6..6 where (x - 1e-20)^2 > 0 => exp(2*x^2) - cos(3*x) > 0");
    unproved(&[
        "x in -6..6 where x^2 > 0 => exp(2*x^2) - cos(3*x) > 1e-40",
        "x in -6..6 where x^2 > 0 => exp(x) > 1 + x + 1e-30*x",
        "x in -6..6 where x^2 > 0 => exp(x) > 1 + x - 1e-30*x",
        "x in -3..3, y in -3..3 where x^2 + y^2 > 0 => exp(x) > 1 + x",
    ]);
}

#[test]
fn a_root_that_is_singled_out() {
    proved(&[
        "x in -6..6 where exp(x) == 1 + x => x == 0",
        "x in -6..6 where cosh(x - 1) <= 1 + (x - 1)^2/2 => x == 1",
    ]);
    unproved(&[
        "x in -6..6 where exp(x) <= 1 + x => x > 0",
        "x in -6..6 where exp(x) <= 1 + x + 1e-30*x => x <= 0",
    ]);
}
