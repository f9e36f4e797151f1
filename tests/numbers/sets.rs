//! Measures, halves, whole values and reverse operations, against exact rationals.

use enclose::Interval;
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use proptest::prelude::*;

use crate::support::*;

fn bounded() -> impl Strategy<Value = Interval> {
    prop_oneof![intervals(moderate), intervals(any_scale)].boxed()
}

fn ends(x: Interval) -> [BigRational; 2] {
    [x.lo(), x.hi()].map(exact)
}

#[test]
fn measures_are_tightest_and_halves_lose_nothing() {
    check(1000, bounded(), |x| {
        let ([lo, hi], mid) = (ends(x), exact(x.mid()));
        assert_eq!(exact(x.mag()), lo.abs().max(hi.abs()));
        assert_eq!(exact(x.mig()), BigRational::zero().clamp(lo.clone(), hi.clone()).abs());
        let radius = (&mid - lo).max(hi - &mid);
        assert!(exact(x.rad().next_down()) < radius && radius <= exact(x.rad()));
        assert!(x.rad().is_sign_positive());
        assert_eq!(x.bisect(), (iv(x.lo(), x.mid()), iv(x.mid(), x.hi())));
    });
}

#[test]
fn empty_and_unbounded_intervals_have_them_too() {
    let (empty, all, ray) = (Interval::EMPTY, Interval::ENTIRE, iv(-INF, -2.0));
    let [none, others @ ..] = [empty, all, ray].map(|x| [x.mig(), x.mag(), x.rad()]);
    assert!(none.into_iter().all(f64::is_nan));
    assert_eq!(others, [[0.0, INF, INF], [2.0, INF, INF]]);
    assert_eq!(empty.bisect(), (empty, empty));
    assert_eq!(all.bisect(), (iv(-INF, 0.0), iv(0.0, INF)));
    assert_eq!(ray.bisect(), (iv(-INF, f64::MIN), iv(f64::MIN, -2.0)));
    for f in [Interval::round, Interval::round_ties_even, Interval::trunc] {
        assert_eq!([empty, all, ray].map(f), [empty, all, ray]);
    }
    assert_eq!([empty, all, ray].map(Interval::signum), [empty, iv(-1.0, 1.0), iv(-1.0, -1.0)]);
    assert_eq!([empty, all].map(Interval::exp10), [empty, iv(0.0, INF)]);
}

#[test]
fn whole_values_are_exact() {
    let halves = || prop_oneof![moderate(), floats(1073..1077_u64), Just(0.5_f64.next_down())];
    let whole = |n: i32| BigRational::from_integer(n.into());
    let to_even = |t: BigRational| {
        let is_tie = t.fract().abs() * whole(2) == whole(1);
        if is_tie { (t / whole(2)).round() * whole(2) } else { t.round() }
    };
    let signum = |t: BigRational| whole(if t.is_negative() { -1 } else { 1 });
    check(1000, prop_oneof![bounded(), intervals(halves)], |x| {
        assert_eq!(ends(x.round()), ends(x).map(|t| t.round()));
        assert_eq!(ends(x.round_ties_even()), ends(x).map(to_even));
        assert_eq!(ends(x.trunc()), ends(x).map(|t| t.trunc()));
        assert_eq!(ends(x.signum()), ends(x).map(signum));
    });
    assert_eq!(iv(-0.0, -0.0).signum(), Interval::ONE);
}

#[test]
fn constants_are_tightest() {
    let decimal = |text: &str| text.parse::<Interval>().unwrap();
    assert_eq!(Interval::E, decimal("2.71828182845904523536"));
    assert_eq!(Interval::TAU, decimal("6.28318530717958647693"));
    assert!(decimal("0.001").is_subset(Interval::from(-3).exp10()));
}

#[test]
fn a_cancelled_term_leaves_the_tightest_rest() {
    let alike = (bounded(), moderate()).prop_map(|(x, shift)| (x + shift, x));
    let pairs = prop_oneof![(bounded(), bounded()), alike];
    check(1000, pairs.prop_filter("bounded", |(x, _)| x.is_bounded()), |(x, y)| {
        for (x, y) in [(x, y), (y, x)] {
            let ([a, b], [c, d], z) = (ends(x), ends(y), x.cancel_minus(y));
            let (lo, hi) = (a - c, b - d);
            if lo <= hi {
                assert!(holds(z, &lo) && holds(z, &hi));
                assert!(z.lo() == f64::MAX || lo < exact(z.lo().next_up()));
                assert!(z.hi() == f64::MIN || hi > exact(z.hi().next_down()));
            } else {
                assert!(z.is_entire());
            }
        }
    });
    let (empty, all, one) = (Interval::EMPTY, Interval::ENTIRE, Interval::ONE);
    assert_eq!([empty, one, all].map(|y| empty.cancel_minus(y)), [empty, empty, all]);
    assert_eq!([one.cancel_minus(empty), one.cancel_minus(all), all.cancel_minus(one)], [all; 3]);
}

#[test]
fn a_reversed_product_holds_exactly_its_solutions() {
    let ends = [-INF, -2.0, -1.0, 0.0, 1.0, 4.0, INF];
    let pairs = ends.iter().flat_map(|&lo| ends.map(|hi| Interval::new(lo, hi)));
    let all = Vec::from_iter(pairs.flatten().chain([Interval::EMPTY]));
    for (&factor, &product) in all.iter().flat_map(|x| all.iter().map(move |y| (x, y))) {
        let (left, right) = factor.mul_rev_to_pair(product);
        assert!(left.precedes(right) && (right.is_empty() || !left.is_empty()));
        for x in (-40..=40).map(|n| f64::from(n) / 8.0) {
            let (is_held, solves) =
                (left.contains(x) || right.contains(x), meets(factor * x, product));
            // An unbounded factor brings solutions as near to 0 as one likes.
            let is_limit = x == 0.0 && !factor.is_bounded();
            assert!(is_held == solves || (is_held && is_limit), "{factor} * {x} in {product}");
        }
    }
    let (left, right) = iv(-3.0, 3.0).mul_rev_to_pair(Interval::ONE);
    let third = BigRational::new(1.into(), 3.into());
    assert!(holds(right, &third) && holds(left, &-third));
}
