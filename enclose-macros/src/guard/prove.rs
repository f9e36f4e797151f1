//! Runs the proofs of a lowered function, and words their outcome.

use super::contract::Contract;
use super::lower::Lowered;
use crate::expand::tokens::error_between;
use enclose_runtime::number::Binary;
use enclose_runtime::roundoff::{
    Cause, Claim, Failure, Floats, Format, Kernel, Op, Part, Settings, bound_error, bound_range,
    bound_roundoff, prove_claim, prove_safety, three_digits_up,
};
use proc_macro2::Span;
use syn::{Error, Result};

/// The most inputs or results that a message lists.
const MAX_LISTED: usize = 64;
/// The boxes of a short search.
const GLANCE: u64 = 200;

/// What has been proved of a function.
pub struct Bounds {
    /// Holds every number that it returns, if it returns any.
    pub range: Option<Floats>,
    pub roundoff: f64,
    pub ulps: Option<f64>,
    /// The widest format of the results.
    format: Format,
}

pub fn prove(lowered: &Lowered, contract: &Contract, name: Span) -> Result<Bounds> {
    let kernel = &lowered.kernel;
    let settings = Settings::new(lowered.ulps.unwrap_or(1.0), &contract.options())
        .map_err(|error| Error::new(name, error))?;
    if let Err(failure) = prove_safety(kernel, &settings) {
        let ((span, what), at) = (&lowered.hazards[failure.check], inputs(lowered, &failure));
        let message = match failure.is_refuted() {
            true => format!("{what} {at}{}", library_note(&failure)),
            false => format!("cannot rule out that {what} {at}\n{}", advice(lowered, &failure)),
        };
        return Err(Error::new(*span, message));
    }
    let roundoff = bound_roundoff(kernel, &settings);
    let range = bound_range(kernel, roundoff, &settings);
    let outcome = lowered
        .claim
        .as_ref()
        .map(|claim| (claim, prove_parts(kernel, claim, (range, roundoff), settings.clone())));
    if let Some((claim, Err((_, failure)))) = &outcome
        && failure.is_refuted()
    {
        let (at, there) =
            (inputs(lowered, failure), results(lowered, failure, claim.roundoff.is_some()));
        return Err(error_between(
            contract.input.output_spans,
            format!("the claim fails {at}{there}{}", library_note(failure)),
        ));
    }

    let narrow = kernel.results.iter().all(|&id| kernel.program.format(id) == Format::F32);
    let format = if narrow { Format::F32 } else { Format::F64 };
    let range = (!kernel.results.is_empty()).then_some(range);
    if range.is_some_and(|range| range.lo > range.hi) {
        return Err(Error::new(name, "no input meets the `where` clause: loosen it"));
    }
    let mut bounds = Bounds { range, roundoff, ulps: lowered.ulps, format };
    match outcome {
        Some((claim, Err((part, failure)))) => {
            let message = format!(
                "cannot prove the claim: it is undecided {}{}\nproved: {}\n{}{}",
                inputs(lowered, &failure),
                results(lowered, &failure, claim.roundoff.is_some()),
                bounds.facts().join(" && "),
                accuracy(kernel, part, &settings).unwrap_or_default(),
                advice(lowered, &failure)
            );
            return Err(error_between(contract.input.output_spans, message));
        }
        // What the claim says can be tighter than what the searches for the report found.
        Some((claim, Ok(()))) => {
            let (range, roundoff) =
                claim.tighten(kernel, bounds.range.unwrap_or(Floats::NONE), roundoff);
            (bounds.range, bounds.roundoff) = (bounds.range.and(Some(range)), roundoff);
        }
        None => {}
    }
    Ok(bounds)
}

