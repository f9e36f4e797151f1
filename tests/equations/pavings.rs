//! Inequalities, and fewer equations than unknowns.

use crate::support::{all, check, contains, covers, ratio, solve, solve_with};
use enclose::{BigRational, Options, Region, Stop};
use proptest::collection::vec;

fn area(regions: &[Region]) -> f64 {
    regions.iter().map(|region| region.iter().map(|(_, side)| side.width()).product::<f64>()).sum()
}

#[test]
fn a_ring_is_paved_from_both_sides() {
    let ring = solve_with(
        "x in -2..2, y in -2..2 where 1 <= x^2 + y^2 <= 2",
        &Options::new().precision(0.01),
    );
    let (inside, unknown) = (area(ring.inside()), area(ring.unknown()));
    assert!(inside <= std::f64::consts::PI && std::f64::consts::PI <= inside + unknown);
    assert!(unknown < 0.15 && ring.stop() == Stop::Converged && ring.roots().is_empty());
    assert!(ring.unknown().iter().flat_map(Region::iter).all(|(_, side)| side.width() <= 0.01));
}

#[test]
fn a_curve_is_covered() {
    let circle = solve("x in -1e6..1e6, y in -1e6..1e6 where x^2 + y^2 == 1");
    assert!(
        circle.roots().is_empty() && circle.inside().is_empty() && area(circle.unknown()) < 0.05
    );
    for t in -50..50 {
        let point = [ratio(400 - t * t, 400 + t * t), ratio(40 * t, 400 + t * t)];
        assert!(covers(&circle, &point));
    }
}

#[test]
fn inside_boxes_stay_within_ends_that_are_no_floats() {
    let found = solve("x in 0.1..0.7, y in 0..1 where x + y <= 5");
    assert!(
        covers(&found, &[ratio(1, 10), ratio(0, 1)])
            && covers(&found, &[ratio(7, 10), ratio(1, 1)])
    );
    let [inside] = found.inside() else { panic!("{found}") };
    let side = inside.get("x").unwrap();
    assert_eq!((side.lo(), side.hi()), (0.1, 0.7));
}

#[test]
fn an_undefined_point_or_a_strict_limit_is_not_inside() {
    for text in [
        "x in -1..1 where sqrt(x) <= 2",
        "x in -1..1 where x > -0.5",
        "x in -1..1 where -0.5 < x < 0.5",
    ] {
        let found = solve(text);
        assert!(found.inside().iter().all(|region| !contains(region, &[ratio(-1, 2)])), "{text}");
        assert!(covers(&found, &[ratio(1, 1_000_000)]) && !found.inside().is_empty(), "{text}");
    }
}

/// The limits are values on the grid that is sampled, so many samples lie right on the edge.
#[test]
fn random_bands_keep_every_solution_and_admit_no_other_point() {
    let cases = (vec(-3..=3i64, 4), vec(-8..=8i64, 4), 0..4usize, 5..400u64);
    check(120, cases, |(w, marks, shape, boxes)| {
        let value = |[x, y]: &[BigRational; 2]| {
            let [a, b, c, d] = [0, 1, 2, 3].map(|i| ratio(w[i], 1));
            a * x * x + b * x * y + c * y + d * x
        };
        let grid = |i: i64, j: i64| [ratio(i, 8), ratio(j, 6)];
        let (first, second) = (value(&grid(marks[0], marks[1])), value(&grid(marks[2], marks[3])));
        let (lo, hi) = (first.clone().min(second.clone()), first.max(second));
        let f = format!("({}*x^2 + {}*x*y + {}*y + {}*x)", w[0], w[1], w[2], w[3]);
        let clause = match shape {
            0 => format!("{lo} <= {f} <= {hi}"),
            1 => format!("{lo} < {f} < {hi}"),
            2 => format!("abs(2*{f} - ({lo}) - ({hi})) <= {hi} - ({lo}), {f} <= {hi} + 1"),
            _ => format!("max({lo} - {f}, 3*({f} - ({hi}))) <= 0, {f} < {hi}"),
        };
        let is_solution = |point: &[BigRational; 2]| {
            let value = value(point);
            (lo < value || lo == value && shape != 1)
                && (value < hi || value == hi && shape % 2 == 0)
        };
        let text = format!("x in -1..1, y in -4/3..4/3 where {clause}");
        let found = solve_with(&text, &Options::new().max_boxes(boxes));
        for point in (-8..=8).flat_map(|i| (-8..=8).map(move |j| grid(i, j))) {
            let near = [0, 1].map(|i| num_traits::ToPrimitive::to_f64(&point[i]).unwrap());
            let holds = |region: &Region| {
                let is_near = |((_, side), x): ((&str, enclose::Interval), f64)| {
                    side.lo() - 1e-9 <= x && x <= side.hi() + 1e-9
                };
                region.iter().zip(near).all(is_near) && contains(region, &point)
            };
            if is_solution(&point) {
                assert!(all(&found).any(holds), "{point:?} is lost in {text}");
            } else {
                assert!(
                    !found.inside().iter().chain(found.roots()).any(holds),
                    "{point:?} in {text}"
                );
            }
        }
    });
}

#[test]
fn a_range_beyond_the_floats_has_no_inside() {
    for text in ["x in 1e400..inf", "x in -inf..-1e400, y in 0..1 where y == 0.5"] {
        let found = solve(text);
        assert!(found.inside().is_empty() && !found.is_complete(), "{text}");
    }
}

#[test]
fn the_slivers_of_many_variables_are_one_box() {
    let found = solve(&Vec::from_iter((0..300).map(|i| format!("x{i} in 0.1..0.7"))).join(", "));
    assert_eq!((found.inside().len(), found.unknown().len()), (1, 1));
    assert!(covers(&found, &vec![ratio(1, 10); 300]));
}

#[test]
fn inside_boxes_stay_within_limits_that_are_no_floats() {
    let found = solve("x in 0..1 where 0.3 <= x <= 0.7");
    let outside = [0.3, 0.7_f64.next_up()].map(|x| [BigRational::from_float(x).unwrap()]);
    assert!(found.inside().iter().all(|region| outside.iter().all(|x| !contains(region, x))));
    assert!(!found.inside().is_empty() && covers(&found, &[ratio(3, 10)]));
}
