//! Whole variables, case by case.

use enclose::{
    Claim, Interval, Options, Problem, Region, Verdict, assert_bounds, enclose, problem, prove,
    solve,
};

fn verdict(text: &str) -> Verdict {
    text.parse::<Claim>().unwrap().prove(&Options::new())
}

fn ends(text: &str) -> (f64, f64) {
    let range = text.parse::<Problem>().unwrap().enclose(&Options::new());
    assert!(range.is_converged(), "{text}");
    (range.lo(), range.hi())
}

#[test]
fn dividing_by_255_with_shifts_holds_up_to_its_limit() {
    assert_bounds!(n: int in 0..=65025 => floor((n + 1 + floor(n/256))/256) == floor(n/255));
    let past = prove!(n: int in 0..=65535 => floor((n + 1 + floor(n/256))/256) == floor(n/255));
    assert_eq!(past.counterexample().unwrap().get("n"), Some("65535"));
}

#[test]
fn claims_that_are_false_over_the_reals() {
    for text in [
        "n: int in -inf..inf => n^2 >= n",
        "n: int in 0..inf => n^2 != 2",
        "n: int in 0..inf where n > 0 => 1/n <= 1",
        "n: int in 0..inf where n > pi => n >= 4",
        "a, b: int in 0..=1e9 where a < b => a + 1 <= b",
        "n: int in 0..=500 => n*(n + 1) % 2 == 0",
        "n: int in 0..=40 => sin(pi*n) == 0",
        "n: int in -3..=3 => 1/(2*n - 1) <= 1",
        "n: int in 0..=9 where 2*n == 3 => 1 < 0",
        "n: int in 0..=9, x in 0..1 => 3*floor(n/3) + x >= n - 2",
    ] {
        assert!(verdict(text).is_proved(), "{text}");
        assert!(!verdict(&text.replace(": int", "")).is_proved(), "{text}");
    }
}

#[test]
fn few_points_keep_their_boxes_from_other_methods() {
    let claim: Claim = "a, b: int in 1..=40 => b*floor(a/b) + a % b == a".parse().unwrap();
    assert!(claim.prove(&Options::new().max_boxes(20_000)).is_proved());
}

#[test]
fn claims_that_are_false_at_one_whole_point() {
    for (text, place) in [
        ("n: int in 0..inf where n > 2 => n > 3", "3"),
        ("n: int in -9..=9 where n < -pi => n < -4", "-4"),
        ("n: int in 0..=1000000 => (n - 777777)^2 > 0", "777777"),
        ("n: int in 1..=3000 => n/3 - 2999/3 != 0", "2999"),
        ("n: int in 0..=9 => abs(n - 4.5) > 0.5 || n == 4", "5"),
        ("n: int in 0..=9 => 1/(n - 7) < 9", "7"),
    ] {
        assert_eq!(
            verdict(text).counterexample().and_then(|at| at.get("n")),
            Some(place),
            "{text}"
        );
    }
}

#[test]
fn a_slope_between_whole_points_is_not_taken_from_them() {
    // At each whole n the slope is positive, but the function falls from one to the next.
    for text in [
        "n: int in 0..=1e12 => sin(2*pi*n) - n/1e13 >= 0",
        "n: int in 0..inf => sin(2*pi*n) + exp(-n) >= 1",
    ] {
        assert!(verdict(text).is_refuted(), "{text}");
    }
}

#[test]
fn the_minimum_may_be_just_past_a_cut() {
    for centre in [0.4, 7.5, 63.6, 64.4, 499.7] {
        let best =
            problem!(n: int in -1000..=1000, x in 0..1 => (n - centre)^2 + (x - 0.25)^2*(1 + n^2));
        let truth = (centre - f64::round(centre)).powi(2);
        let value = best.minimize(&Options::new()).value();
        assert!((value.mid() - truth).abs() < 1e-6, "{centre}: {value}");
    }
}

