//! Integer polynomials in one unknown, and their real roots.

use super::{Poly, Span};
use crate::graph::NodeId;
use crate::number::{Rational, narrow};
use crate::prove::budget::Budget;
use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

/// Coefficients from the constant one up, the last not zero. Only signs and roots matter, so
/// every operation may scale by a positive number.
#[derive(Clone, Debug)]
pub struct Dense(Vec<BigInt>);

impl Dense {
    /// `None` if `poly` has another atom.
    pub fn new(poly: &Poly, atom: NodeId) -> Option<Self> {
        let parts = poly.coefficients(atom);
        let parts = parts.iter().map(|part| Some(part.as_constant()?.to_big()));
        let parts: Vec<_> = parts.collect::<Option<_>>()?;
        let common = parts.iter().fold(BigInt::one(), |common, part| common.lcm(part.denom()));
        Some(Self::primitive(parts.iter().map(|p| p.numer() * (&common / p.denom())).collect()))
    }

    fn primitive(mut coefficients: Vec<BigInt>) -> Self {
        while coefficients.pop_if(|last| last.is_zero()).is_some() {}
        let content = coefficients.iter().fold(BigInt::zero(), |content, c| {
            if content.is_zero() { c.abs() } else { content.gcd(&(c % &content)) }
        });
        if !content.is_one() {
            coefficients.iter_mut().for_each(|c| *c /= &content);
        }
        Self(coefficients)
    }

    pub fn to_poly(&self, atom: NodeId) -> Option<Poly> {
        self.0.iter().rev().try_fold(Poly::ZERO, |sum, c| {
            Some(&sum.mul(&Poly::atom(atom))? + &Poly::constant(Rational::from(c.clone())))
        })
    }

    fn size(&self) -> usize {
        self.0.iter().map(|c| 1 + narrow::<usize>(c.bits()) / 256).sum()
    }

    pub fn sign_at(&self, x: &Rational) -> i32 {
        let x = x.to_big();
        let (mut sum, mut scale) = (BigInt::zero(), BigInt::one());
        for coefficient in self.0.iter().rev() {
            sum = sum * x.numer() + coefficient * &scale;
            scale *= x.denom();
        }
        sum.sign().cmp(&Sign::NoSign) as i32
    }

    pub fn mul(&self, other: &Self) -> Self {
        let mut product = vec![BigInt::zero(); self.0.len() + other.0.len()];
        for (i, a) in self.0.iter().enumerate() {
            other.0.iter().zip(&mut product[i..]).for_each(|(b, sum)| *sum += a * b);
        }
        Self::primitive(product)
    }

    /// Positive multiples of the quotient and of minus the remainder. `divisor` is not zero.
    fn divide(&self, divisor: &Self) -> (Vec<BigInt>, Self) {
        let (lead, tail) = (&divisor.0[divisor.0.len() - 1], &divisor.0[..divisor.0.len() - 1]);
        let (scale, mut rest, mut quotient) = (lead.abs(), self.0.clone(), Vec::new());
        while rest.len() > tail.len()
            && let Some(top) = rest.pop()
        {
            let factor = if lead.is_negative() { -top } else { top };
            rest.iter_mut().chain(&mut quotient).for_each(|c| *c *= &scale);
            rest.iter_mut().rev().zip(tail.iter().rev()).for_each(|(c, d)| *c -= &factor * d);
            quotient.push(factor);
        }
        quotient.reverse();
        (quotient, Self::primitive(rest.into_iter().map(|c| -c).collect()))
    }

    /// The Sturm sequence. Its last member is the gcd of the polynomial and its derivative.
    fn sturm(&self, budget: &mut Budget) -> Option<Vec<Self>> {
        let slopes = self.0.iter().enumerate().skip(1).map(|(power, c)| c * power);
        let (mut chain, mut next) = (vec![self.clone()], Self::primitive(slopes.collect()));
        while !next.0.is_empty() {
            let work = next.size() * (4 + next.size() / next.0.len() * 8);
            (budget.burn(work) && budget.stop().is_none()).then_some(())?;
            let after = chain[chain.len() - 1].divide(&next).1;
            chain.push(std::mem::replace(&mut next, after));
        }
        Some(chain)
    }

    /// The polynomial with the same roots, all simple. `None` for zero, or past the budget.
    pub fn square_free(&self, budget: &mut Budget) -> Option<Self> {
        let common = self.sturm(budget)?.pop().filter(|common| !common.0.is_empty())?;
        Some(Self::primitive(self.divide(&common).0))
    }

    /// Brackets, in ascending order, for all roots within `span` and perhaps some beside it. Each
    /// holds one root, and no bracket ends in a root. `None` for zero, or past the budget.
    pub fn isolate(&self, span: &Span, budget: &mut Budget) -> Option<Vec<(Rational, Rational)>> {
        // Cauchy: every root is smaller in magnitude than 1 + max |coefficient / leading|.
        let spread = self.0.iter().map(BigInt::bits).max()? - self.0.last()?.bits();
        let reach = Rational::from(BigInt::one() << (spread + 2));
        let avoid = |mut x: Rational, step: i64| {
            while self.sign_at(&x) == 0 {
                x = &x + &Rational::from(step);
            }
            x
        };
        let lo = avoid(span.lo.finite().map_or_else(|| -&reach, Rational::floor), -1);
        let hi = avoid(span.hi.finite().map_or_else(|| reach.clone(), Rational::ceil), 1);

        // Sturm: the sign changes drop by one at each distinct root.
        let chain = self.sturm(budget)?;
        let work: usize = chain.iter().map(Self::size).sum();
        let mark = |x: Rational| {
            let signs: Vec<_> = chain.iter().map(|p| p.sign_at(&x)).filter(|&s| s != 0).collect();
            (x, signs.windows(2).filter(|pair| pair[0] != pair[1]).count())
        };
        let (mut pending, mut brackets) = (vec![(mark(lo), mark(hi))], Vec::new());
        while let Some((left, right)) = pending.pop() {
            match left.1.saturating_sub(right.1) {
                0 => {}
                1 => brackets.push((left.0, right.0)),
                _ => {
                    budget.step(work * (1 + narrow::<usize>(left.0.bits()) / 64)).then_some(())?;
                    let mut cut = left.0.midpoint(&right.0);
                    while self.sign_at(&cut) == 0 {
                        cut = left.0.midpoint(&cut);
                    }
                    let cut = mark(cut);
                    pending.extend([(cut.clone(), right), (left, cut)]);
                }
            }
        }
        Some(brackets)
    }

    /// Narrows the bracket of a simple root: to a point, if the root is a plain fraction.
    pub fn refine(&self, (mut lo, mut hi): (Rational, Rational)) -> (Rational, Rational) {
        let side = self.sign_at(&lo);
        for step in 1..=96 {
            let cut = if step % 16 == 0 { Rational::simplest(&lo, &hi) } else { lo.midpoint(&hi) };
            match self.sign_at(&cut) {
                0 => return (cut.clone(), cut),
                sign if sign == side => lo = cut,
                _ => hi = cut,
            }
        }
        (lo, hi)
    }
}
