//! Errors as affine forms. The error of a node that is used twice is a noise symbol, so it cancels
//! where its paths meet again.

use super::error_free::chosen_residual;
use super::evaluator::Evaluator;
use super::signed::Signed;
use super::slot::Course;
use crate::number::{Affine, Interval, Summand};
use crate::roundoff::model::{Id, Node};

/// Slopes, and a rounding error.
pub(super) type Linear = ([Interval; 3], Interval);

/// `sum + slope * error`. Most slopes are ±1 and many errors 0, and a macro runs unoptimised.
#[inline(always)]
pub(super) fn moved(sum: Interval, slope: Interval, error: Interval) -> Interval {
    match (slope.is_point(), slope.lo()) {
        _ if error.is_zero() || slope.is_zero() => sum,
        (true, 1.0) => sum + error,
        (true, -1.0) => sum - error,
        _ => sum + slope * error,
    }
}

impl Evaluator<'_> {
    /// The error of a choice that is exactly a sum of three earlier floats.
    pub(super) fn residual_form(&self, id: Id) -> Option<Affine> {
        // The float course has other ideal values for the steps, where one has a single float.
        if !self.residuals[id] || self.course == Course::Float {
            return None;
        }
        let summand =
            |part: Signed| (Interval::point(if part.negated { -1.0 } else { 1.0 }), part.id);
        let parts = chosen_residual(self.nodes, &self.slots, id)?.map(summand);
        Some(self.sum_of_errors(parts, Interval::ZERO, id))
    }

    pub(super) fn has_symbols(&self, node: &Node) -> bool {
        let ([a, b, c], forms) = (node.args, &self.forms[..]);
        node.arity > 0 && forms[a].symbols() + forms[b].symbols() + forms[c].symbols() > 0
    }

    /// The error as a form, if it has a symbol or needs one. Other errors are only intervals.
    pub(super) fn error_form(
        &self,
        id: Id,
        linear: Option<Linear>,
        error: Interval,
    ) -> Option<Affine> {
        let (node, is_shared) = (&self.nodes[id], self.uses[id].0 > 1);
        let (Some((slopes, constant)), true) = (linear, self.has_symbols(node)) else {
            return if is_shared && !error.is_point() { Some(error.into()) } else { None };
        };
        let [a, b, c] = node.args;
        Some(self.sum_of_errors([(slopes[0], a), (slopes[1], b), (slopes[2], c)], constant, id))
    }

    /// The form of node `id`, whose error is `constant` plus multiples of the errors of other nodes.
    fn sum_of_errors(&self, parts: [(Interval, Id); 3], mut constant: Interval, id: Id) -> Affine {
        let blank = Summand { slope: Interval::ZERO, form: &self.forms[id], about: 0.0 };
        let (mut summands, mut count, mut rest) = ([blank; 3], 0, &parts[..]);
        while let [(slope, arg), later @ ..] = rest {
            if slope.is_zero() || self.forms[*arg].symbols() == 0 {
                constant = moved(constant, *slope, self.slots[*arg].error);
            } else {
                summands[count] = Summand { slope: *slope, form: &self.forms[*arg], ..blank };
                count += 1;
            }
            rest = later;
        }
        Affine::linear(&summands[..count], constant, self.uses[id].0 > 1)
    }
}
