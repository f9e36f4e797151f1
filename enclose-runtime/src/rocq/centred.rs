//! Polynomials rewritten about a point, near which their plain intervals are then tight.

use super::folded::sum;
use super::polynomial::polynomial;
use crate::algebra::poly::Poly;
use crate::graph::NodeId;
use crate::number::{Rational, narrow};
use crate::syntax::{Op, Term};

/// The most terms of a polynomial that is rewritten, and its greatest degree in one variable.
const MAX_TERMS: usize = 400;
const MAX_DEGREE: u32 = 32;

/// One coordinate of the point, and whether it is an end of its side.
pub struct Coordinate {
    pub at: Rational,
    pub is_end: bool,
}

/// A variable's atom, its distance from the point, and whether that has one sign.
struct Offset {
    atom: NodeId,
    term: Term,
    is_signed: bool,
}

/// Each largest part of a term that is a polynomial with a repeated variable, and its new form.
/// `with_squares` asks for the quadratic terms as squares, which suits a least point.
pub fn centred(term: &Term, centre: &[Coordinate], with_squares: bool) -> Vec<(Term, Term)> {
    let mut used = term.occurrences();
    used.sort_unstable();
    if used.windows(2).all(|pair| pair[0] != pair[1]) {
        return Vec::new();
    }
    let mut atoms = Vec::new();
    let whole = polynomial(term, &mut atoms);
    let coordinate = |atom: Term| match *atom.op() {
        Op::Variable(x) => Some((atom, &centre[x])),
        _ => None,
    };
    let Some(atoms) = atoms.into_iter().map(coordinate).collect() else {
        return term.operands().iter().flat_map(|a| centred(a, centre, with_squares)).collect();
    };
    let new = whole.and_then(|whole| about(whole, atoms, with_squares));
    Vec::from_iter(new.map(|new| (term.clone(), new)))
}

fn about(mut rest: Poly, atoms: Vec<(Term, &Coordinate)>, with_squares: bool) -> Option<Term> {
    let mut offsets = Vec::new();
    for (index, (variable, Coordinate { at, is_end })) in atoms.into_iter().enumerate() {
        let atom = NodeId(narrow(index));
        let shifted = &Poly::atom(atom) + &Poly::constant(at.clone());
        rest = rest.substitute(atom, &shifted, &Poly::integer(1))?;
        if rest.terms().len() > MAX_TERMS || rest.degree_in(atom) > MAX_DEGREE {
            return None;
        }
        let term = sum([(Rational::ONE, variable)], &-at)?;
        offsets.push(Offset { atom, term, is_signed: *is_end });
    }
    // An outer offset of degree 1 occurs once. And where a polynomial rises from an end, the offset
    // times its positive factor is exactly 0 at that end.
    offsets.sort_by_key(|offset| (rest.degree_in(offset.atom) > 1, !offset.is_signed));
    let is_inner = |atom| offsets.iter().any(|offset| offset.atom == atom && !offset.is_signed);
    let mut summands = Vec::new();
    for atom in rest.atoms().into_iter().filter(|&atom| with_squares && is_inner(atom)) {
        // a x² + b x is a (x + b/2a)² less what the other variables must make up for.
        let quadratic = rest.terms().iter().filter(|(monomial, _)| {
            monomial.degree() == 2 && monomial.powers().iter().all(|power| is_inner(power.0))
        });
        if let [_, b, a] = &Poly::collect(quadratic.cloned()).coefficients(atom)[..]
            && let Some(a) = a.as_constant().filter(|a| a.signum() > 0)
        {
            let root = &Poly::atom(atom) + &b.scale(&(&a + &a).recip()?);
            rest = &rest - &root.pow(2)?.scale(&a);
            summands.push((a, Op::Power(2).of([nested(&root, &offsets)?])));
        }
    }
    summands.push((Rational::ONE, nested(&rest, &offsets)?));
    sum(summands, &Rational::ZERO)
}

/// A polynomial in the first offset that it has, whose coefficients are such in the others. One
/// with a sign takes Horner's rule, and any other its powers, of which the even ones have a sign.
fn nested(poly: &Poly, offsets: &[Offset]) -> Option<Term> {
    let Some(offset) = offsets.iter().find(|offset| poly.degree_in(offset.atom) > 0) else {
        return sum([], &poly.as_constant()?);
    };
    let mut parts = poly.coefficients(offset.atom);
    if offset.is_signed {
        let slope = (poly - &parts[0]).divide(&Poly::atom(offset.atom))?;
        parts.splice(1.., [slope]);
    }
    let mut summands = Vec::new();
    for (exponent, part) in (0..).zip(parts).filter(|(_, part)| !part.is_zero()) {
        let base = offset.term.clone();
        let power = if exponent > 1 { Op::Power(exponent).of([base]) } else { base };
        summands.push(match part.as_constant() {
            _ if exponent == 0 => (Rational::ONE, nested(&part, offsets)?),
            Some(factor) => (factor, power),
            None => (Rational::ONE, Op::Mul.of([power, nested(&part, offsets)?])),
        });
    }
    sum(summands, &Rational::ZERO)
}
