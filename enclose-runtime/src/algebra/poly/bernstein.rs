//! Bernstein coefficients of a polynomial on a box.
//!
//! The basis polynomials are non-negative on the box and sum to 1, so the values lie between the
//! least and the greatest coefficient. The coefficients at the corners are the values there.

use super::{Poly, Span, common_denominator};
use crate::budget::{Budget, Deadline};
use crate::graph::NodeId;
use crate::number::{Rational, meter, narrow};
use num_bigint::BigInt;
use num_integer::{Integer, IterBinomial};
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

/// The size budget: the most coefficients.
const MAX_COEFFICIENTS: usize = 1 << 17;
/// The most bits of all the numbers in one conversion: 128 MiB.
const MAX_STORED_BITS: u64 = 1 << 30;
/// A conversion that costs at most this is too quick to stop.
const QUICK_COST: u64 = 1_000;
/// The fuel for a look at one coefficient, and the additions of short numbers that burn one unit.
const COEFFICIENT_FUEL: usize = 4;
const ADDITIONS_PER_FUEL: usize = 8;

/// Integers over one positive denominator, so that no loop computes a gcd.
#[derive(Clone, Debug)]
pub struct Bernstein {
    /// The first axis varies fastest.
    numerators: Vec<BigInt>,
    denominator: BigInt,
    degrees: Vec<usize>,
}

impl Bernstein {
    /// The multiplications that [`new`](Self::new) takes. `None` past the size budget.
    pub fn products(degrees: impl Iterator<Item = u32> + Clone) -> Option<usize> {
        let count = degrees.clone().try_fold(1usize, |n, d| n.checked_mul(d as usize + 1))?;
        (count <= MAX_COEFFICIENTS).then(|| count * (1 + degrees.sum::<u32>() as usize))
    }

    /// The fuel that [`new`](Self::new) takes. `None` if its numbers would not fit in memory.
    ///
    /// An axis of degree n whose ends have e bits adds about n (e + 2) bits to each coefficient. On
    /// the way, a coefficient is multiplied n times by an end, and n times by a power of one.
    fn cost(poly: &Poly, axes: &[(NodeId, u32)], spans: &[Span]) -> Option<u64> {
        let mut work = Self::products(axes.iter().map(|axis| axis.1))? as u64;
        let count: u64 = axes.iter().map(|axis| u64::from(axis.1) + 1).product();
        let (mut bits, mut rows) = (poly.bits(), 0);
        for (&(_, degree), span) in axes.iter().zip(spans).filter(|(axis, _)| axis.1 > 0) {
            let (n, end) = (u64::from(degree), span.bits() + 2);
            let step = meter::product(bits + n * end / 2, end) + meter::product(bits, n * end / 4);
            work = work.saturating_add(count.saturating_mul(n * step));
            (bits, rows) = (bits + n * end, rows.max(n * n * n * end / 3));
        }
        (count * bits + rows <= MAX_STORED_BITS).then_some(work)
    }

    /// `axes` names every atom of `poly` with at least its degree. `None` if a span is unbounded,
    /// or if the work does not fit in the budget.
    pub fn new(
        poly: &Poly,
        axes: &[(NodeId, u32)],
        spans: &[Span],
        budget: &mut Budget,
    ) -> Option<Self> {
        let cost = Self::cost(poly, axes, spans)?;
        // The first bound of a search is worked out even after the deadline, if it is quick.
        if budget.afford(cost).is_err() && cost > QUICK_COST {
            return None;
        }
        let deadline = if cost > QUICK_COST { budget.deadline } else { Deadline::default() };
        let degrees: Vec<_> = axes.iter().map(|axis| axis.1 as usize).collect();
        let terms: Vec<_> = poly.terms().iter().map(|(m, c)| (m, c.to_big())).collect();
        let denominator = common_denominator(terms.iter().map(|(_, c)| c))?;
        let mut numerators = vec![BigInt::zero(); degrees.iter().map(|d| d + 1).product()];
        for (monomial, coefficient) in terms {
            let index = axes.iter().rev().fold(0, |index, &(atom, degree)| {
                index * (degree as usize + 1) + monomial.degree_in(atom) as usize
            });
            numerators[index] = coefficient.numer() * (&denominator / coefficient.denom());
        }
        let mut this = Self { numerators, denominator, degrees };
        for (axis, span) in spans.iter().enumerate() {
            if this.degrees[axis] > 0 {
                let (lo, hi) = span.ends()?;
                this.convert(axis, &lo.to_big(), &hi.to_big(), deadline)?;
            }
        }
        Some(this)
    }

