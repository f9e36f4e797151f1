//! Intervals in JSON, read by its default float parser, and in a binary format.

use enclose::Interval;
use proptest::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::{from_str, from_value, to_string, to_value};

use crate::support::*;

/// `serde` buffers the input of each of these before an interval sees it.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Flattened {
    #[serde(flatten)]
    inner: Untagged,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
enum Untagged {
    Bounds { range: Interval },
}

/// Short decimals, and the floats beside them that a parser may take for them.
fn near_decimals() -> impl Strategy<Value = f64> {
    let digits = prop_oneof![-1000..1000_i64, -(10_i64.pow(15))..10_i64.pow(15)];
    (digits, -25..18, -3..=3_i32).prop_map(|(digits, exponent, steps)| {
        let step = if steps < 0 { f64::next_down } else { f64::next_up };
        let decimal: f64 = format!("{digits}e{exponent}").parse().unwrap();
        (0..steps.abs()).fold(decimal, |x, _| step(x))
    })
}

fn ends() -> impl Strategy<Value = f64> {
    prop_oneof![any_scale(), near_decimals()]
}

const AWKWARD: [f64; 7] =
    [0.00022219780968225678, 0.9999999999999999, 1.0, 0.1, 5e-324, 1e23, f64::MAX];

fn assert_comes_back(x: Interval) {
    let text = to_string(&x).unwrap();
    assert_eq!(from_str::<Interval>(&text).unwrap(), x, "{text}");
    assert_eq!(from_value::<Interval>(to_value(x).unwrap()).unwrap(), x);
    assert_eq!(from_value::<Interval>(from_str(&text).unwrap()).unwrap(), x);
    assert_eq!(postcard::from_bytes(&postcard::to_vec(&x).unwrap()), Ok(x));
    let wrapped = Flattened { inner: Untagged::Bounds { range: x } };
    assert_eq!(from_str::<Flattened>(&to_string(&wrapped).unwrap()).unwrap(), wrapped);
}

#[test]
fn intervals_come_back_the_same() {
    check(2000, intervals(ends), assert_comes_back);
    [Interval::EMPTY, Interval::ENTIRE, iv(-INF, 0.0)].into_iter().for_each(assert_comes_back);
    AWKWARD.into_iter().flat_map(|x| [iv(x, x), iv(-x, -x)]).for_each(assert_comes_back);
}

#[test]
fn an_end_is_a_number_where_that_is_safe() {
    for (x, text) in [
        (iv(0.5, INF), r#"[0.5,"inf"]"#),
        (iv(-0.25, 2.0), "[-0.25,2.0]"),
        (iv(1.0, 2.0), "[1,2.0]"),
        (iv(0.1, 0.3), r#"["0.1",0.3]"#),
        (iv(0.0, 2.0 / 3.0), r#"[0.0,"0.6666666666666666"]"#),
    ] {
        assert_eq!(to_string(&x).unwrap(), text);
    }
    assert_eq!(from_str::<Interval>("[-1, 2]").unwrap(), iv(-1.0, 2.0));
}

/// Version 1 of the format has every finite end as a bare float.
#[test]
fn bare_floats_are_enclosed_closely() {
    let assert_enclosed = |x: f64| {
        let text = to_string(&[x, x]).unwrap();
        let direct: Interval = from_str(&text).unwrap();
        for read in [direct, from_value(from_str(&text).unwrap()).unwrap()] {
            assert!(hugs(read, &exact(x), 16), "{text} gave {read:?}");
            assert!(read.lo().is_finite() && read.hi().is_finite());
        }
    };
    check(5000, ends(), assert_enclosed);
    AWKWARD.into_iter().flat_map(|x| [x, -x]).for_each(assert_enclosed);
    assert_eq!(from_str::<Interval>("[0.0,0.5]").unwrap(), iv(0.0, 0.5));
    assert_eq!(from_str::<Interval>(r#"["inf","-inf"]"#).unwrap(), Interval::EMPTY);
}

#[test]
fn a_number_of_arbitrary_precision_is_read_exactly() {
    let text = r#"[{"$serde_json::private::Number": "0.9999999999999999"}, 2]"#;
    assert_eq!(from_str::<Interval>(text).unwrap(), iv(0.9999999999999999, 2.0));
}

#[test]
fn bad_ends_are_refused() {
    for text in [
        "[2, 1]",
        r#"["inf", "inf"]"#,
        "[null, 1]",
        "[1]",
        "[0, 9007199254740993]",
        r#"["NaN", 1]"#,
        r#"["1e999", "-1e999"]"#,
        r#"[{"lo": "0"}, 1]"#,
    ] {
        assert!(from_str::<Interval>(text).is_err(), "{text}");
    }
}
