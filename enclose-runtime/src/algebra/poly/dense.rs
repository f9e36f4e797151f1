//! Integer polynomials in one unknown, and their real roots.

use super::{Poly, Span, common_denominator};
use crate::budget::{Budget, Spent};
use crate::graph::NodeId;
use crate::number::{Rational, big_gcd, narrow};
use num_bigint::{BigInt, Sign};
use num_traits::{One, Signed, Zero};

/// The most bits of a coefficient. A gcd of longer ones could not be stopped in time.
const MAX_BITS: u64 = 1 << 17;
/// The bits that add one to a polynomial's size, and the fuel for each unit of that in a sequence.
const SIZE_BITS: u64 = 256;
const STURM_FUEL: usize = 8;
/// The cuts that narrow a bracket, and how often one is made at the plainest fraction.
const REFINEMENTS: u32 = 96;
const PLAIN_CUT_EVERY: u32 = 16;

/// The ends of a segment around one root.
pub type Bracket = (Rational, Rational);

/// Coefficients from the constant one up, the last not zero. Only signs and roots matter, so
/// every operation may scale by a positive number. Outside this file, none is the zero polynomial.
#[derive(Clone, Debug)]
pub struct Dense(Vec<BigInt>);

fn product(a: &BigInt, b: &BigInt, budget: &mut Budget) -> Result<BigInt, Spent> {
    budget.pay_for_product(a.bits(), b.bits()).map(|()| a * b)
}

impl Dense {
    /// `None` if `poly` is zero or has another atom.
    pub fn new(poly: &Poly, atom: NodeId, budget: &mut Budget) -> Result<Option<Self>, Spent> {
        let parts = poly.coefficients(atom);
        let parts = parts.iter().map(|part| Some(part.as_constant()?.to_big()));
        let Some(parts) = parts.collect::<Option<Vec<_>>>().filter(|_| !poly.is_zero()) else {
            return Ok(None);
        };
        let common = common_denominator(parts.iter()).ok_or(Spent)?;
        let scaled =
            parts.iter().map(|part| product(part.numer(), &(&common / part.denom()), budget));
        Self::primitive(scaled.collect::<Result<_, _>>()?, budget).map(Some)
    }

    fn primitive(mut coefficients: Vec<BigInt>, budget: &mut Budget) -> Result<Self, Spent> {
        while coefficients.pop_if(|last| last.is_zero()).is_some() {}
        let mut content = BigInt::zero();
        for coefficient in coefficients.iter().filter(|coefficient| !coefficient.is_zero()) {
            let (bits, common) = (coefficient.bits(), content.bits());
            if bits > MAX_BITS {
                return Err(Spent);
            }
            budget.pay_for_product(bits.abs_diff(common), common)?;
            content = big_gcd(&content, coefficient);
        }
        for coefficient in coefficients.iter_mut().filter(|_| !content.is_one()) {
            let common = content.bits();
            budget.pay_for_product(coefficient.bits().saturating_sub(common), common)?;
            *coefficient /= &content;
        }
        Ok(Self(coefficients))
    }

    pub fn to_poly(&self, atom: NodeId) -> Option<Poly> {
        self.0.iter().rev().try_fold(Poly::ZERO, |sum, c| {
            Some(&sum.mul(&Poly::atom(atom))? + &Poly::constant(Rational::from(c.clone())))
        })
    }

    fn size(&self) -> usize {
        self.0.iter().map(|c| 1 + narrow::<usize>(c.bits() / SIZE_BITS)).sum()
    }

    pub fn sign_at(&self, x: &Rational, budget: &mut Budget) -> Result<i32, Spent> {
        let x = x.to_big();
        let (mut sum, mut scale) = (BigInt::zero(), BigInt::one());
        for coefficient in self.0.iter().rev() {
            sum = product(&sum, x.numer(), budget)? + product(coefficient, &scale, budget)?;
            scale = product(&scale, x.denom(), budget)?;
        }
        Ok(sum.sign().cmp(&Sign::NoSign) as i32)
    }

    pub fn mul(&self, other: &Self, budget: &mut Budget) -> Result<Self, Spent> {
        let mut sums = vec![BigInt::zero(); self.0.len() + other.0.len()];
        for (i, a) in self.0.iter().enumerate() {
            for (b, sum) in other.0.iter().zip(&mut sums[i..]) {
                *sum += product(a, b, budget)?;
            }
        }
        Self::primitive(sums, budget)
    }

