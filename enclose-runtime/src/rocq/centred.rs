//! Polynomials rewritten about a point, near which their plain intervals are then tight.

use super::folded::sum;
use super::polynomial::polynomial;
use crate::algebra::poly::Poly;
use crate::graph::NodeId;
use crate::number::{Rational, narrow};
use crate::syntax::{Op, Term};

/// The most terms of a polynomial that is rewritten.
const MAX_TERMS: usize = 400;

/// Each largest part of a term that is a polynomial with a repeated variable, and its new form.
/// `with_squares` asks for the quadratic terms as squares, which suits a least point inside the box.
pub fn centred(term: &Term, centre: &[Rational], with_squares: bool) -> Vec<(Term, Term)> {
    let mut used = term.occurrences();
    used.sort_unstable();
    if used.windows(2).all(|pair| pair[0] != pair[1]) {
        return Vec::new();
    }
    let mut atoms = Vec::new();
    let whole = polynomial(term, &mut atoms);
    let variable = |atom: &Term| if let Op::Variable(x) = *atom.op() { Some(x) } else { None };
    let Some(variables) = atoms.iter().map(variable).collect::<Option<Vec<_>>>() else {
        return term.operands().iter().flat_map(|a| centred(a, centre, with_squares)).collect();
    };
    let centre = Vec::from_iter(variables.into_iter().map(|x| centre[x].clone()));
    let new = whole.and_then(|whole| about(whole, &atoms, &centre, with_squares));
    Vec::from_iter(new.map(|new| (term.clone(), new)))
}

fn about(mut rest: Poly, atoms: &[Term], centre: &[Rational], with_squares: bool) -> Option<Term> {
    let (ids, mut offsets) = ((0..narrow(atoms.len())).map(NodeId), Vec::new());
    for ((id, atom), at) in ids.clone().zip(atoms).zip(centre) {
        let shifted = &Poly::atom(id) + &Poly::constant(at.clone());
        rest = rest.substitute(id, &shifted, &Poly::integer(1))?;
        offsets.push(sum([(Rational::ONE, atom.clone())], &-at)?);
        if rest.terms().len() > MAX_TERMS {
            return None;
        }
    }
    let mut summands = Vec::new();
    for id in ids.filter(|_| with_squares) {
        // a x² + b x is a (x + b/2a)² less what the other variables must make up for.
        let quadratic = rest.terms().iter().filter(|term| term.0.degree() == 2).cloned();
        if let [_, b, a] = &Poly::collect(quadratic).coefficients(id)[..]
            && let Some(a) = a.as_constant().filter(|a| a.signum() > 0)
        {
            let root = &Poly::atom(id) + &b.scale(&(&a + &a).recip()?);
            rest = &rest - &root.pow(2)?.scale(&a);
            summands.push((a, Op::Power(2).of([nested(&root, &offsets)?])));
        }
    }
    summands.push((Rational::ONE, nested(&rest, &offsets)?));
    sum(summands, &Rational::ZERO)
}

/// The sum over the powers of one atom, each times a polynomial in the others.
fn nested(poly: &Poly, atoms: &[Term]) -> Option<Term> {
    let Some(&atom) = poly.atoms().last() else { return sum([], &poly.as_constant()?) };
    let mut summands = Vec::new();
    for (exponent, part) in (0..).zip(poly.coefficients(atom)).filter(|(_, part)| !part.is_zero()) {
        let base = atoms[atom.0 as usize].clone();
        let power = if exponent > 1 { Op::Power(exponent).of([base]) } else { base };
        summands.push(match part.as_constant() {
            _ if exponent == 0 => (Rational::ONE, nested(&part, atoms)?),
            Some(factor) => (factor, power),
            None => (Rational::ONE, Op::Mul.of([power, nested(&part, atoms)?])),
        });
    }
    sum(summands, &Rational::ZERO)
}
