//! Integer polynomials in one unknown, and their real roots.

use super::{Poly, Span, common_denominator};
use crate::budget::Budget;
use crate::graph::NodeId;
use crate::number::{Rational, big_gcd, narrow};
use num_bigint::{BigInt, Sign};
use num_traits::{One, Signed, Zero};

/// The most bits of a coefficient.
const MAX_BITS: u64 = 1 << 17;

/// Coefficients from the constant one up, the last not zero. Only signs and roots matter, so
/// every operation may scale by a positive number.
#[derive(Clone, Debug)]
pub struct Dense(Vec<BigInt>);

impl Dense {
    /// `None` if `poly` has another atom, or past the budget.
    pub fn new(poly: &Poly, atom: NodeId, budget: &mut Budget) -> Option<Self> {
        let parts = poly.coefficients(atom);
        let parts = parts.iter().map(|part| Some(part.as_constant()?.to_big()));
        let parts: Vec<_> = parts.collect::<Option<_>>()?;
        let common = common_denominator(parts.iter())?;
        let scaled =
            parts.iter().map(|part| budget.product(part.numer(), &(&common / part.denom())));
        Self::primitive(scaled.collect::<Option<_>>()?, budget)
    }

    /// `None` past the budget, or if a coefficient is too long for a gcd that cannot be stopped.
    fn primitive(mut coefficients: Vec<BigInt>, budget: &mut Budget) -> Option<Self> {
        while coefficients.pop_if(|last| last.is_zero()).is_some() {}
        let mut content = BigInt::zero();
        for coefficient in coefficients.iter().filter(|coefficient| !coefficient.is_zero()) {
            let (bits, common) = (coefficient.bits(), content.bits());
            if bits > MAX_BITS || !budget.pay_for_product(bits.abs_diff(common), common) {
                return None;
            }
            content = big_gcd(&content, coefficient);
        }
        for coefficient in coefficients.iter_mut().filter(|_| !content.is_one()) {
            if !budget
                .pay_for_product(coefficient.bits().saturating_sub(content.bits()), content.bits())
            {
                return None;
            }
            *coefficient /= &content;
        }
        Some(Self(coefficients))
    }

    pub fn to_poly(&self, atom: NodeId) -> Option<Poly> {
        self.0.iter().rev().try_fold(Poly::ZERO, |sum, c| {
            Some(&sum.mul(&Poly::atom(atom))? + &Poly::constant(Rational::from(c.clone())))
        })
    }

    fn size(&self) -> usize {
        self.0.iter().map(|c| 1 + narrow::<usize>(c.bits()) / 256).sum()
    }

    /// `None` past the budget.
    pub fn sign_at(&self, x: &Rational, budget: &mut Budget) -> Option<i32> {
        let x = x.to_big();
        let (mut sum, mut scale) = (BigInt::zero(), BigInt::one());
        for coefficient in self.0.iter().rev() {
            sum = budget.product(&sum, x.numer())? + budget.product(coefficient, &scale)?;
            scale = budget.product(&scale, x.denom())?;
        }
        Some(sum.sign().cmp(&Sign::NoSign) as i32)
    }

    /// `None` past the budget.
    pub fn mul(&self, other: &Self, budget: &mut Budget) -> Option<Self> {
        let mut product = vec![BigInt::zero(); self.0.len() + other.0.len()];
        for (i, a) in self.0.iter().enumerate() {
            for (b, sum) in other.0.iter().zip(&mut product[i..]) {
                *sum += budget.product(a, b)?;
            }
        }
        Self::primitive(product, budget)
    }

    /// Positive multiples of the quotient and of minus the remainder. `divisor` is not zero.
    fn divide(&self, divisor: &Self, budget: &mut Budget) -> Option<[Vec<BigInt>; 2]> {
        let (lead, tail) = divisor.0.split_last()?;
        let (scale, mut rest, mut quotient) = (lead.abs(), self.0.clone(), Vec::new());
        while rest.len() > tail.len()
            && let Some(top) = rest.pop()
        {
            let factor = if lead.is_negative() { -top } else { top };
            if factor.bits() > MAX_BITS || !budget.burn(rest.len() / 2) {
                return None;
            }
            if !factor.is_zero() {
                for coefficient in rest.iter_mut().chain(&mut quotient) {
                    *coefficient = budget.product(coefficient, &scale)?;
                }
                for (coefficient, own) in rest.iter_mut().rev().zip(tail.iter().rev()) {
                    *coefficient -= budget.product(&factor, own)?;
                }
            }
            quotient.push(factor);
        }
        quotient.reverse();
        Some([quotient, rest.into_iter().map(|c| -c).collect()])
    }

