//! `diff` and `slopes`.

use crate::formula::{formula, holds, ratio};
use crate::seeded::check;
use enclose::{BigRational, Claim, Defined, Interval, Options, Problem, enclose, problem};
use num_traits::Signed;
use std::cell::Cell;
use std::time::Duration;

/// The derivative by `x` at a point, if it is defined there.
fn slope(expression: &str, x: &str) -> Option<Interval> {
    let text = format!("x in {x}..{x} => diff({expression}, x)");
    let range = text.parse::<Problem>().unwrap().enclose(&Options::new());
    assert_ne!(range.defined(), Defined::Unknown, "{text}");
    (range.defined() == Defined::Everywhere).then(|| range.interval())
}

#[test]
fn a_derivative_is_the_limit_of_both_difference_quotients() {
    let (step, slack) = (ratio(1, 1 << 60).pow(2), ratio(1, 1 << 50));
    let (smooth, found, rough) = (Cell::new(0), Cell::new(0), Cell::new(0));
    // Halves and whole numbers are where the kinks and jumps are.
    check(1000, (formula(4), -4..=4_i64, -2..=2_i64), |(formula, x, y)| {
        let (x, y) = (ratio(x, 2), ratio(y, 1));
        let quotient = |step: &BigRational| {
            let [there, here] = [&x + step, x.clone()].map(|x| formula.at(&[x, y.clone()]));
            Some((there? - here?) / step)
        };
        let both = quotient(&step).zip(quotient(&-&step));
        let truth = both.filter(|(right, left)| (right - left).abs() < slack).map(|both| both.0);
        let text = format!("x in {x}..{x}, y in {y}..{y} => diff({formula}, x)");
        let range = text.parse::<Problem>().unwrap().enclose(&Options::new().exact(true));
        (if truth.is_some() { &smooth } else { &rough }).update(|count| count + 1);
        if let Some((lo, hi)) = range.exact() {
            assert!(
                lo == hi && truth.is_some_and(|truth| (truth - &lo).abs() < slack),
                "{text}: {lo}"
            );
            found.update(|count| count + 1);
        }
    });
    let [smooth, found, rough] = [smooth, found, rough].map(Cell::into_inner);
    assert!(rough > 100 && found * 10 > smooth * 8, "{found} of {smooth}, and {rough} others");
}

#[test]
fn every_function_has_the_slope_of_its_values() {
    let names = "sqrt cbrt exp exp2 exp_m1 ln ln_1p log2 log10 sin cos tan asin acos atan sinh cosh tanh \
                 asinh atanh erf erfc recip";
    let others = [
        "acosh(1 + x)",
        "x^x",
        "x^1.5",
        "3^x",
        "(2*x)^(x + 1)",
        "atan2(x, 1 - 3*x)",
        "hypot(x, x^2)",
        "clamp(x, x^2, 2)",
        "product(i in 1..=70 => 1 + x/i^2)",
        "diff(sin(x)*x^3, x)",
    ];
    let calls = names.split_whitespace().map(|name| format!("{name}(x)"));
    for expression in calls.chain(others.map(String::from)) {
        let at = |x: &str| {
            let problem: Problem = format!("x in {x}..{x} => {expression}").parse().unwrap();
            problem.enclose(&Options::new()).interval().mid()
        };
        let quotient = (at("0.62501") - at("0.62499")) / 2e-5;
        let slope = slope(&expression, "0.625").unwrap();
        assert!((slope.mid() - quotient).abs() < 1e-7 && slope.width() < 1e-10, "{expression}");
    }
}

#[test]
fn there_is_none_at_a_kink_a_jump_or_a_vertical_tangent() {
    for (expression, x) in [
        ("abs(x)", "0"),
        ("max(x, 2*x - 1)", "1"),
        ("hypot(x, 2*x)", "0"),
        ("sqrt(x)", "0"),
        ("sqrt(x^2)", "0"),
        ("cbrt(x)", "0"),
        ("asin(x)", "1"),
        ("x^0.5 + x", "0"),
        ("0^x", "0"),
        ("(-2)^x", "2"),
        ("floor(x)", "3"),
        ("ceil(x^2)", "0"),
        ("floor(-x^2)", "0"),
        ("round(x)", "-0.5"),
        ("signum(x)", "0"),
        ("x % 2", "2"),
        ("atan2(x, -1)", "0"),
        ("atan2(-abs(x), -1)", "0"),
        ("x == 0 ? 1 : x", "0"),
        ("x^2 > 0 ? 1 : 0", "0"),
        ("x < 1 ? x : x + 1e-30", "1"),
        ("x < 1 ? x : x + (x - 1)*1e-30", "1"),
        ("min(0.5, signum(x))", "0"),
        ("floor(x) < 0.5 ? 0 : 1", "1"),
        ("floor(0.25 + floor(x)/2)", "2"),
        ("0*ln(x)", "-1"),
        ("diff(x*abs(x), x)", "0"),
        ("x + 0*sqrt(-x^2)", "0"),
        ("x*floor(x)", "0"),
        ("floor(1 - x) + ceil(x)*0.5", "1"),
        ("x*atan2(signum(x), -1)", "0"),
    ] {
        assert_eq!(slope(expression, x), None, "{expression}");
    }
}

