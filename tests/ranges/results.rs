//! What an enclosure says.

use crate::{assert_converges, parse, range};
use enclose::{Defined, Enclosure, Method, Options, Stop, enclose};

fn bounds(range: &Enclosure) -> (f64, f64) {
    (range.lo(), range.hi())
}

#[test]
fn exact_ranges_stay_exact() {
    assert_eq!(bounds(&enclose!(x in -1..1 => x^2 - x)), (-0.25, 2.0));
    assert_eq!(bounds(&enclose!(x in -1..1 => x - x)), (0.0, 0.0));
    assert_eq!(bounds(&enclose!(x in -1..1 => x^2 + 2*x + 1)), (0.0, 4.0));
    assert_eq!(bounds(&enclose!(x in -2..3 => x*x)), (0.0, 9.0));
    assert_eq!(bounds(&enclose!(x in 0..4, y in -1..2 => x^2 - 3*x + x*y)), (-4.0, 12.0));
}

#[test]
fn the_best_points_are_named() {
    let found = enclose!(x in -1..1, y in 2..3 => x^2 - x - y);
    let at = |point: Option<&enclose::Point>| ["x", "y", "z"].map(|name| point.unwrap().get(name));
    assert_eq!(at(found.argmin()), [Some(0.5), Some(3.0), None]);
    assert_eq!(at(found.argmax()), [Some(-1.0), Some(2.0), None]);
}

#[test]
fn an_end_that_is_no_float_is_covered_but_not_attained() {
    let found = enclose!(x in 0.1..0.3 => x);
    // The float 0.1 is above a tenth, and the float 0.3 below three tenths.
    assert_eq!((found.min().lo(), found.min().hi()), (0.1_f64.next_down(), 0.1));
    assert_eq!((found.max().lo(), found.max().hi()), (0.3, 0.3_f64.next_up()));
}

#[test]
fn affine_forms_cancel_what_intervals_cannot() {
    let problem = parse("x in 0..1 => (1 + x)*(1 - x) + x^2");
    let width =
        |method| problem.enclose(&Options::new().method(method).max_depth(0)).interval().width();
    assert_eq!(width(Method::Interval), 3.0);
    assert!(width(Method::Affine) < 0.51);
}

#[test]
fn undefined_points_are_reported() {
    assert_eq!(range("x in 0..4 => sqrt(x)").defined(), Defined::Everywhere);
    assert_eq!(range("x in -4..4 where x >= 1 => ln(x)").defined(), Defined::Everywhere);
    assert_eq!(range("x in -1..1 => if x > 0 { ln(x) } else { 0 }").defined(), Defined::Everywhere);
    let partial = range("x in -1..4 => sqrt(x)");
    assert_eq!(bounds(&partial), (0.0, 2.0));
    assert!(matches!(partial.defined(), Defined::NotAt(point) if point.get("x").unwrap() < 0.0));
    for hidden in ["x/x", "0/x", "1/x - 1/x"] {
        let defined = range(&format!("x in -1..2 => {hidden}")).defined();
        assert!(matches!(defined, Defined::NotAt(point) if point.get("x") == Some(0.0)));
    }
}

#[test]
fn an_infinite_end_stops_at_the_resolution() {
    let found = range("x in 0..inf => x^2 - 2*x");
    assert_eq!((found.hi(), found.stop()), (f64::INFINITY, Stop::Resolution));
    assert!(found.min().contains(-1.0) && found.min().width() <= 1e-6);
}

#[test]
fn kinks_and_jumps_fool_no_derivative_test() {
    assert_converges("x in -1..1, y in -1..1 => abs(x) + (x - y)^2 - x/2", 0.0, 5.5);
    assert_converges("x in -1..1, y in -1..1 => max(x, y) + (x + y)^2", -0.0625, 5.0);
    assert_converges("x in 0..2 => if x < 1 { x + 3 } else { x }", 1.0, 4.0);
    assert_converges("x in 0.5..2.25 => x - floor(x)", 0.0, 1.0);
}

#[test]
fn a_value_lost_to_rounding_far_out_is_sought_nearer_in() {
    assert_converges("x in -1e5..1e7, y in -1e6..1e6 => cos(x^22 + y^30)", -1.0, 1.0);
}

#[test]
fn constraints_converge() {
    let root = 0.5_f64.sqrt();
    assert_converges(
        "x in -1..1, y in -1..1 where x^2 + y^2 <= 1 => x + y",
        -2.0 * root,
        2.0 * root,
    );
    assert_converges("x in 0..9, y in 0..9 where x*y >= 4, x + 2*y <= 9 => x + y", 4.0, 8.5);
}

#[test]
fn a_point_comes_with_a_box_that_holds_a_feasible_one() {
    use enclose::BigRational;

    let third = BigRational::new(1.into(), 3.into());
    let exact = |x: f64| BigRational::from_float(x).unwrap();
    let (line, point) = ("x in 0..1 where 3*x >= 1, 3*x <= 1 => x", "x in 1/3..1/3 => x");
    let searched = [range(line), range(point), parse(point).enclose(&Options::new().exact(true))];
    let best = parse(point).minimize(&Options::new());
    let places = searched.iter().flat_map(|found| {
        [(found.argmin(), found.argmin_box()), (found.argmax(), found.argmax_box())]
    });
    for (point, place) in places.chain([(best.point(), best.point_box())]) {
        let side = place.unwrap().get("x").unwrap();
        assert!(exact(side.lo()) < third && third < exact(side.hi()) && side.width() < 1e-15);
        assert!(side.contains(point.unwrap().get("x").unwrap()) && !place.unwrap().is_point());
    }
    assert!(best.to_string().contains(" within x in ["), "{best}");
    assert!(range("x in 0..1 where 3*x >= 1 => x").argmin_box().unwrap().is_point());
}

#[test]
fn the_best_point_is_where_the_end_is_attained() {
    let power = range("x in -1..0 => (x/3)^tan(x)");
    assert!(power.argmin_box().unwrap().get("x").unwrap().contains(-std::f64::consts::FRAC_PI_4));
    // The float beside the end is feasible, but lies before the jump.
    let jump = range("x in -1..1/3 => (if x < 1/3 { x } else { pi }) + 2*x");
    assert!(jump.max().lo() > 3.8 && !jump.argmax_box().unwrap().is_point());
}
