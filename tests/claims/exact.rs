//! Exact mode and the Bernstein method.

use crate::support::{P2, decide_with, range, ratio, refuted};
use enclose::{Claim, Method, Options, Problem, enclose};

const METHODS: [Method; 4] = [Method::Auto, Method::Interval, Method::Affine, Method::Bernstein];

#[test]
fn the_papers_first_example() {
    let found = enclose!(x in -1000..0 => x^5 - 2*x^3,
        method = Method::Affine, exact = true, precision = 1e-3, max_depth = 14);
    let (lo, hi) = found.exact().unwrap();
    assert_eq!(lo, ratio(-999_998_000_000_000, 1));
    assert!(ratio(10516, 10000) < hi && hi <= ratio(1066, 1000));
    assert_eq!(format!("{found:.3}"), "[-999998000000000.000, 1.066]");
}

#[test]
fn turans_inequality_holds_on_the_open_interval_alone() {
    let open = format!("x in -1..1 where x > -1, x < 1 => {P2} > 0");
    let exact = || Options::new().exact(true);
    for options in
        [Options::new(), exact(), exact().method(Method::Affine), exact().method(Method::Bernstein)]
    {
        assert!(decide_with(&open, &options).is_proved(), "{options:?}");
        let verdict = decide_with(&format!("x in -1..1 => {P2} > 0"), &options);
        assert!(matches!(verdict.counterexample().unwrap().get("x"), Some("-1" | "1")));
    }
    assert_eq!(refuted(&format!("x in -1..1 where x > -1 => {P2} > 0")).get("x"), Some("1"));
}

#[test]
fn an_affine_bound_is_open_only_at_an_open_end() {
    let options = Options::new().exact(true).method(Method::Affine).max_boxes(200);
    assert!(decide_with("x in 0..0.5 where x > 0 => x - x^2 > 0", &options).is_proved());
    assert!(decide_with("x in 0..0.5 where x < 0.5 => x - x^2 > 0", &options).is_refuted());
    assert!(decide_with("x in -1..1 where x > -1 => 1 - x^2 > 0", &options).is_refuted());
}

#[test]
fn a_single_pass_gives_the_textbook_bounds() {
    for (method, lo, hi) in [
        (Method::Interval, ratio(-1, 1), ratio(1, 1)),
        (Method::Affine, ratio(-1, 2), ratio(0, 1)),
        (Method::Bernstein, ratio(-1, 2), ratio(0, 1)),
    ] {
        let options = Options::new().exact(true).method(method).max_depth(0);
        assert_eq!(range("x in 0..1 => x^2 - x", &options).exact(), Some((lo, hi)), "{method:?}");
    }
}

#[test]
fn every_method_holds_the_true_range_and_converges() {
    for (text, least, greatest) in [
        ("x in 0.1..0.7 => x/3", ratio(1, 30), ratio(7, 30)),
        ("x in 0..3 => x/(1 + x^2)", ratio(0, 1), ratio(1, 2)),
        ("x in -1..1, y in 0..1 => x*y - y/3", ratio(-4, 3), ratio(2, 3)),
        ("x in 0..1, y in 0..1 where x + 2*y <= 1 => x + y", ratio(0, 1), ratio(1, 1)),
    ] {
        for method in METHODS {
            let found = range(text, &Options::new().exact(true).method(method).precision(0.01));
            let (lo, hi) = found.exact().unwrap();
            assert!(found.is_converged(), "{text} {method:?}");
            assert!(lo <= least && &least - lo <= ratio(1, 99), "{text} {method:?}");
            assert!(hi >= greatest && hi - &greatest <= ratio(1, 99), "{text} {method:?}");
        }
    }
}

#[test]
fn printing_rounds_outward_to_the_nearest_decimals() {
    let found = enclose!(x in 1..2 => x/3, exact = true);
    assert_eq!(found.exact(), Some((ratio(1, 3), ratio(2, 3))));
    assert_eq!(format!("{found:.3}"), "[0.333, 0.667]");
    let tenths = enclose!(x in -0.1..0.3 => x, exact = true);
    assert_eq!(format!("{tenths:.1} {tenths:.0} {tenths:>12}"), "[-0.1, 0.3] [-1, 1]  [-0.1, 0.3]");
    assert_eq!(enclose!(x in 1..2 => x/3).exact(), None);
}

#[test]
fn what_a_method_cannot_take_is_named() {
    let (exact, bernstein) = (Options::new().exact(true), Options::new().method(Method::Bernstein));
    for (text, options, part) in [
        ("x in 0..1 => x + sin(x)", &exact, "`sin(x)` leaves the rationals"),
        ("x in 0..1 => pi*x", &exact, "`pi` leaves the rationals"),
        ("x in 0..pi => x", &exact, "rational ends for `x`"),
        ("x in 0..inf => x", &exact, "a bounded range for `x`"),
        ("x in -1..1 => abs(x) - x^2", &bernstein, "`abs(x)` is neither"),
    ] {
        let error = text.parse::<Problem>().unwrap().try_enclose(options).unwrap_err();
        assert!(error.message().contains(part), "{error}");
        let claim: Claim = format!("{text} <= 0.1").parse().unwrap();
        let error = claim.try_prove(options).unwrap_err();
        assert!(error.message().contains(part), "{error}");
    }
}

#[test]
fn unused_variables_cost_nothing() {
    let ranges: Vec<_> = (0..80).map(|i| format!("x{i} in 0..1")).collect();
    let found = range(&format!("{} => x0*x79", ranges.join(", ")), &Options::new().exact(true));
    assert_eq!((found.lo(), found.hi()), (0.0, 1.0));
}
