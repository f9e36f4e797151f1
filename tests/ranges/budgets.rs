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
