//! Budgets and threads.

use crate::support::{contains, covers, ratio, solve_with};
use enclose::{Options, Problem, Stop, System};
use std::time::Duration;

const SINGULAR: &str = "x in -1..1, y in -1..1 where sin(x - y) == 0, (x - y)*exp(x) == 0";

#[test]
fn a_continuum_ends_with_the_budget() {
    for (options, stop) in [
        (Options::new().max_boxes(3_000), Stop::MaxBoxes),
        (Options::new().max_boxes(0), Stop::MaxBoxes),
        (Options::new().max_depth(5), Stop::MaxDepth),
        (Options::new().timeout(Duration::ZERO), Stop::Timeout),
        (Options::new().precision(0.1), Stop::Converged),
    ] {
        let found = solve_with(SINGULAR, &options);
        assert_eq!((found.stop(), found.roots().len()), (stop, 0));
        assert!(found.boxes() <= 3_000);
        assert!((-7..=7).all(|top| covers(&found, &[ratio(top, 7), ratio(top, 7)])));
    }
}

#[test]
fn a_curve_does_not_hide_the_root_beside_it() {
    let text = "x in -1..1, y in -1..1 where (x - y)*(x - 0.3) == 0, (x - y)*(y + 0.6) == 0";
    let found = solve_with(text, &Options::new().max_boxes(20_000));
    assert!(matches!(found.roots(), [root] if contains(root, &[ratio(3, 10), ratio(-3, 5)])));
}

#[test]
fn exact_arithmetic_is_refused() {
    let error = SINGULAR.parse::<System>().unwrap().try_solve(&Options::new().exact(true));
    assert!(error.unwrap_err().to_string().contains("leave out `exact`"));
}

#[test]
fn threads_change_no_bit() {
    let ranges = "x in -9..9, y in -9..9, z in -9..9";
    let equations = "sin(x*y) + cos(z) == 0.3, sin(y*z) == cos(x)/2";
    let system = format!("{ranges} where {equations}, sin(x*z) == y/20");
    let goal = "sin(9*x*z) + cos(x*y*z) + sin(40*y)";
    let problem: Problem = format!("{ranges} where {equations} => {goal}").parse().unwrap();
    let [one, two] = [1, 2].map(|threads| {
        let options = Options::new().threads(threads).max_boxes(12_000);
        (solve_with(&system, &options), problem.minimize(&options))
    });
    assert_eq!((one.0.stop(), one.1.stop()), (Stop::MaxBoxes, Stop::MaxBoxes));
    assert!(one.0.roots().len() > 10 && one.1.point().is_some());
    assert_eq!(one, two);
}
