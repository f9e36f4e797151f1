//! Each budget stops the search, and the bounds hold.

use crate::parse;
use enclose::{Enclosure, Method, Options, Stop};
use std::time::Duration;

/// Plain intervals need millions of boxes to see that this is 0.
fn stopped(options: Options) -> Enclosure {
    let zero = parse("x in 0..1, y in 0..1 => (x + y)^2 - x*(x + 2*y) - y^2");
    let found = zero.enclose(&options.method(Method::Interval).precision(1e-9));
    assert!(found.min().contains(0.0) && found.max().contains(0.0));
    found
}

#[test]
fn boxes_are_limited() {
    for budget in [1, 2, 3, 17, 1000] {
        let found = stopped(Options::new().max_boxes(budget));
        assert_eq!(found.stop(), Stop::MaxBoxes);
        assert!((budget - 1..=budget).contains(&found.boxes()));
    }
}

#[test]
fn depth_is_limited() {
    for depth in [0, 1, 7] {
        let found = stopped(Options::new().max_depth(depth));
        assert_eq!((found.stop(), found.depth()), (Stop::MaxDepth, depth));
    }
    assert_eq!(stopped(Options::new().max_depth(0)).boxes(), 1);
}

#[test]
fn time_is_limited() {
    for timeout in [Duration::ZERO, Duration::from_millis(5)] {
        assert_eq!(
            stopped(Options::new().max_boxes(u64::MAX).timeout(timeout)).stop(),
            Stop::Timeout
        );
    }
}

#[test]
fn giving_one_precision_turns_the_other_off() {
    let problem = parse("x in 0..3 => 1e9 + sin(5*x)*x");
    let gap = |options: Options| problem.enclose(&options).min().width();
    assert!(gap(Options::new()) <= 1e3);
    assert!(gap(Options::new().precision(1e-4)) <= 1e-4);
    assert!(gap(Options::new().relative(1e-13)) <= 1e-4);
}

#[test]
fn the_default_precision_follows_a_narrow_range() {
    let found = parse("x in 0..3 => 1e-12*(sin(5*x)*x)^2").enclose(&Options::new());
    assert!(found.is_converged() && found.min().width() <= 1e-17 && found.max().width() <= 1e-17);
}

#[test]
#[should_panic(expected = "`precision` must be zero or more")]
fn a_negative_precision_is_refused() {
    let _ = Options::new().precision(-1.0);
}

fn unit_box(count: usize) -> String {
    Vec::from_iter((0..count).map(|i| format!("x{i} in 0..1"))).join(", ")
}

fn total(count: usize) -> String {
    Vec::from_iter((0..count).map(|i| format!("x{i}"))).join(" + ")
}

/// The first program would take minutes to solve, and the second gigabytes to store.
#[test]
fn linear_programs_answer_to_time_and_memory() {
    let (time, boxes) = (Options::new().timeout(Duration::ZERO), Options::new().max_boxes(1));
    for (count, options, stop) in [(2000, time, Stop::Timeout), (10_000, boxes, Stop::MaxBoxes)] {
        let pairs = (0..count).map(|i| format!("x{i} + x{} <= 1", (i + 1) % count));
        let pairs = Vec::from_iter(pairs).join(", ");
        let ring = parse(&format!("{} where {pairs} => {}", unit_box(count), total(count)));
        let found = ring.enclose(&options);
        assert_eq!(found.stop(), stop);
        assert!(found.max().contains(count as f64 / 2.0));
    }
}

#[test]
fn a_list_shares_one_timeout() {
    let [first, last] = enclose::enclose!(x in 0..1 => [x^2 - x, 1/x], timeout = Duration::ZERO);
    assert_eq!((first.stop(), last.stop()), (Stop::Timeout, Stop::Timeout));
    assert!(first.min().contains(-0.25) && first.max().contains(0.0));
    assert!(last.min().contains(1.0) && last.defined() != enclose::Defined::Everywhere);

    let long = Duration::from_secs(1000);
    let [first, last] = enclose::enclose!(x in 0..1 => [x^2 - x, x^3], timeout = long);
    assert!(first.is_converged() && last.is_converged());
}

#[test]
fn regions_hold_every_optimiser_after_a_timeout() {
    let ring =
        parse("x in -1..1, y in -1..1 => (x^2 + y^2 - 0.25)^2*(2 + x) + x*(x + y) - x^2 - x*y");
    let options = Options::new().method(Method::Interval).max_boxes(u64::MAX).precision(0.0);
    let best = ring.minimize(&options.timeout(Duration::from_millis(200)));
    for (x, y) in [(0.5, 0.0), (0.0, -0.5), (-0.5, 0.0)] {
        let holds = |region: &enclose::Region| {
            region.get("x").unwrap().contains(x) && region.get("y").unwrap().contains(y)
        };
        assert!(best.regions().iter().any(holds), "{x}, {y}");
    }
}