#[test]
fn there_is_one_where_the_sides_agree() {
    for (expression, x, truth) in [
        ("x*abs(x)", "0", 0.0),
        ("max(x, 0)^2 + x", "0", 1.0),
        ("max(x, 0) + min(x, 0)", "0", 1.0),
        ("x*hypot(x, x)", "0", 0.0),
        ("abs(x) <= 1 ? x^2/2 : abs(x) - 1/2", "-1", -1.0),
        ("sqrt(max(x, 0))", "-1", 0.0),
        ("floor(x + abs(x))", "-1", 0.0),
        ("trunc(x) + round(x) + x % 3", "0", 1.0),
        ("0^x", "1", 0.0),
        ("atan2(0, x)", "-1", 0.0),
        ("sin(x) % 1", "0", 1.0),
        ("x + 0 % x", "1", 1.0),
        ("(x - 1)^2*floor(x) + x^2*signum(x - 1)^2", "1", 2.0),
        ("diff(abs(x)^3 + max(x, 0)^3 + x^2, x)", "0", 2.0),
    ] {
        assert_eq!(slope(expression, x), Some(truth.into()), "{expression}");
    }
    let power = 0;
    assert_eq!(enclose!(x in -1..1 => diff(x^power, x)).defined(), Defined::Everywhere);
}

#[test]
fn a_claim_fails_where_there_is_no_derivative() {
    let verdict = |text: &str| text.parse::<Claim>().unwrap().prove(&Options::new()).to_string();
    assert_eq!(
        verdict("x in -1..1 => diff(abs(x), x) <= 1"),
        "refuted at x = 0: `diff(…)` is undefined"
    );
    assert_eq!(verdict("x in -1..1 where x^2 > 0 => diff(abs(x), x) <= 1"), "proved");
    assert_eq!(verdict("x in -1..1 => diff(x*abs(x), x) >= 0"), "proved");
}

#[test]
fn a_mixed_derivative_needs_the_first_nearby() {
    let range = enclose!(x in 0..0, y in 0..0 => diff(diff(y*abs(x), x), y));
    assert!(matches!(range.defined(), Defined::NotAt(_)));
}

#[test]
fn slopes_hold_every_difference_quotient() {
    let bounded = Cell::new(0);
    check(120, (formula(3), -8..=8_i64, 1..=6_i64), |(formula, start, width)| {
        let [a, b] = [start, start + width].map(|end| ratio(end, 4));
        let text = format!("x in {a}..{b}, y in 3/7..3/7 => {formula}");
        let (problem, options) = (text.parse::<Problem>().unwrap(), Options::new().max_boxes(200));
        if problem.enclose(&options).defined() != Defined::Everywhere {
            return;
        }
        let slope = problem.slopes(&options)[0].1;
        let places = (0..=6).map(|step| &a + (&b - &a) * ratio(step, 6));
        let values = places.filter_map(|x| Some((formula.at(&[x.clone(), ratio(3, 7)])?, x)));
        for [(from, a), (to, b)] in Vec::from_iter(values).array_windows() {
            assert!(holds(slope, &((to - from) / (b - a))), "{text}: {slope}");
        }
        bounded.update(|count| count + u32::from(slope.is_bounded()));
    });
    assert!(bounded.get() > 40);
}

#[test]
fn slopes_leave_out_no_point() {
    let slope = |text: &str| text.parse::<Problem>().unwrap().slopes(&Options::new())[0].1;
    // `diff` cannot tell the branch where x > 1.
    assert!(slope("x in 0..2 => if max(x^2, 1) == x^2 { x^2 } else { 1 }").contains(4.0));
    assert!(slope("x in 1..2 => x^2 + sqrt(max(x^2, 1) - x^2)").contains(3.0));
    assert!(slope("x in 0..2 => floor(x)").is_entire());
    assert!(slope("x in -1..1 => x + atan2(x, -1)").is_entire());
    assert!(slope("n: int in 0..=1 => n^2*(3 - 2*n)").contains(1.0));
    assert!(slope("n: int in 0..=9 => n < 4.5 ? 0 : 100").is_entire());
    assert!(slope("x in 0..2 => x < 1 ? x : x + 1").is_entire());
    assert_eq!(slope("x in -1..1 => ln(x)").to_string(), "[1, inf]");
    assert_eq!(slope("x in 0..1 => 1/x").to_string(), "[-inf, -1]");
    assert!(slope("x in -1..1 => x^2 + sqrt(max(x, 0)^3)").contains(-2.0));
    assert_eq!(slope("x in 0..1 => sqrt(x)").to_string(), "[0.5, inf]");
    assert_eq!(slope("x in 0..1 => x < 0.5 ? x : 2 - 3*x").to_string(), "[-3, 1]");
}

#[test]
fn slopes_name_each_variable() {
    let range = enclose!(x in 0..2 => diff(x^3 - x, x));
    assert_eq!((range.lo(), range.hi()), (-1.0, 11.0));

    let problem =
        problem!(x: [real; 2] in -1..2, n: int in 1..=3, _z in 0..1 => abs(x[0]) + n*x[1]);
    let found = problem.slopes(&Options::new());
    let found = Vec::from_iter(found.iter().map(|(name, slope)| format!("{name} {slope}")));
    assert_eq!(found, ["x[0] [-1, 1]", "x[1] [1, 3]", "n [-1, 2]", "_z [0, 0]"]);

    let late = problem.slopes(&Options::new().timeout(Duration::ZERO));
    assert!(late.len() == 4 && late[1].1.contains(1.0) && late[1].1.contains(3.0));
    assert!(problem!(x in 0..1 => sin(x)).try_slopes(&Options::new().exact(true)).is_err());
}