#[test]
fn a_convex_minimum_is_not_the_stationary_point() {
    for centre in [0.4, 7.3, 63.6, 211.45] {
        let bowl = problem!(a, b: int in -500..=500 => (a - centre)^2 + (a + b - 0.3)^2 + b^2/1e6);
        let best = bowl.minimize(&Options::new());
        let a = f64::round(centre);
        let holds =
            |at: &Region| at.get("a").unwrap().contains(a) && at.get("b").unwrap().contains(-a);
        assert!(best.is_converged() && best.regions().iter().any(holds), "{centre}: {best}");
    }
}

#[test]
fn whole_values_give_whole_ends() {
    assert_eq!(ends("n: int in 0..=1e6 => n % 7"), (0.0, 6.0));
    assert_eq!(ends("n: int in 0.5..=sqrt(50) => n"), (1.0, 7.0));
    assert_eq!(ends("x: [int; 40] in 0..=9 => sum(i in 0..40 => floor(x[i]/3))"), (0.0, 120.0));
    assert_eq!(ends("a, b: int in 0..=99 where 3*a + 5*b == 47 => a + b"), (11.0, 15.0));
}

#[test]
fn a_remainder_needs_no_box_for_each_period() {
    for (text, lo, hi) in [
        ("x in -1e6..1e6 => x % 7", -7.0, 7.0),
        ("x in 0..1e9, y in 1..3 => x % y", 0.0, 3.0),
        ("x in -1e9..0, y in -3..-1 => rem_euclid(x, y)", 0.0, 3.0),
        ("x in 0..1e6 => ceil(x) - x", 0.0, 1.0),
    ] {
        let range = text.parse::<Problem>().unwrap().enclose(&Options::new().max_depth(2));
        assert!(range.lo() <= lo && lo - 1e-4 < range.lo(), "{text}: {range}");
        assert!(hi <= range.hi() && range.hi() < hi + 1e-4, "{text}: {range}");
    }
}

#[test]
fn no_whole_number_is_lost_past_those_that_floats_hold() {
    let text = "n: int in 2^53..=2^53 + 4 => (n - 2^53 - 1)^2";
    assert!(text.parse::<Problem>().unwrap().enclose(&Options::new()).min().contains(0.0));
    assert!(!verdict(&format!("{text} > 0")).is_proved());
    for gap in 0..=8 {
        let range = enclose!(n: int in 2^53..=2^53 + 8 => (abs(n - 2^53) - gap)^2);
        assert!(range.min().contains(0.0), "{gap}");
    }
    let found = solve!(n: int in 2^53..=2^53 + 4 where n == 2^53 + 1);
    assert!(found.hull().is_some());
}

#[test]
fn roots_mix_whole_and_real_variables() {
    let found = solve!(n: int in 1..=4, x in -3..3 where x^2 == n);
    assert!(found.is_complete() && found.roots().len() == 8, "{found}");
    let best = problem!(n: int in 1..=10, x in 0..5 where x*n == 7 => (x - 2)^2 + n/10);
    let best = best.minimize(&Options::new());
    assert!(best.is_converged() && best.value().contains(37.0 / 90.0));
    assert_eq!(best.point_box().unwrap().get("n"), Some(3.0.into()));
    // The equation would define `n`, if that were real.
    let sum = enclose!(n: int in 0..=9, x in 0.2..0.4 where n + x == 5.5 => x);
    assert!(sum.is_infeasible());
}

#[test]
fn a_rust_range_keeps_its_whole_numbers() {
    let (last, range, side) = (7.5, 2..=5, Interval::new(0.5, 3.5).unwrap());
    let sum = enclose!(a: int in 0..=last, b: int in range, c: int in side => a + b + c);
    assert_eq!((sum.lo(), sum.hi()), (3.0, 15.0));
}

#[test]
#[should_panic(expected = "the range `range` is written `a..b`")]
fn a_half_open_rust_range_is_refused() {
    let range = 0..5;
    let _ = enclose!(n: int in range => n);
}

#[test]
#[should_panic(expected = "the range of `n` has no whole number in it")]
fn rust_ends_need_a_whole_number_between_them() {
    let last = 0.75;
    let _ = enclose!(n: int in 0.25..=last => n);
}
