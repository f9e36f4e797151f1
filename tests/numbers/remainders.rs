//! Remainders, against long integers at and around every place where they can be extreme.

use enclose::Interval;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Euclid, One, Signed, Zero};
use proptest::prelude::*;

use crate::support::*;

/// One unit is far below the least float, even times the greatest quotient.
const BITS: usize = 3400;

fn fixed(x: f64) -> BigInt {
    (exact(x).numer() << BITS) / exact(x).denom()
}

/// Points of the box: its corners, and where the lines x = ky nearest to those cross its sides,
/// each with its neighbours. Also some beside y = 0.
fn candidates(x: Interval, y: Interval) -> Vec<(BigInt, BigInt)> {
    let [xs, ys] = [x, y].map(|side| [side.lo(), side.hi()].map(fixed));
    let mut points = Vec::new();
    for s in xs.iter().chain([&BigInt::zero()]) {
        points.push((s.clone(), BigInt::zero()));
        for t in ys.iter().filter(|t| !t.is_zero()) {
            points.push((s.clone(), t.clone()));
            for k in (-1..=1).map(|step| s / t + step) {
                points.push((&k * t, t.clone()));
                points.extend(s.checked_div(&k).map(|t| (s.clone(), t)));
            }
        }
    }
    let steps = [(0, 0), (-1, 0), (1, 0), (0, -1), (0, 1)];
    let near = points.iter().flat_map(|(s, t)| steps.map(|(i, j)| (s + i, t + j)));
    let is_in = |[lo, hi]: &[BigInt; 2], value: &BigInt| lo <= value && value <= hi;
    near.filter(|(s, t)| is_in(&xs, s) && is_in(&ys, t) && !t.is_zero()).collect()
}

fn assert_tightest(found: Interval, values: Vec<BigInt>, case: &str) {
    let (Some(least), Some(most)) = (values.iter().min(), values.iter().max()) else {
        return assert!(found.is_empty(), "{case}");
    };
    let real = |n: &BigInt| BigRational::new_raw(n.clone(), BigInt::one() << BITS);
    assert!(holds(found, &real(least)) && holds(found, &real(most)), "{case}: {found:?} is false");
    let is_below = |a: f64, b: &BigInt| a == -INF || fixed(a) < *b;
    let is_tight =
        is_below(-found.lo().next_up(), &-least) && is_below(found.hi().next_down(), most);
    assert!(is_tight, "{case}: {found:?} is wide");
}

fn check_both(x: Interval, y: Interval) {
    let (points, case) = (candidates(x, y), format!("{x:?} by {y:?}"));
    assert_tightest(x % y, points.iter().map(|(s, t)| s % t).collect(), &case);
    let euclidean = points.iter().map(|(s, t)| s.rem_euclid(&t.abs())).collect();
    assert_tightest(x.rem_euclid(y), euclidean, &case);
}

#[test]
fn small_boxes_are_tightest() {
    let sides = |ends: &'static [f64]| {
        ends.iter().flat_map(|&lo| ends.iter().flat_map(move |&hi| Interval::new(lo, hi)))
    };
    for x in sides(&[-7.0, -6.0, -5.0, -4.5, -1.0, 0.0, 1.0, 4.5, 6.0, 7.0]) {
        sides(&[-3.0, 0.0, 1.5, 2.0, 2.5, 3.0, 8.0]).for_each(|y| check_both(x, y));
    }
}

#[test]
fn so_are_those_at_any_scale() {
    check(400, (intervals(moderate), intervals(moderate)), |(x, y)| check_both(x, y));
    check(400, (intervals(any_scale), intervals(any_scale)), |(x, y)| check_both(x, y));
}

/// Sides a few floats wide, with quotients up to and beyond the last integer that floats can count.
#[test]
fn and_those_that_rounding_decides() {
    let quotients = prop_oneof![(1..9).prop_map(f64::from), floats(1072..1079_u64)];
    check(1500, (floats(1020..1026_u64), quotients, 0..3, 0..3), |(y, k, i, j)| {
        let side = |lo: f64, floats| iv(lo, (0..floats).fold(lo, |hi, _| hi.next_up()));
        check_both(side(k * y, i), side(y, j));
    });
}

#[test]
fn empty_and_unbounded_sides_have_their_limits() {
    let (empty, all) = (Interval::EMPTY, Interval::ENTIRE);
    let cases = [
        (empty, all, empty, empty),
        (all, empty, empty, empty),
        (all, iv(0.0, 0.0), empty, empty),
        (all, all, all, iv(0.0, INF)),
        (all, iv(-3.0, 2.0), iv(-3.0, 3.0), iv(0.0, 3.0)),
        (iv(0.0, 0.0), all, iv(0.0, 0.0), iv(0.0, 0.0)),
        (iv(5.0, INF), iv(2.0, INF), iv(0.0, INF), iv(0.0, INF)),
        (iv(1.0, 2.0), iv(3.0, INF), iv(1.0, 2.0), iv(1.0, 2.0)),
        (iv(1.0, 2.0), all, iv(0.0, 2.0), iv(0.0, 2.0)),
        (iv(-2.0, -1.0), iv(3.0, INF), iv(-2.0, -1.0), iv(1.0, INF)),
        (iv(-2.0, -1.0), iv(1.0, INF), iv(-2.0, 0.0), iv(0.0, INF)),
        (iv(-2.0, 0.0), iv(3.0, INF), iv(-2.0, 0.0), iv(0.0, INF)),
    ];
    for (x, y, truncated, euclidean) in cases {
        assert_eq!((x % y, x.rem_euclid(y)), (truncated, euclidean), "{x} by {y}");
    }
}
