//! Long loops and compensated sums, against exact arithmetic.

use crate::support::{Random, exact};
use enclose::guard;
use num_rational::BigRational;
use num_traits::Signed;

#[guard(x in -1..1 => result in -1.01..1.01, report = FILTER)]
fn settled_filter(x: f32) -> f32 {
    let (mut last, mut before) = (0.0, 0.0);
    for _ in 0..1000 {
        (last, before) = (0.015625 * x + 1.78125 * last - 0.796875 * before, last);
    }
    last
}

#[guard(terms in 0..1, report = KAHAN, max_boxes = 20)]
fn kahan(terms: [f64; 32]) -> f64 {
    let (mut sum, mut lost) = (0.0, 0.0);
    for term in terms {
        let corrected = term - lost;
        let next = sum + corrected;
        (sum, lost) = (next, (next - sum) - corrected);
    }
    sum
}

#[guard(terms in 0..1, report = NEUMAIER, max_boxes = 20)]
fn neumaier(terms: [f64; 32]) -> f64 {
    let (mut sum, mut lost) = (0.0_f64, 0.0);
    for term in terms {
        let next = sum + term;
        lost += if sum.abs() >= term.abs() { (sum - next) + term } else { (term - next) + sum };
        sum = next;
    }
    sum + lost
}

#[guard(a in -1e9..1e9, b in -1e9..1e9 => result[0] + result[1] == a + b)]
fn two_sum(a: f64, b: f64) -> [f64; 2] {
    let sum = a + b;
    let part = sum - a;
    [sum, (a - (sum - part)) + (b - part)]
}

#[guard(a in 1..1e9, b in 1..1e9 => result[0] + result[1] == a*b)]
fn two_product(a: f64, b: f64) -> [f64; 2] {
    [a * b, a.mul_add(b, -(a * b))]
}

#[guard(s in -2..2, x in -1..1 where s[0]^2 + s[1]^2 <= 1 => result[0]^2 + result[1]^2 <= 1)]
fn turn(s: [f32; 2], x: f32) -> [f32; 2] {
    [0.79 * s[0] - 0.6 * s[1] + 0.005 * x, 0.6 * s[0] + 0.79 * s[1]]
}

#[test]
fn a_thousand_steps_keep_a_bound_near_the_true_error() {
    let mut random = Random::new();
    // The filter's gain is 1, and its poles have decayed by 1e-49.
    let error = |x: f32| (f64::from(settled_filter(x)) - f64::from(x)).abs();
    let worst = (0..2000).map(|_| error(random.within(-1.0..1.0))).fold(0.0, f64::max);
    assert!(worst <= FILTER.roundoff() && FILTER.roundoff() < 8.0 * worst, "{worst:e}, {FILTER}");
}

#[test]
fn compensation_lowers_the_bound() {
    let mut random = Random::new();
    for terms in (0..200).map(|_| [(); 32].map(|()| random.share())) {
        let sum: BigRational = terms.into_iter().map(exact).sum();
        assert!((exact(kahan(terms)) - &sum).abs() <= exact(KAHAN.roundoff()));
        assert!((exact(neumaier(terms)) - &sum).abs() <= exact(NEUMAIER.roundoff()));
    }
    // A plain sum's bound is 3.8e-14.
    assert!(KAHAN.roundoff() < 1e-14 && NEUMAIER.roundoff() < 4e-15, "{KAHAN}, {NEUMAIER}");
}

#[test]
fn error_free_operations_lose_nothing() {
    let mut random = Random::new();
    for _ in 0..2000 {
        let [a, b] = [(); 2].map(|()| 1e9f64.powf(random.share()));
        let total = |[high, low]: [f64; 2]| exact(high) + exact(low);
        assert_eq!(total(two_sum(a, -1.0 / b)), exact(a) + exact(-1.0 / b));
        assert_eq!(total(two_product(a, b)), exact(a) * exact(b));
    }
}

#[test]
fn a_quadratic_invariant_holds_on_every_step() {
    let mut state = [1.0, 0.0];
    for _ in 0..1000 {
        state = turn(state, (0.79 * state[0] - 0.6 * state[1]).signum());
        assert!(f64::from(state[0]).hypot(state[1].into()) <= 1.0);
    }
}
