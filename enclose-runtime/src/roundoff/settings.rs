//! What the proofs of a kernel assume, and what they may spend.

use super::cell::Evaluator;
use crate::budget::{Budget, Options};
use crate::error::Error;

/// The nodes that a box costs apart from its operations.
const OVERHEAD: u64 = 4;
/// The terms of affine forms that cost as much as one node.
const TERMS_PER_NODE: u64 = 16;
/// A user's limit gets one box in this many more, and a last cut. A bound that was copied from a
/// report must stay provable when a later version splits the inputs a little differently.
const SPARE_SHARE: u64 = 4;

/// What the searches assume and may spend.
#[derive(Clone, Debug)]
pub struct Settings {
    /// A library function errs by less than this many ulps.
    pub ulps: f64,
    /// About how many boxes each search may evaluate. The default depends on the function's size.
    pub max_boxes: Option<u64>,
    /// The percentage of its default work that each search may do.
    pub effort: u64,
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
        Ok(Self { ulps, max_boxes: options.max_boxes, effort: 100, whole: Budget::start(options)? })
    }

    /// Whether the time is up, or Ctrl-C has come.
    pub fn is_late(&self) -> bool {
        self.whole.is_late()
    }

    /// The account of a search that by default evaluates `work` nodes in all.
    pub(super) fn budget(&self, work: u64, evaluator: &Evaluator) -> Budget {
        let mut budget = self.whole.part(0);
        let given = self.max_boxes.map(|boxes| boxes.saturating_add(boxes / SPARE_SHARE + 2));
        budget.max_boxes =
            given.unwrap_or(work.saturating_mul(self.effort) / 100 / box_work(evaluator) + 2);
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
