//! Problems with too many variables for bisection alone.

use crate::{assert_converges, range};
use std::f64::consts::{E, TAU};

fn join(indices: std::ops::Range<usize>, between: &str, term: impl Fn(usize) -> String) -> String {
    indices.map(term).collect::<Vec<_>>().join(between)
}

fn over(count: usize, side: &str, objective: &str) -> String {
    format!("{} => {objective}", join(0..count, ", ", |i| format!("x{i} in {side}")))
}

/// The greatest value of a smooth function of one variable, by ever finer sampling.
fn greatest(function: impl Fn(f64) -> f64, mut lo: f64, mut hi: f64) -> f64 {
    for _ in 0..3 {
        let step = (hi - lo) / 1e4;
        let samples = (0..=10_000).map(|i| lo + step * f64::from(i));
        let best = samples.max_by(|&a, &b| function(a).total_cmp(&function(b))).unwrap();
        (lo, hi) = ((best - step).max(lo), (best + step).min(hi));
    }
    function(lo)
}

#[test]
fn sums_and_products_come_apart() {
    let sum = join(0..60, " + ", |i| format!("x{i}^3 - 3*x{i}"));
    assert_converges(&over(60, "-1.5..1.75", &sum), -120.0, 120.0);
    let product = join(0..12, " * ", |i| format!("(x{i}^2 - x{i})"));
    assert_converges(
        &over(12, "-1..1", &format!("atan({product})")),
        (-512.0_f64).atan(),
        4096.0_f64.atan(),
    );
}

#[test]
fn a_convex_quadratic_needs_few_boxes() {
    let squares = join(0..10, " + ", |i| format!("(x{i} - 1)^2"));
    let text = over(
        10,
        "-100..100",
        &format!("{squares} - {}", join(1..10, " - ", |i| format!("x{i}*x{}", i - 1))),
    );
    assert_converges(&text, -210.0, 190_010.0);
    assert!(range(&text).boxes() < 1000);
}

#[test]
fn a_long_chain_converges() {
    let links = join(1..30, " + ", |i| format!("100*(x{i} - x{0}^2)^2 + (x{0} - 1)^2", i - 1));
    // The greatest value has every variable at 10 but the last, which is at -5.
    assert_converges(&over(30, "-5..10", &links), 0.0, 28.0 * 810_081.0 + 1_102_581.0);
}

#[test]
fn ackley_converges_despite_its_mirror_images() {
    let squares = join(0..12, " + ", |i| format!("x{i}^2"));
    let waves = join(0..12, " + ", |i| format!("cos(2*pi*x{i})"));
    let text =
        over(12, "-8..8", &format!("-20*exp(-0.2*sqrt(({squares})/12)) - exp(({waves})/12)"));
    let diagonal = |x: f64| -20.0 * (-0.2 * x).exp() - (TAU * x).cos().exp();
    assert_converges(&text, -20.0 - E, greatest(diagonal, 0.0, 8.0));
}

#[test]
fn a_function_of_the_radius_converges() {
    let radius = format!("sqrt({})", join(0..9, " + ", |i| format!("x{i}^2")));
    let text = over(9, "-2..2", &format!("{{ let r = {radius}; 1 - cos(2*pi*r) + 0.1*r }}"));
    assert_converges(&text, 0.0, greatest(|r| 1.0 - (TAU * r).cos() + 0.1 * r, 0.0, 6.0));
}

#[test]
fn many_outputs_each_get_their_own_range() {
    let model = enclose_runtime::syntax::parse(&format!(
        "x in 0.5..1, y in 0..1 where y <= x => [{}]",
        join(0..300, ", ", |i| format!("x*y + {i}"))
    ));
    let ranges =
        enclose_runtime::problem::enclose_outputs(&model.unwrap().model, &enclose::Options::new());
    let ends: Vec<_> = ranges.unwrap().iter().map(|range| (range.lo(), range.hi())).collect();
    assert_eq!(ends, Vec::from_iter((0..300).map(|i| (f64::from(i), f64::from(i + 1)))));
}
