//! Ranges and optima under equations.

use enclose::{Optimum, Options, Problem, enclose};
use std::f64::consts::SQRT_2;

#[track_caller]
fn minimize(text: &str) -> Optimum {
    text.parse::<Problem>().unwrap().minimize(&Options::new().max_boxes(20_000))
}

/// The minimum is known to twelve digits.
#[track_caller]
fn assert_minimum(text: &str, least: f64) -> Optimum {
    let (best, slack) = (minimize(text), 1e-12 * least.abs());
    assert!(best.is_converged(), "{text:.200}: {best}");
    assert!(
        best.value().lo() <= least + slack && least - slack <= best.value().hi(),
        "{text:.200}: {best}"
    );
    best
}

#[test]
fn the_point_lies_in_a_tiny_box_on_the_curve() {
    let range = enclose!(x in -2..2, y in -2..2 where x^2 + y^2 == 1 => x + y);
    assert!(range.is_converged() && range.max().contains(SQRT_2) && range.min().contains(-SQRT_2));
    let (point, place) = (range.argmax().unwrap(), range.argmax_box().unwrap());
    let [x, y] = ["x", "y"].map(|name| place.get(name).unwrap());
    assert!(x.width() + y.width() < 1e-14 && (x.powi(2) + y.powi(2)).contains(1.0));
    assert!(x.contains(point.get("x").unwrap()) && y.contains(point.get("y").unwrap()));
}

#[test]
fn a_defined_variable_is_eliminated_exactly() {
    let range = enclose!(x in 0..1, y in -inf..inf where y == x^2 => y - x);
    assert_eq!(
        (range.lo(), range.hi(), range.argmin().unwrap().get("y")),
        (-0.25, 0.0, Some(0.25))
    );
    assert_minimum("x in -3..3, y in 1..4 where y == floor(x) => x + y", 2.0);
    assert_minimum("x in -1..1, y in -inf..inf where y == sqrt(x) => x", 0.0);
    let chain =
        assert_minimum("x in 0..2, y in 1..9, z in 0..9 where y == x^2, z == y + 3 => z + x", 5.0);
    assert!(
        chain
            .regions()
            .iter()
            .all(|region| region.get("z").is_some_and(|z| z.contains(4.0) && z.width() < 0.01))
    );
}

#[test]
fn redundant_equations_and_active_ends() {
    let least = 0.5 - 0.05_f64.sqrt();
    assert_minimum(
        "x in 0..1, y in 0..1 where x + y == 1, 0.3*x + 0.3*y == 0.3, x*y == 0.2 => x",
        least,
    );
    assert_minimum(
        "x in 0..1, y in 0..1 where x + y == 1, x*y == 0.2, x + y + x*y == 1.2 => x",
        least,
    );
    assert_minimum("x in 0.1..1, y in 0..2 where x^2 + y^2 == 2 => x", 0.1);
    assert_minimum(
        "x in 0..9, y in 0..9, z in 0..9 where x*y == 0, x + y^2 == 3, y*z == 0 => z - y",
        -(3.0_f64.sqrt()),
    );
    assert_minimum("x in 0..2, y in 0..2 where x^2 + y^2 == 2, x^3 >= 0.5 => x", 0.5_f64.cbrt());
    assert_minimum("x in 0..1 where (x - 0.1)^2 == 0 => x", 0.1);
}

#[test]
fn no_point_is_invented() {
    for clause in [
        "x^2 + y^2 == 1, x + y == 1.41421356237309504881",
        "x + y == 1, x*y == 0.2, x + y + x*y == 1.200000000000000000001",
        "x + y == 1, x*y == 0.2, x + y < 1",
        "x^2 - 2*x*y + y^2 == -1e-25",
        "x + y == 1, 2*x + 2*y + 0*ln(-x*y) == 2",
        "x^2 == 2, y^2 == 2, x > y",
    ] {
        let text = format!("x in 0..2, y in 0..2 where {clause} => x*y");
        let best = text.parse::<Problem>().unwrap().minimize(&Options::new().max_boxes(2_000));
        assert!(best.point().is_none() && best.value().hi().is_infinite(), "{clause}: {best}");
    }
}

