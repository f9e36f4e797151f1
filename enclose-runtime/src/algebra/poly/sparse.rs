//! Sparse polynomials in several unknowns.

use crate::graph::NodeId;
use crate::number::{Rational, meter, narrow};
use std::collections::BTreeMap;
use std::ops::{Add, Neg, Sub};

/// The size budget of one product: pairs of terms, degree, and bits of a coefficient.
const MAX_PAIRS: usize = 20_000;
const MAX_DEGREE: u32 = 512;
const MAX_BITS: u64 = 8_192;
/// The meter's units that the value at one point may take.
const MAX_EVALUATION: u64 = 200_000;
/// The bits that add one to a polynomial's size, and to either part of a product's weight.
const SIZE_BITS: u64 = 16;
const LINEAR_BITS: u64 = 128;
const QUADRATIC_BITS: u64 = 512;

/// How many pairs one product of this length counts for. Reducing it takes quadratic time.
fn weight(bits: u64) -> usize {
    narrow(1 + bits / LINEAR_BITS + (bits / QUADRATIC_BITS).pow(2))
}

/// A product of powers of *atoms*: variables, or nodes that are no polynomials.
///
/// The latest atom comes first, which makes the derived order the lexicographic monomial order.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Monomial(Vec<(NodeId, u32)>);

impl Monomial {
    pub fn powers(&self) -> &[(NodeId, u32)] {
        &self.0
    }

    pub fn degree(&self) -> u32 {
        self.0.iter().map(|&(_, power)| power).sum()
    }

    pub fn degree_in(&self, atom: NodeId) -> u32 {
        self.0.iter().find(|&&(known, _)| known == atom).map_or(0, |&(_, power)| power)
    }

    /// The same with the power of `atom` replaced.
    fn with(&self, atom: NodeId, power: u32) -> Self {
        let mut powers = self.0.clone();
        powers.retain(|&(known, _)| known != atom);
        if power > 0 {
            powers.insert(powers.partition_point(|&(known, _)| known > atom), (atom, power));
        }
        Self(powers)
    }

    fn times(&self, other: &Self) -> Self {
        let mut powers = self.0.clone();
        for &(atom, power) in &other.0 {
            match powers.binary_search_by(|&(known, _)| atom.cmp(&known)) {
                Ok(index) => powers[index].1 += power,
                Err(index) => powers.insert(index, (atom, power)),
            }
        }
        Self(powers)
    }

    fn over(&self, other: &Self) -> Option<Self> {
        other.0.iter().try_fold(self.clone(), |rest, &(atom, power)| {
            Some(rest.with(atom, rest.degree_in(atom).checked_sub(power)?))
        })
    }
}

/// A sum of distinct monomials in ascending order, with non-zero coefficients.
///
/// An operation that returns an `Option` gives `None` past the size budget.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Poly(Vec<(Monomial, Rational)>);

impl Poly {
    pub const ZERO: Self = Self(Vec::new());

    pub fn term(monomial: Monomial, coefficient: Rational) -> Self {
        if coefficient.is_zero() { Self::ZERO } else { Self(vec![(monomial, coefficient)]) }
    }

    pub fn constant(value: Rational) -> Self {
        Self::term(Monomial::default(), value)
    }

    pub fn integer(value: i64) -> Self {
        Self::constant(Rational::from(value))
    }

    pub fn atom(atom: NodeId) -> Self {
        Self::term(Monomial(vec![(atom, 1)]), Rational::ONE)
    }

