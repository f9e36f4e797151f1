//! Quotients of polynomials.

use super::Poly;
use crate::graph::NodeId;
use crate::number::Rational;

/// The size budget for bringing the terms of one sum to a common denominator.
const MAX_WORK: usize = 200_000;
const MAX_FACTORS: usize = 32;

/// A numerator over a product of powers.
///
/// The denominator stays factored, so that each factor's sign can be settled apart and common
/// denominators stay small without polynomial gcds. A factor is monic and not constant, and is
/// non-zero wherever the expression that the fraction came from is defined.
#[derive(Clone, Debug, PartialEq)]
pub struct Fraction {
    pub top: Poly,
    pub bottom: Vec<(Poly, u32)>,
}

impl From<Poly> for Fraction {
    fn from(top: Poly) -> Self {
        Self { top, bottom: Vec::new() }
    }
}

impl Fraction {
    pub fn integer(value: i64) -> Self {
        Poly::integer(value).into()
    }

    pub fn as_poly(&self) -> Option<&Poly> {
        self.bottom.is_empty().then_some(&self.top)
    }

    pub fn as_constant(&self) -> Option<Rational> {
        self.as_poly()?.as_constant()
    }

    pub fn size(&self) -> usize {
        self.top.size() + self.bottom.iter().map(|(factor, _)| factor.size()).sum::<usize>()
    }

    /// The atoms of the numerator and of each factor, so some may repeat.
    pub fn atoms(&self) -> Vec<NodeId> {
        self.bottom
            .iter()
            .map(|(factor, _)| factor)
            .chain([&self.top])
            .flat_map(Poly::atoms)
            .collect()
    }

    /// The denominator multiplied out.
    pub fn denominator(&self) -> Option<Poly> {
        self.bottom.iter().try_fold(Poly::integer(1), |product, (f, n)| product.mul(&f.pow(*n)?))
    }

    pub fn scale(&self, factor: &Rational) -> Self {
        Self { top: self.top.scale(factor), bottom: self.bottom.clone() }
    }

    fn power_of(&self, factor: &Poly) -> u32 {
        self.bottom.iter().find(|(known, _)| known == factor).map_or(0, |&(_, power)| power)
    }

    fn divide_by(&mut self, factor: &Poly, power: u32) -> Option<()> {
        match self.bottom.iter_mut().find(|(known, _)| known == factor) {
            Some((_, known)) => *known = known.checked_add(power)?,
            None if power > 0 => self.bottom.push((factor.clone(), power)),
            None => {}
        }
        Some(())
    }

    fn cancel(mut self) -> Self {
        if self.top.is_zero() {
            return Self::integer(0);
        }
        for (factor, power) in &mut self.bottom {
            while *power > 0
                && let Some(quotient) = self.top.divide(factor)
            {
                (self.top, *power) = (quotient, *power - 1);
            }
        }
        self.bottom.retain(|&(_, power)| power > 0);
        self
    }

    pub fn sum(parts: &[Self]) -> Option<Self> {
        let mut sum = Self::integer(0);
        for (factor, power) in parts.iter().flat_map(|part| &part.bottom) {
            sum.divide_by(factor, power.saturating_sub(sum.power_of(factor)))?;
            if sum.bottom.len() > MAX_FACTORS {
                return None;
            }
        }
        let (mut terms, mut work) = (Vec::new(), 0);
        for part in parts {
            let top = sum.bottom.iter().try_fold(part.top.clone(), |top, (factor, power)| {
                let missing = factor.pow(power - part.power_of(factor))?;
                work += top.size() * missing.terms().len();
                (work <= MAX_WORK).then(|| top.mul(&missing))?
            })?;
            terms.extend_from_slice(top.terms());
        }
        sum.top = Poly::collect(terms);
        Some(sum.cancel())
    }

    pub fn add(&self, other: &Self) -> Option<Self> {
        Self::sum(&[self.clone(), other.clone()])
    }

    pub fn sub(&self, other: &Self) -> Option<Self> {
        Self::sum(&[self.clone(), other.scale(&Rational::from(-1))])
    }

    pub fn mul(&self, other: &Self) -> Option<Self> {
        let mut product = Self { top: self.top.mul(&other.top)?, bottom: self.bottom.clone() };
        for (factor, power) in &other.bottom {
            product.divide_by(factor, *power)?;
        }
        Some(product.cancel())
    }

    /// `None` also for zero.
    pub fn recip(&self) -> Option<Self> {
        let ((monomial, coefficient), rest) = self.top.split_content()?;
        let mut inverse = Self::from(self.denominator()?.scale(&coefficient.recip()?));
        for &(atom, power) in monomial.powers() {
            inverse.divide_by(&Poly::atom(atom), power)?;
        }
        if rest.as_constant().is_none() {
            inverse.divide_by(&rest, 1)?;
        }
        Some(inverse)
    }

    pub fn div(&self, other: &Self) -> Option<Self> {
        self.mul(&other.recip()?)
    }

    pub fn powi(&self, exponent: i32) -> Option<Self> {
        let base = if exponent < 0 { &self.recip()? } else { self };
        let exponent = exponent.unsigned_abs();
        let mut power = Self::from(base.top.pow(exponent)?);
        for (factor, known) in &base.bottom {
            power.divide_by(factor, known.checked_mul(exponent)?)?;
        }
        Some(power)
    }
}