    /// The Sturm sequence. Its last member is the gcd of the polynomial and its derivative.
    fn sturm(&self, budget: &mut Budget) -> Option<Vec<Self>> {
        let slopes = self.0.iter().enumerate().skip(1).map(|(power, c)| c * power);
        let (mut chain, mut next) =
            (vec![self.clone()], Self::primitive(slopes.collect(), budget)?);
        while !next.0.is_empty() {
            if !budget.burn(8 * next.size()) || budget.stop().is_some() {
                return None;
            }
            let [_, rest] = chain[chain.len() - 1].divide(&next, budget)?;
            chain.push(std::mem::replace(&mut next, Self::primitive(rest, budget)?));
        }
        Some(chain)
    }

    /// The polynomial with the same roots, all simple. `None` for zero, or past the budget.
    pub fn square_free(&self, budget: &mut Budget) -> Option<Self> {
        let common = self.sturm(budget)?.pop().filter(|common| !common.0.is_empty())?;
        let [quotient, _] = self.divide(&common, budget)?;
        Self::primitive(quotient, budget)
    }

    /// Brackets, in ascending order, for all roots within `span` and perhaps some beside it. Each
    /// holds one root, and no bracket ends in a root. `None` for zero, or past the budget.
    pub fn isolate(&self, span: &Span, budget: &mut Budget) -> Option<Vec<(Rational, Rational)>> {
        // Cauchy: every root is smaller in magnitude than 1 + max |coefficient / leading|.
        let spread = self.0.iter().map(BigInt::bits).max()? - self.0.last()?.bits();
        let reach = Rational::from(BigInt::one() << (spread + 2));
        let mut avoid = |mut x: Rational, step: i64| {
            while self.sign_at(&x, budget)? == 0 {
                x = &x + &Rational::from(step);
            }
            Some(x)
        };
        let lo = avoid(span.lo.finite().map_or_else(|| -&reach, Rational::floor), -1)?;
        let hi = avoid(span.hi.finite().map_or_else(|| reach.clone(), Rational::ceil), 1)?;

        // Sturm: the sign changes drop by one at each distinct root.
        let chain = self.sturm(budget)?;
        let work: usize = chain.iter().map(|member| 2 * member.0.len()).sum();
        let mark = |x: Rational, budget: &mut Budget| {
            let signs = chain.iter().map(|member| member.sign_at(&x, budget));
            let signs: Vec<_> = signs.filter(|&sign| sign != Some(0)).collect::<Option<_>>()?;
            Some((x, signs.windows(2).filter(|pair| pair[0] != pair[1]).count()))
        };
        let (mut pending, mut brackets) =
            (vec![(mark(lo, budget)?, mark(hi, budget)?)], Vec::new());
        while let Some((left, right)) = pending.pop() {
            match left.1.saturating_sub(right.1) {
                0 => {}
                1 => brackets.push((left.0, right.0)),
                _ if !budget.step(work) => return None,
                _ => {
                    let mut cut = left.0.midpoint(&right.0);
                    while self.sign_at(&cut, budget)? == 0 {
                        cut = left.0.midpoint(&cut);
                    }
                    let cut = mark(cut, budget)?;
                    pending.extend([(cut.clone(), right), (left, cut)]);
                }
            }
        }
        Some(brackets)
    }

    /// Narrows the bracket of a simple root, as far as the budget goes: to a point, if the root is
    /// a plain fraction.
    pub fn refine(
        &self,
        (mut lo, mut hi): (Rational, Rational),
        budget: &mut Budget,
    ) -> (Rational, Rational) {
        let Some(side) = self.sign_at(&lo, budget) else { return (lo, hi) };
        for step in 1..=96 {
            let cut = if step % 16 == 0 { Rational::simplest(&lo, &hi) } else { lo.midpoint(&hi) };
            match self.sign_at(&cut, budget) {
                None => break,
                Some(0) => return (cut.clone(), cut),
                Some(sign) if sign == side => lo = cut,
                Some(_) => hi = cut,
            }
        }
        (lo, hi)
    }
}
