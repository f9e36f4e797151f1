//! Claims, exact polynomial methods and counterexamples.

mod claim;
mod verdict;

pub use claim::{Claim, assert, claim_from_model};
pub use num_rational::BigRational;
pub use verdict::{Counterexample, Proof, Undecided, Verdict};

use crate::error::Error;
use crate::graph::{Model, NodeId};
use crate::search::{Defined, Extremes, Options};

pub(crate) fn exact_extremes(
    _: &Model,
    _: NodeId,
    _: &Options,
) -> Result<(Extremes, Option<(BigRational, BigRational)>), Error> {
    Err(Error::new("exact arithmetic is not available"))
}

pub(crate) fn definedness(_: &Model, _: NodeId, _: &Options) -> Defined {
    Defined::Unknown
}

pub(crate) fn sharpen(_: &Model, _: NodeId, _: &Options, _: &mut Extremes) {}
