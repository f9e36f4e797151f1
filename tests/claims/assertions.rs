//! The macros for claims, and how a failure reads.

use crate::support::decide_with;
use enclose::{Interval, Method, Options, Stop, Verdict};
use enclose::{assert_bounds, const_assert_bounds, const_enclose, prove};
use std::cell::Cell;
use std::panic::{self, UnwindSafe};
use std::sync::Once;
use std::time::Duration;

const_assert_bounds!(t in 0..1 => t*t*(3 - 2*t) in 0..1);
const PARABOLA: Interval = const_enclose!(x in -1..1 => x^2 - x);

/// The message of the panic that `body` must raise, and its line, which must be in this file.
fn failure(body: impl FnOnce() + UnwindSafe) -> (String, Option<u32>) {
    thread_local!(static LINE: Cell<Option<u32>> = const { Cell::new(None) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            LINE.set(info.location().filter(|at| at.file() == file!()).map(|at| at.line()));
            usual(info);
        }));
    });
    let payload = panic::catch_unwind(body).unwrap_err();
    (*payload.downcast::<String>().unwrap(), LINE.get())
}

#[test]
fn claims_read_rust_values() {
    let (gain, limit) = (0.5, Interval::new(1.0, 2.0).unwrap());
    assert_bounds!(x in -2..2 => abs(gain*x) <= limit);
    assert!(prove!(x in -2..2 => abs(gain*x) < limit).is_refuted());
    // The float 0.1 is a little above a tenth.
    let tenth = 0.1;
    assert_bounds!(x in 0..0.1 => x < tenth);
    assert_eq!((PARABOLA.lo(), PARABOLA.hi()), (-0.25, 2.0));
}

#[test]
fn a_false_claim_panics_at_the_callers_line() {
    let (message, line) = failure(|| assert_bounds!(x in 0..1 => x*(1 - x) < 0.25, "peak {}", 7));
    assert_eq!(line, Some(line!() - 1));
    for part in ["the claim is false: peak 7", "x*(1 - x) < 0.25", "x = 0.5", "is 0.25"] {
        assert!(message.contains(part), "{message}");
    }
}

#[test]
fn an_undecided_claim_does_not_read_like_a_false_one() {
    let (message, line) = failure(|| {
        assert_bounds!(x in 0..1 => x*(1 - x) <= 0.2501, method = Method::Interval, max_boxes = 20);
    });
    assert!(line.is_some());
    for part in ["not decided", "stuck at: x in [", "proved: it is <= 0.", "raise `max_boxes`"] {
        assert!(message.contains(part), "{message}");
    }
    assert!(!message.contains("false") && !message.contains("refuted"), "{message}");
}

#[test]
fn each_budget_is_named_when_it_runs_out() {
    let plain = || Options::new().method(Method::Interval);
    for (options, stop, name) in [
        (plain().max_boxes(100), Stop::MaxBoxes, "`max_boxes`"),
        (plain().max_depth(3), Stop::MaxDepth, "`max_depth`"),
        (plain().timeout(Duration::ZERO), Stop::Timeout, "`timeout`"),
        (plain().exact(true).max_boxes(100), Stop::MaxBoxes, "`max_boxes`"),
        (plain().exact(true).max_depth(3), Stop::MaxDepth, "`max_depth`"),
    ] {
        let Verdict::Unknown(why) = decide_with("x in 0..1 => x*(1 - x) <= 0.25", &options) else {
            panic!("plain bisection cannot decide this");
        };
        assert_eq!(why.stop(), stop);
        assert!(why.to_string().contains(name) && why.boxes() <= 100, "{why:?}");
    }
}

#[test]
fn the_search_stops_once_the_claim_is_decided() {
    let boxes = |bound: &str| {
        let text = format!("x in 0..1 => x*(1 - x) <= {bound}");
        let verdict = decide_with(&text, &Options::new().method(Method::Interval));
        assert!(verdict.is_proved());
        verdict.boxes()
    };
    assert_eq!(boxes("1"), 1);
    assert!(boxes("0.3") < boxes("0.2501"));
}

#[test]
fn many_cases_are_still_decided() {
    let steps = |last: u32| {
        let cases = (0..last).map(|k| format!("(x >= {k} && x < {})", k + 1));
        format!("x in 0..19.5 => {}", cases.collect::<Vec<_>>().join(" || "))
    };
    assert!(decide_with(&steps(20), &Options::new()).is_proved());
    assert!(decide_with(&steps(19), &Options::new()).is_refuted());
}
