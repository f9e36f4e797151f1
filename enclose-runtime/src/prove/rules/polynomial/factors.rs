//! Rules that rewrite a polynomial as a product, or as a sum of parts with known signs.

use super::premises::Deciding;
use crate::algebra::poly::{End, Poly, Span};
use crate::graph::NodeId;
use crate::number::Rational;
use crate::prove::rules::Unproved::{DoesNotApply, OutOfBudget};
use crate::prove::rules::sequent::{Sequent, System};
use crate::prove::rules::{Kernel, Tactics, require};
use std::rc::Rc;

/// The fuel of one substitution, for each unit of a polynomial's size.
const SUBSTITUTION_FUEL: usize = 8;

/// The system has no point if its last fact fails wherever the others hold.
pub fn contradiction(k: &mut Kernel<impl Tactics>, sequent: &Sequent) -> Deciding {
    let facts = &sequent.system.facts;
    let opposite = facts.last().ok_or(DoesNotApply)?.negated();
    k.need_in(&sequent.system.without_fact(facts.len() - 1), opposite.poly, opposite.strict)?;
    k.conclude(sequent)
}

/// `factor * rest` is zero where the factor is, which a strict sequent must rule out. Elsewhere
/// `rest` needs the factor's sign, and a factor that divides twice has no say.
pub fn factor(k: &mut Kernel<impl Tactics>, sequent: &Sequent, factor: &Poly) -> Deciding {
    let &Sequent { ref system, ref poly, strict } = sequent;
    let (rest, opposite) = (poly.divide(factor).ok_or(DoesNotApply)?, -factor);
    require(!strict || k.shows_in(system, factor, true) || k.shows_in(system, &opposite, true))?;
    if let Some(rest) = rest.divide(factor) {
        k.need_in(system, rest, strict)?;
        return k.conclude(sequent);
    }
    if !system.is_evident(factor, false) {
        k.need_in(&system.with(opposite.clone(), true), -&rest, strict)?;
    }
    if !system.is_evident(&opposite, false) {
        k.need_in(&system.with(factor.clone(), true), rest, strict)?;
    }
    k.conclude(sequent)
}

/// An atom that occurs only in even powers can stand for its square.
pub fn even_powers(k: &mut Kernel<impl Tactics>, sequent: &Sequent, atom: NodeId) -> Deciding {
    let halve = |poly: &Poly| match poly.split_root(atom, &Poly::atom(atom)) {
        Some((even, odd)) => require(odd.is_zero()).map(|()| even),
        None => Err(OutOfBudget),
    };
    let mut system = System { spans: sequent.system.spans.clone(), ..System::default() };
    system.spans.insert(atom, sequent.system.span(atom).pow(2));
    for fact in &sequent.system.facts {
        system.assume(halve(&fact.poly)?, fact.strict);
    }
    k.need_in(&Rc::new(system), halve(&sequent.poly)?, sequent.strict)?;
    k.conclude(sequent)
}

/// With a constant a > 0, a x² + b x + c is at least c − b²/4a. Repeated for `atoms`, this is
/// Cholesky's method, and settles a convex quadratic in any number of them.
pub fn squares(k: &mut Kernel<impl Tactics>, sequent: &Sequent, atoms: &[NodeId]) -> Deciding {
    let mut rest = sequent.poly.clone();
    for &atom in atoms {
        k.budget.burn(rest.size() / 2)?;
        if let [c, b, a] = &rest.coefficients(atom)[..]
            && let Some(a) = a.as_constant().filter(|a| a.signum() > 0)
            && let Some(share) = (&a * &Rational::from(4)).recip()
        {
            rest = c - &b.mul(b).ok_or(OutOfBudget)?.scale(&share);
        }
    }
    require(rest != sequent.poly)?;
    k.need_in(&sequent.system, rest, sequent.strict)?;
    k.conclude(sequent)
}

/// a x² + b x + c is at least zero for every x if a, c and 4ac − b² are. Where a > 0, the sign of c
/// follows from the last.
pub fn discriminant(k: &mut Kernel<impl Tactics>, sequent: &Sequent, atom: NodeId) -> Deciding {
    let &Sequent { ref system, ref poly, strict } = sequent;
    let [c, b, a] = poly.coefficients(atom).try_into().map_err(|_| DoesNotApply)?;
    require(system.is_evident(&a, strict))?;
    let (ac, bb) = a.mul(&c).zip(b.mul(&b)).ok_or(OutOfBudget)?;
    k.need_in(system, &ac.scale(&Rational::from(4)) - &bb, strict)?;
    if !system.is_evident(&a, true) {
        k.need_in(system, c, strict)?;
    }
    k.conclude(sequent)
}

/// `multiplier * fact + rest` is at least zero if `multiplier` and `rest` are. It is above zero if
/// `rest` is, or if both others are.
pub fn multiple(
    k: &mut Kernel<impl Tactics>,
    sequent: &Sequent,
    fact: usize,
    multiplier: &Poly,
) -> Deciding {
    let Sequent { system, poly, strict } = sequent;
    require(fact < system.facts.len())?;
    let (others, fact) = (system.without_fact(fact), &system.facts[fact]);
    let rest = poly - &multiplier.mul(&fact.poly).ok_or(OutOfBudget)?;
    let strict = *strict && !(fact.strict && system.is_evident(multiplier, true));
    k.need_in(&others, multiplier.clone(), false)?;
    k.need_in(&others, rest, strict)?;
    k.conclude(sequent)
}

/// Every point has its atoms in some order. There each is the next smaller one, or a common lower
/// bound, plus a difference that is not negative. It is enough that each order has no negative term.
pub fn ordering(k: &mut Kernel<impl Tactics>, sequent: &Sequent) -> Deciding {
    let atoms = sequent.poly.atoms();
    let least = atoms.iter().map(|&atom| &sequent.system.span(atom).lo).min();
    let least = least.and_then(End::finite).ok_or(DoesNotApply)?.clone().min(Rational::ZERO);
    let (difference, one) = (Span::closed(End::ZERO, End::Above), Poly::integer(1));
    // Each entry: the polynomial so far, the latest atom in terms of differences, the atoms left.
    let mut pending = vec![(sequent.poly.clone(), Poly::constant(least), atoms)];
    while let Some((poly, floor, left)) = pending.pop() {
        k.budget.burn(SUBSTITUTION_FUEL * poly.size())?;
        require(!left.is_empty() || Span::of(&poly, |_| &difference).is_positive(sequent.strict))?;
        for &atom in &left {
            let value = &floor + &Poly::atom(atom);
            let rest = left.iter().copied().filter(|&other| other != atom).collect();
            pending.push((poly.substitute(atom, &value, &one).ok_or(OutOfBudget)?, value, rest));
        }
    }
    k.conclude(sequent)
}
