//! Terms as polynomials with rational coefficients.

use crate::algebra::poly::Poly;
use crate::graph::NodeId;
use crate::number::{Rational, narrow};
use crate::syntax::{Op, Term};

/// A term multiplied out, unless that is too large. The atom `NodeId(i)` stands for `atoms[i]`, and
/// each part that is no polynomial joins that list.
pub fn polynomial(term: &Term, atoms: &mut Vec<Term>) -> Option<Poly> {
    Some(match term.parts() {
        (Op::Number(value), _) => Poly::constant(value.clone()),
        (Op::Named(_), [a]) => polynomial(a, atoms)?,
        (Op::Neg, [a]) => -&polynomial(a, atoms)?,
        (Op::Add, [a, b]) => &polynomial(a, atoms)? + &polynomial(b, atoms)?,
        (Op::Sub, [a, b]) => &polynomial(a, atoms)? - &polynomial(b, atoms)?,
        (Op::Mul, [a, b]) => polynomial(a, atoms)?.mul(&polynomial(b, atoms)?)?,
        (&Op::Power(exponent), [a]) => polynomial(a, atoms)?.pow(exponent)?,
        (Op::Div, [a, b]) if let Some(inverse) = rational(b).and_then(|b| b.recip()) => {
            polynomial(a, atoms)?.scale(&inverse)
        }
        _ => Poly::atom(NodeId(narrow(position(atoms, term)))),
    })
}

/// Where an item is in a list, to which it is added if it is new.
pub fn position<T: PartialEq + Clone>(list: &mut Vec<T>, item: &T) -> usize {
    list.iter().position(|known| known == item).unwrap_or_else(|| {
        list.push(item.clone());
        list.len() - 1
    })
}

/// The value of plain arithmetic on literals.
pub fn rational(term: &Term) -> Option<Rational> {
    let mut atoms = Vec::new();
    polynomial(term, &mut atoms).filter(|_| atoms.is_empty())?.as_constant()
}

/// A literal, or a quotient of two if the value has no short decimal.
pub fn number(value: &Rational) -> Term {
    if !value.exact_text().contains('/') {
        return Op::Number(value.clone()).of([]);
    }
    let (top, bottom) = value.to_big().into_raw();
    Op::Div.of([top, bottom].map(|part| Op::Number(part.into()).of([])))
}