    /// The fuel that [`bisect`](Self::bisect) and a look at each coefficient take.
    pub fn size(&self) -> usize {
        let bits = self.numerators.iter().map(BigInt::bits).fold(0, u64::max);
        let additions = self.degrees.iter().fold(0, |most, &n| most.max(n)) / 2;
        let long = additions * narrow::<usize>(meter::product(bits, 0));
        self.len() * (COEFFICIENT_FUEL + long + additions / ADDITIONS_PER_FUEL)
    }

    fn len(&self) -> usize {
        self.numerators.len()
    }

    fn stride(&self, axis: usize) -> usize {
        self.degrees[..axis].iter().map(|degree| degree + 1).product()
    }

    /// The first index of each line along `axis`.
    fn lines(&self, axis: usize) -> impl Iterator<Item = usize> + use<> {
        let (stride, count) = (self.stride(axis), self.degrees[axis] + 1);
        (0..self.len()).filter(move |index| index / stride % count == 0)
    }

    /// With x = (a u + b v)/q and u + v = 1, Horner's rule gives q^n p(x) as a form of degree n
    /// in u and v. Its coefficient of u^(n-i) v^i is C(n, i) times the i-th Bernstein coefficient.
    fn convert(
        &mut self,
        axis: usize,
        lo: &BigRational,
        hi: &BigRational,
        deadline: Deadline,
    ) -> Option<()> {
        let (n, stride) = (self.degrees[axis], self.stride(axis));
        let q = common_denominator([lo, hi].into_iter())?;
        let (a, b) = (lo.numer() * (&q / lo.denom()), hi.numer() * (&q / hi.denom()));
        let times = |form: &mut Vec<BigInt>, a: &BigInt, b: &BigInt| {
            form.push(BigInt::zero());
            for i in (1..form.len()).rev() {
                form[i] = &form[i] * a + &form[i - 1] * b;
            }
            form[0] *= a;
        };
        // rows[k] is (q u + q v)^k.
        let mut rows = vec![vec![BigInt::one()]];
        for k in 0..n {
            if deadline.has_passed() {
                return None;
            }
            rows.push(rows[k].clone());
            times(&mut rows[k + 1], &q, &q);
        }
        // Every binomial coefficient of degree n divides this.
        let multiple = (1..=n + 1).fold(BigInt::one(), |all, k| all.lcm(&k.into()));
        let weights: Vec<_> =
            IterBinomial::new(BigInt::from(n)).map(|entry| &multiple / entry).collect();
        for start in self.lines(axis) {
            let mut form = vec![self.numerators[start + n * stride].clone()];
            for k in (0..n).rev() {
                if deadline.has_passed() {
                    return None;
                }
                times(&mut form, &a, &b);
                let coefficient = &self.numerators[start + k * stride];
                if !coefficient.is_zero() {
                    form.iter_mut().zip(&rows[n - k]).for_each(|(sum, r)| *sum += coefficient * r);
                }
            }
            for (i, (entry, weight)) in form.into_iter().zip(&weights).enumerate() {
                self.numerators[start + i * stride] = entry * weight;
            }
        }
        self.denominator *= multiple * &rows[n][0];
        Some(())
    }

    /// The coefficients on the two halves of `axis`, by de Casteljau's rule.
    pub fn bisect(&self, axis: usize) -> [Self; 2] {
        let (n, stride) = (self.degrees[axis], self.stride(axis));
        let [mut left, mut right] = [self.clone(), self.clone()];
        for start in self.lines(axis) {
            let mut row: Vec<_> =
                (0..=n).map(|i| self.numerators[start + i * stride].clone()).collect();
            for k in 0..=n {
                left.numerators[start + k * stride] = &row[0] << (n - k);
                right.numerators[start + (n - k) * stride] = &row[n - k] << (n - k);
                for i in 0..n - k {
                    row[i] = &row[i] + &row[i + 1];
                }
            }
        }
        left.denominator <<= n;
        right.denominator <<= n;
        [left, right]
    }

