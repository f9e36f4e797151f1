//! Comparisons of one function at two places, through steps.

use crate::support::{proved, refuted, unproved};

const TRUNC: &str = "floor(max(X, 0)) + ceil(min(X, 0))";
const ROUND: &str = "floor(max(X, 0) + 1/2) + ceil(min(X, 0) - 1/2)";

fn rises(side: &str, function: &str) -> String {
    let [high, low] = ["a", "b"].map(|x| function.replace('X', x));
    format!("a in {side}, b in {side} where a >= b => ({high}) >= ({low})")
}

#[test]
fn compositions_of_monotone_functions_rise() {
    for function in [
        "floor(X^0.62)",
        "floor(X/7) + ceil(sqrt(X)) + X - sin(X)",
        "min(floor(3*X^0.62), 1e6)",
        "floor(X*floor(X))",
        "-floor(1e6/(1 + floor(X)))",
        "pi*floor(X)^2 + 1.5^floor(X) - 0.5^ceil(X)",
        "sqrt(floor(1e6*X/(1 + X)))",
        "if X < 10 { floor(X) } else { floor(2*X) }",
        &ROUND.replace('X', "X^0.62"),
    ] {
        proved(&[&rises("0..1e19", function)]);
    }
    for function in [TRUNC, ROUND, &TRUNC.replace('X', "1000*cbrt(X)"), "floor(X)^3"] {
        proved(&[&rises("-1e9..1e9", function)]);
    }
}

#[test]
fn other_ways_to_say_so() {
    proved(&[
        "a in 0..1e19, d in 0..9 => floor((a + d)^0.62) >= floor(a^0.62)",
        "a in 0..1e19, b in 0..1e19 where floor(a^0.62) > floor(b^0.62) => a > b",
        "a in 0..1e19, b in 0..1e19 where a > b => a + floor(a^0.62) > b + floor(b^0.62)",
        "a in 0..1e19, b in 0..1e19 where a >= b + 1 => floor(a) > floor(b)",
        "a in 0..1e19, b in 0..1e19 where a >= b => ceil(a^0.62) >= floor(b^0.62)",
        "a in 1..1e9, b in 1..1e9, p in -5..0 where a >= b => floor(a)^p <= floor(b)^p",
    ]);
}

#[test]
fn what_falls_somewhere_is_not_proved() {
    refuted(&rises("-1e9..1e9", "floor(X)^2"));
    unproved(&[
        "a in 0..1e19, b in 0..1e19 where a >= b - 1e-30 => floor(a^0.62) >= floor(b^0.62)",
        "a in 0..1e19, b in 0..1e19 where a >= b + 1 - 1e-30 => floor(a) > floor(b)",
        "a in 0..1e19, b in 0..1e19 where a >= b + 1 - 1e-30 => floor(a) >= floor(b) + 1e-30",
        "a in 0..1e19, b in 0..1e19 where floor(a^0.62) >= floor(b^0.62) => a >= b",
        &rises("0..1e19", "floor(X) - 1e-30*floor(2*X)"),
        &rises("-1e-30..1e19", "floor(X)^2"),
    ]);
}
