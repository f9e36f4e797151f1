//! Mixed operands, the inference of their types, and intervals in generic code.

use std::ops::{Mul, Rem, RemAssign};

use enclose::Interval;
use nalgebra::{Matrix3, Vector3};
use num_rational::BigRational;
use num_traits::{One, Zero};
use proptest::prelude::*;

use crate::support::*;

#[test]
fn a_literal_needs_no_type_before_a_method_call() {
    let x = iv(4.0, 5.0);
    let right = [(x + 2).lo(), (x - 2).lo(), (x * 2).lo(), (x / 2).lo(), (x % 3).lo()];
    assert_eq!(right, [6.0, 2.0, 8.0, 2.0, 1.0]);
    let floats = [(x + 2.0).lo(), (x - 2.0).lo(), (x * 2.0).lo(), (x / 2.0).lo(), (x % 3.0).lo()];
    assert_eq!(floats, right);
    let left = [(2 + x).lo(), (2 - x).lo(), (2 * x).lo(), (10 / x).lo(), (11 % x).lo()];
    assert_eq!(left, [6.0, -3.0, 8.0, 2.0, 1.0]);
    let floats = [(2.0 + x).lo(), (2.0 - x).lo(), (2.0 * x).lo(), (10.0 / x).lo(), (11.0 % x).lo()];
    assert_eq!(floats, left);
}

#[test]
fn other_types_are_inferred_too() {
    fn scaled(x: Interval, k: impl Into<f64>, y: impl Into<Interval>) -> f64 {
        (x * k.into() * y.into()).lo()
    }
    let x = iv(4.0, 5.0);
    assert_eq!(scaled(x, 2, 3), 24.0);
    let (k, times) = (2.0, |k| x * k);
    assert_eq!((times(k).lo(), size_of_val(&k)), (8.0, 8));
    assert_eq!([2.0, 3.0].into_iter().fold(x, Mul::mul), iv(24.0, 30.0));
    assert_eq!(x.max(6.into()), Interval::from(6.0));
}

#[test]
fn assignments_take_every_operand() {
    let mut x = iv(4.0, 5.0);
    x += 1.0;
    x *= 4;
    x -= 2_u8;
    x /= 2_usize;
    assert_eq!(x, iv(9.0, 11.0));
    x %= 6;
    x %= 2.75;
    x %= iv(8.0, 9.0);
    assert_eq!(x, iv(0.25, 2.25));
}

#[test]
fn another_crate_may_add_operands() {
    struct Turn;
    impl Rem<Turn> for Interval {
        type Output = Self;
        fn rem(self, _: Turn) -> Self {
            self % 360
        }
    }
    impl RemAssign<Turn> for Interval {
        fn rem_assign(&mut self, turn: Turn) {
            *self = *self % turn;
        }
    }
    let mut x = iv(370.0, 380.0);
    x %= Turn;
    assert_eq!(x, iv(10.0, 20.0));
}

#[test]
fn long_integers_are_not_rounded_to_nearest() {
    check(500, (moderate(), any::<i64>(), any::<u128>()), |(x, n, m)| {
        let [sum, product] = [Interval::from(x) + n, Interval::from(x) * m];
        assert!(holds(sum, &(exact(x) + BigRational::from_integer(n.into()))));
        assert!(holds(product, &(exact(x) * BigRational::from_integer(m.into()))));
    });
}

#[test]
fn sums_and_products_start_from_zero_and_one() {
    let terms = [iv(1.0, 2.0), iv(-3.0, 4.0)];
    assert_eq!([terms.iter().sum(), terms.into_iter().sum::<Interval>()], [iv(-2.0, 6.0); 2]);
    let products = [terms.iter().product(), terms.into_iter().product::<Interval>()];
    assert_eq!(products, [iv(-6.0, 8.0); 2]);
    assert!(terms[..0].iter().sum::<Interval>().is_zero());
    assert!(terms[..0].iter().product::<Interval>().is_one());
    assert!(!iv(0.0, 1.0).is_zero() && !Interval::EMPTY.is_zero());
}

#[test]
fn matrices_of_intervals_multiply() {
    let matrices = || prop::collection::vec(intervals(moderate), 9);
    check(30, (matrices(), matrices(), shares()), |(a, b, share)| {
        let [a, b] = [a, b].map(|entries| Matrix3::from_row_slice(&entries));
        let [s, t] = [a, b].map(|m| m.map(|x| exact(along(x, share))));
        let product = a * b;
        for (i, j) in (0..9).map(|k| (k / 3, k % 3)) {
            assert!(holds(product[(i, j)], &(0..3).map(|k| &s[(i, k)] * &t[(k, j)]).sum()));
        }
        assert_eq!(a * Matrix3::identity(), a);
        assert_eq!(a * Vector3::x(), a.column(0));
    });
}