    /// The sum of terms in any order.
    pub fn collect(terms: impl IntoIterator<Item = (Monomial, Rational)>) -> Self {
        let mut terms: Vec<_> = terms.into_iter().collect();
        meter::count_terms(terms.len());
        terms.sort_by(|a, b| a.0.cmp(&b.0));
        terms.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 = &kept.1 + &next.1;
            }
            same
        });
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        Self(terms)
    }

    pub fn terms(&self) -> &[(Monomial, Rational)] {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn as_constant(&self) -> Option<Rational> {
        match self.0.as_slice() {
            [] => Some(Rational::ZERO),
            [(monomial, value)] if monomial.0.is_empty() => Some(value.clone()),
            _ => None,
        }
    }

    pub fn coefficient(&self, monomial: &Monomial) -> Option<&Rational> {
        self.0.binary_search_by(|term| term.0.cmp(monomial)).ok().map(|index| &self.0[index].1)
    }

    /// The atoms that occur, in ascending order.
    pub fn atoms(&self) -> Vec<NodeId> {
        let mut atoms: Vec<_> = self.0.iter().flat_map(|t| &t.0.0).map(|&(atom, _)| atom).collect();
        atoms.sort_unstable();
        atoms.dedup();
        atoms
    }

    pub fn degree_in(&self, atom: NodeId) -> u32 {
        self.0.iter().map(|(monomial, _)| monomial.degree_in(atom)).max().unwrap_or(0)
    }

    fn degree(&self) -> u32 {
        self.0.iter().map(|(monomial, _)| monomial.degree()).max().unwrap_or(0)
    }

    pub fn bits(&self) -> u64 {
        self.0.iter().map(|(_, coefficient)| coefficient.bits()).max().unwrap_or(0)
    }

    /// A measure of the work that one pass over the terms takes.
    pub fn size(&self) -> usize {
        let cost =
            |(m, c): &(Monomial, Rational)| 1 + m.0.len() + narrow::<usize>(c.bits() / SIZE_BITS);
        self.0.iter().map(cost).sum()
    }

    pub fn scale(&self, factor: &Rational) -> Self {
        if factor.is_zero() {
            return Self::ZERO;
        }
        Self(self.0.iter().map(|(monomial, c)| (monomial.clone(), c * factor)).collect())
    }

    pub fn mul(&self, other: &Self) -> Option<Self> {
        let (pairs, bits) = (self.0.len() * other.0.len(), self.bits() + other.bits());
        let fits = pairs.saturating_mul(weight(bits))
            <= MAX_PAIRS.max(self.0.len() + other.0.len())
            && bits <= MAX_BITS
            && self.degree() + other.degree() <= MAX_DEGREE;
        let pairs = self.0.iter().flat_map(|a| other.0.iter().map(move |b| (a, b)));
        fits.then(|| Self::collect(pairs.map(|(a, b)| (a.0.times(&b.0), &a.1 * &b.1))))
    }

    pub fn pow(&self, exponent: u32) -> Option<Self> {
        match exponent {
            0 => Some(Self::integer(1)),
            1 => Some(self.clone()),
            _ => {
                let half = self.pow(exponent / 2)?;
                let square = half.mul(&half)?;
                if exponent.is_multiple_of(2) { Some(square) } else { square.mul(self) }
            }
        }
    }

    /// The coefficients of the powers of `atom`, from the constant one up.
    pub fn coefficients(&self, atom: NodeId) -> Vec<Self> {
        let mut parts = vec![Self::ZERO; self.degree_in(atom) as usize + 1];
        for (monomial, coefficient) in &self.0 {
            // Dividing by a common power keeps the order.
            let part = &mut parts[monomial.degree_in(atom) as usize];
            part.0.push((monomial.with(atom, 0), coefficient.clone()));
        }
        parts
    }

    /// The value at `atom = top/bottom`, times `bottom` to the degree in `atom`.
    pub fn substitute(&self, atom: NodeId, top: &Self, bottom: &Self) -> Option<Self> {
        let mut parts = self.coefficients(atom);
        let (mut sum, mut scale) = (parts.pop()?, Self::integer(1));
        for part in parts.iter().rev() {
            scale = scale.mul(bottom)?;
            sum = &sum.mul(top)? + &part.mul(&scale)?;
        }
        Some(sum)
    }

    /// `(even, odd)` with `self = even + odd * atom` wherever `atom^2 = square`.
    pub fn split_root(&self, atom: NodeId, square: &Self) -> Option<(Self, Self)> {
        let mut sums = [Self::ZERO, Self::ZERO];
        for (power, part) in self.coefficients(atom).iter().enumerate().rev() {
            sums[power % 2] = &sums[power % 2].mul(square)? + part;
        }
        Some(sums.into())
    }

    pub fn derivative(&self, atom: NodeId) -> Self {
        Self::collect(self.0.iter().filter_map(|(monomial, coefficient)| {
            let power = monomial.degree_in(atom);
            let lowered = monomial.with(atom, power.checked_sub(1)?);
            Some((lowered, coefficient * &Rational::from(i64::from(power))))
        }))
    }

    pub fn evaluate(&self, at: impl Fn(NodeId) -> Rational) -> Option<Rational> {
        let limit = meter::reading() + MAX_EVALUATION;
        self.0.iter().try_fold(Rational::ZERO, |sum, (monomial, coefficient)| {
            if meter::reading() > limit {
                return None;
            }
            let term =
                monomial.0.iter().try_fold(coefficient.clone(), |term, &(atom, power)| {
                    Some(&term * &at(atom).checked_pow(power.try_into().ok()?)?)
                })?;
            Some(&sum + &term)
        })
    }

    /// `(quotient, remainder)`. With `exact`, gives up at the first term of a remainder.
    fn long_division(&self, divisor: &Self, exact: bool) -> Option<(Self, Self)> {
        let ((lead, leading), tail) = divisor.0.split_last()?;
        let inverse = leading.recip()?;
        let mut rest: BTreeMap<_, _> = self.0.iter().cloned().collect();
        let (mut quotient, mut remainder) = (Vec::new(), Vec::new());
        while let Some((monomial, coefficient)) = rest.pop_last() {
            if coefficient.is_zero() {
                continue;
            }
            let Some(shift) = monomial.over(lead) else {
                if exact {
                    return None;
                }
                remainder.push((monomial, coefficient));
                continue;
            };
            let factor = &coefficient * &inverse;
            if quotient.len() * tail.len() * weight(factor.bits()) > MAX_PAIRS
                || factor.bits() > MAX_BITS
            {
                return None;
            }
            for (monomial, coefficient) in tail {
                let entry = rest.entry(monomial.times(&shift)).or_insert(Rational::ZERO);
                *entry = &*entry - &(coefficient * &factor);
            }
            quotient.push((shift, factor));
        }
        Some((Self::collect(quotient), Self::collect(remainder)))
    }

    /// `(quotient, remainder)` with `self = quotient * divisor + remainder`.
    pub fn div_rem(&self, divisor: &Self) -> Option<(Self, Self)> {
        self.long_division(divisor, false)
    }

    /// The quotient, if there is no remainder.
    pub fn divide(&self, divisor: &Self) -> Option<Self> {
        // The least term of a product is the product of the least terms.
        if let Some((ours, theirs)) = self.0.first().zip(divisor.0.first()) {
            ours.0.over(&theirs.0)?;
        }
        self.long_division(divisor, true).map(|(quotient, _)| quotient)
    }

    /// `(content, rest)`: the term that divides all terms and makes `rest` monic. `None` for zero.
    pub fn split_content(&self) -> Option<((Monomial, Rational), Self)> {
        let (lead, leading) = self.0.last()?;
        let least = |atom| self.0.iter().map(|term| term.0.degree_in(atom)).min().unwrap_or(0);
        let common = lead.0.iter().map(|&(atom, _)| (atom, least(atom)));
        let common = Monomial(common.filter(|&(_, power)| power > 0).collect());
        let inverse = leading.recip()?;
        let rest = self.0.iter().map(|(m, c)| Some((m.over(&common)?, c * &inverse)));
        let rest = Self(rest.collect::<Option<_>>()?);
        Some(((common, leading.clone()), rest))
    }
}

impl Add for &Poly {
    type Output = Poly;

    fn add(self, other: Self) -> Poly {
        Poly::collect(self.0.iter().chain(&other.0).cloned())
    }
}

impl Neg for &Poly {
    type Output = Poly;

    fn neg(self) -> Poly {
        self.scale(&Rational::from(-1))
    }
}

impl Sub for &Poly {
    type Output = Poly;

    fn sub(self, other: Self) -> Poly {
        self + &-other
    }
}
