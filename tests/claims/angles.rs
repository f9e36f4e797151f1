//! Sums of angles, whose curvatures nearly cancel, and whose bounds are attained at corners.

use crate::support::{proved, range, unproved};
use enclose::Options;
use std::f64::consts::PI;

/// The angles of a triangle with the squared sides a, b and c, each times a weight.
fn angles([u, v, w]: [&str; 3]) -> String {
    let area = "sqrt(2*(a*b + b*c + c*a) - a^2 - b^2 - c^2)";
    format!(
        "{u}*atan2({area}, b + c - a) + {v}*atan2({area}, a + c - b) + {w}*atan2({area}, a + b - c)"
    )
}

/// The sum is π everywhere, so only the second order bounds it well in so few boxes.
#[test]
fn curvatures_that_cancel_cost_few_boxes() {
    let sum = format!("a in 4..6, b in 4..6, c in 4..6 => {}", angles(["1"; 3]));
    let found = range(&sum, &Options::new().precision(1e-4).max_boxes(8_000));
    assert!(found.interval().contains(PI) && found.interval().width() < 3e-4, "{found}");
    unproved(&[&format!("{sum} > pi + 1e-12"), &format!("{sum} < pi - 1e-12")]);
}

/// At a = 6, b = c = 4.5 the angles are acos(1/3) and twice atan(√2).
#[test]
fn a_bound_is_attained_at_a_corner() {
    let sum = angles(["(a - 5)", "(b + c - 8)", "(2*b - 8)"]);
    let claim =
        |end, relation| format!("a in 6..7, b in 4.5..{end}, c in 4.5..5 => {sum} {relation}");
    proved(&[&claim("5", ">= pi"), &claim("4.7", ">= pi")]);
    unproved(&[&claim("5", "> pi"), &claim("5", ">= pi + 1e-40")]);
}

/// No end is a float, and the slopes change their signs further out.
#[test]
fn a_corner_need_not_be_a_float() {
    let claim = |shift| {
        format!(
            "x in 0.1..3, y in 0.1..3 => \
             sin(2*x)*y + exp(x*y) + x*y*(x - y)^2 >= sin(0.2)/10 + exp(0.01) + {shift}"
        )
    };
    proved(&[&claim("0")]);
    unproved(&[&claim("1e-40")]);
}

#[test]
fn constant_angles_cancel() {
    let sums = [
        "2*atan(sqrt(2)) + acos(1/3) - pi",
        "atan(1/2) + atan(1/3) - pi/4",
        "4*atan(1/5) - atan(1/239) - pi/4",
        "atan2(4, 3)^2 - (2*atan(1/2))*asin(4/5)",
    ];
    for sum in sums {
        proved(&[&format!("x in 0..1 => {sum} + x >= 0"), &format!("x in 0..1 => {sum} <= x")]);
    }
}