#[test]
fn an_objective_that_is_undefined_on_the_equation_has_no_value() {
    let best = minimize("x in 0..2 where x^2 == 2 => x + 0/(x^2 - 2)");
    assert!(best.point().is_none(), "{best}");
}

#[test]
fn independent_parts_are_searched_apart() {
    let each = |part: fn(usize) -> String, link| Vec::from_iter((0..30).map(part)).join(link);
    let ranges = each(|i| format!("x{i} in -2..2, y{i} in -2..2"), ", ");
    let circles = each(|i| format!("x{i}^2 + y{i}^2 == 1"), ", ");
    let sum = each(|i| format!("x{i} + y{i}"), " + ");
    let best = assert_minimum(&format!("{ranges} where {circles} => {sum}"), -30.0 * SQRT_2);
    assert!(best.boxes() < 10_000);
    assert!(minimize("x in 0..1, y in 0..1 where y^2 == 2 => x").is_infeasible());
}

#[test]
fn a_thin_band_converges_in_few_boxes() {
    let text = "x in 0..3, y in 0..3, z in 0..3 where abs(x*y*z - 1) <= 1e-9 => x + 2*y + 4*z";
    assert!(assert_minimum(text, 6.0 * (1.0 - 1e-9_f64).cbrt()).boxes() < 3_000);
}

#[test]
fn a_narrow_convex_valley_is_settled_by_its_basin() {
    let each = |part: fn(usize) -> String, link| Vec::from_iter((0..12).map(part)).join(link);
    let (ranges, sum) = (each(|i| format!("x{i} in 0..9"), ", "), each(|i| format!("x{i}"), " + "));
    let squares = each(|i| format!("(x{i} - 1)^2"), " + ");
    // All twelve are equal at the minimum.
    let least = 36.0 / (1e-6 + 12.0);
    assert_minimum(&format!("{ranges} => {squares} + 1e6*({sum} - 6)^2"), least);
}

#[test]
fn elimination_keeps_a_variable_of_small_effect() {
    assert_minimum("x in 0..2, y in 1..2 where x == 0.3 + y*1e-12 => y", 1.0);
}

#[test]
fn an_optimum_is_sharpened_as_a_range_is() {
    assert_minimum("x in 0..1 => x*ln(x)", -(-1.0_f64).exp());
    let none = minimize("x in 0..1, y in 1..2 where y^2 == 2, x^2 == -1e-400 => y");
    assert!(none.value().is_empty() && none.regions().is_empty());
}

#[test]
fn a_lone_point_has_the_value_that_is_reported() {
    let range = enclose!(x in 1.5 - 1e-30..1.5 => abs(0.9*x - 1.35));
    assert!(range.max().lo() > 0.0 && !range.argmax_box().unwrap().is_point());
}

/// The coefficients grow too long for the graph to fold the equations away by itself.
#[test]
fn a_long_chain_of_definitions_has_a_point() {
    let each =
        |count, part: fn(usize) -> String, link| Vec::from_iter((0..count).map(part)).join(link);
    let ranges = each(150, |i| format!("x{i} in 0..1"), ", ");
    let chain = each(149, |i| format!("x{} == 0.7*x{i} + 0.1", i + 1), ", ");
    let sum = each(150, |i| format!("x{i}"), " + ");
    assert_minimum(&format!("{ranges} where {chain} => {sum}"), 50.0 - 10.0 / 9.0);
}

#[test]
fn a_long_equation_is_still_one() {
    let each = |part: fn(usize) -> String, link| Vec::from_iter((0..1100).map(part)).join(link);
    let system = format!(
        "x in 0..2 where x^2 + {} == 2",
        each(|i| format!("0.001*sin(x*{})/1100", i + 1), " + ")
    );
    assert_eq!(crate::support::solve(&system).roots().len(), 1);
}
