//! Solves a problem, and words the result.

use crate::arguments::Question;
use enclose_runtime::budget::{Options, Stop};
use enclose_runtime::error::Error;
use enclose_runtime::problem::{
    Enclosure, End, Optimum, Solutions, enclose_outputs, optimise, system_from_model,
};
use enclose_runtime::prove::{Verdict, claim_from_model};
use enclose_runtime::search::Defined;
use enclose_runtime::syntax::{Kind, Parsed};
use std::fmt;

pub enum Answer {
    Range(Box<Enclosure>),
    Ranges(Vec<Enclosure>),
    Claim(Verdict),
    Optimum(End, Box<Optimum>),
    Solutions(Solutions),
}

impl Answer {
    pub fn find(
        question: Question,
        parsed: Parsed,
        text: &str,
        options: &Options,
    ) -> Result<Self, Error> {
        if let Question::Optimum(end) = question {
            return Ok(Self::Optimum(end, Box::new(optimise(&parsed.model, end, options)?)));
        } else if parsed.kind == Kind::System {
            return system_from_model(parsed.model).try_solve(options).map(Self::Solutions);
        } else if parsed.kind == Kind::Claim {
            let claim = claim_from_model(parsed.model, text.to_owned().into());
            return claim.try_prove(options).map(Self::Claim);
        }
        let mut ranges = enclose_outputs(&parsed.model, options)?;
        Ok(match parsed.kind {
            Kind::Range => Self::Range(Box::new(ranges.swap_remove(0))),
            _ => Self::Ranges(ranges),
        })
    }

    pub fn exit_status(&self) -> u8 {
        match self {
            Self::Range(range) if range.is_converged() => 0,
            Self::Ranges(ranges) if ranges.iter().all(Enclosure::is_converged) => 0,
            Self::Optimum(_, best) if best.is_converged() => 0,
            Self::Solutions(solutions) if solutions.stop() == Stop::Converged => 0,
            Self::Claim(Verdict::Proved(_)) => 0,
            Self::Claim(Verdict::Refuted(_)) => 1,
            _ => 3,
        }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Range(range) => describe(range, f),
            Self::Ranges(ranges) => ranges.iter().enumerate().try_for_each(|(index, range)| {
                f.write_str(if index == 0 { "" } else { "\n\n" })?;
                describe(range, f)
            }),
            Self::Claim(verdict) => verdict.fmt(f),
            Self::Optimum(_, best) => best.fmt(f),
            Self::Solutions(solutions) => solutions.fmt(f),
        }
    }
}

fn describe(range: &Enclosure, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    if range.is_infeasible() {
        writeln!(f, "range    empty: no point meets the constraints")?;
    } else if range.is_empty() {
        writeln!(f, "range    empty: the expression has no value at any feasible point")?;
    } else {
        writeln!(f, "range    {range}")?;
        if let Some((lo, hi)) = range.exact() {
            writeln!(f, "exact    [{lo}, {hi}]")?;
        }
        let ends = [
            ("minimum", range.min(), range.argmin().zip(range.argmin_box())),
            ("maximum", range.max(), range.argmax().zip(range.argmax_box())),
        ];
        for (name, value, point) in ends {
            write!(f, "{name}  {value}")?;
            match point.filter(|(point, _)| point.iter().next().is_some()) {
                Some((point, place)) if place.is_point() => writeln!(f, " at {point}")?,
                Some((_, place)) => writeln!(f, " within {place}")?,
                None => writeln!(f)?,
            }
        }
        match range.defined() {
            Defined::Everywhere => writeln!(f, "defined  everywhere")?,
            Defined::NotAt(point) => writeln!(f, "defined  not at {point}")?,
            Defined::Unknown => writeln!(f, "defined  unknown: the range covers where it is")?,
        }
    }
    let outcome = match range.stop() {
        Stop::Converged => "converged",
        Stop::MaxDepth => "stopped by --max-depth",
        Stop::MaxBoxes => "stopped by --max-boxes",
        Stop::Timeout => "stopped by --timeout",
        Stop::Resolution => "stopped at the resolution of f64",
        Stop::Memory => "stopped at the memory cap",
        _ => "interrupted",
    };
    let (boxes, plural) = (range.boxes(), if range.boxes() == 1 { "" } else { "es" });
    let assurance = if range.is_converged() { "" } else { "; the bounds still hold" };
    write!(f, "search   {outcome} after {boxes} box{plural}{assurance}")
}
