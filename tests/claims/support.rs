//! Shorthands, and exact arithmetic as an oracle.

use enclose::{BigRational, Claim, Counterexample, Enclosure, Options, Problem, Verdict};
use num_bigint::BigInt;

pub fn decide_with(text: &str, options: &Options) -> Verdict {
    text.parse::<Claim>().unwrap_or_else(|error| panic!("{text}: {error}")).prove(options)
}

pub fn decide(text: &str) -> Verdict {
    decide_with(text, &Options::new())
}

#[track_caller]
pub fn proved(claims: &[&str]) {
    for text in claims {
        let verdict = decide(text);
        assert!(verdict.is_proved(), "{text}\n{verdict}");
    }
}

#[track_caller]
pub fn refuted(text: &str) -> Counterexample {
    match decide(text) {
        Verdict::Refuted(counterexample) => counterexample,
        verdict => panic!("{text}\n{verdict}"),
    }
}

pub fn range(text: &str, options: &Options) -> Enclosure {
    text.parse::<Problem>().unwrap().enclose(options)
}

pub fn ratio(top: i64, bottom: i64) -> BigRational {
    BigRational::new(top.into(), bottom.into())
}

/// Reads a counterexample's decimal or fraction.
pub fn number(text: &str) -> BigRational {
    if text.contains('/') {
        return text.parse().unwrap();
    }
    let (digits, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let places = digits.split_once('.').map_or(0, |(_, places)| places.len() as i32);
    let whole: BigInt = digits.replace('.', "").parse().unwrap();
    BigRational::from(whole) * ratio(10, 1).pow(exponent.parse::<i32>().unwrap() - places)
}

/// The ends of a counterexample's coordinate, which are equal unless it is a side of a box.
pub fn side(counterexample: &Counterexample, name: &str) -> (BigRational, BigRational) {
    let text = counterexample.get(name).unwrap();
    let (lo, hi) = text.split_once("..").unwrap_or((text, text));
    (number(lo), number(hi))
}

/// Turán's inequality for the tenth Legendre polynomial says that this is positive inside `-1..1`.
pub const P2: &str = "-10207769/65536*x^20 + 3002285/4096*x^18 - 95851899/65536*x^16 \
    + 6600165/4096*x^14 - 35043645/32768*x^12 + 1792791/4096*x^10 - 3558555/32768*x^8 \
    + 63063/4096*x^6 - 72765/65536*x^4 + 3969/65536";

/// Each claim is false, if only just. A short search is enough to give every rule its turn.
#[track_caller]
pub fn unproved(claims: &[&str]) {
    for text in claims {
        assert!(!decide_with(text, &Options::new().max_boxes(30_000)).is_proved(), "{text}");
    }
}
