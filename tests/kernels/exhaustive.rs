//! Every `f32` on stretches where the bounds are tightest, and `f64` against exact arithmetic.

use crate::support::{Random, Seen, exact};
use enclose::{Report, guard};
use num_traits::Signed;

#[guard(t in 0..1 => result in 0..1 && roundoff <= 2e-7, report = SMOOTHSTEP)]
fn smoothstep(t: f32) -> f32 {
    t * t * (3.0 - 2.0 * t)
}

#[guard(t in 0..1, report = SMOOTHERSTEP)]
fn smootherstep(t: f32) -> f32 {
    t * t * t * (t * (t * 6.0 - 15.0) + 10.0)
}

#[guard(x in 0..1, report = STEP)]
fn step(x: f32) -> f32 {
    if x * 3.0 < 2.5 { 0.0 } else { 1.0 }
}

#[guard(x in 0..1e-37, report = UNDERFLOW)]
fn underflow(x: f32) -> f32 {
    x * 0.0009765625 * 1024.0
}

#[guard(x in 1..2 => roundoff == 0 && result in -1..1)]
fn sterbenz(x: f32) -> f32 {
    (x - 1.5) * 2.0
}

#[guard(x in 1..2, report = NARROW)]
fn narrow(x: f64) -> f32 {
    (x * x) as f32
}

#[guard(x in -3..3, y in 0.5..2, report = RATIO)]
fn ratio(x: f64, y: f64) -> f64 {
    (x * x - 0.1 * y) / (y + x.abs())
}

/// Runs a million floats in a row from each start.
fn sweep(report: Report, starts: &[f32], float: fn(f32) -> f32, ideal: fn(f64) -> f64) -> Seen {
    let mut seen = Seen::new();
    for start in starts {
        for x in (start.to_bits()..).take(1_000_000).map(f32::from_bits).take_while(|&x| x <= 1.0) {
            let ideal = ideal(x.into());
            seen.add(report, float(x).into(), ideal, 1e-14 * ideal.abs(), &[x]);
        }
    }
    seen
}

#[test]
fn smoothstep_stays_within_exactly_its_range() {
    assert_eq!((SMOOTHSTEP.range().lo(), SMOOTHSTEP.range().hi()), (0.0, 1.0));
    let ideal = |t| t * t * (3.0 - 2.0 * t);
    sweep(SMOOTHSTEP, &[0.0, 0.48, 0.7, 0.95], smoothstep, ideal).is_near(SMOOTHSTEP, "smoothstep");
}

#[test]
fn smootherstep_overshoots_within_its_report() {
    let ideal = |t| t * t * t * (t * (t * 6.0 - 15.0) + 10.0);
    sweep(SMOOTHERSTEP, &[0.0, 0.95], smootherstep, ideal).is_near(SMOOTHERSTEP, "smootherstep");
    assert!(smootherstep(0.9980646) > 1.0 && SMOOTHERSTEP.range().hi() < 1.0001);
}

#[test]
fn a_flipped_branch_counts_as_roundoff() {
    let ideal = |x| if x * 3.0 < 2.5 { 0.0 } else { 1.0 };
    sweep(STEP, &[0.0, 0.8], step, ideal).is_near(STEP, "step");
    assert!(STEP.roundoff() >= 1.0);
}

#[test]
fn subnormals_round() {
    sweep(UNDERFLOW, &[0.0, 1e-38, 9e-38], underflow, |x| x).is_near(UNDERFLOW, "underflow");
    assert!(UNDERFLOW.roundoff() < 1e-42);
}

#[test]
fn exact_operations_add_no_error() {
    assert_eq!(sterbenz(1.0000001), -0.99999976);
}

#[test]
fn doubles_are_within_their_reports() {
    let mut random = Random::new();
    for _ in 0..2000 {
        let (x, y) = (random.share() * 6.0 - 3.0, random.share() * 1.5 + 0.5);
        let ideal = (exact(x) * exact(x) - exact(0.1) * exact(y)) / (exact(y) + exact(x.abs()));
        assert!((exact(ratio(x, y)) - ideal).abs() <= exact(RATIO.roundoff()));
        assert!(RATIO.range().contains(ratio(x, y)));
        let x = 1.0 + random.share();
        assert!((exact(narrow(x).into()) - exact(x) * exact(x)).abs() <= exact(NARROW.roundoff()));
    }
    assert!(RATIO.roundoff() < 1e-15 && NARROW.roundoff() < 1.2e-7);
}
