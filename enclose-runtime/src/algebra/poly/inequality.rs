//! Polynomial inequalities, and whether some in one atom have a common solution.

use super::{Dense, Poly, Span};
use crate::budget::{Budget, Spent};
use crate::graph::NodeId;
use crate::number::Rational;

/// `poly >= 0`, or `poly > 0` when strict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inequality {
    pub poly: Poly,
    pub strict: bool,
}

impl Inequality {
    pub fn new(poly: Poly, strict: bool) -> Self {
        Self { poly, strict }
    }

    /// What a span says of an atom at its lower end and at its upper end, if they are finite.
    pub fn ends(atom: NodeId, span: &Span) -> [Option<Self>; 2] {
        let from = |end: &Rational| &Poly::atom(atom) - &Poly::constant(end.clone());
        [
            span.lo.finite().map(|lo| Self::new(from(lo), span.lo_open)),
            span.hi.finite().map(|hi| Self::new(-&from(hi), span.hi_open)),
        ]
    }

    pub fn negated(&self) -> Self {
        Self::new(-&self.poly, !self.strict)
    }

    pub fn accepts(&self, sign: i32) -> bool {
        sign >= self.strict.into()
    }
}

/// A point at or right beside one in `span` that meets each of `all` that is in `atom` alone.
/// `None` proves that there is no such point.
///
/// The roots of all polynomials together cut the line into points and gaps, and each polynomial
/// keeps its sign on each piece. So it is enough to look at every piece.
pub fn common_point(
    all: &[Inequality],
    (atom, span): (NodeId, &Span),
    budget: &mut Budget,
) -> Result<Option<Rational>, Spent> {
    let own = all.iter().filter(|each| each.poly.atoms() == [atom]).cloned();
    let all = Vec::from_iter(own.chain(Inequality::ends(atom, span).into_iter().flatten()));
    let mut polys = Vec::new();
    for each in &all {
        polys.push(Dense::new(&each.poly, atom, budget)?.expect("it has this atom alone"));
    }
    let simple: Vec<_> = polys.iter().map(|p| p.square_free(budget)).collect::<Result<_, _>>()?;
    let Some((first, others)) = simple.split_first() else { return Ok(Some(span.middle())) };
    let product = others.iter().try_fold(first.clone(), |all, next| all.mul(next, budget))?;
    let brackets = product.isolate(span, budget)?;

    let mut signs = |polys: &[Dense], x: &Rational| -> Result<Vec<i32>, Spent> {
        polys.iter().map(|poly| poly.sign_at(x, budget)).collect()
    };
    let are_met = |signs: &[i32]| all.iter().zip(signs).all(|(each, &sign)| each.accepts(sign));
    // Every gap that meets the span holds an end of a bracket, unless there is no root.
    let ends = brackets.iter().flat_map(|(lo, hi)| [lo.clone(), hi.clone()]);
    for x in ends.chain([span.middle()]) {
        if are_met(&signs(&polys, &x)?) {
            return Ok(Some(x));
        }
    }
    for (lo, hi) in brackets {
        // A square-free polynomial changes sign exactly at its roots. One that does not vanish at
        // this root has no root in the bracket at all.
        let (below, above) = (signs(&simple, &lo)?, signs(&simple, &hi)?);
        let vanishing = Vec::from_iter((0..simple.len()).filter(|&i| below[i] != above[i]));
        let mut at_root = signs(&polys, &lo)?;
        vanishing.iter().for_each(|&i| at_root[i] = 0);
        if are_met(&at_root) {
            let owner = &simple[*vanishing.last().expect("a bracket holds a root")];
            return Ok(Some(owner.refine((lo, hi), budget).0));
        }
    }
    Ok(None)
}
