//! Claims at the limits of numbers, of continuity and of the budgets.

use crate::support::{decide, decide_with, proved, range};
use enclose::{Defined, Method, Options, Stop, Verdict};
use std::time::Duration;

/// The verdict may be unknown, but not the wrong one.
#[track_caller]
fn never_wrong(text: &str, holds: bool) {
    let verdict = decide_with(text, &Options::new().max_boxes(3000));
    assert!(if holds { !verdict.is_refuted() } else { !verdict.is_proved() }, "{text}\n{verdict}");
}

#[test]
fn a_power_past_i32_does_not_wrap() {
    never_wrong("exp((1/pi^2)^1500000000) > 1 + 1e-20", false);
    never_wrong("exp(pi^-2147483648) <= 1 + 1e-20", true);
    never_wrong("x in 0..1 where exp(pi^-2147483648) < 1 + 1e-20 => x > 5", false);
    never_wrong("exp(-1073741824*ln(pi)) + exp(1) > exp(1)", true);
}

#[test]
fn a_jump_is_no_crossing() {
    never_wrong("x in -1..1 => 0^((sqrt(x^2) + x)^2) != 0.5", true);
    never_wrong("x in -1..1, a in 0..0 => a^((sqrt(x^2) + x)^2) != 0.5", true);
    let step = "x in 1..2 => 1/(0^((hypot(x^2 - 2, 0) + x^2 - 2)^2) - 0.5)";
    never_wrong(&format!("{step} <= 2"), true);
    assert!(!matches!(range(step, &Options::new().max_boxes(100)).defined(), Defined::NotAt(_)));
}

/// The long constants are within the limit on work only beside the many other nodes.
#[test]
fn a_costly_constraint_is_not_taken_for_an_empty_region() {
    let many = Vec::from_iter((2..5000).map(|power| format!("x^{power}"))).join(" + ");
    let waves = Vec::from_iter((1..=28).map(|k| format!("sin(b + {k})"))).join(" + ");
    let long = format!("{{ let b = 2^99990; {waves} + sqrt(atan(b) - 1.5) }}");
    assert!(decide(&format!("x in 0..1 where {many} >= 0, {long} > -100 => x > 5")).is_refuted());
}

/// Without a limit on their cost, the exact methods take minutes and gigabytes for each of these.
#[test]
fn long_numbers_answer_to_the_budget() {
    for text in [
        "x in 1e-300..1.3 => x^500 - 2*x^250/3 + 1/9 >= 0",
        "x in 0.1..1.3, y in 0.1..1.3 => x^340 - 2*x^170*y^170/3 + y^340/9 >= 0",
        "x in 1/3^5000..1 => x^400*(1 - x) - x^401*(1 - x)^2 >= 0",
    ] {
        never_wrong(text, true);
        for method in [Method::Auto, Method::Bernstein] {
            let options = Options::new().method(method).timeout(Duration::from_millis(20));
            match decide_with(text, &options.max_boxes(u64::MAX)) {
                Verdict::Unknown(why) => assert_eq!(why.stop(), Stop::Timeout, "{text}"),
                verdict => assert!(verdict.is_proved(), "{text}"),
            }
        }
    }
}

#[test]
fn a_proof_says_when_no_point_is_feasible() {
    for text in [
        "x in 0..1 where x > 2 => x > 5",
        "x in 0..1, y in 0..1 where x*y > 0.3, x + y < 1 => x > -5",
        "x in 0..1, y in 0..1 where x < y, y < x => x > 5",
        "x in 0..1, y in 0..1 where sin(x) > x => y > 5",
        "x in 0..1 where sqrt(x - 2) > 0 => 1 < 2",
    ] {
        let verdict = decide(text);
        assert!(verdict.is_proved() && verdict.is_vacuous(), "{text}");
        assert!(verdict.to_string().contains("no point meets the constraints"));
    }
    for text in [
        "x in 0..1 => x < 5",
        "x in 0..1 where 3*x >= 1, 3*x <= 1 => x < 5",
        "x in 0..2 where x^2 >= 2, x^2 <= 2 => x > 1",
    ] {
        proved(&[text]);
        assert_eq!(decide(text).to_string(), "proved");
    }
}

#[test]
fn a_limit_in_the_search_for_feasible_points_spoils_no_proof() {
    let band = "y in 0..3 where y^100000 >= exp(y), y^100000 <= exp(y)";
    assert_eq!(decide(&format!("{band} => sin(y)^2 + cos(y)^2 >= 1")).to_string(), "proved");
}

#[test]
fn high_powers_keep_their_signs() {
    proved(&[
        "x in -1..1, y in 1/2..2 => y^9001 + hypot(y, x) > 1/2",
        "x in 0..2 => abs(x^65536) - 2*x <= 2^65536 - 4",
    ]);
}
