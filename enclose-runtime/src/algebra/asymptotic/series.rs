//! Asymptotic series with exact coefficients and a rigorous remainder, and their sums and products.

use super::scale::Scale;
use crate::algebra::Algebra;
use crate::algebra::poly::{Fraction, Poly};
use crate::budget::Budget;
use crate::graph::NodeId;
use crate::number::{Interval, Rational};
use std::collections::BTreeMap;

/// The fuel for a term of a sum or a product, before the size of its coefficient.
const TERM_FUEL: usize = 12;
/// The longest number in the scales of a node's series.
const MAX_SCALE_BITS: u64 = 256;

/// A scale times a coefficient that is free of t, and an interval that holds that coefficient.
#[derive(Clone)]
pub struct Term {
    pub scale: Scale,
    pub exact: Fraction,
    pub range: Interval,
}

/// A scale times a number within the interval, which may differ from one t to the next.
pub type Bound = (Scale, Interval);

/// A function of t that equals the sum of the terms and the rest wherever it is defined. The scales
/// fall from the first term to the rest.
#[derive(Clone, Default)]
pub struct Series {
    pub terms: Vec<Term>,
    pub rest: Option<Bound>,
}

impl Series {
    /// Something of which only a bound is known. An empty one would hide the other parts of a sum.
    pub fn within(scale: Scale, range: Interval) -> Option<Self> {
        (!range.is_empty()).then(|| Self { terms: Vec::new(), rest: Some((scale, range)) })
    }

    /// The series times a scale.
    pub fn shifted(mut self, by: &Scale) -> Self {
        let scales = self.terms.iter_mut().map(|term| &mut term.scale);
        scales.chain(self.rest.iter_mut().map(|rest| &mut rest.0)).for_each(|s| *s = s.times(by));
        self
    }

    pub fn is_short(&self) -> bool {
        self.bounds().all(|(scale, _)| scale.bits() <= MAX_SCALE_BITS)
    }

    /// Its exact constant term, and all else, provided that this has only scales that vanish.
    pub fn limit(&self) -> Option<(Fraction, Self)> {
        let mut small = self.clone();
        let constant = match small.terms.first() {
            Some(first) if first.scale == Scale::ONE => small.terms.remove(0).exact,
            _ => Fraction::integer(0),
        };
        let vanishes = small.bounds().all(|(scale, _)| scale < Scale::ONE);
        vanishes.then_some((constant, small))
    }

    fn bounds(&self) -> impl Iterator<Item = Bound> {
        self.terms.iter().map(|term| (term.scale.clone(), term.range)).chain(self.rest.clone())
    }
}

/// Arithmetic on series that hold for all t ≥ `start`. `None` means that a result is not known, or
/// that the fuel ran out.
pub struct Arithmetic<'a> {
    pub algebra: &'a mut Algebra,
    pub budget: &'a mut Budget,
    pub start: f64,
    /// The most terms that a series keeps.
    pub order: usize,
    /// The ranges of the variables in coefficients, and of their atoms so far.
    pub hull: &'a [Interval],
    pub atoms: BTreeMap<NodeId, Interval>,
}

