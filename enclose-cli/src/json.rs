//! The result as one JSON object.

use crate::answer::Answer;
use enclose_runtime::budget::Stop;
use enclose_runtime::number::Interval;
use enclose_runtime::problem::{Enclosure, Optimum, Region, Solutions};
use enclose_runtime::prove::Verdict;
use enclose_runtime::search::{Defined, Point};
use std::time::Duration;

/// Names, and values that are JSON already.
type Fields = Vec<(&'static str, String)>;

const NULL: &str = "null";

pub fn object(answer: &Answer, time: Duration) -> String {
    let (kind, mut fields) = match answer {
        Answer::Range(range) => ("range", range_fields(range)),
        Answer::Ranges(ranges) => {
            let outputs = ranges.iter().map(|range| map(range_fields(range)));
            ("ranges", vec![("outputs", list(outputs))])
        }
        Answer::Claim(verdict) => ("claim", claim_fields(verdict)),
        Answer::Optimum(_, best) => ("optimum", optimum_fields(best)),
        Answer::Solutions(solutions) => ("solutions", solutions_fields(solutions)),
    };
    fields.insert(0, ("kind", string(kind)));
    fields.push(("seconds", number(time.as_secs_f64())));
    map(fields)
}

fn range_fields(range: &Enclosure) -> Fields {
    let defined = range.defined();
    let word = match defined {
        Defined::Everywhere => "everywhere",
        Defined::NotAt(_) => "no",
        Defined::Unknown => "unknown",
    };
    let mut fields = vec![
        ("min", interval(range.min())),
        ("max", interval(range.max())),
        ("argmin", range.argmin().map_or(NULL.into(), point)),
        ("argmax", range.argmax().map_or(NULL.into(), point)),
        ("defined", string(word)),
    ];
    for (name, place) in [("argmin_box", range.argmin_box()), ("argmax_box", range.argmax_box())] {
        fields.extend(place.filter(|place| !place.is_point()).map(|place| (name, region(place))));
    }
    if let Defined::NotAt(place) = &defined {
        fields.push(("undefined_at", point(place)));
    }
    if let Some((lo, hi)) = range.exact() {
        fields.push(("exact", list([lo, hi].map(|end| string(&end.to_string())))));
    }
    fields.extend([("stop", stop(range.stop())), ("boxes", range.boxes().to_string())]);
    fields
}

fn optimum_fields(best: &Optimum) -> Fields {
    vec![
        ("value", interval(best.value())),
        ("point", best.point().map_or(NULL.into(), point)),
        ("regions", list(best.regions().iter().map(region))),
        ("stop", stop(best.stop())),
        ("boxes", best.boxes().to_string()),
    ]
}

fn solutions_fields(solutions: &Solutions) -> Fields {
    vec![
        ("roots", list(solutions.roots().iter().map(region))),
        ("inside", list(solutions.inside().iter().map(region))),
        ("unknown", list(solutions.unknown().iter().map(region))),
        ("stop", stop(solutions.stop())),
        ("boxes", solutions.boxes().to_string()),
    ]
}

fn claim_fields(verdict: &Verdict) -> Fields {
    let (word, counterexample) = match verdict {
        Verdict::Proved(_) => ("proved", NULL.into()),
        Verdict::Refuted(place) => {
            ("refuted", map(place.iter().map(|(name, x)| (name, string(x)))))
        }
        Verdict::Unknown(_) => ("unknown", NULL.into()),
    };
    let mut fields = vec![("verdict", string(word)), ("counterexample", counterexample)];
    if verdict.is_vacuous() {
        fields.push(("vacuous", true.to_string()));
    }
    if let Verdict::Unknown(why) = verdict {
        fields.extend([("stop", stop(why.stop())), ("reason", string(&why.to_string()))]);
    }
    fields.push(("boxes", verdict.boxes().to_string()));
    fields
}

/// The variant's name in snake case.
fn stop(stop: Stop) -> String {
    let mut name = String::new();
    for c in format!("{stop:?}").chars() {
        if c.is_uppercase() && !name.is_empty() {
            name.push('_');
        }
        name.push(c.to_ascii_lowercase());
    }
    string(&name)
}

fn interval(value: Interval) -> String {
    if value.is_empty() { NULL.into() } else { list([value.lo(), value.hi()].map(number)) }
}

fn point(point: &Point) -> String {
    map(point.iter().map(|(name, value)| (name, number(value))))
}

fn region(region: &Region) -> String {
    map(region.iter().map(|(name, side)| (name, interval(side))))
}

/// The shortest digits that read back as the same `f64`. Zero has no sign.
fn number(value: f64) -> String {
    let text = format!("{:?}", value + 0.0);
    if value.is_finite() { text } else { string(&text) }
}

fn string(text: &str) -> String {
    let mut quoted = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => quoted.extend(['\\', c]),
            '\0'..' ' => quoted += &format!("\\u{:04x}", u32::from(c)),
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(items).join(", "))
}

fn map<'a>(fields: impl IntoIterator<Item = (&'a str, String)>) -> String {
    let fields = fields.into_iter().map(|(name, value)| format!("{}: {value}", string(name)));
    format!("{{{}}}", Vec::from_iter(fields).join(", "))
}
