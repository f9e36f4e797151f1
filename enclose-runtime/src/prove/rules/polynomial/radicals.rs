//! The rule that removes an atom whose square is known: a square root, or a sine beside its cosine.

use super::premises::{Deciding, Premise};
use crate::algebra::poly::Poly;
use crate::graph::NodeId;
use crate::number::Rational;
use crate::prove::rules::Unproved::{DoesNotApply, OutOfBudget};
use crate::prove::rules::sequent::{Sequent, System};
use crate::prove::rules::{Kernel, Tactics};
use std::rc::Rc;

/// Ends with more bits come from rounding, not from the user, and would only add work.
const SHORT_END: u64 = 40;

/// An atom whose square is r is √r or −√r, as far as its span allows each.
pub fn radical(k: &mut Kernel<impl Tactics>, sequent: &Sequent, atom: NodeId) -> Deciding {
    let span = sequent.system.span(atom);
    let is_positive = span.is_positive(false);
    if is_positive || !span.neg().is_positive(false) {
        need_for_root(k, sequent, atom, false)?;
    }
    if !is_positive {
        need_for_root(k, sequent, atom, true)?;
    }
    k.conclude(sequent)
}

/// The case that the atom is s = √r, or −s if `negative`. Each polynomial is then a + b s, and its
/// *excess* a² − b² r has the sign of |a| − |b s|.
fn need_for_root(
    k: &mut Kernel<impl Tactics>,
    sequent: &Sequent,
    atom: NodeId,
    negative: bool,
) -> Premise {
    let &Sequent { system: ref known, ref poly, strict } = sequent;
    let mut system = System { facts: Vec::new(), ..System::clone(known) };
    let r = system.squares.remove(&atom).ok_or(DoesNotApply)?;
    let parts = |poly: &Poly| {
        let (a, b) = poly.split_root(atom, &r)?;
        let excess = &a.mul(&a)? - &b.mul(&b)?.mul(&r)?;
        Some((a, if negative { -&b } else { b }, excess))
    };

    let squared = known.span(atom).pow(2);
    let short = |end: &&Rational| end.bits() <= SHORT_END;
    match squared.lo.finite().filter(short) {
        Some(lo) => system.assume(&r - &Poly::constant(lo.clone()), squared.lo_open),
        None => system.assume(r.clone(), squared.is_positive(true)),
    }
    if let Some(hi) = squared.hi.finite().filter(short) {
        system.assume(&Poly::constant(hi.clone()) - &r, squared.hi_open);
    }
    for fact in &known.facts {
        let consequences = match (fact.poly.degree_in(atom) > 0).then(|| parts(&fact.poly)) {
            Some(None) => Vec::new(),
            Some(Some((a, b, _))) if b.is_zero() => vec![a],
            Some(Some((a, b, excess))) if known.is_evident(&-&b, false) => vec![a, excess],
            Some(Some((a, _, excess))) if known.is_evident(&-&a, false) => vec![-&excess],
            // If the fact has the atom, that stays as an unknown which its span confines.
            _ => vec![fact.poly.clone()],
        };
        consequences.into_iter().for_each(|poly| system.assume(poly, fact.strict));
    }

    let (system, (a, b, excess)) = (Rc::new(system), parts(poly).ok_or(OutOfBudget)?);
    // Where b s ≥ 0, it is enough that a has the sign, or that b s outweighs a where it has not.
    let helps = |k: &mut Kernel<_>, system: &Rc<System>| {
        if k.shows_in(system, &a, strict) || k.shows_in(system, &-&excess, strict) {
            return Ok(());
        }
        k.need_in(&system.with(-&a, !strict), -&excess, strict)
    };
    // Whatever the sign of b s, it is enough that a has the sign and outweighs it.
    let outweighs = |k: &mut Kernel<_>, system: &Rc<System>| {
        k.need_in(system, a.clone(), strict)?;
        k.need_in(system, excess.clone(), strict)
    };
    if b.is_zero() {
        k.need_in(&system, a, strict)
    } else if k.shows_in(&system, &-&b, false) {
        outweighs(k, &system)
    } else if k.shows_in(&system, &b, false) {
        helps(k, &system)
    } else if outweighs(k, &system).is_ok() {
        Ok(())
    } else {
        outweighs(k, &system.with(-&b, true))?;
        helps(k, &system.with(b, false))
    }
}
