//! A claim, and the assertion of one.

use super::Verdict;
use super::decide::decide;
use crate::budget::{Budget, Options};
use crate::error::{Error, or_panic};
use crate::eval::slow_calls;
use crate::graph::{Graph, Model};
use crate::syntax::{self, Kind};
use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

/// The most nodes of a claim that may fit on a line, and the calls of slow functions that it may
/// make on each of the usual number of boxes. One takes up to half a microsecond.
const SHORT_CLAIM: usize = 150;
const FREE_CALLS: u64 = 12;

/// A statement about every feasible point, to be proved or refuted.
///
/// ```
/// # use enclose_runtime::{prove::Claim, budget::Options};
/// let claim: Claim = "x in 0..1 => x*(1 - x) < 0.25".parse()?;
/// let verdict = claim.prove(&Options::new());
/// assert_eq!(verdict.counterexample().and_then(|at| at.get("x")), Some("0.5"));
/// # Ok::<(), enclose_runtime::error::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Claim {
    pub(crate) model: Model,
    source: Cow<'static, str>,
    /// Whether parsing the source gives the model. That of a macro or a `Domain` is only for show.
    pub(crate) is_parsed: bool,
}

impl Claim {
    /// Decides the claim.
    ///
    /// # Panics
    ///
    /// Where [`try_prove`](Self::try_prove) returns an error.
    #[track_caller]
    pub fn prove(&self, options: &Options) -> Verdict {
        or_panic(self.try_prove(options))
    }

    /// Decides the claim.
    ///
    /// # Errors
    ///
    /// If the options ask for exact arithmetic or Bernstein coefficients, and the claim has an
    /// operation that these do not cover. Also on a thread that flushes subnormal numbers to zero.
    pub fn try_prove(&self, options: &Options) -> Result<Verdict, Error> {
        let mut budget = Budget::start(options)?;
        if options.max_boxes.is_none() {
            budget.max_boxes = default_boxes(&self.model.graph, budget.max_boxes);
        }
        decide(&self.model, budget)
    }
}

impl FromStr for Claim {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let parsed = syntax::parse(text)?;
        if parsed.kind != Kind::Claim {
            let message = "this is an expression, not a claim: compare it with a bound, \
                           as in `... <= 1`, or parse it as a `Problem`";
            return Err(Error::new(message).at(parsed.output_span).locate(text));
        }
        Ok(Self { model: parsed.model, source: text.trim().to_owned().into(), is_parsed: true })
    }
}

impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.source)
    }
}

/// The claim that the model's one output, a condition, holds. `source` is what the user wrote.
pub fn claim_from_model(model: Model, source: Cow<'static, str>) -> Claim {
    Claim { model, source, is_parsed: false }
}

/// Panics at the caller's line unless the claim is proved.
#[track_caller]
pub fn assert(claim: &Claim, options: &Options, message: Option<fmt::Arguments<'_>>) {
    let verdict = claim.prove(options);
    let headline = match verdict {
        Verdict::Proved(_) => return,
        Verdict::Refuted(_) => "the claim is false",
        Verdict::Unknown(_) => "the claim was not decided",
    };
    match message {
        Some(message) => panic!("{headline}: {message}\n{claim}\n{verdict}"),
        None => panic!("{headline}\n{claim}\n{verdict}"),
    }
}

/// The default of `max_boxes` for a claim. A short one is meant to be answered in seconds, so it
/// gets fewer boxes if it is dense with functions that are computed one box at a time.
fn default_boxes(graph: &Graph, usual: u64) -> u64 {
    if graph.nodes().len() > SHORT_CLAIM {
        return usual;
    }
    let calls = graph.nodes().iter().copied().map(slow_calls);
    usual * FREE_CALLS / calls.sum::<u64>().max(FREE_CALLS)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_short_claim_of_many_slow_functions_gets_fewer_boxes() {
        let boxes = |function: &str, calls: usize| {
            let text = format!("x in 0..1 => x{} <= 1", format!(".{function}()").repeat(calls));
            default_boxes(&crate::syntax::parse(&text).unwrap().model.graph, 1_000_000)
        };
        assert_eq!(boxes("erf", 24), 500_000);
        assert_eq!([boxes("erf", 12), boxes("sin", 24), boxes("erf", 200)], [1_000_000; 3]);
    }
}
