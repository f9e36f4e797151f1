//! What becomes of a proof.

use enclose_runtime::roundoff::{Floats, Format};

#[derive(Clone, Debug)]
pub enum Verdict {
    Proved(Proved),
    Refuted(Counterexample),
    /// Each with its reason.
    Unknown(String),
    Unsupported(String),
}

#[derive(Clone, Debug)]
pub struct Proved {
    /// Holds every number that the function returns, if it returns any, and the format of the ends.
    pub range: Option<(Floats, Format)>,
    /// A bound on the round-off, if the claim speaks of it.
    pub roundoff: Option<f64>,
    /// The accuracy that is assumed of the math library, if it is called.
    pub ulps: Option<f64>,
    /// The inputs that were left to runs of the real function.
    pub swept: u64,
}

impl Proved {
    /// Whether it rests on what this machine's math library returns.
    pub fn is_local(&self) -> bool {
        self.swept > 0 && self.ulps.is_some()
    }
}

/// An input on which the real function fails.
#[derive(Clone, Debug)]
pub struct Counterexample {
    /// Each number's path, and a text that reads back as it.
    pub inputs: Vec<(String, String)>,
    pub message: String,
}

impl Verdict {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Proved(_) => "proved",
            Self::Refuted(_) => "refuted",
            Self::Unknown(_) => "unknown",
            Self::Unsupported(_) => "unsupported",
        }
    }

    /// What went wrong, unless it is proved.
    pub fn reason(&self) -> Option<&str> {
        match self {
            Self::Proved(_) => None,
            Self::Refuted(Counterexample { message: reason, .. })
            | Self::Unknown(reason)
            | Self::Unsupported(reason) => Some(reason),
        }
    }

    /// A fault of this command, which says nothing of the claim.
    pub fn internal(what: &str) -> Self {
        Self::Unknown(format!("internal error: {what}"))
    }
}
