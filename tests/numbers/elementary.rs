//! Elementary functions, against power series in 640-bit fixed point.

use std::f64::consts::{FRAC_PI_2, PI};

use enclose::Interval;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use crate::support::*;

const BITS: usize = 640;

fn fixed(x: f64) -> BigInt {
    (exact(x).numer() << BITS) / exact(x).denom()
}

fn ratio(a: BigInt, b: BigInt) -> BigRational {
    if b < BigInt::zero() { BigRational::new_raw(-a, -b) } else { BigRational::new_raw(a, b) }
}

/// Σ weight(k) xᵏ/k!, for |x| below about 40.
fn series(x: f64, weight: fn(u32) -> i32) -> BigInt {
    let (x, mut term, mut sum) = (fixed(x), one(), BigInt::zero());
    for k in 0.. {
        sum += &term * weight(k);
        term = ((term * &x) >> BITS) / (k + 1);
        if term.is_zero() {
            break;
        }
    }
    sum
}

fn one() -> BigInt {
    BigInt::one() << BITS
}

type Oracle = fn(f64) -> BigRational;
type Method = fn(Interval) -> Interval;

const SIN: fn(u32) -> i32 = |k| [0, 1, 0, -1][k as usize % 4];
const COS: fn(u32) -> i32 = |k| [1, 0, -1, 0][k as usize % 4];
const ODD: fn(u32) -> i32 = |k| k as i32 % 2;
const EVEN: fn(u32) -> i32 = |k| 1 - k as i32 % 2;

/// Each function, its inverse, and its value.
const FUNCTIONS: [(Method, Method, Oracle); 8] = [
    (Interval::exp, Interval::ln, |x| ratio(series(x, |_| 1), one())),
    (Interval::exp_m1, Interval::ln_1p, |x| ratio(series(x, |k| i32::from(k > 0)), one())),
    (Interval::sin, Interval::asin, |x| ratio(series(x, SIN), one())),
    (Interval::cos, Interval::acos, |x| ratio(series(x, COS), one())),
    (Interval::tan, Interval::atan, |x| ratio(series(x, SIN), series(x, COS))),
    (Interval::sinh, Interval::asinh, |x| ratio(series(x, ODD), one())),
    (Interval::cosh, Interval::acosh, |x| ratio(series(x, EVEN), one())),
    (Interval::tanh, Interval::atanh, |x| ratio(series(x, ODD), series(x, EVEN))),
];

#[test]
fn values_are_within_two_ulps() {
    check(100, floats(1000..1028_u64), |x| {
        for (k, (function, _, oracle)) in FUNCTIONS.iter().enumerate() {
            assert!(hugs(function(x.into()), &oracle(x), 3), "function {k}");
        }
    });
}

#[test]
fn inverse_functions_bracket_their_argument() {
    check(60, floats(1015..1027_u64), |y| {
        for (k, (_, inverse, oracle)) in FUNCTIONS.iter().enumerate() {
            let x = inverse(y.into());
            // At ±1 some of the functions turn, so that their values bracket nothing.
            if !x.is_empty() && y.abs() != 1.0 {
                let (a, b, y) = (oracle(x.lo()), oracle(x.hi()), exact(y));
                assert!(at_most(&a, &y) == at_most(&y, &b), "function {k}");
                assert!(x.hi() <= x.lo().next_up().next_up());
            }
        }
    });
}

#[test]
fn exact_values_stay_exact() {
    let p = |x: f64| Interval::from(x);
    let cases = [
        (p(0.0).exp(), 1.0),
        (p(1.0).ln(), 0.0),
        (p(0.0).sin(), 0.0),
        (p(0.0).cos(), 1.0),
        (p(0.0).erf(), 0.0),
        (p(0.0).erfc(), 1.0),
        (p(4.0).sqrt(), 2.0),
        (p(-3.375).cbrt(), -1.5),
        (p(-1074.0).exp2(), 5e-324),
        (p(0.125).log2(), -3.0),
        (p(1e22).log10(), 22.0),
        (p(3.0).powi(33), 5559060566555523.0),
        (p(-2.0).powf(p(3.0)), -8.0),
        (p(4.0).powf(p(0.5)), 2.0),
        (p(81.0).powf(p(0.75)), 27.0),
        (p(0.0).powf(p(0.0)), 1.0),
        (p(3.0).hypot(p(-4.0)), 5.0),
        (p(0.0).atan2(p(2.0)), 0.0),
    ];
    for (k, (result, value)) in cases.into_iter().enumerate() {
        assert_eq!(result, p(value), "case {k}");
    }
    assert_ne!(p(1e23).log10(), p(23.0));
}

#[test]
fn turning_points_and_poles_are_found() {
    assert_eq!(iv(FRAC_PI_2, FRAC_PI_2.next_up()).sin().hi(), 1.0);
    assert_eq!(iv(0.1, 6.2).sin(), iv(-1.0, 1.0));
    assert!(iv(0.1, 6.2).cos().hi() < 1.0);
    assert_eq!(iv(0.0, INF).cos(), iv(-1.0, 1.0));
    assert_eq!(iv(FRAC_PI_2, FRAC_PI_2.next_up()).tan(), Interval::ENTIRE);
    assert_eq!(iv(0.1, 0.2 + PI).tan(), Interval::ENTIRE);
    assert!(iv(-FRAC_PI_2, FRAC_PI_2).tan().hi() < 2e16);
    assert!(Interval::from(1e300).sin().width() < 1e-15);
}

#[test]
fn undefined_points_are_left_out() {
    assert_eq!(iv(-1.0, 4.0).sqrt(), iv(0.0, 2.0));
    assert_eq!(iv(-1.0, 1.0).ln(), iv(-INF, 0.0));
    let zero = iv(0.0, 0.0);
    let nowhere = [iv(-1.0, 0.0).ln(), iv(1.0, 2.0).atanh(), zero.recip(), zero.atan2(zero)];
    assert_eq!(nowhere, [Interval::EMPTY; 4]);
    assert_eq!(zero.atan2(iv(-2.0, 0.0)), Interval::PI);
}

#[test]
fn a_negative_base_takes_only_whole_exponents() {
    let base = iv(-2.0, -2.0);
    assert_eq!(base.powf(iv(0.25, 0.75)), Interval::EMPTY);
    assert_eq!(base.powf(iv(1.5, 2.5)), iv(4.0, 4.0));
    assert_eq!(base.powf(iv(0.5, 4.5)), iv(-8.0, 16.0));
    assert_eq!(iv(-1.0, -1.0).powf(iv(1e17, 1e17)), iv(1.0, 1.0));
    assert_eq!(iv(-1.0, -1.0).powf(iv(1e17, 1e17_f64.next_up())), iv(-1.0, 1.0));
}
