//! The normal form of sums.

use super::builder::Summand;
use super::{Builder, ConstId, Node, NodeId, Span, Term};
use crate::number::{Rational, narrow};

/// The longest sum that is copied into another. A longer one stays a term, so that a chain of
/// sums is built in linear time.
const MAX_COPIED_TERMS: u32 = 32;

/// How many sums of one term are opened inside each other.
const MAX_OPENED: u8 = 3;

/// Whether a coefficient may move: it is short, and far from overflow and underflow as a float.
pub(super) fn is_moderate(coefficient: &Rational) -> bool {
    coefficient.scale().abs() <= 64 && coefficient.bits() <= 256
}

/// Whether multiplying by this is exact in floating point.
fn scales_exactly(coefficient: &Rational) -> bool {
    let exact = |part: i64| part.unsigned_abs().count_ones() <= 1;
    coefficient.to_small().is_some_and(|(n, d)| exact(n) && exact(d))
}

impl Builder {
    /// `a + b`
    pub fn add(&mut self, a: NodeId, b: NodeId) -> NodeId {
        self.sum(Rational::ZERO, &[(Rational::ONE, a), (Rational::ONE, b)])
    }

    /// `a - b`
    pub fn sub(&mut self, a: NodeId, b: NodeId) -> NodeId {
        self.sum(Rational::ZERO, &[(Rational::ONE, a), (Rational::MINUS_ONE, b)])
    }

    /// `-a`
    pub fn neg(&mut self, a: NodeId) -> NodeId {
        self.scale(Rational::MINUS_ONE, a)
    }

    /// `coefficient * a`
    pub fn scale(&mut self, coefficient: Rational, a: NodeId) -> NodeId {
        if coefficient.is_one() { a } else { self.sum(Rational::ZERO, &[(coefficient, a)]) }
    }

    /// `offset + factor * a`
    pub(crate) fn affine(&mut self, offset: i64, factor: i64, a: NodeId) -> NodeId {
        self.sum(offset.into(), &[(factor.into(), a)])
    }

    /// `a`, undefined wherever one of the `others` is.
    pub(crate) fn where_defined(&mut self, a: NodeId, others: &[NodeId]) -> NodeId {
        let zeros = others.iter().map(|&other| (Rational::ZERO, other));
        self.sum(Rational::ZERO, &Vec::from_iter([(Rational::ONE, a)].into_iter().chain(zeros)))
    }

    /// `constant` plus each coefficient times its node.
    pub fn sum(&mut self, mut constant: Rational, terms: &[(Rational, NodeId)]) -> NodeId {
        for (coefficient, node) in terms {
            self.gather(&mut constant, coefficient.clone(), *node, 0);
        }
        // With one term there is nothing to merge, and `(x - 1)/3` is exactly 0 at 1 in floats
        // where `x/3 - 1/3` is not.
        let alone = self.summands.len() == 1;
        let mut next = 0;
        while let Some(summand) = self.summands.get(next) {
            if let Node::Sum(inner, terms) = self.graph.node(summand.node)
                && summand.depth < MAX_OPENED
                && terms.1 <= MAX_COPIED_TERMS
                && (!alone
                    || scales_exactly(&summand.coefficient)
                    || terms.1 == 1 && self.graph.constant(inner).is_zero())
            {
                self.open(&mut constant, next, inner, terms);
            }
            next += 1;
        }
        self.close(constant)
    }

    /// Adds a term to the sum being built. A node's mark is its summand's position plus one.
    fn gather(&mut self, constant: &mut Rational, coefficient: Rational, node: NodeId, depth: u8) {
        if let Some(value) = self.graph.as_constant(node).cloned() {
            let term = self.times(&coefficient, &value);
            *constant = self.plus(constant, &term);
        } else if let Some(at) = (self.marks[node.0 as usize] as usize).checked_sub(1) {
            let so_far = self.summands[at].coefficient.clone();
            self.summands[at].coefficient = self.plus(&so_far, &coefficient);
        } else {
            self.summands.push(Summand { coefficient, node, depth, opened: false });
            self.marks[node.0 as usize] = narrow(self.summands.len());
        }
    }

    /// Replaces a summand that is itself a sum by its terms, if their coefficients allow.
    fn open(&mut self, constant: &mut Rational, at: usize, inner: ConstId, terms: Span) {
        let factor = self.summands[at].coefficient.clone();
        let is_unit = matches!(factor.to_small(), Some((1 | -1, 1)));
        let may_move = |coefficient: ConstId| {
            let coefficient = self.graph.constant(coefficient);
            coefficient.bits().max(factor.bits()) <= 4096
                && (is_unit || is_moderate(&(&factor * coefficient)))
        };
        if !may_move(inner) || !self.graph.terms(terms).iter().all(|t| may_move(t.coefficient)) {
            return;
        }
        let summand = &mut self.summands[at];
        summand.opened = true;
        self.marks[summand.node.0 as usize] = 0;
        let depth = if terms.1 == 1 { summand.depth + 1 } else { MAX_OPENED };
        let shift = self.times(&factor, &self.graph.constant(inner).clone());
        *constant = self.plus(constant, &shift);
        for position in 0..terms.1 as usize {
            let term = self.graph.terms(terms)[position];
            let coefficient = self.times(&factor, &self.graph.constant(term.coefficient).clone());
            self.gather(constant, coefficient, term.node, depth);
        }
    }

    /// Makes the node. A term that has cancelled is dropped only if it is defined everywhere.
    fn close(&mut self, constant: Rational) -> NodeId {
        let start = self.graph.terms.len();
        let mut summands = std::mem::take(&mut self.summands);
        for Summand { coefficient, node, opened, .. } in summands.drain(..) {
            self.marks[node.0 as usize] = 0;
            if !(opened || coefficient.is_zero() && self.is_total(node)) {
                let coefficient = self.intern_constant(coefficient);
                self.graph.terms.push(Term { coefficient, node });
            }
        }
        self.summands = summands;
        match self.graph.terms[start..] {
            [] => self.constant(constant),
            [term] if constant.is_zero() && self.graph.constant(term.coefficient).is_one() => {
                self.graph.terms.pop();
                term.node
            }
            _ => {
                sort(&mut self.graph.terms[start..], |term| term.node);
                let terms = Span(narrow(start), narrow(self.graph.terms.len() - start));
                let constant = self.intern_constant(constant);
                self.intern(Node::Sum(constant, terms))
            }
        }
    }
}

/// Sorts the usual short list in place, without bringing the general sort's code into memory.
#[inline]
pub(super) fn sort<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    if items.len() > 32 {
        return items.sort_unstable_by_key(key);
    }
    for mut at in 1..items.len() {
        while at > 0 && key(&items[at]) < key(&items[at - 1]) {
            items.swap(at, at - 1);
            at -= 1;
        }
    }
}
