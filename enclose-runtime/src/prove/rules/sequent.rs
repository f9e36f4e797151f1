//! A polynomial inequality under hypotheses. Polynomials are defined everywhere.

use crate::algebra::poly::{End, Inequality, Poly, Span};
use crate::graph::NodeId;
use crate::number::Rational;
use std::collections::BTreeMap;
use std::rc::Rc;

/// A value for some atoms.
pub type Sample = BTreeMap<NodeId, Rational>;

/// What is known of the atoms. Forgetting any part of it is sound.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct System {
    /// None is empty. An atom that is missing ranges over the whole line.
    pub(super) spans: BTreeMap<NodeId, Span>,
    pub(super) facts: Vec<Inequality>,
    /// The squares of some atoms, in earlier atoms.
    pub(super) squares: BTreeMap<NodeId, Poly>,
    /// Whether it is proved that no point meets all this.
    pub(super) empty: bool,
}

impl System {
    pub fn span(&self, atom: NodeId) -> &Span {
        static ENTIRE: Span = Span::ENTIRE;
        self.spans.get(&atom).unwrap_or(&ENTIRE)
    }

    pub fn facts(&self) -> &[Inequality] {
        &self.facts
    }

    /// The latest atom whose square is known.
    pub fn last_radical(&self) -> Option<NodeId> {
        self.squares.keys().next_back().copied()
    }

    /// The number of atoms with a span.
    pub fn width(&self) -> usize {
        self.spans.len()
    }

    fn range(&self, poly: &Poly) -> Span {
        Span::of(poly, |atom| self.span(atom))
    }

    pub(super) fn restrict(&mut self, atom: NodeId, span: &Span) {
        let span = self.span(atom).intersect(span);
        if span.is_empty() {
            self.empty = true;
        } else {
            self.spans.insert(atom, span);
        }
    }

    /// Adds `poly >= 0`, or `poly > 0` when strict. One that is linear in one atom moves an end.
    pub(super) fn assume(&mut self, poly: Poly, strict: bool) {
        let (range, fact) = (self.range(&poly), Inequality::new(poly, strict));
        if range.neg().is_positive(!strict) {
            self.empty = true;
        } else if range.is_positive(strict) || self.facts.contains(&fact) {
        } else if let [atom] = fact.poly.atoms()[..]
            && let [offset, slope] = &fact.poly.coefficients(atom)[..]
            && let Some((offset, slope)) = offset.as_constant().zip(slope.as_constant())
            && let Some(inverse) = slope.recip()
        {
            let ray = Span { lo: End::At(-offset), lo_open: strict, ..Span::ENTIRE };
            self.restrict(atom, &ray.mul(&Span::point(inverse)));
        } else {
            self.facts.push(fact);
        }
    }

    pub(super) fn with(&self, poly: Poly, strict: bool) -> Rc<Self> {
        let mut system = self.clone();
        system.assume(poly, strict);
        Rc::new(system)
    }

    pub(super) fn without_fact(&self, index: usize) -> Rc<Self> {
        let mut system = self.clone();
        system.facts.remove(index);
        Rc::new(system)
    }

    /// Whether a sign holds term by term, as it stands or less a positive multiple of one fact.
    pub fn is_evident(&self, poly: &Poly, strict: bool) -> bool {
        let less = |fact: &Poly| {
            let (lead, leading) = fact.terms().last()?;
            let factor = poly.coefficient(lead)? * &leading.recip()?;
            (factor.signum() > 0).then(|| poly - &fact.scale(&factor))
        };
        let follows = |fact: &Inequality| {
            less(&fact.poly)
                .is_some_and(|rest| self.range(&rest).is_positive(strict && !fact.strict))
        };
        self.range(poly).is_positive(strict) || self.facts.iter().any(follows)
    }
}

/// `poly >= 0`, or `poly > 0` when strict, wherever the system holds.
#[derive(Clone, Debug, PartialEq)]
pub struct Sequent {
    pub system: Rc<System>,
    pub poly: Poly,
    pub strict: bool,
}

impl Sequent {
    /// The atoms of the polynomial and of the facts, in ascending order.
    pub fn atoms(&self) -> Vec<NodeId> {
        let mut atoms = self.poly.atoms();
        atoms.extend(self.system.facts.iter().flat_map(|fact| fact.poly.atoms()));
        atoms.sort_unstable();
        atoms.dedup();
        atoms
    }
}
