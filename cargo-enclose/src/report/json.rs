//! A proof's outcome as one JSON object.

use crate::contract::Description;
use crate::prove::Verdict;
use serde::{Serialize, Serializer};
use std::time::Duration;

#[derive(Serialize)]
struct Object<'a> {
    kind: &'static str,
    name: &'a str,
    verdict: &'static str,
    range: Option<[f64; 2]>,
    counterexample: Option<Inputs<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    roundoff: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    assumed_ulps: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    swept: Option<u64>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    rests_on_local_math_library: bool,
    file: &'a str,
    line: usize,
    seconds: f64,
}

/// A map in the order of the parameters.
struct Inputs<'a>(&'a [(String, String)]);

impl Serialize for Inputs<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(path, value)| (path, value)))
    }
}

pub fn json(description: &Description, verdict: &Verdict, time: Duration) -> String {
    let proved = if let Verdict::Proved(proved) = verdict { Some(proved) } else { None };
    let object = Object {
        kind: "proof",
        name: &description.name,
        verdict: verdict.name(),
        range: proved.and_then(|it| it.range).map(|(range, _)| [range.lo, range.hi]),
        counterexample: if let Verdict::Refuted(it) = verdict {
            Some(Inputs(&it.inputs))
        } else {
            None
        },
        reason: verdict.reason(),
        roundoff: proved.and_then(|it| it.roundoff).filter(|it| it.is_finite()),
        assumed_ulps: proved.and_then(|it| it.ulps),
        swept: proved.map(|it| it.swept).filter(|&swept| swept > 0),
        rests_on_local_math_library: proved.is_some_and(|it| it.is_local()),
        file: &description.file,
        line: description.line,
        seconds: time.as_secs_f64(),
    };
    serde_json::to_string(&object).expect("it is plain data")
}
