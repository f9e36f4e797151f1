use super::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Parts around the edge of a machine word, and far beyond it.
fn part() -> impl Strategy<Value = BigInt> {
    let word = prop_oneof![-12i64..12, any::<i64>(), Just(i64::MAX), Just(i64::MIN)];
    let shift = prop_oneof![3 => Just(0), 1 => 0..70u32, 1 => 950..1150u32];
    (prop::collection::vec(word, 1..4), shift)
        .prop_map(|(words, shift)| words.into_iter().map(BigInt::from).product::<BigInt>() << shift)
}

fn rational() -> impl Strategy<Value = BigRational> {
    (part(), part().prop_filter("a denominator", |d| *d != BigInt::ZERO))
        .prop_map(|(n, d)| BigRational::new(n, d))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn arithmetic_agrees_with_big_rationals(a in rational(), b in rational(), n in 0..4i32) {
        let (x, y) = (Rational::from(a.clone()), Rational::from(b.clone()));
        let pairs = [
            (&x + &y, &a + &b),
            (&x - &y, &a - &b),
            (&x - &x, &a - &a),
            (&x * &y, &a * &b),
            (x.floor(), a.floor()),
            (x.ceil(), a.ceil()),
            (x.checked_pow(n).unwrap(), a.pow(n)),
        ];
        for (ours, expected) in pairs {
            prop_assert_eq!(ours.to_string(), expected.to_string());
            prop_assert_eq!(ours, expected.into());
        }
        prop_assert_eq!(x.cmp(&y), a.cmp(&b));
    }

    #[test]
    fn enclosures_are_tightest(a in rational()) {
        let range = Rational::from(a.clone()).enclosure();
        let (lo, hi) = (BigRational::from_float(range.lo()), BigRational::from_float(range.hi()));
        if range.lo() == range.hi() {
            prop_assert_eq!(lo, Some(a));
        } else {
            prop_assert_eq!(range.lo().next_up(), range.hi());
            prop_assert!(lo.is_none_or(|lo| lo < a) && hi.is_none_or(|hi| a < hi));
        }
    }

    #[test]
    fn floats_convert_exactly(x in prop::num::f64::ANY) {
        prop_assert_eq!(Rational::from_f64(x), BigRational::from_float(x).map(Rational::from));
    }
}

#[test]
fn powers_stop_at_the_limit() {
    let two = Rational::from(2);
    assert_eq!(two.checked_pow(99_999).unwrap().bits(), 100_000);
    assert_eq!(two.checked_pow(100_000), None);
    assert_eq!(two.checked_pow(i32::MIN), None);
    assert_eq!(Rational::ZERO.checked_pow(-1), None);
    assert_eq!(Rational::MINUS_ONE.checked_pow(i32::MAX), Some(Rational::MINUS_ONE));
}
