//! Results in JSON, read by its default float parser, and in a binary format.

use crate::{parse, range};
use enclose::{Defined, Enclosure, Interval, Optimum, Options, Stop, Verdict, prove, solve};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{from_str, to_string};
use std::fmt::Debug;

#[track_caller]
fn assert_comes_back<T: Debug + PartialEq + Serialize + DeserializeOwned>(result: &T) {
    assert_eq!(&from_str::<T>(&to_string(result).unwrap()).unwrap(), result);
    assert_eq!(&postcard::from_bytes::<T>(&postcard::to_vec(result).unwrap()).unwrap(), result);
}

#[test]
fn results_come_back_the_same() {
    for text in [
        "x in -1..1 => x^2 - x/3",
        "x in -1..1 => 1/x",
        "x in 1..2 where x < 0 => x",
        "x in 0.00022219780968225678..0.9999999999999999 => x",
    ] {
        assert_comes_back(&range(text));
    }
    assert_comes_back(&parse("x in 0..1 => x/3").enclose(&Options::new().exact(true)));
    assert_comes_back(&parse("x in -2..2, y in 0..1 => (x^2 - 2)^2 + y").minimize(&Options::new()));
    assert_comes_back(&prove!(x in 0..1 => x != 0.9999999999999999));
}

#[test]
fn solutions_come_back_the_same() {
    let roots = solve!(x in -2..2, y in -2..2 where x^2 + y^2 == 1, y == x^2);
    let paving = solve!(x in -2..2, y in -2..2 where x^2 + y^2 <= 2, precision = 0.3);
    let unbounded = solve!(x in -inf..inf where sin(x) == 0, max_boxes = 50);
    assert!(roots.roots().len() == 2 && !paving.inside().is_empty() && !unbounded.is_complete());
    for solutions in [roots, paving, unbounded, solve!(x in 0..1 where x == 2)] {
        assert_comes_back(&solutions);
    }
}

/// A result in version 1 of the format: from its JSON, and exactly, from its bytes in `postcard`.
fn version_1<T: DeserializeOwned>(json: &str, hex: &str) -> (T, T) {
    let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
    let bytes: Vec<_> = (0..hex.len()).step_by(2).map(byte).collect();
    (from_str(json).unwrap(), postcard::from_bytes(&bytes).unwrap())
}

#[track_caller]
fn assert_encloses(read: Interval, stored: Interval) {
    assert!(read.lo() <= stored.lo() && stored.hi() <= read.hi(), "{read:?} misses {stored:?}");
}

#[test]
fn ranges_of_version_1_load() {
    let [small, third, pole] = [
        (
            r#"{"min":[0.00022219780968225678,0.0002221978096822568],"max":[2.0,2.0],
            "argmin":[["x",0.0002221978096822568]],"argmax":[["x",2.0]],"defined":"everywhere",
            "stop":"converged","boxes":1,"depth":0,"exact":null}"#,
            "aaf1d2a6b81f2d3fabf1d2a6b81f2d3f0000000000000040000000000000004001010178abf1d2a6b81f\
             2d3f0101017800000000000000400000010000",
        ),
        (
            r#"{"min":[0.0,0.0],"max":[0.3333333333333333,0.33333333333333337],
            "argmin":[["x",0.0]],"argmax":[["x",1.0]],"defined":"everywhere","stop":"converged",
            "boxes":2,"depth":0,"exact":["0","1/3"]}"#,
            "00000000000000000000000000000000555555555555d53f565555555555d53f01010178000000000000\
             000001010178000000000000f03f0000020001013003312f33",
        ),
        (
            r#"{"min":[1.0,1.0],"max":[1.926746055747139e+224,"inf"],"argmin":[["x",1.0]],
            "argmax":[["x",5.190097558612764e-225]],"defined":{"not_at":[["x",0.0]]},
            "stop":"resolution","boxes":305,"depth":111,"exact":null}"#,
            "000000000000f03f000000000000f03fc022d06d33a8806e000000000000f07f01010178000000000000\
             f03f01010178ed481317debc5e1101010178000000000000000004b1026f00",
        ),
    ]
    .map(|(json, hex)| {
        let (read, stored): (Enclosure, _) = version_1(json, hex);
        assert_encloses(read.min(), stored.min());
        assert_encloses(read.max(), stored.max());
        let rest = |r: &Enclosure| (r.defined(), r.stop(), r.boxes(), r.depth(), r.exact());
        assert_eq!(rest(&read), rest(&stored));
        read
    });
    assert!(small.interval().contains(0.00022219780968225678));
    assert_eq!(small.argmax().unwrap().get("x"), Some(2.0));
    assert_eq!(third.exact().unwrap().1.to_string(), "1/3");
    assert!(matches!(pole.defined(), Defined::NotAt(_)) && pole.stop() == Stop::Resolution);
}

#[test]
fn an_optimum_of_version_1_loads() {
    let (read, stored): (Optimum, _) = version_1(
        r#"{"value":[1.0,1.0000000000000002],"point":[["x",1.4142135623730496]],
        "regions":[[["x",[1.414213562373095,1.4142135623730951]]]],"defined":"everywhere",
        "stop":"converged","boxes":25}"#,
        "000000000000f03f010000000000f03f01010178003b7f669ea0f63f01010178cc3b7f669ea0f63fcd3b7f66\
         9ea0f63f000019",
    );
    assert_encloses(read.value(), stored.value());
    assert_encloses(read.regions()[0].get("x").unwrap(), stored.regions()[0].get("x").unwrap());
    assert!(read.point().is_some() && read.boxes() == 25);
}

#[test]
fn a_verdict_of_version_1_loads() {
    let (read, stored): (Verdict, _) = version_1(
        r#"{"refuted":{"coordinates":[{"name":"x","exact":"1/3","approximate":0.3333333333333333}],
        "reason":"`(3*x - 1)^2` is 0, which is not > 0","boxes":5}}"#,
        "0101017803312f33555555555555d53f246028332a78202d2031295e326020697320302c2077686963682069\
         73206e6f74203e203005",
    );
    assert_eq!(read, stored);
    assert_eq!(read.counterexample().unwrap().get("x"), Some("1/3"));
    let (read, stored): (Verdict, _) = version_1(r#"{"proved":{"boxes":3}}"#, "0003");
    assert!(read.is_proved() && read == stored);
}