impl Arithmetic<'_> {
    pub fn enclose(&mut self, fraction: &Fraction) -> Interval {
        let mut power = |atom: NodeId, n: u32| {
            let find = || self.algebra.ranges(&[atom], self.hull)[0];
            self.atoms.entry(atom).or_insert_with(find).powf(Interval::point(n.into()))
        };
        let mut range = |poly: &Poly| {
            poly.terms().iter().fold(Interval::ZERO, |sum, (monomial, coefficient)| {
                let powers = monomial.powers().iter();
                sum + powers.fold(coefficient.enclosure(), |term, &(a, n)| term * power(a, n))
            })
        };
        let top = range(&fraction.top);
        let bottom = fraction.bottom.iter();
        bottom.fold(top, |all, (factor, n)| all / range(factor).powf(Interval::point((*n).into())))
    }

    /// One bound for the sum of several, on the greatest of their scales.
    fn merge(&self, bounds: &[Bound]) -> Option<Bound> {
        let top = bounds.iter().map(|bound| &bound.0).max()?;
        let inverse = top.recip();
        let share = |(scale, range): &Bound| *range * scale.times(&inverse).range(self.start);
        Some((top.clone(), bounds.iter().map(share).fold(Interval::ZERO, |sum, x| sum + x)))
    }

    /// A series as one bound. Its interval has the sign of the series, since scales are positive.
    pub fn bound(&self, a: &Series) -> Bound {
        self.merge(&Vec::from_iter(a.bounds())).unwrap_or((Scale::ONE, Interval::ZERO))
    }

    pub fn range(&self, a: &Series) -> Interval {
        let (scale, range) = self.bound(a);
        range * scale.range(self.start)
    }

    /// The sum of exact terms and of bounds, in any order. Terms cancel exactly. Those that are left
    /// over, or no greater than a bound, join the rest.
    pub fn collect(
        &mut self,
        exact: Vec<(Scale, Fraction)>,
        mut rests: Vec<Bound>,
    ) -> Option<Series> {
        let mut alike: BTreeMap<Scale, Vec<Fraction>> = BTreeMap::new();
        for (scale, coefficient) in exact {
            self.budget.burn(TERM_FUEL + coefficient.size()).ok()?;
            alike.entry(scale).or_default().push(coefficient);
        }
        let floor = rests.iter().map(|rest| rest.0.clone()).max();
        let mut terms = Vec::new();
        for (scale, parts) in alike.into_iter().rev() {
            let exact = Fraction::sum(&parts)?;
            let exact = self.algebra.without_squared_roots(&exact)?;
            let range = Some(self.enclose(&exact)).filter(|range| !range.is_empty())?;
            if range.contains(0.0) && self.algebra.is_zero(&exact.top) {
                continue;
            }
            if terms.len() < self.order && floor.as_ref().is_none_or(|floor| scale > *floor) {
                terms.push(Term { scale, exact, range });
            } else {
                rests.push((scale, range));
            }
        }
        Some(Series { terms, rest: self.merge(&rests) })
    }

    pub fn constant(&mut self, value: Fraction) -> Option<Series> {
        self.collect(vec![(Scale::ONE, value)], Vec::new())
    }

    pub fn rational(&mut self, value: Rational) -> Option<Series> {
        self.constant(Poly::constant(value).into())
    }

    /// The sum of multiples.
    pub fn sum(&mut self, parts: &[(Rational, &Series)]) -> Option<Series> {
        let (mut exact, mut rests) = (Vec::new(), Vec::new());
        for (factor, part) in parts.iter().filter(|part| !part.0.is_zero()) {
            exact.extend(part.terms.iter().map(|t| (t.scale.clone(), t.exact.scale(factor))));
            rests.extend(part.rest.clone().map(|(scale, x)| (scale, x * factor.enclosure())));
        }
        self.collect(exact, rests)
    }

    pub fn add(&mut self, a: &Series, b: &Series) -> Option<Series> {
        self.sum(&[(Rational::ONE, a), (Rational::ONE, b)])
    }

    /// With rests r and s, (A + r)(B + s) is AB + r(B + s) + As.
    pub fn mul(&mut self, a: &Series, b: &Series) -> Option<Series> {
        let times = |(s, x): &Bound, (t, y): &Bound| (s.times(t), *x * *y);
        let known = self.merge(&Vec::from_iter(a.bounds().take(a.terms.len())));
        let pairs =
            [(a.rest.clone(), self.merge(&Vec::from_iter(b.bounds()))), (known, b.rest.clone())];
        let mut rests =
            Vec::from_iter(pairs.iter().filter_map(|(x, y)| Some(times(x.as_ref()?, y.as_ref()?))));
        let (floor, mut exact) = (rests.iter().map(|rest| rest.0.clone()).max(), Vec::new());
        self.budget.burn(TERM_FUEL * (1 + a.terms.len() * b.terms.len()) / 2).ok()?;
        for (x, y) in a.terms.iter().flat_map(|x| b.terms.iter().map(move |y| (x, y))) {
            let scale = x.scale.times(&y.scale);
            if floor.as_ref().is_some_and(|floor| scale <= *floor) {
                rests.push((scale, x.range * y.range));
            } else {
                exact.push((scale, x.exact.mul(&y.exact)?));
            }
        }
        self.collect(exact, rests)
    }

    /// The series times a coefficient.
    pub fn scaled(&mut self, a: &Series, factor: Fraction) -> Option<Series> {
        let factor = self.constant(factor)?;
        self.mul(a, &factor)
    }
}
