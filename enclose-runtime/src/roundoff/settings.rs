//! What the proofs of a kernel assume, and what they may spend.

use super::cell::Evaluator;
use crate::budget::{Budget, Options};
use crate::error::Error;

/// The nodes that a box costs apart from its operations.
const OVERHEAD: u64 = 4;
/// The terms of affine forms that cost as much as one node.
const TERMS_PER_NODE: u64 = 16;

/// What the searches assume and may spend.
#[derive(Clone, Debug)]
pub struct Settings {
    /// A library function errs by less than this many ulps.
    pub ulps: f64,
    /// The boxes that each search may evaluate. The default depends on the function's size.
    pub max_boxes: Option<u64>,
    /// The time and the memory, which all searches share.
    whole: Budget,
}

impl Settings {
    /// Starts the clock of `options`.
    ///
    /// # Errors
    ///
    /// On a thread whose floats are not those of IEEE 754.
    pub fn new(ulps: f64, options: &Options) -> Result<Self, Error> {
        Ok(Self { ulps, max_boxes: options.max_boxes, whole: Budget::start(options)? })
    }

    /// The account of a search that by default evaluates `work` nodes in all.
    pub(super) fn budget(&self, work: u64, evaluator: &Evaluator) -> Budget {
        let mut budget = self.whole.part(0);
        // With one box left, a search still makes a cut, which takes two.
        budget.max_boxes = self.max_boxes.unwrap_or(work / box_work(evaluator)).max(1).saturating_add(1);
        budget
    }

    /// The boxes that the long forms of the latest passes count as. A user's limit counts none.
    pub(super) fn surcharge(&self, evaluator: &mut Evaluator) -> u64 {
        let terms = std::mem::take(&mut evaluator.terms);
        if self.max_boxes.is_some() { 0 } else { terms / TERMS_PER_NODE / box_work(evaluator) }
    }
}

/// The nodes that one box counts as.
pub(super) fn box_work(evaluator: &Evaluator) -> u64 {
    evaluator.order.len() as u64 + OVERHEAD
}
