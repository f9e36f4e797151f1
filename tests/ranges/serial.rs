//! Results in JSON.

use crate::{parse, range};
use enclose::{Enclosure, Optimum, Options};
use serde_json::{from_str, to_string};

#[test]
fn results_come_back_the_same() {
    let exact = parse("x in 0..1 => x/3").enclose(&Options::new().exact(true));
    let others =
        ["x in -1..1 => x^2 - x/3", "x in -1..1 => 1/x", "x in 1..2 where x < 0 => x"].map(range);
    for found in others.into_iter().chain([exact]) {
        assert_eq!(from_str::<Enclosure>(&to_string(&found).unwrap()).unwrap(), found);
    }
    let best = parse("x in -2..2, y in 0..1 => (x^2 - 2)^2 + y").minimize(&Options::new());
    assert_eq!(from_str::<Optimum>(&to_string(&best).unwrap()).unwrap(), best);
}
