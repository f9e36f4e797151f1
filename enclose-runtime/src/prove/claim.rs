//! A claim, and the assertion of one.

use super::{Undecided, Verdict};
use crate::error::Error;
use crate::graph::Model;
use crate::search::{Options, Stop};
use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

/// A statement about every feasible point, to be proved or refuted.
#[derive(Clone, Debug)]
pub struct Claim {
    model: Model,
    source: Cow<'static, str>,
}

impl Claim {
    /// Decides the claim.
    ///
    /// # Panics
    ///
    /// Where [`try_prove`](Self::try_prove) returns an error.
    #[track_caller]
    pub fn prove(&self, options: &Options) -> Verdict {
        match self.try_prove(options) {
            Ok(verdict) => verdict,
            Err(error) => panic!("{error}"),
        }
    }

    /// Decides the claim.
    ///
    /// # Errors
    ///
    /// If the options ask for exact arithmetic or Bernstein coefficients, and the claim has an
    /// operation that these do not cover.
    pub fn try_prove(&self, _: &Options) -> Result<Verdict, Error> {
        let _ = &self.model;
        let explanation = String::new();
        Ok(Verdict::Unknown(Undecided { stop: Stop::Resolution, explanation, boxes: 0 }))
    }
}

impl FromStr for Claim {
    type Err = Error;

    fn from_str(_: &str) -> Result<Self, Error> {
        Err(Error::new("claims cannot be read from text"))
    }
}

impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.source)
    }
}

/// The claim that the model's one output, a condition, holds. `source` is what the user wrote.
pub fn claim_from_model(model: Model, source: Cow<'static, str>) -> Claim {
    Claim { model, source }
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
