//! `+ - * /`, square roots and whole powers of intervals.

use enclose::Interval;
use num_rational::BigRational;
use proptest::prelude::*;

use crate::support::*;

type Operation = (fn(Interval, Interval) -> Interval, fn(BigRational, BigRational) -> BigRational);

const OPERATIONS: [Operation; 4] = [
    (|a, b| a + b, |a, b| a + b),
    (|a, b| a - b, |a, b| a - b),
    (|a, b| a * b, |a, b| a * b),
    (|a, b| a / b, |a, b| a / b),
];

#[test]
fn operations_on_floats_are_the_tightest() {
    check(3000, (any_scale(), any_scale()), |(a, b)| {
        for (rounded, real) in &OPERATIONS[..if b == 0.0 { 3 } else { 4 }] {
            let result = rounded(a.into(), b.into());
            assert!(hugs(result, &real(exact(a), exact(b)), 1), "{result:?}");
        }
    });
}

#[test]
fn operations_on_intervals_give_the_hull_of_the_corners() {
    check(5000, (intervals(any_scale), intervals(any_scale)), |(x, y)| {
        for (rounded, _) in &OPERATIONS[..if y.contains(0.0) { 3 } else { 4 }] {
            let corners = [(x.lo(), y.lo()), (x.lo(), y.hi()), (x.hi(), y.lo()), (x.hi(), y.hi())];
            let results = corners.map(|(a, b)| rounded(a.into(), b.into()));
            assert_eq!(rounded(x, y), results.into_iter().fold(Interval::EMPTY, Interval::hull));
        }
    });
}

#[test]
fn square_roots_are_the_tightest() {
    check(2000, any_scale(), |x| {
        let root = Interval::from(x.abs()).sqrt();
        let [lo, hi] = [root.lo(), root.hi()].map(|end| exact(end).pow(2));
        let x = exact(x.abs());
        assert!((lo == x && hi == x) || (lo < x && x < hi && root.lo().next_up() == root.hi()));
    });
}

#[test]
fn whole_powers_are_within_two_ulps() {
    let small = (any_scale(), -9..=9);
    let large = (floats(1021..1025_u64), -600..=600);
    check(1000, prop_oneof![9 => small, 1 => large], |(x, n)| {
        if x != 0.0 {
            let power = Interval::from(x).powi(n);
            assert!(hugs(power, &exact(x).pow(n), 3), "{power:?}");
        }
    });
    assert_eq!(iv(-1.0, 2.0).powi(i32::MAX), iv(-1.0, INF));
    assert_eq!(iv(-1.0, 1.0).powi(i32::MIN), iv(1.0, INF));
}

#[test]
fn zero_infinity_and_emptiness() {
    let (zero, empty, entire) = (iv(0.0, 0.0), Interval::EMPTY, Interval::ENTIRE);
    assert_eq!([zero * entire, entire * zero, zero / entire], [zero; 3]);
    assert_eq!(iv(0.0, 1.0) * iv(1.0, INF), iv(0.0, INF));
    assert_eq!(iv(1.0, 2.0) / iv(-4.0, 0.0), iv(-INF, -0.25));
    assert_eq!(iv(1.0, 2.0) / iv(-1.0, 1.0), entire);
    assert_eq!(entire / zero, empty);
    for (operation, _) in OPERATIONS {
        for x in [zero, entire, empty, iv(-INF, -1.0)] {
            assert_eq!([operation(x, empty), operation(empty, x)], [empty; 2]);
        }
    }
    assert_eq!([empty.min(entire), entire.max(empty), empty.powi(0), empty.powi(2)], [empty; 4]);
}

#[test]
fn the_midpoint_is_finite_and_inside() {
    check(2000, intervals(any_scale), |x| assert!(x.contains(x.mid())));
    assert_eq!([Interval::ENTIRE.mid(), iv(0.0, INF).mid()], [0.0, f64::MAX]);
    assert_eq!([iv(f64::MIN, f64::MAX).width(), Interval::EMPTY.width()], [INF, 0.0]);
}

#[test]
fn bad_ends_are_named() {
    let fault = |lo, hi| Interval::new(lo, hi).unwrap_err().to_string();
    assert!(fault(2.0, 1.0).contains("reversed"));
    assert!(fault(f64::NAN, 1.0).contains("NaN"));
    assert!(fault(INF, INF).contains("no real number"));
}

#[test]
fn conversions_round_outward() {
    check(500, (any::<i128>(), 0..127), |(n, shift)| {
        let n: i128 = n >> shift;
        assert!(hugs(n.into(), &BigRational::from_integer(n.into()), 1));
    });
    assert!(hugs(u128::MAX.into(), &BigRational::from_integer(u128::MAX.into()), 1));
    assert!(hugs(u64::MAX.into(), &BigRational::from_integer(u64::MAX.into()), 1));
    assert_eq!([f64::NAN, INF].map(Interval::from), [Interval::EMPTY, iv(f64::MAX, INF)]);
}
