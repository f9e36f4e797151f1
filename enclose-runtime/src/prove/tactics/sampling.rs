//! Looks for a point where a polynomial inequality fails, so that a hopeless one is given up early.

use super::Prover;
use crate::algebra::poly::{Inequality, Poly};
use crate::number::Rational;
use crate::prove::rules::Unproved::{DoesNotApply, Fails};
use crate::prove::rules::polynomial::Deciding;
use crate::prove::rules::{Sample, Sequent};

/// The points that are tried in floats, and those of them that may be checked exactly.
const SAMPLES: usize = 48;
const EXACT_CHECKS: usize = 4;
/// The fuel for all samples: for each unit of the polynomial's size, and for each atom.
const SIZE_FUEL: usize = 4;
const ATOM_FUEL: usize = 32;
/// A span is cut into steps, and an atom takes its ends or one of these. An unbounded span reaches
/// this much further from its middle than zero is.
const STEPS: i64 = 64;
const INNER_STEPS: [i64; 5] = [32, 11, 29, 38, 55];
const REACH: i64 = 4;
/// A sum in floats is this uncertain, as a share of its terms.
const NOISE: f64 = 1e-13;
/// Knuth's linear congruential generator, of which only the high bits are good.
const MULTIPLIER: u64 = 6_364_136_223_846_793_005;
const POOR_BITS: u32 = 33;

pub fn sample(prover: &mut Prover, sequent: &Sequent) -> Deciding {
    let (Sequent { system, poly, strict }, atoms) = (sequent, sequent.atoms());
    prover.budget.burn(SIZE_FUEL * poly.size() + ATOM_FUEL * atoms.len())?;
    let choices = Vec::from_iter(atoms.iter().map(|&atom| {
        let (span, middle) = (system.span(atom), system.span(atom).middle());
        let reach = &middle.abs() + &Rational::from(REACH);
        let lo = span.lo.finite().cloned().unwrap_or_else(|| &middle - &reach);
        let hi = span.hi.finite().cloned().unwrap_or_else(|| &middle + &reach);
        let steps =
            [span.lo_open.into(), STEPS - i64::from(span.hi_open)].into_iter().chain(INNER_STEPS);
        let values = steps.map(|step| &lo + &(&(&hi - &lo) * &Rational::fraction(step, STEPS)));
        Vec::from_iter(values.map(|value| (value.enclosure().mid(), value)))
    }));
    let place = |atom| atoms.binary_search(&atom).unwrap_or_default();
    let wanted = [&[Inequality::new(-poly, !strict)], system.facts()].concat();
    let floats =
        |poly: &Poly| Vec::from_iter(poly.terms().iter().map(|term| term.1.enclosure().mid()));
    let coefficients = Vec::from_iter(wanted.iter().map(|each| floats(&each.poly)));

    let mut state = 1u64;
    let mut pick = |count: usize| {
        state = state.wrapping_mul(MULTIPLIER).wrapping_add(1);
        (state >> POOR_BITS) as usize % count
    };
    let is_plausible = |picks: &Vec<&(f64, Rational)>| {
        wanted.iter().zip(&coefficients).all(|(each, coefficients)| {
            let terms = each.poly.terms().iter().zip(coefficients).map(|((monomial, _), &c)| {
                let factors =
                    monomial.powers().iter().flat_map(|&(a, n)| (0..n).map(move |_| place(a)));
                factors.fold(c, |term, index| term * picks[index].0)
            });
            let (sum, scale) = terms.fold((0.0, 0.0), |(s, m), t| (s + t, m + t.abs()));
            if each.strict { sum > NOISE * scale } else { sum >= -NOISE * scale }
        })
    };
    let points =
        (0..SAMPLES).map(|_| Vec::from_iter(choices.iter().map(|all| &all[pick(all.len())])));
    let failure = points.filter(is_plausible).take(EXACT_CHECKS).find_map(|picks| {
        confirm(
            sequent,
            atoms.iter().zip(picks).map(|(&atom, pick)| (atom, pick.1.clone())).collect(),
        )
    });
    Err(failure.map_or(DoesNotApply, Fails))
}

/// The sample with a value for each missing atom, if the sequent fails there.
pub fn confirm(sequent: &Sequent, mut sample: Sample) -> Option<Sample> {
    let Sequent { system, poly, strict } = sequent;
    for atom in sequent.atoms() {
        sample.entry(atom).or_insert_with(|| system.span(atom).middle());
    }
    let meets = |poly: &Poly, strict: bool| {
        poly.evaluate(|atom| sample[&atom].clone()).map(|value| value.signum() >= strict.into())
    };
    let fails = sample.iter().all(|(&atom, value)| system.span(atom).contains(value))
        && meets(poly, *strict) == Some(false)
        && system.facts().iter().all(|fact| meets(&fact.poly, fact.strict) == Some(true));
    fails.then_some(sample)
}
