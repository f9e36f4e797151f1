//! The complementary error function, against its power series in long fixed point.

use enclose::{Claim, Interval, Options, enclose, prove};
use enclose_runtime::number::Function;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};
use proptest::prelude::*;

use crate::support::*;

/// At 28 the series cancels 1131 bits, and its sum differs from 1 after as many more.
const BITS: usize = 2560;

/// Σ (−1)ᵏ term(k)/(2k + 1), where `next` gives term(k) from term(k − 1).
fn alternating(mut term: BigInt, next: impl Fn(BigInt, u32) -> BigInt) -> BigInt {
    let mut sum = BigInt::zero();
    for k in 0.. {
        sum += &term / (2 * k + 1);
        term = -next(term, k + 1);
        if term.is_zero() {
            break;
        }
    }
    sum
}

fn oracle(x: f64) -> BigRational {
    let (one, x) = (BigInt::one() << BITS, exact(x));
    let atan = |n: u32| alternating(&one / n, |term, _| term / (n * n));
    let root_pi = ((atan(5) * 16_u32 - atan(239) * 4_u32) << BITS).sqrt();
    let (top, bottom) = (x.numer().pow(2), x.denom().pow(2));
    let sum = alternating(&one * x.numer() / x.denom(), |term, k| term * &top / (&bottom * k));
    BigRational::new_raw(&root_pi - sum * 2, root_pi)
}

#[test]
fn values_are_within_two_ulps_down_to_zero() {
    let arguments = prop_oneof![floats(960..1026_u64), -7.0..27.0, 26.5..28.0];
    check(150, arguments, |x| assert!(hugs(Interval::from(x).erfc(), &oracle(x), 3), "{x}"));
}

#[test]
fn far_ends_keep_to_the_limits() {
    for x in [27.3, 1e10, 1e155, f64::MAX] {
        assert_eq!(iv(x, INF).erfc(), iv(0.0, 5e-324));
        assert_eq!(iv(-INF, -x).erfc(), iv(2.0_f64.next_down(), 2.0));
    }
    assert_eq!(iv(0.0, 5e-324).erfc(), iv(1.0_f64.next_down(), 1.0));
    assert_eq!(iv(-5e-324, 0.0).erfc(), iv(1.0, 1.0_f64.next_up()));
    assert_eq!(Interval::ENTIRE.erfc(), iv(0.0, 2.0));
    assert_eq!(Interval::EMPTY.erfc(), Interval::EMPTY);
}

#[test]
fn preimages_bracket_their_value() {
    let values = prop_oneof![floats(1..1023_u64).prop_map(f64::abs), 0.001..1.999];
    check(60, values, |y| {
        let x = Function::Erfc.preimage(y.into(), Interval::ENTIRE);
        assert!(x.width() < 1e-12, "{y}");
        assert!(at_most(&oracle(x.hi()), &exact(y)) && at_most(&exact(y), &oracle(x.lo())), "{y}");
    });
    assert_eq!(Function::Erfc.preimage(iv(0.0, 5e-324), Interval::ENTIRE).hi(), INF);
    assert_eq!(Function::Erfc.preimage(iv(2.0_f64.next_down(), 2.0), Interval::ENTIRE).lo(), -INF);
}

#[test]
fn a_range_is_tight_in_the_tail() {
    let tail = enclose!(x in 6..9 => erfc(x));
    assert!(hugs(tail.min(), &oracle(9.0), 4) && hugs(tail.max(), &oracle(6.0), 4), "{tail}");

    // The greatest value lies inside, near 8, so here the slopes count too.
    let peak = enclose!(x in 6..9 => erfc(x)*exp(16.146*x));
    let sample = Interval::from(8.0).erfc() * Interval::from(129.168).exp();
    assert!(sample.hi() < peak.hi() && peak.hi() < 1.001 * sample.lo(), "{peak}");
}

#[test]
fn claims_use_its_shape() {
    let verdicts = [
        prove!(x in -100..100 => erfc(x) > 0 && erfc(x) < 2),
        prove!(x in -3..3 => erf(x) + erfc(x) == 1),
        prove!(x in -3..3 => erfc(x) + erfc(-x) == 2),
        prove!(x in 0..40, y in 0..40 where x < y => erfc(x) > erfc(y)),
        prove!(x in 0..3 => erfc(x) <= exp(-x^2)),
        prove!(x in 6..9 => erfc(x) > 4.137031746513810238e-37),
    ];
    for (k, verdict) in verdicts.iter().enumerate() {
        assert!(verdict.is_proved(), "claim {k}: {verdict}");
    }
    let false_claims = [
        prove!(x in 6..9 => erfc(x) > 4.137031746513810239e-37),
        prove!(x in 0..1, y in 0..1 where x < y => erfc(x) < erfc(y)),
    ];
    for verdict in false_claims {
        assert!(verdict.counterexample().is_some(), "{verdict}");
    }
}

#[test]
fn claims_that_fail_beyond_all_digits_are_not_proved() {
    let options = Options::new().max_boxes(2000);
    for text in ["x in -100..-30 => erfc(x) < 2 - 1e-500", "x in 30..100 => erfc(x) > 1e-500"] {
        assert!(!text.parse::<Claim>().unwrap().prove(&options).is_proved(), "{text}");
    }
}
