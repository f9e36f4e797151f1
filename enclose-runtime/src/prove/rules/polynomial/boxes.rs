//! Rules without premises: ranges, Bernstein coefficients and root counting.

use super::premises::Deciding;
use crate::algebra::poly::{Bernstein, Inequality, Poly, Span, common_point};
use crate::budget::Budget;
use crate::graph::NodeId;
use crate::number::Rational;
use crate::prove::rules::Unproved::{DoesNotApply, Fails, Open, OutOfBudget};
use crate::prove::rules::{Kernel, Sample, Sequent, Tactics, require};
use crate::search::exact::subdivide;

/// The most multiplications for one set of Bernstein coefficients.
const MAX_PRODUCTS: usize = 50_000;

pub fn evident(k: &mut Kernel<impl Tactics>, sequent: &Sequent) -> Deciding {
    require(sequent.system.is_evident(&sequent.poly, sequent.strict))?;
    k.conclude(sequent)
}

/// The sequent holds if no point of the line meets the facts about its one atom and its opposite.
pub fn roots(k: &mut Kernel<impl Tactics>, sequent: &Sequent) -> Deciding {
    let Sequent { system, poly, strict } = sequent;
    let [atom] = poly.atoms()[..] else { return Err(DoesNotApply) };
    let all = [&[Inequality::new(-poly, !strict)], system.facts()].concat();
    match common_point(&all, (atom, system.span(atom)), k.budget)? {
        Some(x) => Err(Fails(Sample::from([(atom, x)]))),
        None => k.conclude(sequent),
    }
}

/// A polynomial's values on a box lie between its Bernstein coefficients.
pub fn bernstein(k: &mut Kernel<impl Tactics>, sequent: &Sequent) -> Deciding {
    let atoms = sequent.poly.atoms();
    let spans = Vec::from_iter(atoms.iter().map(|&atom| sequent.system.span(atom).clone()));
    let all = coefficients(&sequent.poly, &atoms, &spans, k.budget).ok_or(OutOfBudget)?;
    if !all.is_positive(sequent.strict, &spans) {
        return Err(Fails(atoms.into_iter().zip(all.least_corner(&spans)).collect()));
    }
    k.conclude(sequent)
}

/// The same on each piece of the box, unless a fact fails on all of that piece. The search gives
/// up at a sample that `refutes`.
pub fn subdivision(
    k: &mut Kernel<impl Tactics>,
    sequent: &Sequent,
    refutes: impl Fn(Sample) -> bool,
) -> Deciding {
    let atoms = sequent.atoms();
    let spans = Vec::from_iter(atoms.iter().map(|&atom| sequent.system.span(atom).clone()));
    let mut convert = |poly| coefficients(poly, &atoms, &spans, k.budget);
    let mut polys = vec![convert(&sequent.poly).ok_or(OutOfBudget)?];
    polys.extend(sequent.system.facts.iter().filter_map(|fact| convert(&fact.poly)));
    let sample = |corner: &[Rational]| atoms.iter().copied().zip(corner.to_vec()).collect();
    let found = subdivide(polys, spans, sequent.strict, &|at| refutes(sample(at)), k.budget);
    if !found.holds {
        return Err(found.witness.map_or(Open, |at| Fails(sample(&at))));
    }
    k.conclude(sequent)
}

/// `None` on an unbounded box, or past the budget.
fn coefficients(
    poly: &Poly,
    atoms: &[NodeId],
    spans: &[Span],
    budget: &mut Budget,
) -> Option<Bernstein> {
    let axes = Vec::from_iter(atoms.iter().map(|&atom| (atom, poly.degree_in(atom))));
    if Bernstein::products(axes.iter().map(|axis| axis.1))? >= MAX_PRODUCTS {
        return None;
    }
    Bernstein::new(poly, &axes, spans, budget)
}
