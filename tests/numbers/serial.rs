//! Intervals in JSON.

use enclose::Interval;
use serde_json::{from_str, to_string};

use crate::support::*;

#[test]
fn intervals_come_back_the_same() {
    let round_trip =
        |x: Interval| assert_eq!(from_str::<Interval>(&to_string(&x).unwrap()).unwrap(), x);
    check(500, intervals(any_scale), round_trip);
    [Interval::EMPTY, Interval::ENTIRE, iv(-INF, 0.0)].into_iter().for_each(round_trip);
    assert_eq!(to_string(&iv(0.5, INF)).unwrap(), r#"[0.5,"inf"]"#);
    assert_eq!(from_str::<Interval>("[-1, 2]").unwrap(), iv(-1.0, 2.0));
}

#[test]
fn bad_ends_are_refused() {
    for text in ["[2, 1]", r#"["inf", "inf"]"#, "[null, 1]", "[1]", "[0, 9007199254740993]"] {
        assert!(from_str::<Interval>(text).is_err(), "{text}");
    }
}