/// Proves a claim part by part, so that each search splits only the inputs that its part reads.
fn prove_parts<'c>(
    kernel: &Kernel,
    claim: &'c Claim,
    known: (Floats, f64),
    mut settings: Settings,
) -> std::result::Result<(), (&'c Part, Failure)> {
    let mut outcome = Ok(());
    for part in &claim.parts {
        match prove_claim(kernel, part.condition, known, &settings) {
            Err(failure) if failure.is_refuted() => return Err((part, failure)),
            // The build fails now. A short search of the rest may still find a counterexample.
            Err(failure) if outcome.is_ok() => {
                outcome = Err((part, failure));
                settings.max_boxes = Some(settings.max_boxes.map_or(GLANCE, |n| n.min(GLANCE)));
            }
            _ => {}
        }
    }
    outcome
}

/// A line on the error that was proved, for a claim of accuracy.
fn accuracy(kernel: &Kernel, part: &Part, settings: &Settings) -> Option<String> {
    Some(format!("proved: {}\n", bound_error(kernel, part.accuracy?, settings)?))
}

fn library_note(failure: &Failure) -> &'static str {
    if failure.cause == Cause::RefutedHere {
        "\nthat is with this machine's math library"
    } else {
        ""
    }
}

impl Bounds {
    /// The bounds as claims. The ends of the range are floats, as they read back.
    pub fn facts(&self) -> Vec<String> {
        let Some(Floats { lo, hi, .. }) = self.range else { return Vec::new() };
        let [lo, hi] = [lo, hi].map(|end| self.format.show(end + 0.0));
        vec![
            format!("result in {lo}..{hi}"),
            format!("roundoff <= {}", three_digits_up(self.roundoff)),
        ]
    }
}

fn list(items: impl ExactSizeIterator<Item = String>) -> String {
    let more = if items.len() > MAX_LISTED { ", …" } else { "" };
    items.take(MAX_LISTED).collect::<Vec<_>>().join(", ") + more
}

fn inputs(lowered: &Lowered, failure: &Failure) -> String {
    if lowered.reads.is_empty() {
        return "on every call".to_owned();
    }
    let values = lowered.reads.iter().zip(&lowered.kernel.inputs).zip(&failure.inputs);
    let shown = values.map(|((read, input), &value)| match read.labels.get(value as usize) {
        Some(label) => format!("{} = {label}", read.path),
        None if input.whole => format!("{} = {value}", read.path),
        None => format!("{} = {}", read.path, input.format.show(value)),
    });
    format!("at {}", list(shown))
}

fn results(lowered: &Lowered, failure: &Failure, roundoff: bool) -> String {
    let kernel = &lowered.kernel;
    let values = lowered.results.iter().zip(&kernel.results).zip(&failure.results);
    let mut shown: Vec<_> = values
        .map(|((name, &id), value)| {
            let [lo, hi] = [value.lo, value.hi].map(|end| kernel.program.format(id).show(end));
            if value.lo > value.hi {
                format!("{name} = NaN")
            } else if value.is_point() {
                format!("{name} = {hi}")
            } else {
                format!("{name} in {lo}..{hi}")
            }
        })
        .collect();
    if roundoff {
        let [lo, hi] = [failure.roundoff.lo, failure.roundoff.hi].map(|end| format!("{end:.3e}"));
        shown.push(if lo == hi {
            format!("roundoff = {hi}")
        } else {
            format!("roundoff in {lo}..{hi}")
        });
    }
    if shown.is_empty() { String::new() } else { format!(", where {}", list(shown.into_iter())) }
}

fn advice(lowered: &Lowered, failure: &Failure) -> String {
    let program = &lowered.kernel.program;
    let is_power =
        |id| program.op(id) == Op::Call2(Binary::Pow) && program.format(id) != Format::Exact;
    match lowered.ulps {
        _ if failure.cause == Cause::Exhausted => {
            "the search ran out of boxes: leave more room, or raise `max_boxes`".to_owned()
        }
        Some(ulps) if (0..program.size()).any(is_power) => format!(
            "library functions may be off by {ulps} ulp, and an optimised `powf` by dozens \
             at a base such as 8: leave room for that, or clamp"
        ),
        Some(ulps) => {
            format!("library functions may be off by {ulps} ulp: leave room for that, or clamp")
        }
        None => "leave more room, or narrow the ranges".to_owned(),
    }
}
