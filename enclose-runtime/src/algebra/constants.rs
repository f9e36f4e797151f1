//! The sign of a constant expression: by floats, by cancellation, or with many more digits.

use super::expand::MAX_WORK;
use super::{Algebra, Identities};
use crate::algebra::poly::{Fraction, Poly};
use crate::graph::{Node, NodeId};
use crate::number::Interval;

/// Only cancellation shows a zero, but past this many nodes it costs far more than digits do.
const CANCEL_FIRST: usize = 32;

impl Algebra {
    /// The sign of an expression without variables, provided that it is defined.
    pub fn sign(&mut self, constant: NodeId) -> Option<i32> {
        if let Some(value) = self.graph().as_constant(constant) {
            return self.trusted(value.signum()).ok();
        }
        let by_digits: fn(&mut Self, NodeId) -> Option<i32> =
            |this, id| this.graph().digits(id)?.sign();
        let by_terms = |this: &mut Self, id| {
            let fraction = this.expand(id, Identities::All)?;
            this.sign_of_fraction(&fraction)
        };
        let mut sign = self.enclosure(constant).sign();
        if sign.is_none() {
            let is_long = self.graph().below(&[constant]).len() > CANCEL_FIRST;
            let methods = if is_long { [by_digits, by_terms] } else { [by_terms, by_digits] };
            sign = methods.into_iter().find_map(|method| method(self, constant));
        }
        self.trusted(sign).ok()?
    }

    /// The sign of a node with constants put in for all of its variables. A power such as xⁿ may be
    /// too long to write out there, so that is tried apart, where a limit spoils nothing.
    pub fn sign_at(&mut self, node: NodeId, place: &[(usize, NodeId)]) -> Option<i32> {
        let graph = self.graph();
        let tried = self.extract(&[node], |build, id| {
            let Node::Var(x) = graph.node(id) else { return None };
            let &(_, at) = place.iter().find(|entry| entry.0 == x as usize)?;
            Some(build.import(graph, &[at], |_, _| None)[0])
        });
        tried.ok()?;
        let value = self.at(node, place);
        if self.is_constant(value) { self.sign(value) } else { None }
    }

    /// The sign of `a - b`, for two expressions without variables.
    pub fn compare(&mut self, a: NodeId, b: NodeId) -> Option<i32> {
        self.build.check().ok()?;
        match self.graph().as_constant(a).zip(self.graph().as_constant(b)) {
            Some((a, b)) => Some(a.cmp(b) as i32),
            None if a == b => Some(0),
            None => {
                let difference = self.build.sub(a, b);
                self.sign(difference)
            }
        }
    }

    /// Holds the value of a fraction, if it is constant.
    pub(super) fn constant_range(&mut self, fraction: &Fraction) -> Option<Interval> {
        self.variables(&fraction.atoms()).is_empty().then(|| {
            let node = self.fraction_node(fraction);
            self.enclosure(node)
        })
    }

    /// `None` also for a fraction that is not constant.
    pub(super) fn sign_of_fraction(&mut self, fraction: &Fraction) -> Option<i32> {
        if let Some(value) = fraction.as_constant() {
            return Some(value.signum());
        }
        self.constant_range(fraction)?.sign().or_else(|| {
            if self.is_zero(&fraction.top) || self.angles_cancel(&fraction.top) {
                return Some(0);
            }
            let node = self.fraction_node(fraction);
            self.graph().digits(node)?.sign()
        })
    }

    /// Whether all terms are seen to cancel once the squares of radicals are put in.
    pub(super) fn is_zero(&self, poly: &Poly) -> bool {
        let (mut pending, mut work) = (vec![poly.clone()], 0);
        while let Some(poly) = pending.pop() {
            work += poly.size();
            if work > MAX_WORK || self.is_late() {
                return false;
            }
            let radical =
                poly.atoms().into_iter().rev().find_map(|a| self.squares.get_key_value(&a));
            match radical.and_then(|(&atom, square)| poly.split_root(atom, square)) {
                Some((even, odd)) => pending.extend([even, odd]),
                None if poly.is_zero() => {}
                None => return false,
            }
        }
        true
    }
}
