//! The result as one JSON object. Values borrow from the result, and go straight to the output.

use crate::answer::Answer;
use enclose_runtime::budget::Stop;
use enclose_runtime::number::Interval;
use enclose_runtime::problem::{Enclosure, Optimum, Region, Solutions};
use enclose_runtime::prove::Verdict;
use enclose_runtime::search::{Defined, Point};
use std::fmt::{self, Display, Formatter, Write, from_fn};
use std::time::Duration;

/// Names, and values that print as JSON.
type Fields<'a> = Vec<Field<'a>>;
type Field<'a> = (&'static str, Box<dyn Display + 'a>);

fn field<'a>(name: &'static str, value: impl Display + 'a) -> Field<'a> {
    (name, Box::new(value))
}

pub fn object(answer: &Answer, time: Duration) -> impl Display {
    let (kind, mut fields) = match answer {
        Answer::Range(range) => ("range", range_fields(range)),
        Answer::Ranges(ranges) => {
            let output = |range| from_fn(move |f| map(range_fields(range), f));
            ("ranges", vec![field("outputs", from_fn(move |f| list(ranges.iter().map(output), f)))])
        }
        Answer::Claim(verdict) => ("claim", claim_fields(verdict)),
        Answer::Optimum(_, best) => ("optimum", optimum_fields(best)),
        Answer::Solutions(solutions) => ("solutions", solutions_fields(solutions)),
    };
    fields.insert(0, field("kind", string(kind)));
    fields.push(field("seconds", number(time.as_secs_f64())));
    from_fn(move |f| map(fields.iter().map(|(name, value)| (*name, value)), f))
}

fn range_fields(range: &Enclosure) -> Fields<'_> {
    let mut fields = vec![
        field("min", interval(range.min())),
        field("max", interval(range.max())),
        field("argmin", or_null(range.argmin().map(point))),
        field("argmax", or_null(range.argmax().map(point))),
    ];
    fields.extend(defined_fields(range.defined()));
    fields.extend(box_field("argmin_box", range.argmin_box()));
    fields.extend(box_field("argmax_box", range.argmax_box()));
    if let Some(ends) = range.exact() {
        let ends = [ends.0, ends.1].map(|end| end.to_string());
        fields.push(field("exact", from_fn(move |f| list(ends.iter().map(string), f))));
    }
    fields.extend([field("stop", stop(range.stop())), field("boxes", range.boxes())]);
    fields
}

fn optimum_fields(best: &Optimum) -> Fields<'_> {
    let mut fields = vec![
        field("value", interval(best.value())),
        field("point", or_null(best.point().map(point))),
    ];
    fields.extend(box_field("point_box", best.point_box()));
    fields.push(field("regions", regions(best.regions())));
    fields.extend(defined_fields(best.defined()));
    fields.extend([field("stop", stop(best.stop())), field("boxes", best.boxes())]);
    fields
}

fn solutions_fields(solutions: &Solutions) -> Fields<'_> {
    vec![
        field("roots", regions(solutions.roots())),
        field("inside", regions(solutions.inside())),
        field("unknown", regions(solutions.unknown())),
        field("stop", stop(solutions.stop())),
        field("boxes", solutions.boxes()),
    ]
}

fn claim_fields(verdict: &Verdict) -> Fields<'_> {
    let word = match verdict {
        Verdict::Proved(_) => "proved",
        Verdict::Refuted(_) => "refuted",
        Verdict::Unknown(_) => "unknown",
    };
    let counterexample = verdict
        .counterexample()
        .map(|place| from_fn(|f| map(place.iter().map(|(name, x)| (name, string(x))), f)));
    let mut fields =
        vec![field("verdict", string(word)), field("counterexample", or_null(counterexample))];
    if verdict.is_vacuous() {
        fields.push(field("vacuous", true));
    }
    if let Verdict::Unknown(why) = verdict {
        fields.extend([field("stop", stop(why.stop())), field("reason", string(why.to_string()))]);
    }
    fields.push(field("boxes", verdict.boxes()));
    fields
}

fn defined_fields<'a>(defined: Defined) -> Fields<'a> {
    match defined {
        Defined::Everywhere => vec![field("defined", string("everywhere"))],
        Defined::Unknown => vec![field("defined", string("unknown"))],
        Defined::NotAt(place) => {
            vec![field("defined", string("no")), field("undefined_at", point(&place).to_string())]
        }
    }
}

/// The box around a point, unless it is only that point.
fn box_field<'a>(name: &'static str, place: Option<&'a Region>) -> Option<Field<'a>> {
    place.filter(|place| !place.is_point()).map(|place| field(name, region(place)))
}

/// The variant's name in snake case.
fn stop(stop: Stop) -> impl Display {
    let mut name = String::new();
    for c in format!("{stop:?}").chars() {
        if c.is_uppercase() && !name.is_empty() {
            name.push('_');
        }
        name.push(c.to_ascii_lowercase());
    }
    string(name)
}

fn or_null(value: Option<impl Display>) -> impl Display {
    from_fn(move |f| match &value {
        Some(value) => value.fmt(f),
        None => f.write_str("null"),
    })
}

fn interval(value: Interval) -> impl Display {
    let ends = from_fn(move |f| list([value.lo(), value.hi()].map(number), f));
    or_null((!value.is_empty()).then_some(ends))
}

fn point(point: &Point) -> impl Display {
    from_fn(|f| map(point.iter().map(|(name, value)| (name, number(value))), f))
}

fn region(region: &Region) -> impl Display {
    from_fn(|f| map(region.iter().map(|(name, side)| (name, interval(side))), f))
}

fn regions(regions: &[Region]) -> impl Display {
    from_fn(|f| list(regions.iter().map(region), f))
}

/// The shortest digits that read back as the same `f64`. Zero has no sign.
fn number(value: f64) -> impl Display {
    let quote = if value.is_finite() { "" } else { "\"" };
    from_fn(move |f| write!(f, "{quote}{:?}{quote}", value + 0.0))
}

fn string(text: impl AsRef<str>) -> impl Display {
    from_fn(move |f| {
        f.write_char('"')?;
        for c in text.as_ref().chars() {
            match c {
                '"' | '\\' => write!(f, "\\{c}")?,
                '\0'..' ' => write!(f, "\\u{:04x}", u32::from(c))?,
                _ => f.write_char(c)?,
            }
        }
        f.write_char('"')
    })
}

fn list(items: impl IntoIterator<Item: Display>, f: &mut Formatter<'_>) -> fmt::Result {
    f.write_char('[')?;
    for (index, item) in items.into_iter().enumerate() {
        write!(f, "{}{item}", separator(index))?;
    }
    f.write_char(']')
}

fn map<'a>(
    fields: impl IntoIterator<Item = (&'a str, impl Display)>,
    f: &mut Formatter<'_>,
) -> fmt::Result {
    f.write_char('{')?;
    for (index, (name, value)) in fields.into_iter().enumerate() {
        write!(f, "{}{}: {value}", separator(index), string(name))?;
    }
    f.write_char('}')
}

fn separator(index: usize) -> &'static str {
    if index == 0 { "" } else { ", " }
}
