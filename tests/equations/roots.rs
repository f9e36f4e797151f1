//! Square systems.

use crate::support::{contains, covers, ratio, solve, solve_with};
use enclose::{Method, Options};

#[track_caller]
fn assert_roots(text: &str, count: usize) {
    let found = solve(text);
    assert!(found.is_complete() && found.inside().is_empty(), "{text}: {found}");
    assert_eq!(found.roots().len(), count, "{text}");
}

#[test]
fn roots_are_counted() {
    assert_roots("x in -2..2, y in -2..2 where x^2 + y^2 == 1, y == x^2", 2);
    assert_roots("x in -100..100 where sin(x) == 0", 63);
    assert_roots("x in -inf..inf where x^3 - 2*x == 1/2", 3);
    assert_roots("x in -2..2, y in -2..2 where abs(x) + abs(y) == 1, y == 0.3*x", 2);
    assert_roots("x in -2..2, y in -2..2 where x^2 + y^2 == 1, y == x^2, x > 0", 1);
    assert_roots("x in -1..1 where abs(x) == 2*x", 1);
    assert_roots("x in -2..2, y in -2..2 where max(x, y) == 0.3, x^2 + y^2 == 1", 2);
    assert_roots("x in -2..2, k in 0.1..0.1 where x^2 == k", 2);
    assert_roots("x in 0..1e-12 where (1e13*x - 1)*(1e13*x - 3) == 0", 2);
    assert_roots("x in 0..2 where (x - 1.1)*(x - 1.1000001) == 0", 2);
}

#[test]
fn no_solution_is_an_empty_complete_answer() {
    for text in
        ["x in -1..1 where x^2 == -1e-30", "x in 0..1 where 1 == 2", "x in -2..-1 where ln(x) == 0"]
    {
        let found = solve(text);
        assert!(found.is_complete() && found.hull().is_none(), "{text}");
    }
}

#[test]
fn a_root_on_an_end_or_on_a_cut_is_found_once() {
    assert_roots("x in -1..1 where x^3 == x", 3);
    assert_roots("x in 0.1..0.7 where (x - 0.1)*(x - 0.7) == 0", 2);
    assert_roots("x in 0..0.1 where 10*x == 1", 1);
    assert_roots("x in 0.1..0.1 where 10*x == 1", 1);
    assert_roots("x in 0..pi where sin(x) == 0", 2);
    assert_roots("x in 0..1, y in 0..1 where x*y == 0, x + 3*y^2 == 1", 2);
}

#[test]
fn a_root_just_beyond_an_end_is_not_one() {
    for text in [
        "x in 0.100000000000000000001..1 where x == 0.1",
        "x in 0..1.41421356237309504880 where x^2 == 2",
        "x in 0..2 where x^2 == 2, x < 1.41421356237309504880",
        "x in 0..2 where x^2 == 2, x^3 == 2.82842712474619009760",
    ] {
        assert!(solve(text).roots().is_empty(), "{text}");
    }
}

#[test]
fn a_pole_or_a_jump_is_no_root() {
    assert_roots("x in -1..1 where 1/(x - 0.3) == 0", 0);
    for text in [
        "x in 1..2 where tan(x) == 0",
        "x in 0..1 where x/(3*x - 1) + 1/(3*x - 1)^3 == 1e-3",
        "x in 0..2 where x + floor(x) == 1.5",
        "x in 0..1 where x - 0.3 + if x < 0.3 { -1e-20 } else { 1e-20 } == 0",
        "x in 0..1 where x - 0.3 + 0/(10*x - 3) == 0",
    ] {
        assert!(solve(text).roots().is_empty(), "{text}");
    }
}

#[test]
fn a_double_root_stays_in_one_small_box() {
    let found = solve("x in -1..1, y in -1..1 where 9*x^2 - 6*x + 1 == y, y == 0");
    assert!(covers(&found, &[ratio(1, 3), ratio(0, 1)]));
    assert_eq!((found.roots().len(), found.unknown().len()), (0, 1));
    assert!(found.hull().unwrap().get("x").unwrap().width() < 1e-6);
}

/// Both roots lie within a few floats of each other, where the slope changes its sign.
#[test]
fn two_roots_are_never_taken_for_one() {
    for digits in 6..=18 {
        let text = format!("x in 0..2 where (x - 1)*(x - 1 - 1e-{digits}) == 0");
        let roots = [ratio(1, 1), ratio(1, 1) + ratio(1, 10i64.pow(digits))].map(|x| [x]);
        for precision in [0.0, 1e-9, 1e-3] {
            let found = solve_with(&text, &Options::new().precision(precision));
            assert!(roots.iter().all(|root| covers(&found, root)), "{text}");
            for region in found.roots() {
                assert_eq!(
                    roots.iter().filter(|root| contains(region, &root[..])).count(),
                    1,
                    "{text}"
                );
            }
        }
    }
}

#[test]
fn more_equations_than_unknowns() {
    assert_roots("x in 0..1, y in 0..1 where x + y == 1, x*y == 0.2, 3*x + 3*y - 5*x*y == 2", 2);
    assert_roots("x in -1..1 where 9*x^2 == 1, 27*x^3 == 1", 1);
    assert_roots("x in 0..1, y in 0..1 where x + y >= 0.5, x + y == 1, x + y <= 1, x^2 == y", 1);
}

#[test]
fn plain_methods_find_the_same_roots() {
    for method in [Method::Interval, Method::Affine] {
        let text = "x in -2..2, y in -2..2 where x^2 + y^2 == 1, y == x^2";
        let found = solve_with(text, &Options::new().method(method));
        assert!(found.is_complete() && found.roots().len() == 2);
    }
}

/// Rounding makes the box around a guess so wide that it reaches over an end, or over a jump.
#[test]
fn a_wide_box_proves_no_root_beyond_an_end_or_in_a_jump() {
    let blur = "1e5*(sin(x)^2 + cos(x)^2 - 1)";
    for equation in ["x - 1 - 1e-20", "x - 0.3 + if x < 0.3 { -1e-20 } else { 1e-20 }"] {
        for start in ["0", "0.1", "0.25"] {
            let text = format!("x in {start}..1 where {equation} + {blur} == 0");
            assert!(solve(&text).roots().is_empty(), "{text}");
            let problem: enclose::Problem = format!("{text} => x").parse().unwrap();
            assert!(problem.minimize(&Options::new().max_boxes(300)).point().is_none(), "{text}");
        }
    }
}
