//! The result in words.

use crate::answer::Answer;
use enclose_runtime::budget::Stop;
use enclose_runtime::number::Interval;
use enclose_runtime::problem::{
    Enclosure, End, Optimum, Region, Solutions, hull_of, name_of, why_empty,
};
use enclose_runtime::search::{Defined, Point};
use std::fmt::{self, Formatter};

/// The width of the labels that start the lines.
const LABEL: usize = 9;

/// The most boxes of one list that are shown.
const MAX_LISTED: usize = 20;

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Range(found) => range(found, f),
            Self::Ranges(ranges) => ranges.iter().enumerate().try_for_each(|(index, found)| {
                f.write_str(if index == 0 { "" } else { "\n\n" })?;
                range(found, f)
            }),
            Self::Claim(verdict) => verdict.fmt(f),
            Self::Optimum(end, best) => optimum(*end, best, f),
            Self::Solutions(found) => solutions(found, f),
        }
    }
}

fn range(range: &Enclosure, f: &mut Formatter<'_>) -> fmt::Result {
    if range.is_empty() {
        writeln!(f, "range    empty: {}", why_empty(range.is_infeasible()))?;
    } else {
        writeln!(f, "range    {range}")?;
        if let Some((lo, hi)) = range.exact() {
            writeln!(f, "exact    [{lo}, {hi}]")?;
        }
        extreme(End::Min, range.min(), range.argmin().zip(range.argmin_box()), f)?;
        extreme(End::Max, range.max(), range.argmax().zip(range.argmax_box()), f)?;
        defined(range.defined(), "range", f)?;
    }
    search(range.stop(), range.boxes(), "the bounds still hold", f)
}

fn optimum(end: End, best: &Optimum, f: &mut Formatter<'_>) -> fmt::Result {
    if best.value().is_empty() {
        writeln!(f, "{:LABEL$}none: {}", name_of(end), why_empty(best.is_infeasible()))?;
    } else {
        extreme(end, best.value(), best.point().zip(best.point_box()), f)?;
        if best.regions().iter().any(|region| region.iter().next().is_some()) {
            listing("regions", best.regions(), f)?;
        }
        defined(best.defined(), name_of(end), f)?;
    }
    search(best.stop(), best.boxes(), "the bounds still hold", f)
}

fn solutions(solutions: &Solutions, f: &mut Formatter<'_>) -> fmt::Result {
    let (roots, inside) = (solutions.roots(), solutions.inside());
    if solutions.is_complete() && roots.is_empty() && inside.is_empty() {
        writeln!(f, "roots    none: the system has no solution")?;
    } else {
        if !roots.is_empty() {
            listing("roots", roots, f)?;
        }
        if !inside.is_empty() {
            summary("inside", inside, f)?;
        }
        summary("unknown", solutions.unknown(), f)?;
    }
    search(solutions.stop(), solutions.boxes(), "every solution is still in a box above", f)
}

fn extreme(
    end: End,
    value: Interval,
    point: Option<(&Point, &Region)>,
    f: &mut Formatter<'_>,
) -> fmt::Result {
    write!(f, "{:LABEL$}{value}", name_of(end))?;
    match point.filter(|(point, _)| point.iter().next().is_some()) {
        Some((point, place)) if place.is_point() => writeln!(f, " at {point}"),
        Some((_, place)) => writeln!(f, " within {place}"),
        None => writeln!(f),
    }
}

/// The count, and then the first boxes, each on a line.
fn listing(label: &str, regions: &[Region], f: &mut Formatter<'_>) -> fmt::Result {
    writeln!(f, "{label:LABEL$}{}", regions.len())?;
    for region in regions.iter().take(MAX_LISTED) {
        writeln!(f, "{:LABEL$}{region}", "")?;
    }
    if regions.len() > MAX_LISTED {
        writeln!(f, "{:LABEL$}and {} more: --json gives all", "", regions.len() - MAX_LISTED)?;
    }
    Ok(())
}

/// The count and the hull.
fn summary(label: &str, regions: &[Region], f: &mut Formatter<'_>) -> fmt::Result {
    match hull_of(regions) {
        Some(hull) => writeln!(f, "{label:LABEL$}{} within {hull}", boxes(regions.len() as u64)),
        None => writeln!(f, "{label:LABEL$}none"),
    }
}

fn defined(defined: Defined, result: &str, f: &mut Formatter<'_>) -> fmt::Result {
    match defined {
        Defined::Everywhere => writeln!(f, "defined  everywhere"),
        Defined::NotAt(point) => writeln!(f, "defined  not at {point}"),
        Defined::Unknown => writeln!(f, "defined  unknown: the {result} covers where it is"),
    }
}

/// The last line. `assurance` is what holds of a search that stopped early.
fn search(stop: Stop, count: u64, assurance: &str, f: &mut Formatter<'_>) -> fmt::Result {
    let outcome = match stop {
        Stop::Converged => return write!(f, "search   converged after {}", boxes(count)),
        Stop::MaxDepth => "stopped by --max-depth",
        Stop::MaxBoxes => "stopped by --max-boxes",
        Stop::Timeout => "stopped by --timeout",
        Stop::Resolution => "stopped at the resolution of f64",
        Stop::Memory => "stopped at the memory cap",
        _ => "interrupted",
    };
    write!(f, "search   {outcome} after {}; {assurance}", boxes(count))
}

fn boxes(count: u64) -> String {
    format!("{count} box{}", if count == 1 { "" } else { "es" })
}