    /// Positive multiples of the quotient and of minus the remainder.
    fn divide(&self, divisor: &Self, budget: &mut Budget) -> Result<[Vec<BigInt>; 2], Spent> {
        let (lead, tail) = divisor.0.split_last().expect("a divisor is not zero");
        let (scale, mut rest, mut quotient) = (lead.abs(), self.0.clone(), Vec::new());
        while rest.len() > tail.len()
            && let Some(top) = rest.pop()
        {
            let factor = if lead.is_negative() { -top } else { top };
            if factor.bits() > MAX_BITS {
                return Err(Spent);
            }
            budget.burn(rest.len() / 2)?;
            if !factor.is_zero() {
                for coefficient in rest.iter_mut().chain(&mut quotient) {
                    *coefficient = product(coefficient, &scale, budget)?;
                }
                for (coefficient, own) in rest.iter_mut().rev().zip(tail.iter().rev()) {
                    *coefficient -= product(&factor, own, budget)?;
                }
            }
            quotient.push(factor);
        }
        quotient.reverse();
        Ok([quotient, rest.into_iter().map(|c| -c).collect()])
    }

    /// The Sturm sequence. Its last member is the gcd of the polynomial and its derivative.
    fn sturm(&self, budget: &mut Budget) -> Result<Vec<Self>, Spent> {
        let slopes = self.0.iter().enumerate().skip(1).map(|(power, c)| c * power);
        let (mut chain, mut next) =
            (vec![self.clone()], Self::primitive(slopes.collect(), budget)?);
        while !next.0.is_empty() {
            budget.burn(STURM_FUEL * next.size())?;
            if budget.stop().is_some() {
                return Err(Spent);
            }
            let [_, rest] = chain[chain.len() - 1].divide(&next, budget)?;
            chain.push(std::mem::replace(&mut next, Self::primitive(rest, budget)?));
        }
        Ok(chain)
    }

    /// The polynomial with the same roots, all simple.
    pub fn square_free(&self, budget: &mut Budget) -> Result<Self, Spent> {
        let chain = self.sturm(budget)?;
        let [quotient, _] = self.divide(&chain[chain.len() - 1], budget)?;
        Self::primitive(quotient, budget)
    }

    /// Brackets, in ascending order, for all roots within `span` and perhaps some beside it. Each
    /// holds one root, and no bracket ends in a root.
    pub fn isolate(&self, span: &Span, budget: &mut Budget) -> Result<Vec<Bracket>, Spent> {
        // Cauchy: every root is smaller in magnitude than 1 + max |coefficient / leading|.
        let leading = self.0[self.0.len() - 1].bits();
        let spread = self.0.iter().map(BigInt::bits).fold(leading, u64::max) - leading;
        let reach = Rational::from(BigInt::one() << (spread + 2));
        let mut avoid = |mut x: Rational, step: i64| {
            while self.sign_at(&x, budget)? == 0 {
                x = &x + &Rational::from(step);
            }
            Ok(x)
        };
        let lo = avoid(span.lo.finite().map_or_else(|| -&reach, Rational::floor), -1)?;
        let hi = avoid(span.hi.finite().map_or_else(|| reach.clone(), Rational::ceil), 1)?;

        // Sturm: the sign changes drop by one at each distinct root.
        let chain = self.sturm(budget)?;
        let work: usize = chain.iter().map(|member| 2 * member.0.len()).sum();
        let mark = |x: Rational, budget: &mut Budget| {
            let signs = chain.iter().map(|member| member.sign_at(&x, budget));
            let mut signs: Vec<_> = signs.collect::<Result<_, _>>()?;
            signs.retain(|&sign| sign != 0);
            Ok((x, signs.windows(2).filter(|pair| pair[0] != pair[1]).count()))
        };
        let (mut pending, mut brackets) =
            (vec![(mark(lo, budget)?, mark(hi, budget)?)], Vec::new());
        while let Some((left, right)) = pending.pop() {
            match left.1.saturating_sub(right.1) {
                0 => {}
                1 => brackets.push((left.0, right.0)),
                _ => {
                    budget.step(work)?;
                    let mut cut = left.0.midpoint(&right.0);
                    while self.sign_at(&cut, budget)? == 0 {
                        cut = left.0.midpoint(&cut);
                    }
                    let cut = mark(cut, budget)?;
                    pending.extend([(cut.clone(), right), (left, cut)]);
                }
            }
        }
        Ok(brackets)
    }

    /// Narrows the bracket of a simple root, as far as the budget goes: to a point, if the root is
    /// a plain fraction.
    pub fn refine(&self, (mut lo, mut hi): Bracket, budget: &mut Budget) -> Bracket {
        let Ok(side) = self.sign_at(&lo, budget) else { return (lo, hi) };
        for step in 1..=REFINEMENTS {
            let is_plain = step % PLAIN_CUT_EVERY == 0;
            let cut = if is_plain { Rational::simplest(&lo, &hi) } else { lo.midpoint(&hi) };
            match self.sign_at(&cut, budget) {
                Err(Spent) => break,
                Ok(0) => return (cut.clone(), cut),
                Ok(sign) if sign == side => lo = cut,
                Ok(_) => hi = cut,
            }
        }
        (lo, hi)
    }
}
