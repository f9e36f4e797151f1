//! Printing and parsing round outward.

use enclose::Interval;
use num_bigint::BigInt;
use num_rational::BigRational;
use proptest::prelude::*;

use crate::support::*;

fn value(text: &str) -> BigRational {
    let (number, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let places = number.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i32);
    let digits: BigInt = number.replace('.', "").parse().unwrap();
    exact(10.0).pow(exponent.parse::<i32>().unwrap() - places) * digits
}

fn ends(text: &str) -> [&str; 2] {
    text.trim_matches(['[', ']']).split_once(", ").unwrap().into()
}

#[test]
fn any_precision_gives_the_nearest_decimals_outside() {
    check(600, (any_scale(), prop_oneof![0..25_usize, 300..1100_usize]), |(x, places)| {
        let [lo, hi] = ends(&format!("{:.places$}", Interval::from(x))).map(value);
        let unit = exact(10.0).pow(-(places as i32));
        let units = exact(x) / &unit;
        assert_eq!([lo, hi], [units.floor() * &unit, units.ceil() * &unit]);
        let [lo, hi] = ends(&format!("{:.places$e}", Interval::from(x))).map(value);
        assert!(lo <= exact(x) && exact(x) <= hi && hi - lo <= exact(x.abs()) * unit);
    });
}

#[test]
fn without_a_precision_the_ends_are_outside_and_read_back() {
    check(600, any_scale(), |x| {
        let text = Interval::from(x).to_string();
        let [lo, hi] = ends(&text);
        assert!(value(lo) <= exact(x) && exact(x) <= value(hi), "{text}");
        assert_eq!([lo.parse(), hi.parse()], [Ok(x), Ok(x)]);
    });
}

#[test]
fn layouts() {
    assert_eq!(iv(-0.25, 2.0).to_string(), "[-0.25, 2]");
    assert_eq!(iv(0.1, 0.1).to_string(), "[0.1, 0.10000000000000001]");
    assert_eq!(iv(-0.0, 1e22).to_string(), "[0, 1e22]");
    assert_eq!(format!("{:.2}", iv(-1e-9, -1e-10)), "[-0.01, 0.00]");
    assert_eq!(format!("{:.1}", iv(-INF, 99.99)), "[-inf, 100.0]");
    assert_eq!(format!("{:.2e}", iv(0.0, 9999.0)), "[0.00e0, 1.00e4]");
    assert_eq!(format!("{:*<8.0}|{:9}", iv(0.5, 1.5), Interval::EMPTY), "[0, 2]**|  [empty]");
}

#[test]
fn decimals_get_the_tightest_interval() {
    check(600, (any::<i128>(), 0..127, -380..330), |(digits, shift, exponent)| {
        let text = format!("{}e{exponent}", digits >> shift as u32);
        assert!(hugs(text.parse().unwrap(), &value(&text), 1));
    });
}

#[test]
fn every_form_is_read() {
    let cases = [
        (" [ -1.5 , +2 ] ", iv(-1.5, 2.0)),
        ("[0.1, 0.3]", iv(0.1_f64.next_down(), 0.3_f64.next_up())),
        ("[.5]", iv(0.5, 0.5)),
        ("-1..=1E2", iv(-1.0, 100.0)),
        ("0.5..inf", iv(0.5, INF)),
        ("3 +- 0.5", iv(2.5, 3.5)),
        ("[-0.0, 0]", iv(0.0, 0.0)),
        ("1e99999999999999999999", iv(f64::MAX, INF)),
        ("-1e-99999999999999999999", iv(-5e-324, 0.0)),
        ("[empty]", Interval::EMPTY),
        ("[entire]", Interval::ENTIRE),
    ];
    for (text, interval) in cases {
        assert_eq!(text.parse(), Ok(interval), "{text}");
    }
}

#[test]
fn mistakes_are_named() {
    let cases = [
        ("[2, 1]", "reversed"),
        ("[0.100000000000000000002, 0.100000000000000000001]", "reversed"),
        ("[1, 2", "must end with `]`"),
        ("[1, 2, 3]", "found `2, 3`"),
        ("[nan, 1]", "found `nan`"),
        ("", "found nothing"),
        ("[inf, inf]", "no real number"),
        ("1 +- -1", "negative radius"),
    ];
    for (text, fault) in cases {
        let message = text.parse::<Interval>().unwrap_err().to_string();
        assert!(message.contains(fault), "{message}");
    }
}
