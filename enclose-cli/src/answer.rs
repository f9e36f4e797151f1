//! Puts the question to the search that answers it.

use crate::question::Question;
use enclose_runtime::budget::{Options, Stop};
use enclose_runtime::error::Error;
use enclose_runtime::problem::{
    Enclosure, End, Optimum, Solutions, enclose_outputs, optimise, system_from_model,
};
use enclose_runtime::prove::{Verdict, claim_from_model};
use enclose_runtime::syntax::{Kind, Parsed};

pub enum Answer {
    Range(Box<Enclosure>),
    Ranges(Vec<Enclosure>),
    Claim(Verdict),
    Optimum(End, Box<Optimum>),
    Solutions(Solutions),
}

impl Answer {
    /// `parsed` is what [`Question::parse`] made of `text`.
    pub fn find(
        question: Question,
        parsed: Parsed,
        text: &str,
        options: &Options,
    ) -> Result<Self, Error> {
        match (parsed.kind, question) {
            (Kind::System, _) => {
                system_from_model(parsed.model).try_solve(options).map(Self::Solutions)
            }
            (Kind::Claim, _) => {
                let claim = claim_from_model(parsed.model, text.to_owned().into());
                claim.try_prove(options).map(Self::Claim)
            }
            (Kind::Ranges, _) => enclose_outputs(&parsed.model, options).map(Self::Ranges),
            (Kind::Range, Question::Optimum(end)) => {
                Ok(Self::Optimum(end, Box::new(optimise(&parsed.model, end, options)?)))
            }
            (Kind::Range, _) => {
                Ok(Self::Range(Box::new(enclose_outputs(&parsed.model, options)?.swap_remove(0))))
            }
        }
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
