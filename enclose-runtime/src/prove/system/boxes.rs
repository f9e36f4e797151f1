//! Rules that look at the box of the atoms: samples and Bernstein coefficients.

use super::{Answer, Inequality, System};
use crate::algebra::poly::{Bernstein, Poly, Span};
use crate::budget::Budget;
use crate::graph::NodeId;
use crate::number::Rational;
use crate::search::exact::subdivide;

/// The most multiplications for one set of Bernstein coefficients.
const MAX_PRODUCTS: usize = 50_000;
const SAMPLES: usize = 48;

impl System {
    /// Looks for a violation at scattered points, so that a hopeless goal is given up early.
    pub(super) fn by_sampling(&self, goal: &Inequality, budget: &mut Budget) -> Option<Answer> {
        let atoms = self.atoms(goal);
        budget.burn(4 * (goal.poly.size() + 8 * atoms.len())).ok()?;
        let choices = atoms.iter().map(|&atom| {
            let (span, middle) = (self.span(atom), self.span(atom).middle());
            let reach = &middle.abs() + &Rational::from(4);
            let lo = span.lo.finite().cloned().unwrap_or_else(|| &middle - &reach);
            let hi = span.hi.finite().cloned().unwrap_or_else(|| &middle + &reach);
            let at = |share| &lo + &(&(&hi - &lo) * &Rational::fraction(share, 64));
            let shares = [span.lo_open.into(), 64 - i64::from(span.hi_open), 32, 11, 29, 38, 55];
            shares.map(at).map(|value| (value.enclosure().mid(), value))
        });
        let choices: Vec<_> = choices.collect();
        let place = |atom| atoms.binary_search(&atom).unwrap_or_default();
        let floats = |poly: &Poly| -> Vec<f64> {
            poly.terms().iter().map(|(_, coefficient)| coefficient.enclosure().mid()).collect()
        };
        let wanted: Vec<_> = [goal.negated()].into_iter().chain(self.facts.clone()).collect();
        let coefficients: Vec<_> = wanted.iter().map(|each| floats(&each.poly)).collect();

        let (mut state, mut checks) = (1u64, 0);
        for _ in 0..SAMPLES {
            let mut pick = |choices: &'_ [(f64, Rational); 7]| {
                state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                (state >> 33) as usize % choices.len()
            };
            let picks: Vec<_> = choices.iter().map(|each| &each[pick(each)]).collect();
            let plausible = wanted.iter().zip(&coefficients).all(|(each, coefficients)| {
                let terms =
                    each.poly.terms().iter().zip(coefficients).map(|((monomial, _), &c)| {
                        let factors = monomial.powers().iter();
                        let factors = factors.flat_map(|&(a, n)| (0..n).map(move |_| place(a)));
                        factors.fold(c, |term, index| term * picks[index].0)
                    });
                let (sum, scale) = terms.fold((0.0, 0.0), |(s, m), t| (s + t, m + t.abs()));
                if each.strict { sum > 1e-13 * scale } else { sum >= -1e-13 * scale }
            });
            if plausible {
                let sample = atoms.iter().zip(picks).map(|(&atom, pick)| (atom, pick.1.clone()));
                checks += 1;
                match self.confirm(goal, sample.collect()) {
                    Some(sample) => return Some(Answer::Fails(sample)),
                    None if checks == 4 => break,
                    None => {}
                }
            }
        }
        None
    }

    /// The coefficients of `poly` with the spans of `atoms` as axes.
    fn bernstein(&self, poly: &Poly, atoms: &[NodeId], budget: &mut Budget) -> Option<Bernstein> {
        let axes: Vec<_> = atoms.iter().map(|&atom| (atom, poly.degree_in(atom))).collect();
        if Bernstein::products(axes.iter().map(|axis| axis.1))? >= MAX_PRODUCTS {
            return None;
        }
        Bernstein::new(poly, &axes, &self.spans_of(atoms), budget)
    }

    fn spans_of(&self, atoms: &[NodeId]) -> Vec<Span> {
        atoms.iter().map(|&atom| self.span(atom).clone()).collect()
    }

    pub(super) fn by_bernstein(&self, goal: &Inequality, budget: &mut Budget) -> Option<Answer> {
        let atoms = Some(goal.poly.atoms()).filter(|atoms| atoms.len() <= 12)?;
        let (coefficients, spans) =
            (self.bernstein(&goal.poly, &atoms, budget)?, self.spans_of(&atoms));
        Some(if coefficients.is_positive(goal.strict, &spans) {
            Answer::Holds
        } else {
            Answer::Fails(atoms.into_iter().zip(coefficients.least_corner(&spans)).collect())
        })
    }

    /// Bisects until each box meets the goal or breaks a fact.
    pub(super) fn by_subdivision(&self, goal: &Inequality, budget: &mut Budget) -> Option<Answer> {
        let atoms = Some(self.atoms(goal)).filter(|atoms| (1..=8).contains(&atoms.len()))?;
        let mut first = vec![self.bernstein(&goal.poly, &atoms, budget)?];
        first.extend(self.facts.iter().filter_map(|f| self.bernstein(&f.poly, &atoms, budget)));
        let spans = self.spans_of(&atoms);
        let sample = |corner: &[Rational]| atoms.iter().copied().zip(corner.to_vec()).collect();
        let refutes = |corner: &[Rational]| self.confirm(goal, sample(corner)).is_some();
        let found = subdivide(first, spans, goal.strict, &refutes, budget);
        if found.holds { Some(Answer::Holds) } else { Some(Answer::Fails(sample(&found.witness?))) }
    }
}
