//! Global optima and their regions.

use crate::parse;
use enclose::{Optimum, Options, problem};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

fn covers(optimum: &Optimum, point: &[f64]) -> bool {
    let mut regions = optimum.regions().iter();
    regions.any(|region| region.iter().zip(point).all(|((_, side), &x)| side.contains(x)))
}

#[test]
fn himmelblau_has_four_regions() {
    let best = problem!(x in -5..5, y in -5..5 => (x^2 + y - 11)^2 + (x + y^2 - 7)^2)
        .minimize(&Options::new());
    assert!(best.is_converged() && best.value().contains(0.0) && covers(&best, &[3.0, 2.0]));
    assert_eq!(best.regions().len(), 4);
    assert!(
        best.regions().iter().flat_map(|region| region.iter()).all(|(_, side)| side.width() < 0.01)
    );
}

#[test]
fn the_least_cross_section_is_80() {
    let best = problem!(area in 1..200 where 20000/area <= 250 => area).minimize(&Options::new());
    assert!(best.is_converged() && best.value().contains(80.0) && covers(&best, &[80.0]));
    assert!(best.point().unwrap().get("area").unwrap() >= 80.0);
}

/// The least value of Σ i·xᵢ on the unit ball is −√(Σ i²).
#[test]
fn a_convex_problem_in_many_variables_takes_few_boxes() {
    let join = |term: fn(u32) -> String, by| Vec::from_iter((1..=24).map(term)).join(by);
    let ranges = join(|i| format!("x{i} in -1..1"), ", ");
    let (squares, sum) = (join(|i| format!("x{i}^2"), "+"), join(|i| format!("{i}*x{i}"), "+"));
    let range = parse(&format!("{ranges} where {squares} <= 1 => {sum}"))
        .enclose(&Options::new().max_boxes(2000));
    assert!(range.is_converged() && range.min().contains(-70.0) && range.max().contains(70.0));
}

/// The nearer well is a local minimum with a basin of its own, and only slightly worse.
#[test]
fn a_local_minimum_hides_no_better_one() {
    let best = problem!(x in -2..3, y in -2..2, z in -2..2 where y + z >= 1 + x^2/1000
        => 50*(x^2 - 1)^2 + (x + 1)^2/100_000 + (y - x^2/2000)^2 + (z - x^2/2000)^2)
    .minimize(&Options::new().precision(1e-9));
    assert!(best.is_converged() && best.value().contains(0.5));
    assert!(best.point().unwrap().get("x").unwrap() < 0.0);
}

#[test]
fn a_maximum_keeps_its_ties() {
    let best = problem!(x in -1..1, y in -2..2 => x*y).maximize(&Options::new());
    assert!(
        best.value().contains(2.0) && covers(&best, &[1.0, 2.0]) && covers(&best, &[-1.0, -2.0])
    );
    assert_eq!(best.regions().len(), 2);
    let flat = problem!(x in -1..1, y in -2..2 => -abs(x)*(y + 3)).maximize(&Options::new());
    assert!([-2.0, 0.3, 2.0].iter().all(|&y| covers(&flat, &[0.0, y])));
}

#[test]
fn infeasible_undefined_and_not_yet_found_differ() {
    let minimize = |text, options| parse(text).minimize(&options);
    let infeasible =
        minimize("x in -2..2, y in -2..2 where x^2 + y^2 <= 1, x + y >= 1.5 => x", Options::new());
    assert!(
        infeasible.is_infeasible()
            && infeasible.value().is_empty()
            && infeasible.regions().is_empty()
    );
    let undefined = minimize("x in -2..-1 => sqrt(x)", Options::new());
    assert!(!undefined.is_infeasible() && undefined.value().is_empty());
    let unseen =
        minimize("x in 0..9 where abs(sin(x^3) - 0.3) <= 1e-9 => x", Options::new().max_depth(0));
    assert!(!unseen.is_infeasible() && unseen.point().is_none());
    assert_eq!(unseen.value().hi(), f64::INFINITY);
}

/// Each objective is 0 at the planted points and positive at every other feasible point.
#[test]
fn planted_minimisers_are_never_lost() {
    let mut random = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let mut below = move |count: u32| random.next_u32() % count;
    for case in 0..80 {
        let variables = [2, 2, 3, 2, 7][case % 5];
        let mut coordinate =
            || [-2.0, 2.0, f64::from(below(257)) / 64.0 - 2.0][below(4).min(2) as usize];
        let planted = [(); 2].map(|()| Vec::from_iter((0..variables).map(|_| coordinate())));
        let [a, b] = &planted;
        let sum =
            |term: &dyn Fn(usize) -> String| Vec::from_iter((0..variables).map(term)).join(" + ");
        let squares = |point: &[f64]| sum(&|i| format!("(x{i} - {})^2", point[i]));
        let kinks = |point: &[f64]| sum(&|i| format!("abs(x{i} - {})", point[i]));
        let either = |i: usize| format!("((x{i} - {})*(x{i} - {}))", a[i], b[i]);
        let objective = match case % 5 {
            0 => format!("({})*({})", squares(a), squares(b)),
            1 => format!("min({}, {})*(2 + sin(3*x0*x1))", kinks(a), squares(b)),
            2 => format!("ln(1 + {})", sum(&|i| format!("{}^2", either(i)))),
            3 => format!("{}^2*(3 + x1) + abs({})", either(0), either(1)),
            _ => sum(&|i| format!("{}^2*(1.5 + cos(5*x{}))", either(i), (i + 1) % variables)),
        };
        let ranges = Vec::from_iter((0..variables).map(|i| format!("x{i} in -2..2"))).join(", ");
        let edge = (a[0] + a[1]).max(b[0] + b[1]);
        let constraint =
            if case % 3 == 0 { format!("where x0 + x1 <= {edge}") } else { String::new() };
        let text = format!("{ranges} {constraint} => {objective}");
        let best =
            parse(&text).minimize(&Options::new().max_boxes([40, 600, 3000][below(3) as usize]));
        assert!(best.value().contains(0.0), "{text}");
        assert!(planted.iter().all(|point| covers(&best, point)), "{text}");
    }
}