    /// Holds the polynomial's values.
    pub fn range(&self) -> Span {
        let end = |numerator: Option<&BigInt>| {
            let numerator = numerator.cloned().unwrap_or_default();
            quotient(numerator, self.denominator.clone())
        };
        Span::between(end(self.numerators.iter().min()), end(self.numerators.iter().max()))
    }

    /// Holds the values of `self/bottom`, if all coefficients of `bottom` have one sign: the
    /// quotient is then a weighted mean of the coefficients' quotients. The degrees are equal.
    pub fn quotient_range(&self, bottom: &Self) -> Option<Span> {
        let sign = bottom.numerators[0].sign();
        if bottom.numerators.iter().any(|d| d.sign() != sign || d.is_zero()) {
            return None;
        }
        let pairs = self.numerators.iter().zip(&bottom.numerators);
        let order = |a: &(&BigInt, &BigInt), b: &(&BigInt, &BigInt)| (a.0 * b.1).cmp(&(b.0 * a.1));
        let end =
            |(n, d): (&BigInt, &BigInt)| quotient(n * &bottom.denominator, d * &self.denominator);
        Some(Span::between(end(pairs.clone().min_by(order)?), end(pairs.max_by(order)?)))
    }

    /// Whether the coefficients show that the polynomial is at least zero on `spans`, or above
    /// zero when `strict`.
    ///
    /// With no coefficient negative, the value at a point is positive if some basis polynomial
    /// with a positive coefficient is. All of an axis are positive inside it, and one at each
    /// end. So each choice of closed ends needs one positive coefficient on its face.
    pub fn is_positive(&self, strict: bool, spans: &[Span]) -> bool {
        if self.numerators.iter().any(Signed::is_negative) {
            return false;
        }
        if !strict {
            return true;
        }
        let mut faces: Vec<_> = self.numerators.iter().map(Signed::is_positive).collect();
        // An axis of degree zero has one face, so the faces never outnumber the coefficients.
        for (&n, span) in self.degrees.iter().zip(spans).filter(|axis| *axis.0 > 0) {
            if span.lo_open && span.hi_open {
                faces = faces.chunks(n + 1).map(|line| line.contains(&true)).collect();
            } else {
                // Moves this axis from fastest to slowest, and keeps only its closed ends.
                let ends = [(0, span.lo_open), (n, span.hi_open)];
                let ends = ends.iter().filter(|end| !end.1);
                faces =
                    ends.flat_map(|end| faces[end.0..].iter().step_by(n + 1)).copied().collect();
            }
        }
        !faces.contains(&false)
    }

    /// Whether the polynomial is below zero on the whole box.
    pub fn is_negative(&self) -> bool {
        self.numerators.iter().all(Signed::is_negative)
    }

    /// The place of the least coefficient: on each axis, its index and the degree.
    fn least(&self) -> impl Iterator<Item = (usize, usize)> {
        let index = self.numerators.iter().zip(0..).min().map_or(0, |entry| entry.1);
        self.degrees.iter().scan(index, |index, &n| {
            let own = *index % (n + 1);
            *index /= n + 1;
            Some((own, n))
        })
    }

    /// The corner of `spans` that is nearest to the least coefficient.
    pub fn least_corner(&self, spans: &[Span]) -> Vec<Rational> {
        let end = |((index, n), span): (_, &Span)| {
            let end = if 2 * index > n { &span.hi } else { &span.lo };
            end.finite().cloned().unwrap_or_else(|| span.middle())
        };
        self.least().zip(spans).map(end).collect()
    }

    /// The axes on which the least coefficient is at neither end. Only these keep it from being
    /// a value of the polynomial.
    pub fn loose_axes(&self) -> Vec<usize> {
        let loose = self.least().enumerate().filter(|&(_, (index, n))| index != 0 && index != n);
        loose.map(|(axis, _)| axis).collect()
    }
}

/// `bottom` is not zero.
fn quotient(top: BigInt, bottom: BigInt) -> Rational {
    &Rational::from(top) * &Rational::from(bottom).recip().expect("a denominator is not zero")
}
